import numpy as np
import pytest
from babel.messages.extract import extract_from_file

from seasonal.formats import from_xarray
from seasonal.language import translator
from seasonal.prepare import guessing
from seasonal.prepare.guessing import DataTable, guess_settings
from seasonal.prepare.preview import describe
from tests.prepare.made_up import rain, sst


def table(name, array, **settings):
    return DataTable(name, {"file": name, **settings}, describe(from_xarray(array)))


def wet_in(months):
    array = rain()
    return array.copy(data=array.values * np.where(array["time"].dt.month.isin(months), 3, 1)[:, None])


def test_the_annual_cycle_is_the_mean_of_each_calendar_month():
    array = wet_in([3, 4, 5])
    array[5:40, 2] = np.nan
    expected = array.groupby("time.month").mean(...)
    np.testing.assert_allclose(describe(from_xarray(array)).annual_cycle, expected, rtol=1e-5)


@pytest.mark.parametrize(("months", "target", "known"), [([12, 1, 2], "DJF", "Oct"), ([3, 4, 5], "MAM", "Jan")])
@pytest.mark.parametrize("order", [1, -1])
def test_the_wettest_season_is_forecast_from_the_last_month_known_in_time(months, target, known, order):
    changes, reasons = guess_settings([table("a.nc", wet_in(months)), table("b.nc", sst())][::order], {})
    assert changes == {
        ("predictand",): {"file": "a.nc", "season": target},
        ("predictors", 0): {"file": "b.nc", "season": known},
    }
    assert f"{target} is the wettest season in a.nc." in reasons


def test_a_global_ocean_alone_is_a_predictor_cut_to_the_tropics():
    changes, _ = guess_settings([table("b.nc", sst(lat=(-60, 0, 60)))], {})
    assert changes == {
        ("predictors", 0): {"file": "b.nc", "domain": {"south": -30, "north": 30, "west": 0, "east": 360}}
    }


def test_a_season_that_the_user_chose_is_kept():
    present = {("predictand",): table("a.nc", wet_in([3, 4, 5]), season="OND"), ("predictors", 0): table("b.nc", sst())}
    assert guess_settings([], present)[0] == {("predictors", 0, "season"): "Aug"}


@pytest.mark.parametrize("language", ["fr", "es", "pt"])
def test_every_reason_is_translated(language):
    templates = [found[1] for found in extract_from_file("python", guessing.__file__, {"Text": None})]
    assert templates
    assert [one for one in templates if translator(language)(one) == one] == []
