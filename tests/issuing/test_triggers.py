"""Rules for early action, from the project file to the verification of a frozen rule."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seasonal
from seasonal.batch.jobs import Sweep, plan_project
from seasonal.errors import InputError
from seasonal.prepare.areas import area_weights, regions_of
from seasonal.project.files import load_project, parse_project, parse_toml
from seasonal.report.bulletin.trigger_page import trigger_page
from seasonal.report.page import render_report
from seasonal.results.triggers import trigger_records
from seasonal.seasons import Season
from seasonal.workflow import check
from seasonal.workflow.memory import Memory
from tests.issuing.office import PLACES, PROJECT

RULES = """
[[triggers]]
name = "<b>East</b> $1$"
stations = ["Harare", "mutare"]
one_year_in = 3
cost_loss_ratio = 0.33
action = "Send seed."

[[triggers]]
stations = ["Harare", "Mutare"]
one_year_in = 3
act_one_year_in = 1.1
"""
ZONES = '\n[zones.stations]\nEast = ["Harare", "Mutare", "Chipinge"]\nWest = ["Hwange", "Bulawayo"]\n'


def totals():
    rain = pd.read_csv("rain.csv")
    return rain.assign(total=rain.Jan + rain.Feb + rain.Mar).pivot(index="Year", columns="Station", values="total")


def test_a_rule_is_run_frozen_and_verified(office):
    office.add(RULES)
    assert "mean of 2 stations (Harare, Mutare)" in office("check .")
    printed, results = office.run(), seasonal.open_results("results")
    record, area = results.trigger(), totals()[["Harare", "Mutare"]].mean(axis=1)
    past = area.loc[1995:2018]
    limits = [np.quantile(past[abs(past.index - year) > 2], 1 / 3, method="hazen") for year in past.index]
    np.testing.assert_allclose([record.observed, record.limit], [past, limits])
    acted, bad = (record.chance > record.level).values, past.values < limits
    expected = [(acted & bad).sum(), (acted & ~bad).sum(), (~acted & bad).sum(), (~acted & ~bad).sum()]
    assert record["count"].values.tolist() == expected == np.bincount(record.outcome.astype(int), minlength=4).tolist()
    assert record.own_value.values == pytest.approx(record.value.sel(cost_loss_ratio=0.33).values)
    assert record.skill_source == "predictors" and "This rule has done better than chance." in printed
    lavish = results.trigger("Trigger 2")
    assert lavish.skill_source == "none" and "No value is claimed" in printed
    assert (record.triggered.item(), lavish.triggered.item()) == (0, 1)
    with pytest.raises(InputError) as refusal:
        results.trigger("Triger 2")
    assert refusal.value.code == "unknown_trigger"
    page = render_report(results, [], {})
    assert "&lt;b&gt;East" in page and "<b>East" not in page and "the rule does not trigger" in page
    words = {
        text.get_text()
        for text in trigger_page(results, trigger_records(results)[0]).artists
        if hasattr(text, "get_text")
    }
    assert {r"<b>East</b> \$1\$", "Send seed.", "JFM 2020: the rule does not trigger."} <= words

    assert "'Trigger 2' has not proved better than chance" in office("issue .")
    issued = Path("issued/JFM_2020")
    assert {"trigger_1_JFM_2020_en.pdf", "mlr/triggers.nc"} <= json.loads((issued / "issued.json").read_text())[
        "files"
    ].keys()
    assert (issued / "trigger_2_JFM_2020_en.pdf").read_bytes().count(b"/Type /Page ") == 1
    assert pd.read_csv(issued / "trigger_2_JFM_2020.csv").outcome.iloc[-1] == "triggers"
    office.edit("one_year_in = 3", "one_year_in = 4")
    assert "triggers" in office("issue .", code=2)

    def verified(**changes):
        rain = pd.read_csv("rain.csv").query("Year == 2020").set_index("Station")
        for station, value in changes.items():
            rain.loc[station, ["Jan", "Feb", "Mar"]] = value
        rain.to_csv("new.csv")
        office("verify issued new.csv --units mm --no-figures --out scores")
        return json.loads(Path("scores/verify.json").read_text())["triggers"]

    first, second = verified()
    assert (first["observed"], first["limit"]) == pytest.approx((area[2020], np.quantile(past, 1 / 3, method="hazen")))
    assert (first["outcome"], second["outcome"]) == ("Rightly quiet", "Acted in vain")
    first, second = verified(Harare=150, Mutare=np.nan)
    assert first["observed"] == pytest.approx(past.mean() + 450 - totals().Harare.loc[1995:2018].mean())
    assert (first["outcome"], second["outcome"]) == ("Missed", "Acted rightly")
    assert verified(Harare=np.nan, Mutare=np.nan)[0]["outcome"] is None


@pytest.fixture
def checked(office):
    """The project with one rule, and its data, which are read once."""
    memory = Memory()

    def read(rule, more=""):
        project = parse_project(parse_toml(f"{PROJECT}{more}\n[[triggers]]\n{rule}", "project.toml"))
        return project.triggers[0], check(project, Path(), prepare=memory.prepare)

    return read


def test_an_area_is_named_as_other_areas_are(checked):
    areas = {
        "": list(PLACES),
        'regions = "Zimbabué"': list(PLACES),
        'regions = "Southern Zimbabwe"': ["Chipinge", "Bulawayo", "Plumtree"],
        'regions = ["manicaland", "Matabeleland North (Zimbabwe)"]': ["Mutare", "Chipinge", "Hwange"],
        'zones = "west"\nstations = ["Bulawayo", "Harare"]': ["Harare", "Hwange", "Bulawayo"],
        'zones = ["East", "West"]\ndomain = { north = -20 }': ["Chipinge", "Bulawayo"],
    }
    for text, stations in areas.items():
        rule, inputs = checked(text, ZONES)
        inside = np.isin(inputs.predictand.points.coordinate("station"), stations)
        assert area_weights(rule, inputs) == pytest.approx(inside / len(stations)), text


def test_a_station_on_the_border_stays_in_its_own_country():
    lat, lon = np.array([(-15.633, 30.417), (-15.4, 28.3), *PLACES.values(), *PLACES.values()]).T
    regions = regions_of(lat, lon, stations=True)
    assert regions["northern Zimbabwe"][:2].tolist() == [True, False] and regions["Zambia"][1]


def test_a_rule_in_a_season_under_way_is_on_the_whole_season(office):
    office.edit('method = "mlr"', 'method = "climatology"')
    office.add(
        '\n[validation]\nscheme = "retroactive"\ninitial_years = 10\nstep = 7\n[update]\nobserved_until = "Feb"\n'
    )
    office.add('[[triggers]]\nstations = ["Harare", "Hwange"]\none_year_in = 2\n')
    assert "Feb alone, with no forecast" in office.run()
    record, area = seasonal.open_results("results").trigger(), totals()[["Harare", "Hwange"]].mean(axis=1)
    np.testing.assert_allclose(record.observed, area.loc[1995:2018])
    assert record.forecast_limit == pytest.approx(area.loc[1995:2018].median())
    assert record["count"].values.tolist() == record.count_so_far.values.tolist()
    assert record.skill_source == "update"


def test_a_rule_that_cannot_be_scored_is_refused_before_any_fit(checked):
    faults = {
        'regions = "Masvngo"': ("unknown_region", "regions"),
        'regions = "Kenya"': ("unknown_region", "regions"),
        'zones = "East"': ("no_zones", "zones"),
        'stations = "Harar"': ("unknown_station", "stations"),
        "domain = { south = 0 }": ("empty_area", "domain"),
        "amount = 20": ("event_not_on_record", "amount"),
        'amount = 20\nevent = "above"': ("event_not_on_record", "amount"),
        "bad_years = [1950]": ("bad_years_unusable", "bad_years"),
        'model = "cca"': ("unknown_model", "model"),
        "amount = 500\none_year_in = 4": ("several_events", 0),
        "bad_years = [2001, 2001]": ("bad_year_twice", 0),
        "act_one_year_in = 0.25": ("invalid_value", "act_one_year_in"),
        'name = "trigger 2"\n[[triggers]]': ("trigger_name_twice", "triggers"),
    }
    for text, expected in faults.items():
        with pytest.raises(InputError) as refusal:
            checked(text)
        assert (refusal.value.code, refusal.value.key[-1]) == expected, text
    codes = {finding.code for finding in checked("bad_years = [1950, 2001]")[1].findings}
    assert {"bad_years_unused", "few_events"} <= codes


def test_a_rule_follows_its_season_and_its_zones(office):
    office.add(ZONES)
    office.run()
    office.add('\n[[triggers]]\nzones = "east"\nbad_years = [2002, 2016]\n\n[[triggers]]\n')
    office("zones . --rename East=Highlands")
    project = load_project(office.file)
    assert project.triggers[0].zones == ("Highlands",)
    jobs = plan_project(project, Path(), "rain", Sweep(seasons=(Season.parse("JFM"), Season.parse("FMA"))))
    assert [len(job.tables["triggers"]) for job in jobs] == [2, 1]
    office("next . --months 12")
    assert load_project(office.file).triggers[0].bad_years == (2002, 2016)
    assert "chosen for another season" in office("next . --months 11")
    assert load_project(office.file).triggers[0].bad_years == (2001, 2015)
