import datetime
import json
import shutil

import numpy as np
import pytest

from seasonal import formats
from seasonal.cli import main
from seasonal.errors import InputError
from seasonal.fetch import DataRequest, FetchError, cache_folder, fetch, locate
from seasonal.formats.record import WantedPart
from seasonal.project.domain import Domain
from seasonal.project.reading import Reading
from tests.fetch import published
from tests.fetch.published import cpt_forecasts, psl_index, publish_listing, publish_rain, rain_path, rain_values

OCTOBER, OND = frozenset({10}), frozenset({10, 11, 12})
BOX = Domain(south=0, north=2, west=38, east=40)
INDEX, RAIN = [DataRequest("index")], [DataRequest("rain", OCTOBER, BOX)]


def warnings(name, months=None, domain=None):
    return " ".join(finding.message for finding in locate(name, months, domain).findings if finding.level == "warning")


def values(name, months=None, domain=None):
    return formats.read(locate(name, months, domain).path, Reading(), WantedPart(domain, months)).values


def seasonal(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main([str(argument) for argument in arguments])
    return stopped.value.code


def test_what_is_not_fetched_names_the_command(server):
    with pytest.raises(InputError, match="seasonal fetch") as refusal:
        locate("index", None, None)
    assert refusal.value.code == "not_downloaded"
    assert server.log == []


def test_a_file_is_downloaded_once(server):
    server.files["/index.data"] = psl_index()
    assert "1 new or changed file" in fetch([*INDEX, DataRequest("index", OCTOBER)])[0].message
    assert "Nothing new" in fetch(INDEX)[0].message
    assert [status for _, status, _ in server.log] == [200, 304]
    assert locate("index", None, None).path.read_bytes() == psl_index()
    assert warnings("index") == ""


@pytest.mark.parametrize(
    ("faults", "contents", "message"),
    [
        ([404], b"", "404"),
        (["page"], b"", "a web page, not data"),
        (["cut", 503, 503], psl_index(changes={"2001-01": 9}), "503"),
        ([], b"", "cannot be read as data"),
        ([], b"Service moved.\n", "cannot be read as data"),
        ([], psl_index("2015-06"), "ends in Jun 2015, before the copy"),
    ],
    ids=["404", "page", "cut", "empty", "prose", "shorter"],
)
def test_a_failure_leaves_the_old_copy(server, faults, contents, message):
    server.files["/index.data"] = psl_index()
    fetch(INDEX)
    server.files["/index.data"], server.faults["/index.data"] = contents, list(faults)
    with pytest.raises(FetchError, match=f"{message}.*is kept"):
        fetch(INDEX)
    assert locate("index", None, None).path.read_bytes() == psl_index()
    assert warnings("index") == ""


def test_a_damaged_netcdf_file_is_refused_and_other_sources_are_still_fetched(server, tmp_path):
    server.files |= {"/sst.nc": published.sst(tmp_path / "sst.nc")[:-5000], "/index.data": psl_index()}
    with pytest.raises(FetchError, match="sst could not be fetched"):
        fetch([DataRequest("sst"), *INDEX])
    with pytest.raises(InputError):
        locate("sst", None, None)
    assert locate("index", None, None).path.is_file()


def test_refresh_accepts_a_shorter_record(server):
    server.files["/index.data"] = psl_index()
    fetch(INDEX)
    server.files["/index.data"] = psl_index("2024-08")
    fetch(INDEX, refresh=True)
    assert "Oct 2024 is not there yet: the newest is Aug 2024" in warnings("index")


def test_a_late_month_matters_only_to_its_season_and_its_arrival_is_no_revision(server):
    server.files["/index.data"] = psl_index("2024-09")
    fetch(INDEX)
    assert "Oct 2024 is not there yet: the newest is Oct 2023" in warnings("index", OCTOBER)
    assert warnings("index", frozenset({8})) == ""
    server.files["/index.data"] = psl_index()
    fetch(INDEX)
    assert warnings("index") == ""


def test_a_revision_is_reported_even_after_a_further_fetch(server):
    for contents in (psl_index("2024-08"), *(psl_index(last, {"2003-10": 1.23}) for last in ("2024-09", "2024-10"))):
        server.files["/index.data"] = contents
        fetch(INDEX)
    assert "found other values for Oct 2003." in warnings("index", OCTOBER)
    assert warnings("index", frozenset({8})) == ""


def test_a_damaged_manifest_is_mended_by_the_next_fetch(server):
    server.files["/index.data"] = psl_index()
    fetch(INDEX)
    next(cache_folder().rglob("receipts/*.json")).write_text("{")
    assert "age is unknown" in warnings("index")
    fetch(INDEX)
    assert warnings("index") == ""


def test_a_cache_that_cannot_be_written_is_explained(server):
    cache_folder().write_text("a file")
    with pytest.raises(FetchError, match="SEASONAL_CACHE"):
        fetch(INDEX)


def test_months_are_fetched_for_the_season_and_cut_to_the_domain(server):
    publish_rain(server, range(2020, 2025), [9, 10])
    fetch(RAIN)
    assert server.downloads() == [rain_path(year, 10) for year in range(2020, 2025)]
    kept = formats.read(locate("rain", OCTOBER, BOX).path, Reading(), WantedPart()).values
    expected = np.array([rain_values(year, 10)[9:5:-1, 16:] for year in range(2020, 2025)])
    np.testing.assert_array_equal(kept, np.where(expected == -9999, np.nan, expected))
    np.testing.assert_allclose([kept["lat"], kept["lon"] - 38], [[0.25, 0.75, 1.25, 1.75]] * 2)
    assert kept.attrs["units"] == "mm"
    assert kept["time"].values.astype("datetime64[M]").astype(str).tolist() == [f"{y}-10" for y in range(2020, 2025)]
    with pytest.raises(InputError, match="has not been downloaded for Sep"):
        locate("rain", frozenset({9, 10}), BOX)


def test_a_smaller_domain_needs_no_download_and_a_larger_one_does(server):
    publish_rain(server, range(2020, 2025), [10])
    fetch(RAIN)
    smaller = Domain(south=1, north=2, west=38, east=39)
    fetch([DataRequest("rain", OCTOBER, smaller)])
    assert len(server.downloads()) == 5
    assert values("rain", OCTOBER, smaller).shape == (5, 2, 2)
    with pytest.raises(InputError, match="has not been downloaded"):
        locate("rain", OCTOBER, Domain(south=0, north=2, west=37, east=40))


def test_a_domain_outside_the_data_is_the_users_fault(server):
    publish_rain(server, range(2020, 2025), [10])
    with pytest.raises(InputError, match="Change the domain"):
        fetch([DataRequest("rain", OCTOBER, Domain(south=40, north=50))])
    assert len(server.downloads()) == 1


def test_an_unpublished_month_is_no_failure_and_a_revised_one_is_noticed(server):
    publish_rain(server, range(2020, 2024), [10])
    fetch(RAIN)
    assert "Oct 2024 is not there yet" in warnings("rain", OCTOBER, BOX)
    publish_rain(server, [2024], [10])
    server.files[rain_path(2023, 10)] = published.geotiff(rain_values(1999, 10))
    fetch(RAIN)
    assert warnings("rain", OCTOBER, BOX).startswith("History was revised")
    assert "Oct 2023." in warnings("rain", OCTOBER, BOX)


def test_one_bad_month_is_reported_until_it_is_fetched(server):
    publish_rain(server, range(2020, 2025), [10])
    server.faults[rain_path(2021, 10)] = ["page"]
    with pytest.raises(FetchError, match="failed for Oct 2021"):
        fetch(RAIN)
    assert "Not downloaded: Oct 2021." in warnings("rain", OCTOBER, BOX)
    server.log.clear()
    fetch(RAIN)
    assert server.downloads() == [rain_path(2021, 10)]
    assert warnings("rain", OCTOBER, BOX) == ""


def test_another_version_is_never_spliced_on(server, tmp_path):
    publish_rain(server, range(2020, 2025), [10])
    fetch(RAIN)
    catalogue = tmp_path / "catalogue.toml"
    catalogue.write_text(catalogue.read_text().replace("v3.0", "v2.0"))
    with pytest.raises(InputError, match="has not been downloaded"):
        locate("rain", OCTOBER, BOX)


def test_a_models_files_are_found_in_the_listings(server):
    name = "cfsv2_precip_{}_Sepic_10-12_{}-{}.txt".format
    request = [DataRequest("model:cfsv2", OND)]
    hindcasts = {name("hcst", 2019, 2021): cpt_forecasts([2019, 2020, 2021]), f"old_{name('hcst', 1982, 2010)}": b""}
    publish_listing(server, "/hindcasts/", hindcasts)
    publish_listing(server, "/forecasts/", {name("fcst", y, y): cpt_forecasts([y]) for y in (2021, 2022, 2023)})
    fetch(request)
    np.testing.assert_allclose(values("model:cfsv2", OND).sel(lat=1, lon=30), [2.019, 2.02, 2.021, 2.022, 2.023])
    assert "starts in Sep 2024 is not there yet" in warnings("model:cfsv2", OND)

    publish_listing(server, "/hindcasts/", {name("hcst", 2019, 2022): cpt_forecasts(range(2019, 2023))})
    publish_listing(server, "/forecasts/", {name("fcst", 2024, 2024): cpt_forecasts([2024])})
    fetch(request)
    kept = {path.name for path in locate("model:Sep:cfsv2", OND, None).path.parent.iterdir()}
    assert kept == {name("hcst", 2019, 2022), name("fcst", 2023, 2023), name("fcst", 2024, 2024)}
    assert warnings("model:cfsv2", OND) == ""
    with pytest.raises(InputError, match="The models are: cfsv2"):
        fetch([DataRequest("model:cfs", OND)])


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        ([], 0, "Downloads are kept in"),
        (["index"], 0, "1 new or changed file"),
        (["sst"], 1, "404"),
        (["indx"], 2, "Did you mean 'index'"),
        (["rain"], 2, "only for the season and domain of a project"),
        (["absent.toml"], 2, "no such project file"),
    ],
)
def test_the_command(server, capsys, arguments, status, expected):
    server.files["/index.data"] = psl_index()
    assert seasonal("fetch", *arguments) == status
    assert expected in "".join(capsys.readouterr())


def test_a_project_runs_on_sources_and_uses_the_network_only_when_asked(server, tmp_path, capsys):
    catalogue, project = tmp_path / "catalogue.toml", tmp_path / "project.toml"
    catalogue.write_text(catalogue.read_text().replace("first_year = 2020", "first_year = 2000"))
    publish_rain(server, range(2000, 2024), [10])
    server.files["/sst.nc"] = published.sst(tmp_path / "sst.nc")
    project.write_text(
        "predictand = { source = 'rain', season = 'Oct', domain = { south = 0, north = 2, west = 38, east = 40 } }\n"
        "predictors = [{ source = 'sst', season = 'Aug', lags = [0, 1] }]\n"
        "models = [{ method = 'pcr', x_modes = 1 }]"
    )
    run = ("run", project, "--no-figures", "--out", tmp_path / "out")
    assert seasonal(*run) == 2
    assert "seasonal fetch" in capsys.readouterr().err and server.log == []
    assert seasonal(*run, "--fetch") == 0
    shutil.rmtree(tmp_path / "out")
    server.log.clear()
    assert seasonal(*run) == 0 and server.log == []
    record = json.loads((tmp_path / "out" / "run.json").read_text(encoding="utf-8"))
    assert record["forecast_years"] == [2024]
    assert record["predictand"]["quantity"] == "rainfall"
    assert record["models"]["pcr"]["scores"]["pearson"] > 0.8
    assert any("Oct 2024 is not there yet" in text for text in record["warnings"])


TALL = np.random.default_rng(0).gamma(2, 50, (800, 160)).astype("float32")
STRIP = [DataRequest("rain", OCTOBER, Domain(south=-3, north=-1, west=31, east=32))]


def publish_tall(server, values=TALL, **layout):
    """Cells of 0.025 degrees from 5 N and 30 E, in the one month that is wanted."""
    server.today = datetime.date(2020, 11, 25)
    server.files[rain_path(2020, 10)] = content = published.geotiff(values, step=0.025, **layout)
    return content


@pytest.mark.parametrize(
    "layout",
    [{"blockysize": 1}, {"blockysize": 7, "compress": "none"}, {"tiled": True, "blockxsize": 32, "blockysize": 32}],
    ids=["rows", "plain", "tiles"],
)
@pytest.mark.parametrize("faults", [[], [None, "cut", "cut"]], ids=["steady", "cut"])
def test_only_the_rows_of_the_domain_are_downloaded(server, layout, faults):
    content = publish_tall(server, **layout)
    server.faults[rain_path(2020, 10)] = list(faults)
    fetch(STRIP)
    np.testing.assert_array_equal(values("rain", OCTOBER, STRIP[0].domain)[0], TALL[319:239:-1, 40:80])
    requests, size = server.traffic()
    assert requests <= 3 + faults.count("cut") and size < len(content) / 4


@pytest.mark.parametrize("lacking", ["ranges", "tags"])
def test_the_whole_file_serves_where_parts_cannot_be_trusted(server, lacking):
    publish_tall(server)
    setattr(server, lacking, False)
    assert "whole_files_fetched" in [finding.code for finding in fetch(STRIP)]
    np.testing.assert_array_equal(values("rain", OCTOBER, STRIP[0].domain)[0], TALL[319:239:-1, 40:80])


def test_parts_of_two_states_of_a_file_are_never_joined(server):
    states = [publish_tall(server), publish_tall(server, TALL[::-1] + 1)]
    server.files[rain_path(2020, 10)] = lambda: states[bool(server.log)]
    fetch(STRIP)
    np.testing.assert_array_equal(values("rain", OCTOBER, STRIP[0].domain)[0], (TALL[::-1] + 1)[319:239:-1, 40:80])


@pytest.mark.parametrize("faulty", [DataRequest("indx"), DataRequest("rain", OCTOBER, Domain(south=40, north=50))])
def test_the_users_fault_in_one_source_does_not_stop_the_next(server, faulty):
    publish_rain(server, [2020], [10])
    server.files["/index.data"] = psl_index()
    with pytest.raises(InputError):
        fetch([faulty, *INDEX])
    assert locate("index", None, None).path.is_file()


def test_a_source_that_has_stopped_is_told_from_a_copy_that_is_old(server):
    server.files["/index.data"] = psl_index("2024-10")
    fetch(INDEX)
    server.today = datetime.date(2025, 3, 15)
    assert warnings("index", frozenset({8})) == ""
    fetch(INDEX)
    assert "stopped updating: on 2025-03-15 its newest month was Oct 2024" in warnings("index", frozenset({8}))


def test_the_size_can_be_asked_without_the_network(server, capsys):
    assert seasonal("fetch", "index", "--size") == 0
    assert "index: size not known" in capsys.readouterr().out and server.log == []
