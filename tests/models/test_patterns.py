"""CCA, MCA, RDA and ridge against xeofs and scikit-learn."""

import numpy as np
import pytest
import xarray as xr
import xeofs
from sklearn.linear_model import Ridge

from tests.problems import field, fit, model, problem, series

TRAIN, NEW = np.arange(30), np.arange(30, 34)


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    shared = rng.normal(size=(34, 3)) * [3, 2, 1]
    return tuple(shared @ rng.normal(size=(3, points)) + rng.normal(size=(34, points)) for points in (12, 9))


@pytest.mark.filterwarnings("ignore")  # xeofs warns of its own use of xarray
@pytest.mark.parametrize("method", ["cca", "mca", "rda"])
def test_variates_and_forecasts_agree_with_xeofs(data, method):
    x, y = data
    settings = model(method, x_modes=5, y_modes=4, modes=2, scale="covariance")
    ours = fit(problem(y, field(x)), settings, TRAIN, NEW, explain=True)

    def labelled(values, name):
        return xr.DataArray(
            values, dims=("time", name), coords={"time": range(len(values)), name: range(values.shape[1])}
        )

    theirs = getattr(xeofs.cross, method.upper())(n_modes=2, use_pca=True, n_pca_modes=[5, 4], solver="full")
    theirs.fit(labelled(x[TRAIN], "x"), labelled(y[TRAIN], "y"), "time")
    scores = [side.transpose("time", "mode").values for side in theirs.scores()]
    for side, expected in zip("xy", scores, strict=True):
        variates = ours.explained[f"{side}_variate"].values
        np.testing.assert_allclose(np.abs(np.corrcoef(variates.T, expected.T).diagonal(2)), 1, atol=1e-8)

    # The forecast is the regression, on xeofs's predictor variates, of the predictand's four leading modes.
    left, singular, right = np.linalg.svd(y[TRAIN] - y[TRAIN].mean(0), full_matrices=False)
    slopes = np.linalg.lstsq(scores[0], left[:, :4] * singular[:4] @ right[:4])[0]
    new = theirs.transform(labelled(x[NEW], "x")).transpose("time", "mode").values
    np.testing.assert_allclose(ours.distribution.centre, y[TRAIN].mean(0) + new @ slopes, atol=1e-6)


def test_ridge_agrees_with_scikit_learn(data):
    x, y = data
    ours = fit(problem(y, field(x)), model("ridge", penalty=0.05), TRAIN, NEW)
    scaled = (x - x[TRAIN].mean(0)) / x[TRAIN].std(0)
    theirs = Ridge(alpha=0.05 * (scaled[TRAIN] ** 2).sum()).fit(scaled[TRAIN], y[TRAIN])
    np.testing.assert_allclose(ours.distribution.centre, theirs.predict(scaled[NEW]), atol=1e-8)


def test_fields_get_the_same_weight_whatever_their_size_and_units(data):
    x, y = data
    settings = model("pcr", x_modes=2, scale="covariance")
    plain = fit(problem(y, field(x[:, :6]), field(x[:, 6:], "wind")), settings, TRAIN, NEW)
    larger = fit(problem(y, field(x[:, :6]), field(1000 * np.tile(x[:, 6:], 5), "wind")), settings, TRAIN, NEW)
    np.testing.assert_allclose(larger.probability, plain.probability, atol=1e-9)


def test_the_signs_of_modes_do_not_depend_on_the_order_of_points(data):
    x, y = data
    settings = model("cca", x_modes=3, y_modes=3, modes=2)
    first = fit(problem(y, field(x)), settings, TRAIN, NEW, explain=True).explained
    second = fit(problem(y[:, ::-1], field(x[:, ::-1])), settings, TRAIN, NEW, explain=True).explained
    for name in ("x_pc", "y_pc", "x_variate", "y_variate"):
        np.testing.assert_allclose(second[name].values, first[name].values, atol=1e-8)


def test_a_combination_averages_its_members_and_learns_to_trust_the_better(data):
    x, y = data
    noise = np.random.default_rng(1).normal(size=34)
    members = model("pcr", predictors="sst"), model("mlr", predictors="index")
    case = problem(y, field(x), series(noise), models=members)
    equal = fit(case, model("combination"), TRAIN, NEW)
    each = [fit(case, member, TRAIN, NEW) for member in members]
    np.testing.assert_allclose(equal.probability, (each[0].probability + each[1].probability) / 2, atol=1e-5)
    np.testing.assert_allclose(
        equal.distribution.centre, (each[0].distribution.centre + each[1].distribution.centre) / 2
    )
    assert fit(case, model("combination", weights="skill"), TRAIN, NEW).chosen["member_weights"]["pcr"] > 0.75
