"""Screening a field inside each fold, and analogues picked by hand."""

import numpy as np
import pytest
import xarray as xr
from scipy import signal

import seasonal
from seasonal.models.features.field_screening import screened
from seasonal.models.predictors import PredictorBlock
from seasonal.project.schema import Validation
from seasonal.validation.folds import inner_folds
from tests.exploration.conftest import SETTINGS

YEARS = np.arange(1990, 2020)
INNER = inner_folds(YEARS, Validation())
QUICK = {"validation": {"scheme": "retroactive", "initial_years": 35, "step": 4}}


def index_of(x, y):
    block = PredictorBlock("x", "x", x, np.ones(x.shape[1]), True)
    return screened(block, y[:, None], np.ones(1), YEARS, INNER, 0.3).values


def test_each_year_is_screened_without_its_window():
    random = np.random.default_rng(0)
    x, y = random.normal(size=(31, 80)), random.normal(size=30)
    scaled, index = (x - x[:30].mean(0)) / x[:30].std(0, ddof=1), []
    for row, train in enumerate([*INNER.train, np.ones(30, bool)]):
        both = np.column_stack([y, x[:30]])[train]
        both -= np.vander(YEARS[train], 2) @ np.polyfit(YEARS[train], both, 1)
        r = np.corrcoef(both.T)[0, 1:]
        r[np.abs(r) < 0.3] = 0
        index.append(r @ scaled[row] / np.abs(r).sum())
    np.testing.assert_allclose(index_of(x, y), np.outer(index, r), atol=1e-9)


def test_screened_noise_does_not_follow_the_predictand_in_the_training_years():
    random, honest, naive = np.random.default_rng(1), [], []
    for _ in range(60):
        x, y = random.normal(size=(31, 300)), random.normal(size=30)
        r, values = np.corrcoef(signal.detrend([y, *x[:30].T]))[0, 1:], index_of(x, y)
        honest.append(np.corrcoef(y, values[:30] @ r)[0, 1])
        naive.append(np.corrcoef(y, x[:30] @ (r * (np.abs(r) >= 0.3)))[0, 1])
    assert np.mean(naive) > 0.85
    assert np.mean(honest) < 0.08


def test_a_screened_hindcast_finds_the_signal_and_does_not_see_its_own_year(world):
    settings = SETTINGS | {
        "predictors": [{"file": "sst", "season": "Sep", "screen": 0.4}],
        "training": {"years": [2000, 2019]},
    }
    settings["predictand"] = settings["predictand"] | {"include": ["Dry in El Niño"]}
    changed = world | {"rain": world["rain"].where(world["rain"]["time"] != np.datetime64("2010-12-01"), 900)}
    first, second = (seasonal.forecast(settings, data).hindcast() for data in (world, changed))
    assert xr.corr(first["predicted"], first["observed"]) > 0.8
    xr.testing.assert_allclose(first["probability"].sel(year=2010), second["probability"].sel(year=2010))
    assert not np.allclose(first["probability"].sel(year=2001), second["probability"].sel(year=2001))


def test_picked_analogues_make_the_forecast_and_no_hindcast(world, plain):
    def run(**picked):
        model = {"method": "analogue", "analogues": 4, "picked": picked}
        return seasonal.forecast(SETTINGS | QUICK | {"models": [model]}, world)

    wettest = sorted((1981 + np.argsort(-plain[0][:, 0])[:3]).tolist())
    nearest, picked = run(), run(**{"2020": wettest, "2018": wettest})
    assert sorted(picked.run.models["analogue"].chosen["analogue_years"]["2020"]) == wettest
    assert nearest.forecast()["predicted"][0, 0] < plain[0][:, 0].mean() < picked.forecast()["predicted"][0, 0]
    xr.testing.assert_equal(nearest.hindcast(), picked.hindcast())
    assert {"analogues_picked", "picks_unused"} <= {finding.code for finding in picked.run.findings}
    with pytest.raises(seasonal.ProjectError) as refusal:
        run(**{"2020": [1950]})
    assert refusal.value.code == "unknown_year"
