import pytest

from seasonal.batch import stamps
from seasonal.batch.stamps import checksum, is_current, write_stamp
from seasonal.project.files import load_project, parse_project


def current(project):
    return checksum(load_project(project), project.parent, {})


@pytest.mark.parametrize(
    ("name", "addition", "matters"),
    [
        ("rain.csv", "", False),
        ("p.toml", "# a comment", False),
        ("notes.txt", "mine", False),
        ("rain.csv", "\n", True),
        ("index-2021.txt", "a new match of the pattern", True),
        ("p.toml", "[validation]\nwindow = 3", True),
    ],
)
def test_only_settings_and_contents_count(project, name, addition, matters):
    before = current(project)
    with (project.parent / name).open("a") as file:
        file.write(addition)
    assert (current(project) != before) == matters


def test_the_version_counts(project, monkeypatch):
    before = current(project)
    monkeypatch.setattr(stamps, "__version__", "99")
    assert current(project) != before


def test_results_are_current_only_if_whole_and_from_the_stamped_run(tmp_path):
    for name in ("run.json", "skill.nc"):
        (tmp_path / name).write_text("first")
    write_stamp(tmp_path, "sum", figures=False)
    assert is_current(tmp_path, "sum", figures=False)
    assert not is_current(tmp_path, "other", figures=False)
    assert not is_current(tmp_path, "sum", figures=True)
    (tmp_path / "run.json").write_text("second")
    assert not is_current(tmp_path, "sum", figures=False)
    write_stamp(tmp_path, "sum", figures=True)
    assert is_current(tmp_path, "sum", figures=False)
    (tmp_path / "skill.nc").unlink()
    assert not is_current(tmp_path, "sum", figures=False)


def test_a_new_forecast_in_a_folder_of_models_is_a_change(tmp_path):
    project = parse_project({"predictand": {"file": "rain.csv"}, "predictors": [{"file": "models"}]})
    (tmp_path / "models").mkdir()
    sums = set()
    for name in ("a_hindcast.nc", "a_forecast.nc"):
        (tmp_path / "models" / name).write_text(name)
        sums.add(checksum(project, tmp_path, {}))
    assert len(sums) == 2
