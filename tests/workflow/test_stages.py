"""A run in two stages gives what a plain run gives, and fits only what has changed."""

import os

import pytest
import xarray as xr

from seasonal.errors import Cancelled
from seasonal.progress import SILENT, Progress
from seasonal.project.files import parse_project
from seasonal.results.contributions import has_contributions, read_contributions
from seasonal.results.folder import open_results
from seasonal.results.history import kept_runs
from seasonal.workflow import memory as remembering
from seasonal.workflow import model_run, run
from seasonal.workflow.memory import Memory
from seasonal.workflow.stages import awaits_contributions, run_numbers

PCR, FLAT = {"method": "pcr", "x_modes": 1}, {"method": "climatology"}


class Desk:
    """Three short series in a folder, and a note of what is read, fitted and shown."""

    def __init__(self, folder):
        self.folder, self.out, self.memory = folder, folder / "out", Memory()
        for name, step in (("rain", 7), ("a", 5), ("b", 3)):
            rows = [f"{1990 + n},{100 + n * step % 23}" for n in range(20 + (name != "rain"))]
            (folder / f"{name}.csv").write_text("\n".join([f"year,{name}", *rows]))

    def project(self, *models, predictors="a", **tables):
        tables |= {"predictand": {"file": "rain.csv", "season": "OND", "aggregate": "sum"}, "models": list(models)}
        return parse_project(tables | {"predictors": [{"file": f"{name}.csv", "season": "Jul"} for name in predictors]})

    def run(self, project):
        self.read, self.fitted, self.shown = 0, [], []
        return run_numbers(project, self.folder, self.out, self.memory, lambda r: self.shown.append(r.models), SILENT)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    desk, validate, prepare = Desk(tmp_path), model_run.validate, remembering.prepare

    def counted(*given, **options):
        desk.read += 1
        return prepare(*given, **options)

    monkeypatch.setattr(remembering, "prepare", counted)
    monkeypatch.setattr(model_run, "validate", lambda d, m, **k: desk.fitted.append(m.name) or validate(d, m, **k))
    monkeypatch.setattr("seasonal.workflow.products.standard_figures", lambda *_: [])
    return desk


def test_the_two_stages_end_in_the_results_of_a_plain_run(desk):
    project = desk.project(PCR, predictors="ab")
    numbers = desk.run(project)
    assert awaits_contributions(numbers.results)
    assert not has_contributions(numbers.results)
    with pytest.raises(Cancelled):
        numbers.finish(Progress(cancelled=(desk.folder / ".out.draft" / "run.json").exists))
    assert open_results(desk.out).record == numbers.results.record

    done, plain = numbers.finish(SILENT), run(project, desk.folder, desk.folder / "plain")
    for read in (read_contributions, type(done).hindcast, type(done).forecast, type(done).verification):
        xr.testing.assert_identical(read(done), read(plain))
    assert done.run.findings == plain.run.findings
    assert done.run.models["pcr"].verdict == plain.run.models["pcr"].verdict
    files = [{path.relative_to(each.path) for path in each.path.rglob("*")} for each in (done, plain)]
    assert files[0] == files[1]

    again = desk.run(project)
    assert (desk.read, desk.fitted, desk.shown, again.finish) == (0, [], [("pcr",)], None)
    assert has_contributions(again.results)
    assert not kept_runs(desk.out)


def test_only_what_has_changed_is_read_or_fitted_again(desk):
    first = desk.run(desk.project(PCR, FLAT))
    assert (desk.read, desk.fitted, desk.shown) == (1, ["pcr", "climatology"], [("pcr",)])
    changed = desk.project({"method": "mlr"}, FLAT, title="Another", maps={"borders": False})
    second = desk.run(changed)
    assert (desk.read, desk.fitted) == (0, ["mlr"])
    with pytest.raises(Cancelled):
        first.finish(SILENT)
    assert open_results(desk.out).record == second.results.record

    file, before = desk.folder / "rain.csv", (desk.folder / "rain.csv").stat()
    file.write_text(file.read_text().replace("1990,100", "1990,140"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert desk.run(changed).results.hindcast()["observed"].sel(year=1990).item() == 140
    assert desk.fitted == ["mlr", "climatology"]


def test_a_setting_that_all_models_share_fits_them_again(desk):
    desk.run(desk.project(FLAT))
    desk.run(desk.project(FLAT, validation={"window": 3}))
    assert desk.fitted == ["climatology"]
