"""Every way in which a NetCDF file dates its values."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seasonal.errors import DataError
from seasonal.formats import from_xarray, read
from seasonal.formats.record import WantedPart
from seasonal.project.reading import Reading
from tests.formats.samples import days, monthly_grid, told


@pytest.fixture
def series(tmp_path):
    def make(times, attrs, bounds=None, **options):
        data = xr.Dataset({"x": ("time", np.arange(len(times)) + 0.5)}, {"time": ("time", times, attrs)})
        if bounds is not None:
            data["limits"] = (("time", "two"), np.array(bounds))
            data["time"].attrs["bounds"] = "limits"
        data.to_netcdf(tmp_path / "x.nc")
        return read(tmp_path / "x.nc", **options)

    return make


@pytest.mark.parametrize(
    ("times", "attrs"),
    [
        ([0, 31, 60], {"units": "days since 2000-01-01"}),
        ([15.5, 45, 74.5], {"units": "days since 2000-1-1 00:00:0.0", "calendar": "noleap"}),
        ([30, 59, 90], {"units": "days since 2000-01-01"}),
        ([15, 45, 75], {"units": "days since 2000-01-01", "calendar": "360_day"}),
        ([14, 45, 74], {"units": "days since 2000-01-01", "calendar": "julian"}),
        ([0, 750, 1440], {"units": "hours since 2000-01-01T00:00:00Z"}),
        ([17522904, 17523648, 17524344], {"units": "hours since 1-1-1 00:00:0.0"}),
        ([480.5, 481.5, 482.5], {"units": "months since 1960-01-01", "calendar": "360", "pointwidth": 1.0}),
        ([480, 481, 482], {"units": "months since 1960-01-01", "calendar": "360", "pointwidth": 1.0}),
        ([0, 1, 2], {"units": "months since 2000-01-15"}),
        ([20000116.5, 20000215.0, 20000316.5], {"units": "day as %Y%m%d.%f"}),
        ([200001, 200002, 200003], {}),
        ([2000.0, 2000.083, 2000.167], {"units": "year"}),
        (["2000-01", "2000-02", "2000-03"], {}),
        ([2451560, 2451590, 2451620], {"units": "julian_day"}),
    ],
)
def test_months_in_any_units_and_calendar(series, times, attrs):
    record = series(times, attrs)
    assert days(record) == ["2000-01-01", "2000-02-01", "2000-03-01"]
    assert days(record, "end") == ["2000-02-01", "2000-03-01", "2000-04-01"]
    assert record.values["time"].dtype == "datetime64[s]"


@pytest.mark.parametrize("bounds", [[[334, 425], [700, 790]], [[334, 424], [700, 789]], [[334, 424.99], [700, 789.99]]])
def test_bounds_give_a_season_across_new_year(series, bounds):
    record = series([380, 745], {"units": "days since 1999-01-01"}, bounds)
    assert (days(record), days(record, "end")) == (["1999-12-01", "2000-12-01"], ["2000-03-01", "2001-03-01"])


def test_bounds_overrule_a_date_at_the_end_of_the_month(series):
    record = series([31, 59], {"units": "days since 2001-01-01", "calendar": "noleap"}, [[0, 31], [31, 59]])
    assert days(record) == ["2001-01-01", "2001-02-01"]


def test_the_data_library_gives_a_season_by_its_width(series):
    record = series([480.5, 492.5], {"units": "months since 1960-01-01", "calendar": "360", "pointwidth": 3.0})
    assert (days(record), days(record, "end")) == (["1999-12-01", "2000-12-01"], ["2000-03-01", "2001-03-01"])


def test_days_and_dekads(series):
    assert days(series([0.5, 1.5, 3.5], {"units": "days since 2000-01-01"}), "end")[1:] == ["2000-01-03", "2000-01-05"]
    record = series([5, 15, 25, 36], {"units": "days since 2000-01-01"})
    assert days(record, "end") == ["2000-01-11", "2000-01-21", "2000-02-01", "2000-02-11"]


def test_days_that_do_not_exist_are_left_out_and_reported(series):
    record = series([56, 57, 58, 59, 60], {"units": "days since 2001-01-01", "calendar": "360_day"})
    assert days(record) == ["2001-02-27", "2001-02-28", "2001-03-01"]
    assert record.values.values.ravel().tolist() == [0.5, 1.5, 4.5]
    assert "2 days" in told(record)


def test_one_date_a_year_is_a_month_unless_the_user_says_otherwise(series):
    times, attrs = [14, 380], {"units": "days since 2000-01-01"}
    record = series(times, attrs)
    assert days(record, "end") == ["2000-02-01", "2001-02-01"]
    assert "those of Jan" in told(record)
    record = series(times, attrs, reading=Reading(step="year"), selection=WantedPart(months=frozenset({12, 1, 2})))
    assert days(record) == ["1999-01-01", "2000-01-01"]
    assert record.values.attrs["undated"] == 1
    assert not record.findings


def test_new_years_days_and_plain_years_name_no_months(series):
    for record in (series([0, 366], {"units": "days since 2000-01-01"}), series([2000, 2001], {})):
        assert record.values.attrs["undated"] == 1
        assert days(record, "end") == ["2001-01-01", "2002-01-01"]


def test_steps_are_put_in_order(series):
    record = series([60, 0, 31], {"units": "days since 2000-01-01"})
    assert record.values.values.ravel().tolist() == [1.5, 2.5, 0.5]


@pytest.mark.parametrize(
    ("times", "attrs", "cause"),
    [
        ([0, 6, 12, 18, 24], {"units": "hours since 2000-01-01"}, "several steps a day"),
        ([0, 7, 14, 21], {"units": "days since 2000-01-01"}, "every 7 days"),
        ([0, 1, 2], {}, "from when they count"),
        ([0, np.nan], {"units": "days since 2000-01-01"}, "missing"),
        ([0, 1e17], {"units": "days since 2000-01-01"}, "cannot be read"),
        ([0, 31], {"units": "days since 2000-01-01", "calendar": "lunar"}, "cannot be read"),
        ([0, 31, 31], {"units": "days since 2000-01-01"}, "2000-02 is given twice"),
    ],
)
def test_unusable_dates_are_refused_with_the_cause(series, times, attrs, cause):
    with pytest.raises(DataError, match=cause):
        series(times, attrs)


def test_a_year_dimension_takes_the_files_season(tmp_path):
    data = xr.Dataset({"value": ("year", [1.0, 2.0])}, {"year": [1991, 1993]}, {"season": "DJF"})
    data.to_netcdf(tmp_path / "x.nc")
    record = read(tmp_path / "x.nc")
    assert (days(record), days(record, "end")) == (["1991-12-01", "1993-12-01"], ["1992-03-01", "1994-03-01"])


def test_year_and_month_dimensions(tmp_path):
    data = xr.Dataset({"x": (("month", "year"), [[1.0, 2.0], [3.0, 4.0]])}, {"year": [1991, 1992], "month": [6, 7]})
    data.to_netcdf(tmp_path / "x.nc")
    record = read(tmp_path / "x.nc")
    assert days(record) == ["1991-06-01", "1991-07-01", "1992-06-01", "1992-07-01"]
    assert record.values.values.ravel().tolist() == [1, 3, 2, 4]


def model(tmp_path, starts, leads, name="L"):
    values = np.random.default_rng(0).normal(size=(3, len(leads[0]), len(starts[0]), 2, 2))
    values[0, 0, 0] = np.nan
    coords = {"S": ("S", *starts), name: (name, *leads), "M": [1, 2, 3], "Y": [0.0, 1.0], "X": [5.0, 6.0]}
    xr.Dataset({"prec": (("M", name, "S", "Y", "X"), values)}, coords).to_netcdf(tmp_path / "m.nc")
    return tmp_path / "m.nc", np.nanmean(values, axis=0)


def test_starts_leads_and_members(tmp_path):
    starts = ([490.0, 502.0], {"units": "months since 1960-01-01", "calendar": "360"})
    path, mean = model(tmp_path, starts, ([0.5, 1.5, 2.5], {"units": "months", "pointwidth": 1.0}))
    record = read(path, selection=WantedPart(months=frozenset({12, 1})))
    assert days(record) == ["2000-12-01", "2001-01-01", "2001-12-01", "2002-01-01"]
    assert days(record, "issued") == ["2000-11-01", "2000-11-01", "2001-11-01", "2001-11-01"]
    np.testing.assert_allclose(record.values, mean[[1, 2, 1, 2], [0, 0, 1, 1]])
    np.testing.assert_allclose(read(path, Reading(lead=0)).values, mean[0])
    np.testing.assert_allclose(read(path, Reading(lead=2.5)).values, mean[2])
    with pytest.raises(DataError, match="Choose from: 0, 1, 2"):
        read(path, Reading(lead=5))


@pytest.mark.parametrize(
    ("name", "leads", "end"),
    [
        ("L", ([2.5], {"units": "months", "pointwidth": 3.0}), "2000-09-01"),
        ("forecastMonth", ([2], {}), "2000-07-01"),
        ("lead", ([1], {"units": "months"}), "2000-07-01"),
        ("step", ([61 * 24], {"units": "hours"}), "2000-07-01"),
    ],
)
def test_each_way_of_counting_leads(tmp_path, name, leads, end):
    record = read(model(tmp_path, (pd.to_datetime(["2000-05-01", "2001-05-01"]), {}), leads, name)[0])
    assert (days(record)[0], days(record, "end")[0], days(record, "issued")[0]) == ("2000-06-01", end, "2000-05-01")


def test_pycpt_files_keep_limits_and_starts_beside_the_dates(tmp_path):
    beside = {"Ti": "06-01", "Tf": "09-30", "S": "05-01", "T": "08-01"}
    coords = {name: ("T", pd.to_datetime([f"2000-{day}", f"2001-{day}"])) for name, day in beside.items()}
    xr.Dataset({"prec": ("T", [1.0, 2.0])}, coords).to_netcdf(tmp_path / "x.nc")
    record = read(tmp_path / "x.nc")
    assert [days(record, key)[1] for key in ("time", "end", "issued")] == ["2001-06-01", "2001-10-01", "2001-05-01"]


@pytest.mark.parametrize(("began", "is_forecast"), [("1999-12-01", True), ("1850-01-01", False)])
def test_one_start_for_all_dates_counts_only_in_a_forecast(began, is_forecast):
    grid = monthly_grid(steps=3).assign_coords(forecast_reference_time=pd.Timestamp(began))
    assert ("issued" in from_xarray(grid).values.coords) == is_forecast
