import numpy as np
import pytest

from tests.prepare.made_up import by_pandas, converted, prepared, rain, said


def like_rain(values, name="rain", units="mm"):
    return rain().copy(data=values).rename(name).assign_attrs(units=units)


def temperatures(mean):
    return np.random.default_rng(0).normal(mean, 1, rain().shape)


@pytest.mark.parametrize(
    ("units", "per_mm_a_day"),
    [
        ("mm/day", 1),
        ("mm d-1", 1),
        ("mm/jour", 1),
        ("kg m-2 s-1", 1 / 86400),
        ("m s**-1", 1e-3 / 86400),
        ("mm/hr", 1 / 24),
        ("0.1 mm/day", 10),
    ],
)
def test_rates_in_any_spelling_give_the_same_totals(units, per_mm_a_day):
    rates = rain().values / rain().time.dt.days_in_month.values[:, None]
    field = prepared(y=like_rain(rates * per_mm_a_day, units=units)).predictand
    np.testing.assert_allclose(field.values, by_pandas(rain(), 12, 3).dropna())
    assert field.units == "mm"


def test_kelvin_becomes_celsius_in_a_project_but_not_in_a_conversion(tmp_path):
    y = like_rain(temperatures(298.15), "t2m", "K")
    inputs = prepared(y=y)
    np.testing.assert_allclose(inputs.predictand.values, by_pandas(y, 12, 3, "mean").dropna() - 273.15)
    assert (inputs.predictand.units, inputs.zero_bound) == ("°C", False)
    assert converted(y, tmp_path, season="DJF").values.mean() == pytest.approx(298.15, abs=0.2)


@pytest.mark.parametrize(("mean", "units"), [(298.15, "degC"), (25, "K")])
def test_temperatures_that_do_not_fit_their_units(mean, units):
    inputs = prepared(y=like_rain(temperatures(mean), "tmax", units))
    assert inputs.predictand.values.mean() == pytest.approx(25, abs=0.2)
    assert "kelvin" in said(inputs, "warning")


def test_totals_labelled_as_rates_are_not_multiplied_unless_the_user_insists():
    y = like_rain(rain().values, units="mm/day")
    inputs = prepared(y=y)
    np.testing.assert_allclose(inputs.predictand.values, by_pandas(rain(), 12, 3).dropna())
    assert "taken to be totals" in said(inputs, "warning")
    assert prepared(y=y, predictand={"units": "mm/day"}).predictand.values.mean() > 8000


def test_negative_rainfall_is_missing_but_anomalies_are_kept():
    y = rain()
    y.loc["1990-12-01", "S1"], y.loc["1991-12-01", "S1"] = -12.0, -1e-6
    inputs = prepared(y=y)
    assert np.argwhere(np.isnan(inputs.predictand.values)).tolist() == [[9, 1]]
    assert "-12, at S1 on 1990-12-01" in said(inputs, "warning")
    anomalies = prepared(y=like_rain(rain().values - 100))
    assert not anomalies.zero_bound and np.isfinite(anomalies.predictand.values).all()


def test_other_depths_keep_their_name_and_their_negative_values():
    inputs = prepared(y=like_rain(rain().values - 30, "wb").assign_attrs(long_name="Water balance"))
    assert inputs.predictand.name == "Water balance" and not inputs.zero_bound
    np.testing.assert_allclose(inputs.predictand.values, by_pandas(rain(), 12, 3).dropna() - 90)


@pytest.mark.parametrize(
    ("name", "values", "quantity", "how"),
    [
        ("value", rain().values, "rainfall", "sum"),
        ("value", temperatures(25), "other", "mean"),
        ("value", temperatures(1010), "other", "mean"),
        ("Précipitations", rain().values, "rainfall", "sum"),
        ("T_max", temperatures(30), "temperature", "mean"),
        ("rain_days", np.rint(rain().values / 20), "count", "sum"),
    ],
)
def test_without_units_the_name_and_then_the_values_decide(name, values, quantity, how):
    inputs = prepared(y=like_rain(values, name, ""))
    assert (inputs.predictand.quantity, inputs.predictand.aggregate) == (quantity, how)
    assert inputs.zero_bound == (how == "sum")
