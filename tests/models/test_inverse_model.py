"""The linear inverse model on monthly fields, from the dated arrays to the forecast."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import linalg, signal

import seasonal
from seasonal.fetch import project_requests
from seasonal.library.arguments import project_of
from seasonal.workflow.checks import check
from seasonal.workflow.training_data import training_data
from tests.problems import fit

TIME = pd.date_range("1980-01-01", "2010-12-01", freq="MS")
YEAR, MONTH = TIME.year.values, TIME.month.values
LAT, LON = np.array([0.0, 40]), 150.0 + 10 * np.arange(6)


def made_up():
    """A wave that goes round in 20 months and fades by 3% in each, under noise and an annual cycle."""
    rng = np.random.default_rng(0)
    forcing = rng.normal(size=len(TIME)) + 1j * rng.normal(size=len(TIME))
    amplitude = signal.lfilter([0.2], [1, -0.97 * np.exp(2j * np.pi / 20)], forcing)
    values = (amplitude[:, None] * np.exp(2j * np.pi * np.arange(12) / 12)).real + 0.1 * rng.normal(
        size=(len(TIME), 12)
    )
    values += 25 + np.sin(MONTH)[:, None] + 0.02 * (YEAR[:, None] - 1980) * rng.uniform(size=12)
    coords = {"time": TIME, "lat": LAT, "lon": LON}
    return xr.DataArray(values.reshape(-1, 2, 6), coords, name="sst", attrs={"units": "degC"})


SEA = made_up()
PLACE = SEA.isel(lat=[0], lon=[0])


def prepared(sea, target="DJF", predictor=None, **keys):
    """The years are 1981 to 2009, and the predictand never changes."""
    project = project_of(
        predictand={"file": "place", "season": target},
        predictors=[{"file": "sea", "season": "Aug", **(predictor or {})}],
        training={"years": [1981, 2009]},
        validation={"calibrate": False},
        models=[{"method": "lim", "x_modes": 4, "patterns": 2, **keys}],
    )
    inputs = check(project, Path(), arrays={"place": PLACE, "sea": sea})
    return training_data(project, inputs), project.models[0], inputs


def hindcast(data, settings, withheld, year, **options):
    return fit(data, settings, np.flatnonzero(~np.isin(data.training_years, withheld)), [year - 1981], **options)


@pytest.mark.parametrize(("season", "step", "detrend"), [("Aug", 1, False), ("Jul-Aug", 2, True)])
def test_it_equals_a_plain_calculation_by_dates(season, step, detrend):
    data, settings, _ = prepared(SEA, predictor={"season": season, "detrend": detrend}, step=step)
    issued = hindcast(data, settings, [1994, 1995, 1996], 1995)

    def anomalies(values, years, learn):
        terms = np.vander(years - 1995, 1 + detrend)
        return values - terms @ np.linalg.lstsq(terms[learn], values[learn])[0]

    def between(first, last):
        return np.asarray((first <= TIME) & (last >= TIME))

    values = SEA.values.reshape(-1, 12) * np.sqrt(np.cos(np.deg2rad(LAT))).repeat(6)
    seen = between("1981-03", "1993-08") | between("1997-03", "2009-08")
    monthly = np.empty_like(values)
    for month in range(1, 13):
        monthly[month == MONTH] = anomalies(values[month == MONTH], YEAR[month == MONTH], seen[month == MONTH])
    eofs = np.linalg.svd(monthly[seen], full_matrices=False)[2][:4].T
    state, pairs = monthly @ eofs, np.flatnonzero(seen[:-step] & seen[step:])
    motion = np.linalg.lstsq(state[pairs], state[pairs + step])[0]
    years = np.arange(1981, 2010)
    train, months = abs(years - 1995) > 1, [8] if season == "Aug" else [7, 8]
    start = anomalies(np.mean([values[month == MONTH][1:-1] for month in months], axis=0), years, train) @ eofs
    powers = [linalg.fractional_matrix_power(motion, (month - np.mean(months)) / step) for month in (12, 13, 14)]
    expected = start @ np.mean(powers, axis=0).real
    scores = expected @ np.linalg.svd(expected[train], full_matrices=False)[2][:2].T
    design = np.column_stack([np.ones(29), scores])
    theirs = design[years == 1995] @ np.linalg.lstsq(design[train], data.y[train])[0]
    np.testing.assert_allclose(issued.distribution.centre, theirs, atol=1e-8)


def test_it_finds_the_wave_and_carries_it_to_the_target_season():
    data, settings, _ = prepared(SEA, predictor={"detrend": True})
    issued = fit(data, settings, np.arange(19), np.arange(19, 29), explain=True)
    assert issued.explained["pop_period"].values[0] == pytest.approx(20, rel=0.1)
    assert np.exp(-1 / issued.explained["pop_decay"].values[0]) == pytest.approx(0.97, abs=0.03)
    # After five months the wave has gone a quarter of the way round, so persistence says nothing of it.
    observed = data.y[19:, 0]
    assert np.corrcoef(issued.explained["propagated"].values[:, 0], observed)[0, 1] > 0.7
    assert abs(np.corrcoef(data.blocks[0].values[19:29, 0], observed)[0, 1]) < 0.5
    assert not issued.notes


@pytest.mark.parametrize(
    ("target", "withheld", "first", "last"),
    [
        ("DJF", [1995], "1994-09", "1996-02"),
        ("Sep", range(1993, 1998), "1992-09", "1997-12"),
        ("MAM", [1995], "1993-09", "1995-07"),
        ("DJF", range(1995, 2010), "1994-09", "2010-12"),
    ],
)
def test_no_month_of_a_withheld_year_or_of_its_season_reaches_the_hindcast(target, withheld, first, last):
    def centre(changed):
        other = SEA + changed[:, None, None] * np.random.default_rng(1).normal(size=SEA.shape)
        data, settings, _ = prepared(other.assign_attrs(SEA.attrs), target, {"detrend": True}, patterns=[1, 4])
        issued = hindcast(data, settings, withheld, 1995)
        return issued.distribution.centre, issued.probability

    start = "1994-08" if target == "MAM" else "1995-08"
    usual = centre(np.zeros(len(TIME)))
    np.testing.assert_equal(centre(np.asarray((first <= TIME) & (last >= TIME) & (start != TIME))), usual)
    assert centre(np.asarray(TIME == "1990-03"))[0] != usual[0], "the other years' months do count"


def test_gaps_are_reported_and_one_season_a_year_is_not_propagated():
    holed = SEA.drop_sel(time=["1990-03-01", "1990-04-01"])
    holed[100, 0, 0] = np.nan
    data, settings, inputs = prepared(holed)
    assert {"months_left_out", "months_filled"} <= {finding.code for finding in inputs.findings}
    whole = hindcast(*prepared(SEA)[:2], [1995], 1995).distribution.centre
    np.testing.assert_allclose(hindcast(data, settings, [1995], 1995).distribution.centre, whole, atol=0.02)
    data, settings, inputs = prepared(SEA[MONTH == 8])
    assert "months_absent" in {finding.code for finding in inputs.findings}
    assert [(note.level, note.code) for note in hindcast(data, settings, [1995], 1995).notes] == [
        ("warning", "no_lags")
    ]


@pytest.mark.filterwarnings("ignore::seasonal.SeasonalWarning")
def test_the_library_takes_the_months_from_a_monthly_array():
    data, settings, _ = prepared(SEA)
    august, place = seasonal.read(SEA, season="Aug"), seasonal.read(PLACE, season="DJF")
    model, keys = seasonal.Model("lim", x_modes=4, patterns=2), {"years": (1981, 2009), "calibrate": False}
    forecast = model.fit(SEA.assign_attrs(season="Aug"), place, **keys).predict(august.sel(year=[2010]))
    assert forecast.predicted.item() == pytest.approx(hindcast(data, settings, [], 2010).distribution.centre.item())
    assert "assign_attrs" in model.fit(august, place, **keys).predict(august.sel(year=[2010])).findings


def test_a_source_is_downloaded_for_every_month_only_if_it_is_propagated():
    def months(**model):
        tables = {"predictand": {"file": "rain.csv"}, "predictors": [{"source": "ersst", "season": "Aug"}]}
        return project_requests(project_of(**tables, models=[model]))[0].months

    assert months(method="lim") is None
    assert months(method="lim", monthly=False) == months(method="pcr") == {8}
