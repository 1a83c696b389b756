import numpy as np
import pytest

from seasonal.errors import Cancelled, ProjectError
from seasonal.progress import Progress
from seasonal.validation.hindcast import validate
from tests import reference
from tests.problems import field, fit, model, problem, series

YEARS = np.delete(1981 + np.arange(20), [6])
RANGES = {"mlr": {}, "pcr": {"x_modes": (1, 3)}, "cca": {"x_modes": (1, 3), "y_modes": (1, 2), "modes": (1, 2)}}


def data(seed=0, x_points=9, y_points=4):
    rng = np.random.default_rng(seed)
    shared = rng.normal(size=(len(YEARS), 2))
    x = 300 + shared @ rng.normal(size=(2, x_points)) + 0.6 * rng.normal(size=(len(YEARS), x_points))
    y = 90 + 8 * (shared @ rng.normal(size=(2, y_points)) + rng.normal(size=(len(YEARS), y_points)))
    return x, y.round(), rng.uniform(0.4, 1, x_points), rng.uniform(0.4, 1, y_points)


@pytest.mark.parametrize(
    ("method", "measure", "scale", "scheme"),
    [
        ("cca", "kendall", "correlation", "leave-k-out"),
        ("cca", "mse", "covariance", "retroactive"),
        ("pcr", "pearson", "covariance", "leave-k-out"),
        ("pcr", "spearman", "correlation", "retroactive"),
        ("mlr", "mse", "correlation", "leave-k-out"),
    ],
)
def test_nested_hindcasts_equal_a_refit_in_every_fold(method, measure, scale, scheme):
    x, y, x_area, y_area = data(x_points=2 if method == "mlr" else 9)
    validation = {"scheme": scheme, "window": 3, "goodness": measure, "initial_years": 14, "step": 2}
    block = series(x) if method == "mlr" else field(x, area=x_area)
    case = problem(y, block, years=YEARS, area=y_area, validation=validation)
    hindcast, _ = validate(case, model(method, scale=scale, **RANGES[method]))
    predicted, probability = hindcast.parts["predicted"], hindcast.parts["probability"]

    options = reference.candidates(method, 3, 2, 2)
    for row, year in enumerate(YEARS):
        train = np.abs(YEARS - year) > 1 if scheme == "leave-k-out" else year - (year - 1995) % 2 > YEARS
        if scheme == "retroactive" and year < 1995:
            assert np.isnan(predicted[row]).all()
            continue
        arguments = (x[train], y[train], YEARS[train], x[row], x_area, y_area)
        _, _, value, chance = reference.forecast(method, options, *arguments, window=3, measure=measure, scale=scale)
        np.testing.assert_allclose(predicted[row], value, rtol=0, atol=1e-8)
        np.testing.assert_allclose(probability[row], chance, rtol=0, atol=1e-8)


@pytest.mark.parametrize("measure", ["mse", "pearson", "spearman", "kendall"])
def test_every_candidates_goodness_equals_the_reference(measure):
    x, y, x_area, y_area = data(1)
    case = problem(y, field(x, area=x_area), years=YEARS, area=y_area, validation={"goodness": measure})
    issued = fit(case, model("cca", **RANGES["cca"]), np.arange(18), [18], explain=True)
    options = reference.candidates("cca", 3, 2, 2)
    arguments = (x[:18], y[:18], YEARS[:18], x[18], x_area, y_area)
    chosen, scores, _, _ = reference.forecast("cca", options, *arguments, window=5, measure=measure)
    np.testing.assert_allclose(issued.explained["goodness"].values, scores, atol=1e-10)
    assert tuple(issued.chosen.values()) == chosen


@pytest.mark.parametrize("measure", ["mse", "pearson", "spearman", "kendall"])
def test_a_filled_value_is_not_scored_in_the_search(measure):
    x, y, _, _ = data(2, x_points=1, y_points=1)
    y[4] = np.nan
    case = problem(y, series(x), years=YEARS, validation={"goodness": measure, "window": 1})
    issued = fit(case, model("mlr"), np.arange(19), [18], explain=True)
    filled, known = np.nan_to_num(y, nan=np.nanmean(y)), np.flatnonzero(np.isfinite(y[:, 0]))
    lines = [np.polyfit(np.delete(x, row), np.delete(filled, row), 1) for row in known]
    predicted = np.array([np.polyval(line, x[row]) for line, row in zip(lines, known, strict=True)])
    expected = reference.goodness(measure, predicted, y[known], np.ones(1))
    if measure == "mse":
        expected = 1 - (1 - expected) * y[known].var() / filled.var()
    assert issued.explained["goodness"].values[0] == pytest.approx(expected)


def test_without_nesting_every_fold_uses_the_choice_that_suits_the_reported_hindcasts():
    x, y, _, _ = data(3)
    case = problem(y, field(x), years=YEARS, validation={"nested": False, "goodness": "pearson"})
    hindcast, final = validate(case, model("pcr", x_modes=(1, 4)))
    fixed = [validate(case, model("pcr", x_modes=count))[0].parts["predicted"] for count in range(1, 5)]
    best = int(np.argmax([reference.goodness("pearson", predicted, y, np.ones(4)) for predicted in fixed]))
    assert final.chosen == {"x_modes": best + 1}
    assert len(final.explained["goodness"].values) == 4
    np.testing.assert_allclose(hindcast.parts["predicted"], fixed[best])


def test_cpts_variance_and_damping():
    x, y, x_area, y_area = data(4)
    settings, rows = model("cca", x_modes=2, y_modes=2, modes=2), (np.arange(18), [18])
    plain = fit(problem(y, field(x, area=x_area), area=y_area), settings, *rows).distribution
    damped = fit(problem(y, field(x, area=x_area), area=y_area, validation={"damp_patterns": True}), settings, *rows)
    wide = fit(problem(y, field(x, area=x_area), area=y_area, validation={"inflate_variance": True}), settings, *rows)
    mean = y[:18].mean(0)
    np.testing.assert_allclose(damped.distribution.centre - mean, (plain.centre - mean) * y_area)
    np.testing.assert_allclose((wide.distribution.scale / plain.scale) ** 2, 18 / 15 * (1 + 3 / 18))


@pytest.mark.parametrize("method", ["pcr", "cca", "mca", "rda", "mlr"])
def test_more_modes_than_the_years_allow_are_cut_and_explained(method):
    x, y, _, _ = data(5, x_points=40, y_points=30)
    many = {"x_modes": (1, 50)} | ({} if method in ("pcr", "mlr") else {"y_modes": 30, "modes": (9, 20)})
    issued = fit(problem(y, field(x)), model(method, **many), np.arange(18), [18])
    assert np.isfinite(issued.probability).all()
    assert any("x_modes goes up to 50" in note.message for note in issued.notes)


def test_too_many_series_for_a_regression_are_refused():
    x, y, _, _ = data(6, x_points=15)
    with pytest.raises(ProjectError, match="15 predictors are too many"):
        fit(problem(y, series(x)), model("mlr"), np.arange(18), [18])


def test_a_constant_predictor_gives_the_mean():
    _, y, _, _ = data(7)
    for method in ("mlr", "pcr", "cca", "mca", "ridge", "auto"):
        issued = fit(problem(y, field(np.full((19, 3), -1.8))), model(method), np.arange(18), [18])
        np.testing.assert_allclose(issued.distribution.centre[0], y[:18].mean(0), rtol=0.03)


def test_the_number_of_threads_changes_nothing():
    x, y, _, _ = data(8)
    one, two = (validate(problem(y, field(x)), model("cca"), threads=count)[0].parts["predicted"] for count in (1, 2))
    np.testing.assert_array_equal(one, two)


def test_cancelling_stops_the_folds():
    x, y, _, _ = data(9)
    seen = []
    with pytest.raises(Cancelled):
        validate(
            problem(y, field(x)),
            model("pcr"),
            progress=Progress(lambda *step: seen.append(step), lambda: len(seen) > 2),
        )
    assert len(seen) == 3


@pytest.mark.parametrize("measure", ["kendall", "pearson"])
@pytest.mark.parametrize("signal", [0, 1])
def test_giving_up_hopeless_candidates_finds_the_winner_of_the_full_search(measure, signal):
    rng = np.random.default_rng(10)
    shared = rng.normal(size=(22, 4))
    x = shared @ rng.normal(size=(4, 30)) + rng.normal(size=(22, 30))
    y = signal * shared @ rng.normal(size=(4, 700)) + rng.normal(size=(22, 700))
    case = problem(y, field(x), area=rng.uniform(0.3, 1, 700), validation={"goodness": measure})
    for row in range(0, 22, 4):
        rows = np.delete(np.arange(22), row), [row]
        assert fit(case, model("cca"), *rows).chosen == fit(case, model("cca"), *rows, explain=True).chosen
