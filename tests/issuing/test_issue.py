import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import seasonal
from seasonal.results.issued import last_outlook
from seasonal.seasons import Season
from seasonal.verifier import VerifyOptions, verify
from tests.issuing.office import PLACES, digest, override


def published(name):
    return xr.load_dataset(f"issued/{name}/published.nc").squeeze("year")


def test_what_is_published_has_the_overrides_and_the_masks(office):
    office.run()
    office.add("\n[maps]\nskill_limit = 0.15\n" + override())
    office("issue .")
    first, seen = digest("issued/JFM_2020"), published("JFM_2020")
    assert seen.probability.sel(station="Harare").values.tolist() == [0.5, 0.35, 0.15]
    assert seen.probability.sel(station="Plumtree").isnull().all() and seen.no_skill.sel(station="Plumtree") == 1
    assert seen.objective.notnull().all()
    assert seasonal.open_results("issued/JFM_2020").consensus().no_skill.sel(zone="Plumtree") == 1
    office.add(override("Plumtree", (20, 30, 50)))
    assert "corrects JFM_2020" in office("issue .")
    assert published("JFM_2020_2").probability.sel(station="Plumtree").values.tolist() == [0.2, 0.3, 0.5]
    office("export issued/JFM_2020 --format csv")
    assert Path("exports/JFM_2020/mlr_forecast.csv").is_file() and digest("issued/JFM_2020") == first
    Path("issued/JFM_2020_2/bulletin_JFM_2020_en.pdf").write_text("tampered")
    printed = office("verify issued rain.csv")
    assert "scored, and not JFM_2020." in printed and "have been changed since" in printed


def test_stale_results_are_refused(office):
    office.run()
    office.edit("1995", "1996")
    assert "has changed since this run: training" in office("issue .", code=2)
    office.edit("1996", "1995")
    Path("index.csv").write_text(Path("index.csv").read_text() + "\n")
    assert "index.csv" in office("issue .", code=2)
    assert not Path("issued").exists()
    assert "no forecast has been issued" in office("verify issued rain.csv", code=2)


@pytest.mark.parametrize(("method", "kept"), [("mlr", "*.nc"), ("cliper", "data/*/*/*.csv")])
def test_kept_inputs_give_the_same_forecast_after_the_sources_are_gone(office, method, kept):
    office.edit('"mlr"', f'"{method}"')
    office.run(), office("issue . --keep-inputs")
    Path("rain.csv").unlink(), Path("index.csv").unlink()
    assert len(list(Path("issued/JFM_2020/inputs").glob(kept))) == 2
    office("run issued/JFM_2020/inputs --no-figures --out again")
    again, then = (seasonal.open_results(name).forecast().probability for name in ("again", "issued/JFM_2020"))
    xr.testing.assert_allclose(again, then)


def test_the_track_record_against_scores_worked_out_by_hand(office):
    office.add("\n[bulletin]\nlast_outlook = true\n")
    for months in (1, 11, 12):
        office.add(override())
        office.run(), office("issue ."), office(f"next . --months {months}")
    office.run(), office("issue .")
    printed = office("verify issued rain.csv --out scored --no-figures")
    assert "Not yet observed, and so not scored: JFM 2022" in printed and "share months" in printed
    rain, record = pd.read_csv("rain.csv").set_index(["Year", "Station"]), pd.read_csv("scored/track_record.csv")
    totals, gains = np.zeros(2), []
    for row, (name, year) in zip(record.itertuples(), [("JFM", 2020), ("FMA", 2020), ("JFM", 2021)], strict=True):
        seen = published(f"{name}_{year}").sel(station=list(PLACES))
        amount = rain.loc[year].iloc[:, [month + 1 for month in Season.parse(name).months]].sum(axis=1).values
        under = amount < seen.threshold.values
        own, model, usual = (
            ((np.cumsum(seen[part].values, axis=0)[:2] - under) ** 2).sum(axis=0)
            for part in ("probability", "objective", "climatological_probability")
        )
        sums = np.array([np.nansum(own), usual[np.isfinite(own)].sum()])
        totals += sums
        gains.append(model[0] - own[0])
        expected = [1 - sums[0] / sums[1], 1 - totals[0] / totals[1], gains[-1] / usual[0]]
        assert [row.rpss_published, row.running_rpss_published, row.override_gain] == pytest.approx(expected, abs=1e-4)
    scored = json.loads(Path("scored/verify.json").read_text())
    assert scored["forecasts"]["published"]["scores"]["rpss"] == pytest.approx(1 - totals[0] / totals[1])
    assert ("have helped" in scored["overrides"]) == (sum(gains) > 0)
    assert xr.load_dataset("scored/published/cases.nc").season.values.tolist() == ["JFM 2020", "FMA 2020", "JFM 2021"]
    last = last_outlook(seasonal.open_results("issued/JFM_2022"))
    assert (last.season, last.year, last.hits) == ("JFM", 2021, record.hits.iloc[-1])
    assert last_outlook(seasonal.open_results("issued/JFM_2020")) is None


def test_a_forecast_that_was_masked_everywhere_is_not_scored(office):
    office.add("\n[maps]\nskill_limit = 0.99\n")
    office.run(), office("issue .")
    verification = verify(Path("issued"), Path("rain.csv"))
    assert [each.name for each in verification.forecasts] == ["objective"]
    assert "nothing_published" in {finding.code for finding in verification.findings}


@pytest.mark.parametrize("scheme", ["leave-k-out", "retroactive"])
def test_hindcasts_get_the_verdict_of_their_run(office, scheme):
    office.add(f'\n[validation]\nscheme = "{scheme}"\n')
    office("run .")
    (verified,) = verify(Path("results"), Path("rain.csv"), VerifyOptions(hindcasts=True)).forecasts
    assert list(verified.assessment.verdict) == seasonal.open_results("results").run.models["mlr"].verdict
