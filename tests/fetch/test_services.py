"""The built-in sources, each against a loopback copy of its service."""

import datetime
import io
import json
from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from seasonal.errors import InputError
from seasonal.fetch import DataRequest, FetchError, cache_folder, download_sizes, fetch, locate, project_requests
from seasonal.fetch.token import find_token, save_token, token_file
from seasonal.prepare.pipeline import prepare
from seasonal.project.domain import Domain
from seasonal.project.files import load_project, parse_project
from tests.fetch.published import signal, sst
from tests.fetch.services import (
    NMME,
    TOKEN,
    Copernicus,
    ersst_month,
    loopback_catalogue,
    nmme_file,
    publish_nmme,
    rain_month,
)
from tests.fetch.test_updating import OCTOBER, OND, seasonal, values, warnings

BOX = Domain(south=0, north=2, west=37, east=39)
WIDE = Domain(south=-10, north=10, west=-10, east=10)
C3S = [DataRequest("c3s-precip", OND, BOX)]
HINDCASTS = range(2012, 2017)


@pytest.fixture(autouse=True)
def paths(server, tmp_path):
    return loopback_catalogue(server, tmp_path / "catalogue.toml", retries=1, first_year=2019)


@pytest.fixture
def copernicus(server, monkeypatch):
    monkeypatch.setenv("CDSAPI_KEY", TOKEN)
    return Copernicus(server, {("ecmwf", "51"): [*HINDCASTS, 2024], ("ukmo", "610"): [*HINDCASTS, 2024]})


def publish(server, path, make, years, month):
    for year in years:
        server.files[path.format(year=year, month=f"{month:02d}")] = partial(make, year, month)


def models(name="c3s-precip", months=OND, domain=BOX):
    return {model: [path.name for path in files] for model, files in locate(name, months, domain).models.items()}


def test_ersst_comes_by_the_month_from_the_first_that_is_of_use(server, paths):
    publish(server, paths["ersst"], partial(ersst_month, step=8), range(2019, 2025), 8)
    tables = {"predictand": {"file": "rain.csv", "season": "OND"}, "predictors": [{"source": "ersst", "season": "Aug"}]}
    requests = project_requests(parse_project(tables | {"training": {"years": [2021, 2023]}}))
    assert download_sizes(requests)[0].megabytes == pytest.approx(4 * 0.168)
    fetch(requests)
    assert [path[-9:-3] for path in server.downloads()] == ["202108", "202208", "202308", "202408"]
    whole = xr.open_dataset(io.BytesIO(ersst_month(2024, 8, step=8)))["sst"].squeeze()
    np.testing.assert_array_equal(values("ersst", frozenset({8})).sel(time="2024-08-01"), whole)
    assert download_sizes(requests)[0].megabytes == 0
    fetch(project_requests(parse_project(tables)))
    assert len(values("ersst", frozenset({8}), WIDE)) == 6


def test_a_revision_of_many_years_is_followed_back(server, paths):
    request = [DataRequest("ersst", OCTOBER)]
    publish(server, paths["ersst"], partial(ersst_month, step=8), range(2019, 2025), 10)
    fetch(request)
    publish(server, paths["ersst"], partial(ersst_month, step=8, revision=0.1), range(2021, 2025), 10)
    server.today += datetime.timedelta(1)
    server.faults[paths["ersst"].format(year=2021, month=10)] = [503, 503]
    with pytest.raises(FetchError):
        fetch(request)
    fetch(request)
    assert "Oct 2021, Oct 2022, Oct 2023, Oct 2024." in warnings("ersst", OCTOBER)
    assert [path[-9:-5] for path, *_ in server.log[-2:]] == ["2021", "2020"]


def test_ersst_by_name_alone_is_the_single_file_which_serves_any_season(server, tmp_path):
    server.files["/Datasets/noaa.ersst.v6/sst.mnmean.nc"] = sst(tmp_path / "sst.nc")
    assert seasonal("fetch", "ersst") == 0
    assert len(values("ersst", frozenset({8}))) == 25


@pytest.mark.parametrize(("name", "variable", "newest"), [("tamsat", "rfe", 2024), ("gpcc", "p", 2023)])
def test_rainfall_in_a_netcdf_file_for_each_month(server, paths, name, variable, newest):
    publish(server, paths[name], partial(rain_month, variable, packed=name == "gpcc"), range(2019, newest + 1), 10)
    fetch([DataRequest(name, OCTOBER, BOX)])
    read = values(name, OCTOBER, BOX)
    np.testing.assert_array_equal(read.sel(lat=1, lon=38), np.arange(129, newest - 1889))
    assert read.attrs["units"] == "mm" and set((read["end"] - read["time"]).dt.days.values) == {31}
    assert "stopped" not in warnings(name, OCTOBER, BOX)


def test_a_file_of_another_month_is_refused(server, paths):
    publish(server, paths["tamsat"], lambda year, month: rain_month("rfe", 2019, month), range(2019, 2025), 10)
    with pytest.raises(FetchError, match="no monthly values for Oct 2020"):
        fetch([DataRequest("tamsat", OCTOBER, BOX)])


def test_a_monthly_source_that_has_ended_is_a_warning(server, paths):
    publish(server, paths["tamsat"], partial(rain_month, "rfe"), range(2019, 2022), 10)
    assert "source_stopped" in [finding.code for finding in fetch([DataRequest("tamsat", OCTOBER, BOX)])]


@pytest.mark.parametrize("layout", [{}, {"unlimited_dims": ["target"]}], ids=["fixed", "records"])
def test_nmme_gives_any_season_from_the_rows_of_its_months(server, layout):
    publish_nmme(server, 2024, {"GEM5.2_NEMO": [2024]}, **layout)
    fetch([DataRequest("nmme-models-precip:Sep", months := frozenset({11, 12, 1, 2, 3}), WIDE)])
    (file,) = locate("nmme-models-precip:Sep", months, WIDE).models["GEM5.2-NEMO"]
    whole = xr.open_dataset(io.BytesIO(content := nmme_file("GEM5.2_NEMO", 2024)), decode_times=False)["fcst"]
    with xr.open_dataset(file) as kept:
        np.testing.assert_array_equal(kept["fcst"], whole[2:7].sel(lat=range(-10, 11), lon=np.arange(-10, 11) % 360))
        assert list(kept["time"].values) == list(pd.date_range("2024-11", periods=5, freq="MS"))
    assert server.traffic(".nc")[1] < len(content) / 8


def test_nmme_a_year_later_fetches_one_year_unless_the_model_has_changed(server):
    request = [DataRequest("nmme-models-precip", OND, WIDE)]
    publish_nmme(server, 2023, {"CFSv2": range(2019, 2024), "NCAR_CCSM4": range(2019, 2024)}, step=10)
    fetch(request)
    assert "starts in Sep 2024 is not there yet" in warnings("nmme-models-precip", OND, WIDE)
    publish_nmme(server, 2024, {"CFSv2": range(2019, 2025)}, step=10)
    server.log.clear()
    fetch(request)
    assert [path[-22:-18] for path in server.downloads() if path.endswith(".nc")] == ["2019", "2024"]
    assert warnings("nmme-models-precip", OND, WIDE).startswith(
        "These models have no forecast from Sep 2024: NCAR-CCSM4"
    )
    publish_nmme(server, 2025, {"CFSv2": [2019, 2020, 2025]}, step=10, version=1)
    fetch(request)
    assert models("nmme-models-precip:cfsv2", OND, WIDE) == {"CFSv2": [f"CFSv2_{y}.nc" for y in (2019, 2020, 2025)]}


def test_one_models_fault_costs_only_that_file(server):
    publish_nmme(server, 2024, {"CFSv2": [2023, 2024], "CanESM5": [2023, 2024]}, step=10)
    server.files[f"{NMME}sep2024ic/CFSv2/CFSv2.prate.202309.ENSMEAN.fcst.nc"] = nmme_file("CFSv2", 2023, step=10)[:9000]
    findings = fetch([DataRequest("nmme-models-precip", OND, WIDE)])
    assert [finding.code for finding in findings if finding.level == "warning"] == ["model_not_fetched"]
    assert [len(files) for files in models("nmme-models-precip", OND, WIDE).values()] == [1, 2]
    with pytest.raises(InputError, match="The models are: CFSv2, CanESM5"):
        fetch([DataRequest("nmme-models-precip:spear", OND, WIDE)])


def test_c3s_asks_for_the_current_systems_and_then_only_for_what_is_new(server, copernicus):
    copernicus.offer({("ukmo", "604"): [*HINDCASTS, 2023], ("ukmo", "603"): [*HINDCASTS, 2022]})
    fetch(C3S)
    assert copernicus.asked[0] == {
        "originating_centre": "ukmo",
        "system": "604",
        "variable": ["total_precipitation"],
        "product_type": ["monthly_mean"],
        "year": ["2012", "2013", "2014", "2015", "2016"],
        "month": ["09"],
        "leadtime_month": ["2", "3", "4"],
        "area": [2, 37, 0, 39],
        "data_format": "netcdf",
    }
    copernicus.offer({("ukmo", "604"): [*HINDCASTS, 2023, 2024]})
    fetch(C3S)
    assert [inputs["year"] for inputs in copernicus.asked[1:]] == [["2023"], ["2024"]]
    fetch(C3S, refresh=True)
    assert models() == {"ukmo-604": ["ukmo-604_2012-2016.nc", "ukmo-604_2023-2024.nc"]}
    copernicus.offer({("ukmo", "604"): [*HINDCASTS, 2023, 2024], ("ukmo", "610"): [*HINDCASTS, 2025]})
    fetch(C3S)
    assert models() == {"ukmo-610": ["ukmo-610_2012-2016.nc", "ukmo-610_2025.nc"]}


def test_queued_requests_are_taken_up_by_the_next_fetch(copernicus, tmp_path, server):
    loopback_catalogue(server, tmp_path / "catalogue.toml", queue_minutes=0)
    copernicus.polls = 99
    with pytest.raises(FetchError, match="still in the queue at Copernicus: 4"):
        fetch(C3S)
    loopback_catalogue(server, tmp_path / "catalogue.toml")
    copernicus.polls = 2
    del copernicus.jobs["job-2"]  # it has expired, and is the only one to be made again
    fetch(C3S)
    assert copernicus.asked[4:] == [copernicus.asked[1]]
    assert [len(files) for files in models().values()] == [2, 2]


def test_a_full_queue_is_waited_for(copernicus):
    copernicus.room = 1
    fetch(C3S)
    assert len(copernicus.asked) == 4 and list(models()) == ["ecmwf-51", "ukmo-610"]


@pytest.mark.parametrize(
    ("token", "licensed", "code"),
    [
        ("", True, "token_missing"),
        ("another-made-up-token", True, "token_refused"),
        (TOKEN, False, "licence_not_accepted"),
    ],
)
def test_what_the_user_must_do_at_copernicus_is_said(copernicus, monkeypatch, token, licensed, code):
    monkeypatch.setenv("CDSAPI_KEY", token)
    copernicus.licensed = licensed
    with pytest.raises(InputError) as refusal:
        fetch(C3S)
    assert refusal.value.code == code and "made-up" not in str(refusal.value)


def test_a_season_beyond_the_models_reach_asks_nothing(server, copernicus):
    with pytest.raises(InputError, match="do not reach the end of OND"):
        fetch([DataRequest("c3s-precip:Jun", OND, BOX)])
    assert server.log == []


def test_the_token_does_not_follow_a_redirection(server, copernicus):
    server.faults["/api/retrieve/v1/jobs/job-1"] = [(302, {"Location": "/api/elsewhere"})]
    with pytest.raises(InputError):
        fetch(C3S)
    assert copernicus.tokens["/api/elsewhere"] is None


def test_the_token_is_found_where_users_keep_it(tmp_path, monkeypatch):
    assert find_token() is None
    (tmp_path / "cdsapirc").write_text("url: anything\nkey: made-up-in-a-file\n")
    assert find_token() == "made-up-in-a-file"
    monkeypatch.setattr("sys.stdin", io.StringIO(f" {TOKEN}\n"))
    assert seasonal("fetch", "--token") == 0 and find_token() == TOKEN
    with pytest.raises(InputError):
        save_token("my token is\nlost")
    assert TOKEN in token_file().read_text()


def test_era5_gives_observed_temperature_by_the_month(server, copernicus):
    request = [DataRequest("era5-temperature", OND, BOX)]
    fetch(request)
    assert [(len(one["year"]), one["month"]) for one in copernicus.asked] == [(5, ["10", "11", "12"]), (1, ["10"])]
    server.today = datetime.date(2024, 12, 10)
    fetch(request)
    assert [(one["year"], one["month"]) for one in copernicus.asked[2:]] == [(["2024"], ["11"])]
    read = values("era5-temperature", OND, BOX).sel(lat=1, lon=38)
    np.testing.assert_allclose(read, 290 + read["time"].dt.year - 2000 + read["time"].dt.month / 10, rtol=1e-6)
    assert len(read) == 17


def test_both_services_feed_one_forecast_and_the_token_is_written_nowhere(server, copernicus, tmp_path, capsys):
    years = range(2003, 2017)
    publish_nmme(server, 2024, {"CFSv2": [*years, 2024], "NCAR_CCSM4": [2016]}, step=10)
    copernicus.offer({(centre, "4"): [*years, 2024] for centre in ("cmcc", "jma", "ukmo")})
    copernicus.failing = ("jma",)
    rows = [f"{year},{500 + 80 * signal(year):.0f},{300 + 50 * signal(year) + year % 7:.0f}" for year in years]
    (tmp_path / "rain.csv").write_text("\n".join(["year,A,B", *rows]))
    text = """
        predictand = { file = "rain.csv", season = "OND", units = "mm" }
        models = [{ method = "pcr", x_modes = 1 }]
        [[predictors]]
        source = "nmme-models-precip"
        season = "OND"
        leave_out = "ccsm4"
        domain = { south = -10, north = 10, west = 30, east = 50 }
        [[predictors]]
        source = "c3s-precip"
        season = "OND"
        start_month = "Sep"
        domain = { south = 0, north = 2, west = 37, east = 39 }
    """
    (project := tmp_path / "project.toml").write_text(text)
    assert seasonal("fetch", project) == 0
    assert seasonal("run", project, "--no-figures") == 0
    assert (
        seasonal("pack", project, tmp_path / "pack.zip")
        == seasonal("unpack", tmp_path / "pack.zip", tmp_path / "copy")
        == 0
    )
    said = "".join(capsys.readouterr())
    assert "To download: about" in said and "MARS returned no data" in said and TOKEN not in said
    assert not [path for path in tmp_path.rglob("*") if path.is_file() and TOKEN.encode() in path.read_bytes()]
    assert {token for path, token in copernicus.tokens.items() if "download" in path} == {None}
    record = json.loads((tmp_path / "results" / "run.json").read_text(encoding="utf-8"))
    assert record["forecast_years"] == [2024] and record["models"]["pcr"]["scores"]["pearson"] > 0.7

    here = prepare(load_project(project), tmp_path)
    assert [(one.group, one.kind) for one in here.predictors] == [(name, "model") for name in ("CFSv2", "cmcc", "ukmo")]
    cache_folder().rename(tmp_path / "gone")
    there = prepare(load_project(tmp_path / "copy"), tmp_path / "copy")
    for one, other in zip(here.predictors, there.predictors, strict=True):
        assert one.group == other.group
        np.testing.assert_array_equal(one.field.values, other.field.values)
