from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from scipy import stats

from seasonal.models import eofs
from seasonal.models.solvers.bayesian_ridge import Ridges
from seasonal.models.splits import Splits
from seasonal.prepare.neighbourhoods import neighbourhoods
from seasonal.prepare.points import Points
from seasonal.prepare.standard_indices import standard_indices
from tests.problems import field, fit, model, planted, problem, series


@pytest.mark.parametrize("points", [2, 40])
def test_each_hypothesis_is_the_gaussian_process_written_out(points):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(17, points)), rng.normal(size=(15, 3))
    x, y, time = x - x[:15].mean(0), y - y.mean(0), np.arange(17) - 7.0
    splits = Splits(np.ones((2, 15), bool), np.array([15, 16]))
    modes = eofs.decompose(np.array([x @ x.T] * 2), splits)
    strengths, trends = np.array([0, 0.3]), np.array([0, 0.02])
    ours = Ridges(modes, time, y, np.outer(strengths, modes.singular[-1] ** 2), trends)

    inside = x @ np.linalg.pinv(x[:15]) @ x[:15]  # what lies outside the training years' span has no slope
    for number, (strength, trend) in enumerate((s, t) for s in strengths for t in trends):
        kernel = strength * inside @ inside.T + trend * np.outer(time, time)
        inverse = np.linalg.inv(kernel[:15, :15] + np.eye(15))
        misfit = np.diag(y.T @ inverse @ y)
        leverage = np.diag(kernel[15:, 15:] - kernel[15:, :15] @ inverse @ kernel[:15, 15:]) + 1 / 15
        weights, place = np.zeros(ours.evidence.shape), divmod(number, 2)
        weights[place] = 1
        mean, square, noise = ours.moments(weights)
        np.testing.assert_allclose(ours.evidence[place], np.linalg.slogdet(inverse)[1] / 2 - 7 * np.log(misfit))
        np.testing.assert_allclose(mean, kernel[15:, :15] @ inverse @ y, atol=1e-10)
        np.testing.assert_allclose(square - mean**2, np.outer(1 + leverage, misfit / 14))
        np.testing.assert_allclose(noise, misfit)
        np.testing.assert_allclose(ours.fitted(weights), kernel[:15, :15] @ inverse @ y, atol=1e-10)


def test_the_value_issued_for_rainfall_is_the_distributions_mean():
    x, y = planted(31, 2, strength=0.5)
    issued = fit(problem(np.maximum(y - 52, 0) ** 2, field(x), zero_bound=True), model("auto"), np.arange(30), [30])
    quantiles = [issued.distribution.quantile(level) for level in (np.arange(500) + 0.5) / 500]
    np.testing.assert_allclose(issued.distribution.centre, np.mean(quantiles, axis=0), rtol=0.04)


def test_it_follows_a_trend_unless_told_not_to():
    x, y = planted(31, 3, strength=0)
    case = problem(y + 2.0 * np.arange(31)[:, None], field(x))
    assert fit(case, model("auto"), np.arange(30), [30]).probability[0, 2].min() > 0.85
    assert fit(case, model("auto", trend=False), np.arange(30), [30]).probability[0, 2].max() < 0.5


def test_one_good_index_is_not_drowned_by_useless_fields():
    x, y = planted(60, 3, x_points=1)
    noise = np.random.default_rng(1).normal(size=(2, 60, 50))
    issued = fit(
        problem(y, field(noise[0]), field(noise[1], "wind"), series(x)), model("auto"), np.arange(30), np.arange(30, 60)
    )
    assert stats.pearsonr(issued.distribution.centre[:, 0], y[30:, 0])[0] > 0.75


def skill_of(settings, case, y, points=slice(None)):
    centre = fit(case, model("auto", trend=False, **settings), np.arange(30), np.arange(30, len(y))).distribution.centre
    return 1 - ((centre - y[30:])[:, points] ** 2).mean() / ((y[:30].mean(0) - y[30:])[:, points] ** 2).mean()


def test_a_skilful_region_loses_nothing_to_a_distant_one_with_no_skill():
    x, y = planted(90, 5, strength=0.6)
    wide = np.hstack([y, np.random.default_rng(1).normal(size=(90, 60))])
    near = neighbourhoods(np.zeros(65), np.where(np.arange(65) < 5, 38.0, 0.0))
    case, alone = problem(wide, field(x), neighbourhoods=near), skill_of({}, problem(y, field(x)), y)
    assert skill_of({}, case, wide, slice(5)) == pytest.approx(alone)
    assert skill_of({"local": False}, case, wide, slice(5)) < alone - 0.05


def test_el_nino_is_found_in_a_field_whose_large_patterns_are_elsewhere():
    rng = np.random.default_rng(2)
    lat, lon = np.arange(-20, 21, 5.0), np.arange(0, 360, 10.0)
    points = Points(xr.DataArray(np.ones((9, 36), bool), {"lat": lat, "lon": lon}, ("lat", "lon")))
    nino = (np.abs(points.coordinate("lat")) <= 5) & (np.abs(points.coordinate("lon") - 215) <= 25)
    signal = rng.normal(size=(90, 1))
    x = rng.normal(size=(90, 12)) @ rng.normal(size=(12, points.size)) * ~nino + signal * nino
    indices = standard_indices(SimpleNamespace(quantity="temperature", points=points))
    weight = np.cos(np.deg2rad(points.coordinate("lat")))
    relative = np.average(x[:, nino], 1, weight[nino]) - np.average(x, 1, weight)
    assert indices.names[0] == "Niño 3.4"
    np.testing.assert_allclose(x @ indices.values[:, 0], relative, atol=1e-9)
    y = 0.7 * signal + 0.7 * rng.normal(size=(90, 3))
    case = problem(y, replace(field(x), indices=indices))
    assert skill_of({}, case, y) > skill_of({"indices": False}, case, y) + 0.1


def test_a_new_years_forecast_does_not_depend_on_the_other_new_years():
    x, y = planted(36, 3, strength=0.5)
    case = problem(y, field(x), zero_bound=True, validation={"calibrate": True})
    together, alone = (fit(case, model("auto"), np.arange(30), new).probability[-1] for new in (range(30, 36), [35]))
    np.testing.assert_allclose(together, alone)


def test_the_predictor_with_the_signal_gets_the_weight():
    x, y = planted(31, 3)
    noise = np.random.default_rng(1).normal(size=x.shape)
    weights = fit(problem(y, field(noise, "wind"), field(x)), model("auto"), np.arange(30), [30]).chosen
    assert weights["predictor_weights"]["sst"] > 0.7
