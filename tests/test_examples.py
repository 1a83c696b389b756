import pytest

from seasonal.cli import main
from seasonal.errors import InputError
from seasonal.examples import copy_example, list_examples
from seasonal.project.files import load_project
from seasonal.workflow import run


def test_every_folder_is_listed_with_credits_and_together_they_are_small():
    examples = list_examples()
    root = examples[0].folder.parent
    assert {example.name for example in examples} == {path.name for path in root.iterdir() if path.is_dir()}
    assert [example.name for example in examples if example.needs_network] == ["kenya_short_rains"]
    files = [path for example in examples for path in example.folder.iterdir() if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 3e6
    for path in files:
        if path.name not in ("project.toml", "CREDITS.md"):
            assert path.name in (path.parent / "CREDITS.md").read_text(encoding="utf-8")


def test_copying_twice_is_harmless_and_keeps_other_files(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    assert copy_example("us_winter_rain", tmp_path) == copy_example("us_winter_rain", tmp_path)
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"notes.txt", "project.toml", "CREDITS.md", "rainfall.nc", "nino34.txt"}


def test_a_users_file_stops_the_whole_copy(tmp_path):
    (tmp_path / "project.toml").write_text("mine")
    with pytest.raises(InputError, match=r"its own project\.toml"):
        copy_example("us_winter_rain", tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_file_in_place_of_the_folder_is_explained(tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match="Choose another folder"):
        copy_example("us_winter_rain", tmp_path / "taken")


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        ([], 0, "kenya_short_rains  (needs the network)"),
        (["us_winter_rain", "my work"], 0, 'seasonal run "my work'),
        (["kenya_short_rains"], 0, "seasonal fetch kenya_short_rains"),
        (["us_winter"], 2, "Did you mean 'us_winter_rain'?"),
    ],
)
def test_the_command(arguments, status, expected, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(SystemExit) as stopped:
        main(["example", *arguments])
    assert stopped.value.code == status
    assert expected in "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("name", "beats_climatology", "lead"),
    [("us_winter_rain", True, 1), ("pacific_sst_winter_rain", True, -3), ("no_skill_spring_rain", False, 0)],
)
def test_each_offline_example_shows_what_it_says(name, beats_climatology, lead, tmp_path):
    project = copy_example(name, tmp_path)
    # The search for modes takes most of the time, and is not what is tested.
    text = project.read_text(encoding="utf-8").replace("[1, 5]", "2").replace("[1, 3]", "1")
    project.write_text(text, encoding="utf-8")
    record = run(load_project(project), tmp_path, tmp_path / "results", figures=False, threads=1).record
    assert {model["scores"]["rpss"] > 0 for model in record["models"].values()} == {beats_climatology}
    assert record["lead"] == lead and len(record["forecast_years"]) == 1
    assert any("overlaps the target" in text for text in record["warnings"]) == (lead < 0)
