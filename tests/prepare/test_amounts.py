"""An amount is read rightly, or the user is told."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seasonal import DataError, formats
from seasonal.formats.cpt.write import write_cpt
from seasonal.prepare.conversion import convert
from seasonal.prepare.preview import describe
from seasonal.project.sources import Predictand
from seasonal.seasons import Season
from tests.prepare.made_up import by_pandas, converted, grid, prepared, rain, sst, stations

DRY_SIDE = {"south": -5, "north": 5, "west": 29.5, "east": 30.5}


def warned(result):
    return {finding.code for finding in result.findings if finding.level == "warning"}


def seasonal_grid(means, units="mm/day", **attrs):
    time = pd.date_range("1981-07-01", periods=30, freq="12MS")
    values = np.random.default_rng(0).gamma(30, 1 / 30, (30, 2, 2)) * means
    array = grid(values, time, [0, 1], [30, 31], "prcp", units).assign_attrs(attrs)
    return array.assign_coords(end=("time", time + pd.DateOffset(months=3)))


@pytest.mark.parametrize("name", ["data.nc", "data.tsv"])
def test_units_are_judged_on_the_whole_file(tmp_path, name):
    totals = seasonal_grid([15, 300])
    totals.to_netcdf(tmp_path / "data.nc")
    write_cpt(totals, tmp_path / "data.tsv")
    result = convert(Predictand(file=name, aggregate="sum", domain=DRY_SIDE), tmp_path)
    np.testing.assert_allclose(result.values, totals[..., :1])
    assert "totals_assumed" in warned(result)


@pytest.mark.parametrize(
    ("means", "units", "methods", "factor"),
    [
        (8, "mm/day", "", 92),
        (30, "mm/day", "", 92),
        (8, "mm/day", "area: mean time: sum", 1),
        (8, "mm/day", "time: sum within days time: mean over days", 92),
        (8, "mm", "time: sum within days time: mean over days", 92),
        (8, "kg m-2 s-1", "", 92),
        (300, "kg m-2 s-1", "", 1),
        (300 / 86400, "kg m-2 s-1", "time: sum", 86400),
    ],
)
def test_rates_and_totals(tmp_path, means, units, methods, factor):
    array = seasonal_grid(means, units, cell_methods=methods)
    np.testing.assert_allclose(converted(array, tmp_path, aggregate="sum").values, factor * array)


@pytest.mark.parametrize(("model", "units"), [(seasonal_grid(12, "mm"), "mm"), (seasonal_grid(900, "mm"), "mm/day")])
def test_the_projects_other_files_settle_a_dry_season(model, units):
    inputs = prepared(seasonal_grid(9), model, {"season": "JAS"}, {"season": "JAS", "synchronous": True})
    assert inputs.predictand.units == units
    assert ("totals_assumed" in warned(inputs)) == (units == "mm")


@pytest.mark.parametrize(("name", "units"), [("rain", "points"), ("x", "mm/fortnight")])
def test_rainfall_in_unknown_units_is_a_question(name, units):
    y = rain().rename(name).assign_attrs(units=units)
    with pytest.raises(DataError) as caught:
        prepared(y)
    assert (caught.value.code, caught.value.key) == ("unknown_units", ("predictand", "units"))
    assert "unknown_units" in warned(describe(formats.from_xarray(y)))
    assert prepared(y.assign_attrs(units="% of normal")).predictand.quantity == "other"


def test_river_flow_is_not_rainfall():
    bare = rain().assign_attrs(units="")
    assert prepared(bare.rename("Q")).predictand.quantity == "other"
    slow = bare.copy(data=pd.DataFrame(bare.values).ewm(alpha=0.2).mean().to_numpy() ** 2 / 100)
    assert prepared(slow.rename("value")).predictand.aggregate == "mean"
    assert "rainfall_assumed" in warned(prepared(bare.rename("value")))


@pytest.mark.parametrize(
    ("array", "junk"),
    [(rain(), 5e12), (rain(), 50_000), (sst(), -1000), (sst(), 150), ((sst() + 273).assign_attrs(units="K"), 0)],
)
def test_impossible_values_are_missing(tmp_path, array, junk):
    spoilt = array.copy()
    spoilt[0, 0] = junk
    values = converted(spoilt, tmp_path, season="Jan").values
    np.testing.assert_allclose(values, array.where(spoilt != junk)[::12])
    assert "impossible_values" in warned(converted(spoilt, tmp_path, season="Jan", flags="declared"))


def test_rainfall_that_is_mostly_impossible_has_the_wrong_units():
    with pytest.raises(DataError) as caught:
        prepared(rain().assign_attrs(units="m"))
    assert caught.value.code == "impossible_rainfall"


def test_frequent_traces_are_not_anomalies(tmp_path):
    days = stations(np.resize([-1.0, 0, 4.5], (90, 1)), pd.date_range("2002-01-01", periods=90))
    assert converted(days, tmp_path, season="JFM", trace=-1).values.item() == pytest.approx(135)
    with pytest.raises(DataError):
        converted(days, tmp_path, season="JFM")


def test_tenths_of_a_degree():
    y = sst()
    field = prepared((10 * y).assign_attrs(units="0.1 degC")).predictand
    np.testing.assert_allclose(field.values, by_pandas(y, 12, 3, "mean").dropna())


@pytest.mark.parametrize(("units", "scale"), [("mm", 1), ("in", 25.4), ("mm/day", 30.1)])
def test_the_typical_total_is_in_millimetres(units, scale):
    y = (rain() / scale).assign_attrs(units=units)
    inputs, expected = prepared(y), by_pandas(rain(), 12, 3).mean().mean()
    shown = inputs.predictand.understood["Typical total"]
    assert float(shown.removesuffix(" mm")) == pytest.approx(expected, rel=0.01)
    assert any(finding.code == "typical_total" and shown in finding.cause for finding in inputs.findings)
    assert describe(formats.from_xarray(y)).total_in(Season.parse("DJF")) == f"{shown} in DJF"
    assert "Typical total" not in inputs.predictors[0].field.understood


def test_desert_traces_are_not_outliers():
    y = rain()
    y[:, 0] = np.random.default_rng(0).uniform(1e-8, 2e-8, len(y))
    y[24, 0], y[48, 0] = 0.4, 35
    assert "outliers" not in warned(prepared(y))
    y[23:26, 1] = 1e-8
    y[:, 1] = y[:, 1].where(y[:, 1] < 1, y[:, 1] + 300)
    assert ": 0 at S1 in 1982" in next(one.cause for one in prepared(y).findings if one.code == "outliers")


@pytest.mark.parametrize("by_steps", [False, True])
def test_lagged_starts_are_one_ensemble(tmp_path, by_steps):
    starts = pd.to_datetime([f"{year}-{day}" for year in (2001, 2002) for day in ("08-09", "08-25", "09-01")])
    ends = np.array(
        [
            [(pd.Timestamp(start.year, 9, 1) + pd.DateOffset(months=n) - start).days for n in range(1, 5)]
            for start in starts
        ]
    )
    leads = np.unique(ends) if by_steps else np.arange(1, 5)
    values = np.full((6, len(leads)), np.nan)
    for at in range(6):
        values[at, np.isin(leads, ends[at]) | (not by_steps)] = np.arange(9, 13) + at % 3 / 10
    lead = "step" if by_steps else "forecastMonth"
    coords = {"time": starts, lead: (lead, leads, {"units": "days" if by_steps else "1"})}
    model = xr.DataArray(values, coords, ("time", lead), "t2m", {"units": "degC"})
    np.testing.assert_allclose(converted(model, tmp_path, season="OND", start_month="Sep").values, 11.1)
    if not by_steps:
        for at in range(6):
            model[[at]].to_netcdf(tmp_path / f"start_{at}.nc")
        np.testing.assert_allclose(convert(Predictand(file="start_*.nc", season="OND"), tmp_path).values, 11.1)


@pytest.mark.parametrize(("junk", "years", "missing"), [(9999, 30, []), (7777, 30, [7777]), (54321, 1, [])])
def test_flags_outside_the_domain_do_not_decide_the_units(tmp_path, junk, years, missing):
    rates = seasonal_grid(4)
    rates[:years, 0, 1] = junk
    result = converted(rates, tmp_path, aggregate="sum", domain=DRY_SIDE, missing=missing)
    np.testing.assert_allclose(result.values, 92 * rates[..., :1])
