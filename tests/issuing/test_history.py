from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import seasonal
from seasonal.project.files import load_project
from seasonal.results import history
from tests.issuing.office import digest

OUT = Path("results")


def try_seed(office, seed):
    office.file.write_text(
        f"seed = {seed}\n" + office.file.read_text().partition("# Our project")[2].join(["# Our project", ""])
    )
    return office.run()


def test_two_runs_within_one_second_are_two_runs(office, monkeypatch):
    moments = (datetime(2019, 12, 1, 9, 0, 0, 1000 * step, UTC) for step in count())
    monkeypatch.setattr("seasonal.results.record.datetime", SimpleNamespace(now=lambda _: next(moments)))
    monkeypatch.setattr("seasonal.workflow.model_run.time", SimpleNamespace(perf_counter=lambda: 0.0))
    try_seed(office, 1)
    try_seed(office, 2)
    assert [one.results.run.seed for one in history.kept_runs(OUT)] == [1]


def test_a_forecast_for_another_season_outlives_any_number_of_runs(office, monkeypatch):
    monkeypatch.setattr(history.prune, "__defaults__", (2,))
    office.run()
    forecast = (OUT / "mlr/forecast.nc").read_bytes()
    office("next .")
    assert "The earlier forecast, for JFM 2020, was moved to" in office.run()
    for seed in range(1, 5):
        assert "moved" not in try_seed(office, seed)
    kept = history.kept_runs(OUT)
    assert [(one.results.run.seed, one.why) for one in kept] == [(3, "replaced"), (2, "replaced"), (0, "other_season")]
    (kept[0].results.path / "notes.txt").write_text("mine")
    assert "kept for good" in office("history . --prune 0")
    (left,) = history.kept_runs(OUT)
    assert (left.results.path / "mlr/forecast.nc").read_bytes() == forecast
    assert left.results.resolve("rain.csv").samefile("rain.csv")
    assert [path.name for path in kept[0].results.path.iterdir()] == ["notes.txt"]
    office("run . --no-figures --out", str(left.results.path), code=2)
    office("history . --remove", left.name)
    assert history.kept_runs(OUT) == []


def test_the_history_is_bounded_in_bytes_and_a_repeat_adds_nothing(office, monkeypatch):
    monkeypatch.setattr(history, "MOST_BYTES", 1000)
    office.run(), office.run(), office("restyle .")
    assert not history.history_folder(OUT).exists()
    try_seed(office, 1), try_seed(office, 2)
    assert [one.results.run.seed for one in history.kept_runs(OUT)] == [1]


def test_a_forecast_is_kept_once_its_season_has_been_observed(office):
    whole = Path("rain.csv").read_text()
    Path("rain.csv").write_text(
        "\n".join(row for row in whole.splitlines() if ",2020," not in row and ",2021," not in row)
    )
    office.run()
    Path("rain.csv").write_text(whole)
    assert "made before the latest observations" in office.run()
    assert [one.why for one in history.kept_runs(OUT)] == ["observed"]


def test_restoring_brings_back_results_and_settings(office):
    office.run()
    project, before = load_project(office.file), digest(OUT / "mlr")
    office("next .")
    office.edit('"mlr"', '"ridge"')
    office.run()
    assert "FMA 2020, was moved" in office("history . --restore", history.kept_runs(OUT)[0].name)
    assert (load_project(office.file), digest(OUT / "mlr")) == (project, before)
    office("issue .")


def test_a_forecast_in_a_temporary_folder_leaves_nothing_behind(office):
    before = set(Path().rglob("*"))
    seasonal.forecast(load_project(office.file).model_dump(mode="json"))
    assert set(Path().rglob("*")) == before


def test_a_batch_keeps_earlier_forecasts_and_other_peoples_pictures(office):
    Path("survey").mkdir()
    for name in ("skill.png", "skill-page2.png"):
        Path("survey", name).write_text(name)
    assert "skill_kept.png" in office("batch . --out survey --no-figures")
    office.edit("year = 2020", "year = 2021")
    printed = office("batch . --out survey --no-figures")
    assert "JFM 2020, was moved" in printed and "_kept" not in printed
    assert [path.read_text() for path in sorted(Path("survey").glob("*.png"))] == [
        "skill-page2.png",
        "drawn",
        "skill.png",
    ]
