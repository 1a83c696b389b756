"""The forecaster's own intervals and distributions: stated, frozen, retired and scored."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import seasonal
from seasonal import scores
from seasonal.outlook.judgements import place_mean
from seasonal.project.files import parse_project
from seasonal.report.judgements import judgement_table
from seasonal.verifier import verify
from tests.issuing.office import PROJECT

ZONES = '\n[zones]\nstations = { East = ["Harare", "Mutare", "Chipinge"], West = ["Hwange", "Bulawayo"] }\n'
STATED = {
    "Harare": "interval = [100, 300]\nprobability = 80",
    "Mutare": "middle = 600\nwithin = 150\nprobability = 60",
    "East": "halving = [500, 600, 700]",
    "Hwange": "percentiles = [10, 50, 80]\namounts = [450, 600, 700]",
    "Plumtree": "amounts = [550, 650]\nprobabilities = [30, 50, 20]",
}


def judgement(zone, keys):
    return f'\n[[judgements]]\nzone = "{zone}"\n{keys}\n'


def parsed(keys):
    return parse_project(tomllib.loads(PROJECT + judgement("Harare", keys))).judgements[0]


@pytest.mark.parametrize(("probability", "tail"), [(90, 0.05), (60, 0.2)])
def test_wilks_swedish_intervals_imply_his_tails(probability, tail):
    stated = parsed(f"middle = 15\nwithin = 3\nprobability = {probability}")
    assert stated.limits == (12, 18)
    assert stated.levels == pytest.approx((tail, 1 - tail))


@pytest.mark.parametrize(
    ("keys", "code"),
    [
        ("interval = [1, 2]", "judgement_form"),
        ("interval = [1, 2]\nprobability = 80\nhalving = 3", "judgement_form"),
        ("interval = [1, 2]\nprobability = 0.8", "invalid_percentages"),
        ("interval = [2, 1]\nprobability = 80", "amounts_not_rising"),
        ("halving = [1, 2]", "wrong_length"),
        ("percentiles = [0.1, 0.9]\namounts = [1, 2]", "invalid_percentiles"),
        ("percentiles = [10, 90]\namounts = 1", "wrong_length"),
        ("amounts = [1, 2]\nprobabilities = [50, 50]", "wrong_length"),
        ("amounts = 1\nprobabilities = [50, 40]", "invalid_percentages"),
    ],
)
def test_a_faulty_statement_is_refused(keys, code):
    with pytest.raises(seasonal.ProjectError) as caught:
        parsed(keys)
    assert (caught.value.code, caught.value.key[:2]) == (code, ("judgements", 0))


def test_check_finds_faults_before_any_fit(office):
    for tables, code, words in (
        (judgement("Harrare", "halving = 600"), 2, "Harare"),
        (judgement("Harare", "halving = 600") + judgement("harare", "halving = 500"), 2, "two judgements"),
        (judgement("Harare", "middle = 50\nwithin = 80\nprobability = 50"), 2, "below zero"),
        (judgement("Harare", "halving = 6"), 0, "outside all that has been observed"),
    ):
        office.file.write_text(PROJECT + tables, encoding="utf-8")
        assert words in office("check .", code=code)


def test_a_missing_station_does_not_bias_its_zone():
    usual, weights = np.array([100.0, 500, 600, 9]), np.array([0.25, 0.25, 0.5, 0])
    values = np.array([[110, 510, 610, np.nan], [np.nan, 510, 610, 0], [110, np.nan, np.nan, 0]])
    np.testing.assert_allclose(place_mean(values, usual, weights), [460, 460, np.nan])


def test_judgements_are_frozen_retired_and_scored(office):
    office.add(ZONES)
    office.run()
    # They are stated after the run, as a forecaster does, and need no new one.
    office.add("".join(judgement(zone, keys) for zone, keys in STATED.items()))
    office("issue .")
    office("next . --months 12")
    assert "judgements" not in tomllib.loads(office.file.read_text(encoding="utf-8"))
    assert "Winkler" in office("verify issued rain.csv --out scored --no-figures")

    issued, table = seasonal.open_results("issued/JFM_2020"), pd.read_csv("scored/judgements.csv")
    assert issued.consensus() is None
    assert judgement_table(issued.judgements()).rows[0][2] == "100 to 300"
    score = {zone: rows["score"].to_numpy() for zone, rows in table.groupby("zone")}
    rain = pd.read_csv("rain.csv").set_index(["Year", "Station"])[["Jan", "Feb", "Mar"]].sum(axis=1).unstack()
    rain["East"] = rain[["Harare", "Mutare", "Chipinge"]].mean(axis=1)
    seen, past, forecast = rain.loc[2020], rain.loc[1995:2018], issued.forecast().sel(year=2020)

    def loss(amounts, levels, observed):
        each = [
            t * (observed - q) if observed > q else (1 - t) * (q - observed)
            for q, t in zip(amounts, levels, strict=True)
        ]
        return 2 * np.mean(each)

    def winkler(low, high):
        return high - low + 10 * max(low - seen["Harare"], seen["Harare"] - high, 0)

    own = forecast.sel(station="Harare")
    ends = [(100, 300), (own.lower.item(), own.upper.item()), np.quantile(past["Harare"], [0.1, 0.9], method="hazen")]
    assert seen["Harare"] > 300
    np.testing.assert_allclose(score["Harare"], [winkler(*pair) for pair in ends], rtol=1e-5)
    assert table["inside"][0] == 0

    quartiles, east = [0.25, 0.5, 0.75], {"station": ["Harare", "Mutare", "Chipinge"]}
    errors = (issued.hindcast().predicted - issued.hindcast().observed).sel(east).mean("station")
    model = stats.t(24, forecast.predicted.sel(east).mean(), np.sqrt((errors**2).mean())).ppf(quartiles)
    each = [500, 600, 700], model, np.quantile(past["East"], quartiles, method="hazen")
    np.testing.assert_allclose(score["East"], [loss(one, quartiles, seen["East"]) for one in each], rtol=1e-5)
    assert score["Hwange"][0] == pytest.approx(loss([450, 600, 700], [0.1, 0.5, 0.8], seen["Hwange"]), rel=1e-5)

    for name, limits, stated in (("Mutare", [450, 750], [0.2, 0.8]), ("Plumtree", [550, 650], [0.3, 0.8])):
        model = np.interp(limits, forecast["quantile"].sel(station=name), forecast.level)
        ranked = [np.mean((np.array(below) - (seen[name] < np.array(limits))) ** 2) for below in (stated, model)]
        np.testing.assert_allclose(score[name][:2], ranked, rtol=1e-5)

    def array(value):
        return xr.DataArray([value], {"year": [2020]})

    assert scores.winkler(array(100), array(300), array(seen["Harare"]), 0.8) == pytest.approx(winkler(100, 300))
    quantile = xr.DataArray([[500, 600, 700]], {"year": [2020], "level": quartiles})
    assert scores.quantile_score(quantile, array(seen["East"])) == pytest.approx(score["East"][0], rel=1e-5)

    gappy = pd.read_csv("rain.csv").query("not (Year == 2020 and Station == 'Harare')")
    gappy.to_csv("gappy.csv", index=False)
    checked = verify(Path("issued"), Path("gappy.csv"))
    assert {"judgements_not_scored", "zone_partly_observed"} <= {finding.code for finding in checked.findings}
    assert len(checked.figures(checked.forecasts[0])["judgements_JFM_2020"]().axes) == 4


def test_a_judgement_stays_with_its_season_and_its_ground(office):
    office.add(ZONES + judgement("East", "halving = 600") + judgement("Hwange", "halving = 600"))
    office.run()
    office.edit('"Mutare", "Chipinge"]', '"Mutare"]')
    assert "other zones" in office.run()
    assert seasonal.open_results("results").judgements()["zone"].values.tolist() == ["Hwange"]
    office.edit("year = 2020", "year = 2021")
    assert "is for JFM 2020" in office.run()
    assert seasonal.open_results("results").judgements() is None


def test_what_is_already_observed_is_part_of_the_climatology(office):
    office.add(
        ZONES
        + '\n[update]\nobserved_until = "Jan"\n'
        + judgement("East", "halving = 600")
        + judgement("Hwange", "halving = 600")
    )
    office.run()
    rain = pd.read_csv("rain.csv").set_index(["Station", "Year"])
    medians = []
    for names in (["Harare", "Mutare", "Chipinge"], ["Hwange"]):
        months = rain.loc[names].groupby("Year").mean()
        medians.append(months["Jan"][2020] + (months["Feb"] + months["Mar"]).loc[1995:2018].median())
    usual = seasonal.open_results("results").judgements()["amount"].sel(source="climatology")
    np.testing.assert_allclose(usual[:, 0], medians, rtol=1e-6)
