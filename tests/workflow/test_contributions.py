from dataclasses import replace

import numpy as np
import pytest

import seasonal
from seasonal.figures.canvas import to_bytes
from seasonal.figures.contributions import contribution_figures
from seasonal.progress import SILENT
from seasonal.project.files import parse_project
from seasonal.report.contributions import contribution_tables
from seasonal.results.contributions import read_contributions
from seasonal.validation.folds import FoldRows
from seasonal.validation.hindcast import validate
from seasonal.validation.raw_ensemble import counted_probabilities, spread_and_error
from seasonal.verification.contributions import agreement
from seasonal.workflow import check, run
from seasonal.workflow.contributions import Pooled, write_contributions
from seasonal.workflow.evaluation import cases_of
from seasonal.workflow.training_data import training_data
from tests.prepare.model_set import model, observed, tables, write

PCR = {"method": "pcr", "x_modes": 1}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The pooled model comes first; the others are what its trials should equal."""
    folder = tmp_path_factory.mktemp("set")
    noise = model(1981, 2011, 0, seed=2).drop_vars("issued").isel(lat=0, lon=0, drop=True).rename("noise")
    noise["time"] = noise.indexes["time"].shift(-2, "MS")
    good, short = model(1981, 2011, members=[1, 2, 3, 4]), model(1993, skill=0.2, seed=1)
    write(folder, {"rain.nc": observed(), "set/good.nc": good, "set/short.nc": short, "noise.nc": noise})
    models = [
        PCR,
        PCR | {"name": "good", "predictors": ["good"]},
        PCR | {"name": "without", "predictors": ["short", "noise"]},
    ]
    project = parse_project(tables({"file": "set"}, {"file": "noise.nc", "name": "noise"}, models=models))
    done, inputs = run(project, folder, folder / "out", figures=False), check(project, folder)
    assert read_contributions(done) is None
    data, first = training_data(project, inputs), project.models[0]
    hindcast, final = validate(data, first)
    final = replace(final, chosen={"predictor_weights": {"good": 0.7, "noise": 0.3}})
    assert not write_contributions(Pooled(data, inputs, first, cases_of(hindcast), final), done.folder(), 1, SILENT)
    return seasonal.open_results(done.path)


def test_the_trials_equal_models_with_those_predictors(results):
    parts = read_contributions(results)
    good, rpss = parts.sel(predictor="good"), {name: m.scores["rpss"] for name, m in results.run.models.items()}
    np.testing.assert_allclose(good["predictor_skill"], results.skill("good")["rpss"], atol=1e-6)
    np.testing.assert_allclose(good["predictor_probability"], results.forecast("good")["probability"][-1], atol=1e-6)
    value, lower, upper = good["predictor_gain"].values
    assert value == pytest.approx(rpss["pcr"] - rpss["without"], abs=1e-6) and 0 < lower < value < upper
    assert float(parts["rpss"]) == pytest.approx(rpss["pcr"], abs=1e-6)


def test_a_model_is_scored_in_its_own_years_and_has_no_forecast_if_absent(results):
    parts = read_contributions(results)
    assert parts["predictor_years"].values.tolist() == [30, 18, 30]
    assert parts["predictor_probability"].sel(predictor="short").isnull().all()
    assert parts["kind"].values.tolist() == ["model", "index"]
    assert parts["predictor_weight"].values.tolist() == [0.7, 0, 0.3]
    assert parts["kind_weight"].values.tolist() == [0.7, 0.3]
    assert parts["ensemble"].values.tolist() == ["good"] and parts["ensemble_members"] == 4
    assert parts["ensemble_rpss"] > 0.2


def test_every_figure_and_table_is_made(results):
    figures = contribution_figures(results, "pcr")
    assert len(figures) == 5 and all(to_bytes(entry.draw(None), dpi=30) for entry in figures)
    assert [len(table.rows) for table in contribution_tables(results, "pcr")] == [3, 2, 1]
    assert contribution_figures(results, "good") == contribution_tables(results, "good") == []


def test_members_are_counted_in_terciles_of_the_training_years_alone():
    members = np.random.default_rng(0).standard_normal((12, 5, 2))
    members[10:] += 1
    members[11, 4] = np.nan
    rows = FoldRows(np.arange(10), np.array([10, 11]))
    lower, upper = np.quantile(members[:10], [1 / 3, 2 / 3], axis=(0, 1), method="hazen")
    counted = counted_probabilities(members, rows, (1 / 3, 2 / 3))
    np.testing.assert_allclose(counted[0, 0], (members[10] < lower).mean(0))
    np.testing.assert_allclose(counted[1, 2], (members[11, :4] >= upper).mean(0))


@pytest.mark.parametrize("width", [1.0, 0.5])
def test_the_ratio_is_one_for_a_reliable_ensemble_however_biased(width):
    rng, years, points = np.random.default_rng(1), np.arange(80), np.arange(200)
    signal = 3 * rng.standard_normal((80, 1, 200))
    members, seen = (
        7 + signal + width * rng.standard_normal((80, 4, 200)),
        signal[:, 0] + rng.standard_normal((80, 200)),
    )
    folds = [FoldRows(years[years != year], np.array([year])) for year in years]
    spread, _, ratio = spread_and_error(members, seen, folds, np.ones(200), points)
    assert spread == pytest.approx(np.sqrt(members.var(1).mean()))
    assert ratio == pytest.approx(width * np.sqrt(1.25 / (1 + width**2 / 4)), rel=0.03)


def test_agreement_counts_only_clear_leans():
    leans = np.array([[0.2, 0.2, 0.01, np.nan], [0.1, -0.3, -0.2, np.nan], [np.nan] * 4])
    np.testing.assert_array_equal(agreement(leans), [2, 0, -1, np.nan])


def test_the_predictors_are_measured_when_there_is_no_year_to_forecast(tmp_path):
    write(tmp_path, {"rain.nc": observed(), "set/a.nc": model(1981, 2010), "set/b.nc": model(1981, 2010, seed=1)})
    project = parse_project(tables({"file": "set"}, models=[PCR]))
    done = run(project, tmp_path, tmp_path / "out", figures=False, significance=True)
    assert not done.run.forecast_years
    assert read_contributions(done)["predictor_years"].values.tolist() == [30, 30]
