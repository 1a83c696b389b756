"""A model on arrays gives a project's numbers, and keeps to its folds."""

import numpy as np
import pytest
import xarray as xr
from sklearn.base import clone
from sklearn.linear_model import LinearRegression, LogisticRegression, Ridge
from sklearn.neighbors import KNeighborsRegressor

import seasonal
from seasonal import Model

FLORIDA = {"south": 24, "north": 31, "west": -88, "east": -79}
RAIN = {"file": "rainfall.nc", "season": "JFM", "domain": FLORIDA}
SST, NINO = {"file": "pacific_sst.nc", "season": "NDJFM", "synchronous": True}, {"file": "nino34.txt", "season": "Oct"}


def read(files, table):
    return seasonal.read(files / table["file"], **{key: one for key, one in table.items() if key != "file"})


@pytest.fixture(scope="module")
def arrays(files):
    return read(files, SST), read(files, NINO), read(files, RAIN).sel(year=slice(1991, 2010))


def same(ours, theirs):
    xr.testing.assert_allclose(ours[list(theirs)], theirs, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize(
    ("model", "rain", "predictors", "validation"),
    [
        ({"method": "auto"}, RAIN, [SST], {}),
        (
            {"method": "cca", "x_modes": (1, 2)},
            RAIN | {"transform": "sqrt"},
            [SST | {"detrend": True}, NINO],
            {"nested": False},
        ),
    ],
)
def test_the_numbers_are_a_projects(model, rain, predictors, validation, files, monkeypatch):
    monkeypatch.chdir(files)
    tables = {"training": {"years": [1991, 2010]}, "forecast": {"year": 2012}, "validation": validation}
    tested = len(predictors) == 1
    results = seasonal.forecast(
        {"predictand": rain, "predictors": predictors, "models": [model], **tables}, significance=tested
    )
    x, y = (
        [read(files, one).isel(year=slice(None, None, -1)) for one in predictors],
        read(files, rain).transpose(..., "year"),
    )
    ours, keys = Model(**model), {"years": (1991, 2010), **validation}
    hindcast = ours.cross_validate(x, y, **keys)
    same(hindcast, results.hindcast())
    same(ours.fit(x, y, **keys).predict([one.sel(year=2011) for one in x]), results.forecast())
    same(ours.patterns(), results.diagnostics())
    hindcast.to_netcdf("hindcast.nc")
    checked, record = (
        seasonal.verify(xr.load_dataset("hindcast.nc"), significance=tested),
        results.run.models[model["method"]],
    )
    same(checked.skill, results.skill())
    assert (checked.verdict, checked.has_skill, ours.chosen_) == (
        " ".join(record.verdict),
        record.has_skill,
        record.chosen,
    )
    assert checked.verdict[:30] in checked._repr_html_()
    assert "NDJFM" in ours._repr_html_()
    assert f"{record.scores['rpss']:.3f}" in repr(results)


def test_a_dataset_of_predictors_is_a_list_of_them(arrays):
    sst, nino, rain = arrays
    model, coarse = Model("pcr", x_modes=2), sst[:, ::2, ::2]
    listed = model.fit([coarse, nino], rain).predict([nino.sel(year=[2011]), coarse.sel(year=[2011])])
    both = xr.Dataset({"sst": coarse, "nino": nino})
    same(model.fit(both, rain).predict(both.sel(year=[2011])), listed)
    assert model.patterns("sst").x_eof.dims == ("x_mode", "lat", "lon")


def test_no_forecast_learns_from_its_own_year_or_from_years_that_were_not_fitted(arrays):
    _, nino, rain = arrays
    spoilt = rain.where(~rain.year.isin([1998, 2009, 2010]), 2 * rain)
    new, training = nino.sel(year=[2008, 2009]), nino.sel(year=slice(None, 2007)).drop_sel(year=1997)
    later = [Model("mlr").fit(training, y).predict(new) for y in (rain, spoilt)]
    same(*later)
    assert later[0].year.values.tolist() == [2009, 2010]
    with pytest.warns(seasonal.SeasonalWarning) as caught:
        inside = Model("mlr").fit(nino.sel(year=slice(None, 2007)), spoilt).predict(nino.sel(year=1997))
    assert "forecast_year_withheld" in [one.message.code for one in caught]
    same(inside, Model("mlr").fit(training, rain).predict(nino.sel(year=1997)))


def test_a_regressor_is_validated_by_the_folds(arrays):
    _, nino, rain = arrays
    y = rain.mean("station")
    theirs = Model(LinearRegression(), damp=False).cross_validate(nino, y, calibrate=False).predicted
    x = nino.sel(year=y.year - 1).values.ravel()
    seen = abs(y.year.values - 2000) > 2
    assert theirs.sel(year=2000).item() == pytest.approx(np.polyval(np.polyfit(x[seen], y[seen], 1), x[9]))
    # This one would repeat a year that it had seen.
    copier, short = Model(KNeighborsRegressor(1)), y[:13]
    hindcasts = [copier.cross_validate(nino, one) for one in (short, short.where(short.year != 1998, 900))]
    same(*(one[["predicted", "probability"]].sel(year=[1998]) for one in hindcasts))
    with pytest.raises(seasonal.ProjectError):
        seasonal.forecast({"predictand": RAIN, "predictors": [NINO], "models": [{"method": Ridge()}]})


def test_clone_and_set_params(arrays):
    model = Model("cca", x_modes=(1, 4)).fit(arrays[0], arrays[2])
    copy = clone(model)
    assert (copy.get_params(), hasattr(copy, "chosen_")) == (model.get_params(), False)
    assert repr(copy.set_params(method="pcr")) == "Model('pcr', x_modes=(1, 4))"
    first = Model(Ridge())
    assert (
        clone(first).set_params(method__alpha=5).get_params()["method__alpha"]
        == 5 * first.get_params()["method__alpha"]
    )


def test_findings_are_warned_of_and_kept(arrays):
    _, nino, rain = arrays
    with pytest.warns(seasonal.SeasonalWarning) as caught:
        hindcast = Model("mlr").cross_validate(nino.drop_attrs(), (rain - rain.mean("year")).drop_sel(year=2000))
    assert {"lead_unknown", "years_absent"} <= {one.message.code for one in caught}
    assert {one.filename for one in caught} == {__file__}
    assert "warning [years_absent]" in hindcast.findings
    assert hindcast.predicted.min() < 0
    assert hindcast.predicted.sel(year=2000).isnull().all()


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("wrong_type", lambda x, y: Model().fit(x.values, y)),
        ("wrong_type", lambda x, y: Model().fit(x, "rainfall.nc")),
        ("wrong_type", lambda x, y: Model(LogisticRegression())),
        ("wrong_type", lambda x, y: seasonal.forecast(x, y)),
        ("wrong_type", lambda x, y: seasonal.read(3)),
        (
            "unknown_array",
            lambda x, y: seasonal.forecast(
                {"predictand": {"file": "y"}, "predictors": [{"file": "x"}]}, {"Y": y, "x": x}
            ),
        ),
        ("unknown_key", lambda x, y: Model("cca", xmodes=2)),
        ("unknown_key", lambda x, y: Model().fit(x, y, windw=3)),
        ("even_window", lambda x, y: Model().fit(x, y, window=4)),
        ("years_unlabelled", lambda x, y: Model().fit(x.drop_vars("year"), y)),
        ("year_twice", lambda x, y: Model().fit(x[[0, 0, 1]], y)),
        ("not_fitted", lambda x, y: Model().predict(x)),
        ("predictor_differs", lambda x, y: Model("pcr").fit(x, y).predict(x[-1:].assign_attrs(season="Oct"))),
        ("other_points", lambda x, y: Model("pcr").fit(x, y).predict(x[-1:].assign_coords(lat=x.lat + 0.3))),
    ],
)
def test_wrong_arguments_are_explained(code, call, arrays):
    with pytest.raises(seasonal.InputError) as caught:
        call(arrays[0], arrays[2])
    assert caught.value.code == code
