import subprocess
import sys

import pytest

from seasonal.cli import main
from seasonal.models.registry import all_methods
from seasonal.project.files import parse_project, parse_toml
from tests.fields import settings, write_project


def call(*words):
    with pytest.raises(SystemExit) as stop:
        main([str(word) for word in words])
    return stop.value.code


def test_a_run_prints_progress_and_then_a_summary(tmp_path, capsys):
    folder = tmp_path / "Prévision du Bénin"
    folder.mkdir()
    write_project(folder)
    assert call("run", folder, "--no-figures") == 0
    printed = capsys.readouterr()
    assert "Validating auto" in printed.err
    assert all(words in printed.out for words in ("RPSS", "OND 2015", "Lead time: 2 months", str(folder / "results")))
    assert not (folder / "results" / "report.html").exists()


def test_a_fault_in_the_input_is_one_message_and_exit_2(tmp_path):
    project = write_project(tmp_path, 'seson = "x"')
    done = subprocess.run([sys.executable, "-m", "seasonal", "run", project], capture_output=True, text=True)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (2, "", 1)


def test_help_loads_no_heavy_library():
    code = "import sys, seasonal.cli as c; c.build_app(); print({'numpy', 'pydantic', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_methods_lists_every_method_and_prints_settings_that_load(capsys):
    assert call("methods") == 0
    assert {line.split()[0] for line in capsys.readouterr().out.splitlines() if line.startswith("  ")} == set(
        all_methods()
    )
    for name in all_methods():
        assert call("methods", name) == 0
        printed = parse_project(settings(**parse_toml(capsys.readouterr().out, name)))
        assert printed == parse_project(settings("stations", name))


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_setting_that_does_not_fit_the_data_is_placed_in_its_file(command, tmp_path, capsys):
    assert call(command, write_project(tmp_path, "[validation]\nwindow = 21")) == 2
    assert "Error: project.toml, [validation], window: " in capsys.readouterr().err
