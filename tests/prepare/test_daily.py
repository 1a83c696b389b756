from itertools import groupby

import numpy as np
import pandas as pd
import pytest

from seasonal.errors import InputError
from tests.prepare.made_up import converted, rain, said, stations

TIME = pd.date_range("1995-01-01", "2004-12-31")


def showers():
    rng = np.random.default_rng(3)
    return stations((rng.gamma(1, 9, (len(TIME), 3)) * (rng.random((len(TIME), 3)) < 0.25)).round(1), TIME)


def longest_dry(days):
    return max(len(list(run)) * dry for dry, run in groupby(days < 1))


def plain_onset(days, length):
    starts = (d for d in range(length) if days[d] >= 1 and days[d : d + 3].sum() >= 20 - 1e-9)
    return next((day + 1 for day in starts if longest_dry(days[day + 3 : day + 33]) < 10), length + 1)


@pytest.mark.parametrize(
    ("statistic", "reference"),
    [
        ("total", lambda days: days[:92].sum()),
        ("rain-days", lambda days: (days[:92] >= 1).sum()),
        ("heavy-rain-days", lambda days: (days[:92] >= 20).sum()),
        ("dry-spell", lambda days: longest_dry(days[:92])),
        ("onset", lambda days: plain_onset(days, 92)),
    ],
)
def test_statistics_agree_with_plain_loops(tmp_path, statistic, reference):
    y, years = showers(), range(1995, 2004)
    expected = [[reference(days) for days in y.sel(time=slice(f"{year}-11-01", None)).values.T] for year in years]
    values = converted(y, tmp_path, season="NDJ", statistic=statistic).values
    np.testing.assert_allclose(values.sel(year=list(years)), expected)


def test_thresholds_are_in_millimetres_whatever_the_files_units(tmp_path):
    inches = showers().copy(data=showers().values / 25.4).assign_attrs(units="inches")
    first, second = (converted(y, tmp_path, season="MAM", statistic="rain-days") for y in (showers(), inches))
    np.testing.assert_array_equal(first.values, second.values)


def test_a_false_start_a_failed_season_and_gaps(tmp_path):
    days = np.zeros((365, 5))
    days[63, :] = 30  # 5 March, and then 26 dry days
    days[90::4, :4] = 25  # from 1 April
    days[75, 1] = days[140, 2] = np.nan
    days[80:82, 3] = np.nan
    y = stations(days, pd.date_range("2001-01-01", periods=365))
    result = converted(y, tmp_path, season="MAM", statistic="onset")
    # Rain on day 75 would change nothing; on days 80 and 81 it could have been the onset.
    np.testing.assert_array_equal(result.values[0], [32, 32, 32, np.nan, 93])
    assert "no onset" in said(result, "warning") and "1 seasonal value taken as missing" in said(result)
    eased = converted(y, tmp_path, season="MAM", statistic="onset", onset={"dry_spell": 27})
    assert eased.values[0, 0] == 5
    spells = converted(y, tmp_path, season="MAM", statistic="dry-spell").values[0]
    np.testing.assert_array_equal(spells, [26, np.nan, 26, np.nan, 87])


def test_monthly_data_have_no_rain_days(tmp_path):
    with pytest.raises(InputError, match="needs daily rainfall"):
        converted(rain(), tmp_path, season="MAM", statistic="rain-days")
