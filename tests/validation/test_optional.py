from dataclasses import replace

import numpy as np
import pytest

from seasonal.models.registry import all_methods
from seasonal.validation.hindcast import validate
from seasonal.validation.training_data import Treatment
from tests.problems import field, fit, model, planted, problem


def with_a_short_predictor(**validation):
    x, y = planted(24, 2)
    short = x[:, ::-1].copy()
    short[[0, 1, 21, 23]] = np.nan
    case = problem(y, field(x, points=2), field(short, "short", points=2), validation={"calibrate": True, **validation})
    return replace(case, treatments=(Treatment(), Treatment(optional=True)))


@pytest.mark.parametrize("method", all_methods())
def test_a_year_is_forecast_from_the_predictors_that_it_has(method):
    case = with_a_short_predictor()
    both, one = (fit(case, model(method, **only), range(20), [21]) for only in ({}, {"predictors": ("sst",)}))
    np.testing.assert_array_equal(both.probability, one.probability)


def test_a_fold_of_several_years_is_split_and_absent_years_have_no_hindcast():
    case = with_a_short_predictor(scheme="retroactive", initial_years=20, step=4)
    hindcast, final = validate(case, model("pcr", predictors=("short",)))
    assert np.flatnonzero(np.isfinite(hindcast.parts["probability"][:, 0, 0])).tolist() == [20, 22]
    assert [note.code for note in final.notes] == ["predictors_absent"]
