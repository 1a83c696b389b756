"""What every registered method must do, with no settings. Single folds stand in for whole validations, for speed."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from seasonal.models.registry import all_methods, get_method
from seasonal.validation.training_data import Treatment
from tests.problems import field, fit, model, planted, series
from tests.problems import problem as as_fitted

pytestmark = [pytest.mark.parametrize("method", all_methods()), pytest.mark.filterwarnings("error")]

problem = partial(as_fitted, validation={"calibrate": True})

# These follow slow changes of the climate, not the predictors.
SLOW_CHANGE = {"ocn"}


def with_history(case, latest):
    """Three earlier months of the predictand: `latest`, and two of noise."""
    earlier = np.random.default_rng(5).normal(size=(len(latest), 2, latest.shape[1]))
    return replace(case, history=np.concatenate([latest[:, None, :], latest[0] + earlier], axis=1))


def skill(issued, observed):
    happened = observed[:, None, :] < issued.climatology.threshold
    loss = ((issued.probability.cumsum(1)[:, :2] - happened) ** 2).sum()
    return 1 - loss / ((issued.climatology.probability.cumsum(0)[:2] - happened) ** 2).sum()


def assert_sound(issued):
    assert np.isfinite(issued.probability).all()
    assert (issued.probability >= 0).all()
    np.testing.assert_allclose(issued.probability.sum(1), 1, atol=1e-9)
    if issued.distribution is not None:
        quantiles = np.array([issued.distribution.quantile(level) for level in (0.001, 0.1, 0.5, 0.9, 0.999)])
        assert quantiles.shape[1:] == issued.distribution.centre.shape == issued.probability[:, 0].shape
        assert np.isfinite(quantiles).all()
        assert np.isfinite(issued.distribution.centre).all()
        assert (np.diff(quantiles, axis=0) >= -1e-9).all()


@pytest.mark.parametrize(
    "treatment",
    [Treatment(), Treatment("neighbours", True, "gamma"), Treatment("median", False, "empirical")],
    ids=["plain", "gamma-detrended", "empirical"],
)
def test_a_hindcast_is_blind_to_the_withheld_years(method, treatment):
    x, y = planted(26, 3)
    history = np.random.default_rng(1).normal(50, 5, y.shape)
    if treatment != Treatment():
        y[[2, 9, 12], [0, 1, 2]] = x[[4, 12, 20], [1, 2, 3]] = np.nan
    withheld, others = [10, 11, 12, 13, 14], [10, 11, 13, 14]
    other_x, other_y, other_history = x.copy(), y.copy(), history.copy()
    other_y[withheld], other_x[others], other_history[others] = 200 - 1.5 * y[withheld], 60 - 1.3 * x[others], 3
    train = np.setdiff1d(np.arange(26), withheld)

    def hindcast(x, y, history):
        case = problem(y, field(x, points=3), treatment=treatment, x_treatment=treatment, zero_bound=True)
        return fit(with_history(case, history) if treatment.detrend else case, model(method), train, [12])

    first, second = hindcast(x, y, history), hindcast(other_x, other_y, other_history)
    assert_sound(first)
    np.testing.assert_array_equal(first.probability, second.probability)
    np.testing.assert_array_equal(first.climatology.threshold, second.climatology.threshold)
    if first.distribution is not None:
        np.testing.assert_array_equal(first.distribution.centre, second.distribution.centre)


@pytest.mark.parametrize("kind", [field, series])
def test_it_finds_a_planted_signal(method, kind):
    x, y = planted(60, 4, x_points=12 if kind is field else 1)
    if method in SLOW_CHANGE:
        y = y + 40 * (np.arange(60) >= 28)[:, None]
    case = with_history(problem(y, kind(x, points=4), zero_bound=True), np.repeat(x.mean(1, keepdims=True), 4, axis=1))
    score = skill(fit(case, model(method), np.arange(40), np.arange(40, 60)), y[40:])
    assert abs(score) < 1e-4 if method == "climatology" else score > 0.2


def test_it_has_no_skill_on_noise_and_is_not_wildly_confident(method):
    x, y = planted(70, 12, strength=0, seed=3)
    case = with_history(problem(y, field(x, points=12), zero_bound=True), np.random.default_rng(4).normal(size=y.shape))
    assert -0.25 < skill(fit(case, model(method), np.arange(30), np.arange(30, 70)), y[30:]) < 0.03


def test_it_survives_dry_points_and_ties_at_zero(method):
    x, y = planted(26, 4)
    y[:, 0] = 0
    y[:, 1] = np.maximum(y[:, 1] - np.median(y[:, 1]), 0)
    y[:, 2] = np.arange(26) == 7
    x[:, 5] = -1.8
    issued = fit(problem(y, field(x, points=4), zero_bound=True), model(method), np.arange(24), [24, 25])
    assert_sound(issued)
    assert (issued.probability[:, 0, :3] == 0).all(), "nothing is below a threshold of zero"
    assert issued.probability[:, :, 3].min() > 0
    if issued.distribution is not None:
        assert (issued.distribution.centre[:, 0] == 0).all()
        assert (issued.distribution.quantile(0.01) >= 0).all()


def test_it_forecasts_one_point_from_a_short_record(method):
    x, y = planted(10, 1)
    assert_sound(fit(problem(y, field(x, points=1)), model(method), np.arange(8), [8, 9]))


def test_it_takes_several_fields_and_indices_and_explains_itself(method):
    x, y = planted(28, 3)
    noise = np.random.default_rng(2).normal(size=(28, 9))
    blocks = field(x, points=3), field(noise[:, :7], "wind", points=3), series(noise[:, 7:], points=3)
    years = np.delete(1981 + np.arange(30), [5, 17])
    settings = model(method)
    issued = fit(problem(y, *blocks, years=years), settings, np.arange(26), [26, 27], explain=True)
    assert_sound(issued)
    assert (issued.distribution is None) == get_method(method).classifier
    sizes = {"point": 3, "x_point": 21, "year": 26, "forecast_year": 2}
    for name, part in issued.explained.items():
        for dim, size in zip(part.dims, part.values.shape, strict=True):
            assert sizes.setdefault(dim, size) == size == len(part.coords.get(dim, range(size))), (name, dim)
    fixed = {key: value for key, value in issued.chosen.items() if key in type(settings).model_fields}
    again = fit(problem(y, *blocks, years=years), model(method, **fixed), np.arange(26), [26, 27])
    assert {key: again.chosen[key] for key in fixed} == fixed


def test_it_is_repeatable_and_blind_to_the_order_of_points(method):
    x, y = planted(26, 4)
    case = problem(y, series(x[:, :2], points=4))
    first, second = (fit(case, model(method), np.arange(24), [24, 25]) for _ in range(2))
    np.testing.assert_array_equal(first.probability, second.probability)
    backwards = fit(replace(case, y=y[:, ::-1]), model(method), np.arange(24), [24, 25])
    np.testing.assert_allclose(backwards.probability[:, :, ::-1], first.probability, atol=1e-6)


def test_each_setting_has_a_line_of_help(method):
    assert all(setting.description for setting in get_method(method).settings.model_fields.values())
