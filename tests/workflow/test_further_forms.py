"""Further categories, odds, the ensemble and years left out, from the project file to the exports."""

import re
import struct

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import seasonal
from seasonal.errors import InputError
from seasonal.figures.maps import load_style, map_of
from seasonal.formats.grads import short_names
from seasonal.issuing.next_month import rolled
from seasonal.project.files import parse_project
from seasonal.report.further import further_sections
from seasonal.verification.catalogue import SCORES
from seasonal.workflow.checks import check
from seasonal.workflow.export import restyle
from tests.fields import climate, settings, write_project
from tests.figures.known import Picture

DATA = climate(years=18)
SETS = [{"name": "quintiles"}, {"name": "Maïs <b>", "thresholds": [250, 330], "labels": ["$poor$", "fair", "good"]}]
LEFT_OUT = [1997, 2008]
TABLES = {
    "training": {"exclude": LEFT_OUT},
    "categories": {"sets": SETS, "climatology": [1991, 2008]},
    "forecast": {"odds": True, "ensemble": 9},
}
TOTALS = DATA["stations"].where(DATA["stations"].time.dt.month > 9).groupby("time.year").sum()


@pytest.fixture(scope="module")
def stations():
    return seasonal.forecast(settings("stations", "pcr", **TABLES), DATA)


@pytest.fixture(scope="module")
def grid():
    rain = DATA["grid"].where((DATA["grid"].lat > 5) | (DATA["grid"].lon > -1))
    # One cell has no rain in a quarter of its years.
    rain = rain.where((rain.lat < 6) | (rain.lon < 1) | (rain.time.dt.year > 1994), 0)
    project = settings("grid", "pcr", **TABLES, maps={"skill_mask": False, "hide_sea": "never"})
    return seasonal.forecast(project, DATA | {"grid": rain})


def checked(*methods, **tables):
    return check(parse_project(settings("stations", *methods, **tables), "test"), None, arrays=DATA)


def test_the_limits_of_each_hindcast_leave_out_a_window_of_calendar_years(stations):
    hindcast = stations.categories("quintiles", "hindcast")
    for year in (1991, 1995, 1998, 2007):
        used = [one for one in range(1991, 2009) if abs(one - year) > 2 and one not in LEFT_OUT]
        limits = np.quantile(TOTALS.sel(year=used), [0.2, 0.4, 0.6, 0.8], axis=0, method="hazen")
        np.testing.assert_allclose(hindcast["threshold"].sel(year=year), limits)
        category = 1 + (TOTALS.sel(year=year).values >= limits).sum(0)
        np.testing.assert_array_equal(hindcast["observed_category"].sel(year=year), category)
    assert hindcast["probability"].sel(year=1997).isnull().all()
    assert float(stations.categories("quintiles", "verification")["rpss"]) > 0.1


def test_neither_the_years_left_out_nor_the_further_forms_change_any_tercile(stations):
    spoilt = {name: one.where(~one.time.dt.year.isin(LEFT_OUT), 1.15 * one) for name, one in DATA.items()}
    plain = {"training": TABLES["training"], "categories": {"climatology": [1991, 2008]}}
    other = seasonal.forecast(settings("stations", "pcr", **plain), spoilt)
    for part in ("forecast", "hindcast", "skill"):
        xr.testing.assert_identical(getattr(other, part)(), getattr(stations, part)())
    assert stations.run.forecast_years == [2009]
    assert not set(LEFT_OUT) & set(stations.run.training_years)
    assert "OND 1997, OND 2008" in next(one.message for one in stations.run.findings if one.code == "years_excluded")


def test_the_library_gives_a_projects_numbers(stations):
    sst, rain = seasonal.read(DATA["sst"], season="Jul"), seasonal.read(DATA["stations"], season="OND")
    keys = {"exclude": LEFT_OUT, **TABLES["categories"], **TABLES["forecast"]}
    with pytest.warns(UserWarning, match="1997|years"):
        hindcast = seasonal.Model("pcr").cross_validate(sst, rain, **keys)
        forecast = seasonal.Model("pcr").fit(sst, rain, **keys).predict(sst.sel(year=[2009]))
    pairs = [
        (hindcast["quintiles_rpss"], stations.categories("quintiles", "skill")["rpss"]),
        (forecast["Maïs <b>_probability"], stations.categories("Maïs <b>")["probability"]),
        (forecast["relative_odds"], stations.odds()["relative_odds"]),
        (forecast["ensemble"], stations.ensemble()["ensemble"]),
    ]
    for ours, theirs in pairs:
        np.testing.assert_allclose(ours, theirs)


def test_an_update_is_of_the_whole_season_and_earns_nothing_from_what_was_observed():
    tables = {"update": {"observed_until": "Nov"}, "categories": {"sets": SETS[:1]}, "forecast": {"year": 2008}}
    results = seasonal.forecast(settings("stations", "climatology", **tables), DATA)
    limits = np.quantile(TOTALS[:-1], [0.2, 0.4, 0.6, 0.8], axis=0, method="hazen")
    forecast, so_far = results.categories("quintiles").isel(year=0), DATA["stations"][-3:-1].sum("time").values
    np.testing.assert_allclose(forecast["threshold"], limits)
    assert (results.ensemble(20)["ensemble"] >= so_far).all()
    assert np.abs(forecast["probability"] - 0.2).max() > 0.3
    pooled = results.categories("quintiles", "verification")
    assert abs(float(pooled["rpss"])) < 1e-6
    assert "roc_area" not in pooled


def test_the_files_survive_a_restyle_and_the_report_has_their_sections(stations):
    again = restyle(stations, stations.project)
    with (
        xr.open_dataset(again.folder() / "odds.nc") as odds,
        xr.open_dataset(again.folder() / "ensemble.nc") as members,
    ):
        chance = again.forecast()["probability"]
        np.testing.assert_allclose(odds["relative_odds"], 2 * chance / (1 - chance))
        deciles = again.forecast()["quantile"].sel(level=np.arange(1, 10) / 10, method="nearest")
        np.testing.assert_allclose(np.sort(members["ensemble"], axis=1), deciles)
    sections = {one.key: one for one in further_sections(again, "pcr")}
    assert list(sections) == ["categories", "odds", "ensemble"]
    places = sections["categories"].tables[3]
    assert places.columns[1] == "$poor$: Under 250 mm"
    assert all(sum(map(int, row[1:4])) == 100 for row in places.rows)


def test_a_map_shows_the_probability_and_masks_a_category_that_no_rain_can_fall_in(grid):
    lowest, highest = (seasonal.figure(grid, f"forecast_set_quintiles_category_{k}_2009") for k in (1, 5))
    chance = grid.categories("quintiles")["probability"].sel(year=2009)
    np.testing.assert_allclose(map_of(highest).field, 100 * chance.sel(category=5))
    assert chance.sel(category=1, lat=6, lon=1) == 0
    assert Picture(lowest).colours(1, 6, reach=8)[0] == load_style().looks.dry.colour
    assert Picture(highest).colours(1, 6, reach=8)[0] != load_style().looks.dry.colour


def test_cpt_and_csv_files_hold_every_category_and_member(stations, tmp_path):
    seasonal.export(stations, "cpt", tmp_path)
    expected = {
        "set_quintiles_forecast_probability": ("C", 100 * stations.categories("quintiles")["probability"]),
        "forecast_relative_odds": ("C", stations.odds()["relative_odds"]),
        "9_shuffled_ensemble": ("M", stations.ensemble()["ensemble"]),
    }
    for name, (tag, values) in expected.items():
        text = (tmp_path / f"pcr_{name}.tsv").read_text(encoding="utf-8")
        assert re.findall(rf"cpt:{tag}=(\d+)", text) == [str(n + 1) for n in range(values.shape[1])]
        rows = [line.split("\t")[1:] for line in text.splitlines() if line.startswith("2009-10/12")]
        np.testing.assert_allclose(np.array(rows, float), values[0])
    (file,) = seasonal.export(stations, "csv", tmp_path, members=40, order="ranked")
    table = pd.read_csv(file).pivot_table("ensemble", "member", "station", sort=False)
    np.testing.assert_allclose(table, stations.ensemble(40, "ranked")["ensemble"][0], rtol=1e-4)


@pytest.mark.parametrize("file_format", ["xlsx", "geojson", "geotiff", "netcdf"])
def test_every_other_format_takes_them(grid, file_format, tmp_path):
    names = [path.name for path in seasonal.export(grid, file_format, tmp_path)]
    assert len(set(names)) == len(names)
    assert all(any(part in name for name in names) for part in ("set_quintiles", "set_Maïs__b_", "9_shuffled"))


def control(path):
    """The entries of a GrADS control file, and the names of its variables."""
    lines = [line.split() for line in path.read_text(encoding="ascii").splitlines()]
    entries = {line[0]: line[1:] for line in lines}
    start = lines.index(["VARS", *entries["VARS"]]) + 1
    return entries, [line[0] for line in lines[start:-1]], (path.parent / entries["DSET"][0][1:]).read_bytes()


def test_a_grid_in_grads_runs_by_member_year_variable_latitude_and_longitude(grid, tmp_path):
    seasonal.export(grid, "grads", tmp_path)
    entries, names, content = control(tmp_path / "pcr_hindcast.ctl")
    assert (entries["XDEF"], entries["YDEF"]) == (["3", "LINEAR", "-1", "1"], ["2", "LINEAR", "5", "1"])
    assert entries["TDEF"] == ["17", "LINEAR", "00Z01OCT1991", "1yr"]
    found = np.frombuffer(content, "<f4").reshape(17, len(names), 2, 3)[:, names.index("probabove")]
    expected = grid.hindcast()["probability"].sel(category="above").fillna(float(entries["UNDEF"][0]))
    np.testing.assert_allclose(found, expected, rtol=1e-6)
    entries, names, content = control(tmp_path / "pcr_9_shuffled_ensemble.ctl")
    found = np.frombuffer(content, "<f4").reshape(int(entries["EDEF"][0]), len(names), 2, 3)[:, 0]
    np.testing.assert_allclose(found, grid.ensemble()["ensemble"][0].fillna(-9.99e8), rtol=1e-6)


def test_stations_in_grads_are_reports_that_end_with_an_empty_one(stations, tmp_path):
    seasonal.export(stations, "grads", tmp_path)
    entries, names, content = control(tmp_path / "pcr_forecast.ctl")
    *reports, end = struct.iter_unpack(f"<8s3f2i{len(names)}f", content + bytes(4 * len(names)))
    forecast = stations.forecast().isel(year=0)
    assert (entries["DTYPE"], end[4]) == (["station"], 0)
    assert [one[0].decode().rstrip() for one in reports] == [name.lower() for name in forecast["station"].values]
    found = [(*one[1:6], one[6 + names.index("predicted")]) for one in reports]
    expected = [
        (one.lat, one.lon, 0, 1, 1, one.predicted)
        for _, one in forecast.to_dataframe().groupby("station", sort=False).first().iterrows()
    ]
    np.testing.assert_allclose(found, expected, rtol=1e-6)


def test_grads_names_are_short_and_distinct():
    names = short_names([*SCORES, *(f"{name}_p_value" for name in SCORES), "lat"])
    assert len(set(names)) == len(names)
    assert all(re.fullmatch(r"[a-z][a-z0-9]{0,14}", name) and name != "lat" for name in names)


@pytest.mark.parametrize(
    ("chosen", "code"),
    [
        ([{"name": "fifths"}], "set_without_limits"),
        ([{"name": "a", "quantiles": [20, 80]}], "invalid_quantiles"),
        ([{"name": "a", "thresholds": [300, 300]}], "invalid_thresholds"),
        ([{"name": "a", "thresholds": 300, "labels": ["low"]}], "wrong_labels"),
        ([{"name": "deciles"}, {"name": "Deciles"}], "set_name_twice"),
        ([{"name": "a", "thresholds": [3, 4]}], "thresholds_outside"),
        ([{"name": "a", "quantiles": 0.01}], "quantile_beyond_record"),
    ],
)
def test_check_refuses_a_set_that_cannot_be_forecast(chosen, code):
    with pytest.raises(InputError) as error:
        checked("pcr", categories={"sets": chosen})
    assert (error.value.code, error.value.key[:2]) == (code, ("categories", "sets"))


def test_check_says_what_a_classifier_cannot_give_and_what_exclude_misses():
    with pytest.raises(InputError) as error:
        checked("lda", forecast={"ensemble": 9})
    assert (error.value.code, error.value.key) == ("no_distribution", ("forecast", "ensemble"))
    found = checked("pcr", "lda", "combination", categories={"sets": [{"name": "deciles"}]}, training={"exclude": 97})
    assert [one.source for one in found.findings if one.code == "no_distribution"] == ["lda", "combination"]
    assert {"narrow_category", "excluded_not_training"} <= {one.code for one in found.findings}
    with pytest.raises(InputError) as error:
        checked(training={"exclude": list(range(1991, 2001))})
    assert error.value.code == "too_many_excluded"


@pytest.mark.parametrize(("months", "warned"), [(1, True), (12, False)])
def test_next_points_out_the_years_and_amounts_that_were_chosen_for_another_season(months, warned, tmp_path):
    file = write_project(tmp_path, '[training]\nexclude = [1997]\n[[categories.sets]]\nname = "a"\nthresholds = 300\n')
    moved = rolled(file.read_text(encoding="utf-8"), file, months)
    assert "exclude = [1997]" in moved.text
    assert ({"excluded_not_moved", "thresholds_not_moved"} <= {one.code for one in moved.findings}) == warned
