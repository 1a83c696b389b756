import numpy as np
import pandas as pd
import pytest

from seasonal.formats import from_xarray
from seasonal.prepare.preview import describe
from tests.prepare.made_up import rain, sst, stations


def test_a_station_file_with_gaps():
    y = rain(4, 2001, 2004)
    y.loc["2002-03-01", "S1"] = np.nan
    summary = describe(from_xarray(y.drop_sel(time=["2003-07-01"])))
    assert (summary.step, summary.years, summary.points, summary.quantity) == ("monthly", (2001, 2004), 4, "rainfall")
    assert summary.missing_share == pytest.approx(5 / (48 * 4))
    assert summary.missing_by_month.sel(year=2002, month=3) == 0.25
    np.testing.assert_allclose(summary.missing_by_point.sel(station="S1"), [0, 1 / 12, 1 / 12, 0])
    np.testing.assert_allclose(summary.mean, y.drop_sel(time=["2003-07-01"]).mean("time"))


def test_land_and_months_that_a_file_never_has_are_not_gaps():
    x = sst().where(sst().lon > 60)
    summary = describe(from_xarray(x.sel(time=x.time.dt.month == 7)))
    assert (summary.months, summary.points, summary.points_with_data, summary.missing_share) == ((7,), 60, 45, 0)
    assert summary.missing_by_point is None and summary.missing_by_month.count() == 36


def test_skipped_days_are_missing():
    time = pd.date_range("2001-01-01", "2001-12-31").drop(pd.date_range("2001-04-01", "2001-04-15"))
    summary = describe(from_xarray(stations(np.ones((350, 1)), time)))
    assert summary.step == "daily" and summary.missing_by_month.sel(year=2001, month=4) == 0.5
