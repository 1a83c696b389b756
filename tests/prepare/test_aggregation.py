import numpy as np
import pandas as pd
import pytest

from seasonal.errors import InputError
from tests.prepare.made_up import by_pandas, converted, rain, said, stations


@pytest.mark.parametrize(("season", "first", "length"), [("DJF", 12, 3), ("Oct", 10, 1), ("Jul-Jun", 7, 12)])
@pytest.mark.parametrize("how", ["sum", "mean"])
def test_seasons_agree_with_pandas_and_need_all_their_months(tmp_path, season, first, length, how):
    y = rain()
    y.loc["1990-01-01", "S2"] = y.loc["1993-10-01"] = np.nan
    values = converted(y, tmp_path, season=season, aggregate=how).values
    np.testing.assert_allclose(values, by_pandas(y, first, length, how).loc[values.year])
    assert values.year[-1] == (2015 if first + length <= 13 else 2014)


def test_an_absent_month_is_missing_and_an_absent_year_is_absent(tmp_path):
    y = rain()
    y = y.sel(time=(y.time.dt.year != 1990) & (y.time != np.datetime64("1995-04-01")))
    values = converted(y, tmp_path, season="MAM").values
    assert 1990 not in values.year and values.sel(year=1995).isnull().all() and values.count() == 33 * 6


def test_rates_become_totals_by_the_real_month_lengths(tmp_path):
    rates = rain().copy(data=np.full(rain().shape, 2.0)).assign_attrs(units="mm/day")
    totals = converted(rates, tmp_path, season="DJF", aggregate="sum").values
    assert totals.sel(year=[1982, 1983], station="S0").values.tolist() == [180, 182]
    assert totals.units == "mm"
    assert converted(rates, tmp_path, season="DJF").values.units == "mm/day"


def test_a_file_of_one_season_names_it(tmp_path):
    y = rain()
    result = converted(y.sel(time=y.time.dt.month.isin([11, 12, 1])), tmp_path)
    assert str(result.season) == "NDJ"
    np.testing.assert_allclose(result.values, by_pandas(y, 11, 3).dropna())
    with pytest.raises(InputError, match="season"):
        converted(y.sel(time=y.time.dt.month.isin([11, 12, 1])), tmp_path, season="DJF")


def test_days_agree_with_pandas(tmp_path):
    time = pd.date_range("1999-01-01", "2004-12-31")
    y = stations(np.random.default_rng(0).gamma(0.5, 8, (len(time), 2)), time)
    seasons = y.to_pandas().resample("QS-DEC")
    for how in ("sum", "mean"):
        expected = seasons.agg(how).loc[[f"{year}-12-01" for year in range(1999, 2004)]]
        np.testing.assert_allclose(converted(y, tmp_path, season="DJF", aggregate=how).values, expected)


def test_a_missing_day_is_not_a_dry_day(tmp_path):
    time = pd.date_range("2001-01-01", "2001-12-31")
    y = stations(np.full((365, 3), 2.0), time)
    y.loc["2001-06-05":"2001-06-07", "S1"] = y.loc["2001-06-05":"2001-06-08", "S2"] = np.nan
    result = converted(y, tmp_path, season="JJA")
    np.testing.assert_allclose(result.values[0], [184, 184, np.nan])
    assert "few days missing" in said(result) and "under 90%" in said(result)
    np.testing.assert_allclose(converted(y, tmp_path, season="JJA", min_days=100).values[0], [184, np.nan, np.nan])


def test_dekads_add_up_and_all_are_needed(tmp_path):
    time = pd.DatetimeIndex([day for day in pd.date_range("2001-01-01", "2002-12-31") if day.day in (1, 11, 21)])
    y = stations(np.random.default_rng(0).gamma(4, 8, (72, 2)), time)
    y[4, 1] = np.nan
    expected = y.values.reshape(2, 36, 2)[:, :9].sum(1)
    np.testing.assert_allclose(converted(y, tmp_path, season="JFM").values, expected)
