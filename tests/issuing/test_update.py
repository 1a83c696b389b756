"""A season under way, from the outlook before it to the track record after it."""

import tomllib

import pandas as pd
import pytest
import xarray as xr

import seasonal
from seasonal.batch.jobs import Sweep, plan_project
from seasonal.issuing.next_month import rolled
from seasonal.project.files import parse_project
from seasonal.report.bulletin.pages import bulletin_pages
from seasonal.results.folder import Results
from seasonal.seasons import Season
from tests.issuing.office import PROJECT

UPDATE = PROJECT.replace("Nov", "Jan") + '\n[update]\nobserved_until = "Jan"\n'


def test_an_update_is_issued_beside_the_outlook_and_verified_against_what_was_known(office):
    rain = pd.read_csv("rain.csv")
    office.run()
    office("issue project.toml")
    rain.to_csv("later.csv", index=False)
    rain[rain.Year < 2020].to_csv("rain.csv", index=False)
    latest = rain[rain.Year == 2020].assign(Month=1)
    latest[["Station", "Year", "Month", "Jan"]].rename(columns={"Jan": "Rain"}).to_csv("january.csv", index=False)
    office.file.write_text(UPDATE + 'file = "january.csv"\n', encoding="utf-8")
    assert "Jan 2020 goes with Feb-Mar 2020" in office("check .")
    assert f"{latest.Jan.mean():.0f} mm" in office.run()
    office("issue project.toml --keep-inputs")
    issued = seasonal.open_results("issued/JFM_2020_after_Jan")
    kept = seasonal.run(issued.path / "inputs" / "project.toml", "again", figures=False)
    xr.testing.assert_allclose(kept.forecast()["probability"], issued.forecast()["probability"])

    assert "2 seasons" in office("verify issued later.csv --out record --no-figures")
    forecast = issued.forecast().isel(year=0)
    observed = latest.set_index("Station").loc[forecast["station"].values, ["Jan", "Feb", "Mar"]].sum(axis=1).values
    under = observed < forecast["threshold"].values
    own, reference = (
        ((forecast[name].values.cumsum(0)[:2] - under) ** 2).sum() for name in ("probability", "reference_probability")
    )
    printed = office(f"verify issued/{issued.path.name} later.csv --out scored --no-figures")
    assert f"Ranked probability skill score {1 - own / reference:.3f}" in printed.partition("objective")[2]

    words = " ".join(
        text.get_text()
        for page in bulletin_pages(issued)
        for text in page.findobj(lambda one: hasattr(one, "get_text"))
    )
    assert "Already observed: January" in words
    assert "Total so far (mm)" in words
    advice = {"bulletin": issued.run.settings["bulletin"] | {"text": "Plant early.\n" * 45}}
    longer = Results(issued.path, issued.record | {"settings": issued.run.settings | advice})
    assert len(bulletin_pages(longer)) == 3


@pytest.mark.parametrize(
    ("until", "months", "expected"),
    [
        ("Jan", 1, ("JFM", "Feb", 2020)),
        ("Feb", 1, ("FMA", "Mar", 2020)),
        ("Feb", -1, ("JFM", "Jan", 2020)),
        ("Jan", -1, ("DJF", "Dec", 2019)),
        ("Jan", 12, ("JFM", "Jan", 2021)),
        ("Dec", 1, ("FMA", "Jan", 2020)),
    ],
)
def test_next_keeps_the_season_while_it_has_a_month_to_forecast(tmp_path, until, months, expected):
    text = UPDATE.replace("Jan", until) + 'product = "spi"\n'
    tables = tomllib.loads(rolled(text, tmp_path / "project.toml", months).text)
    assert (tables["predictand"]["season"], tables["update"]["observed_until"], tables["forecast"]["year"]) == expected
    assert tables["predictors"][0]["season"] == expected[1]


def test_a_batch_moves_the_observed_months_with_the_season(tmp_path):
    sweep = Sweep((Season(10, 3),), (0, 2))
    jobs = plan_project(parse_project(tomllib.loads(UPDATE)), tmp_path, "project", sweep)
    moved = [(job.tables["update"]["observed_until"], job.tables["predictors"][0]["season"]) for job in jobs]
    assert moved == [("Oct", "Oct"), ("Oct", "Aug")]
