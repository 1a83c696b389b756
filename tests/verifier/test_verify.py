"""`verify` on each kind of forecast, against a plain RPSS of made-up observations."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import seasonal
from seasonal.cli import main
from seasonal.errors import Cancelled, InputError
from seasonal.locking import lock_folder
from seasonal.progress import Progress
from seasonal.results.netcdf import write_dataset
from seasonal.verifier import VerifyOptions, verify

YEARS = np.arange(2000, 2021)
STATIONS = {"Arua": (1.1, 30.2), "Buea": (0.9, 31.1), "Chad": (-0.2, 30.9), "Dar": (0.1, 29.8)}
RAIN = np.random.default_rng(0).gamma(9, 30, (len(YEARS), 4)).round()
CHANCES = np.random.default_rng(1).multinomial(20, [1 / 3] * 3, (len(YEARS), 4)).transpose(0, 2, 1) / 20
CATEGORIES = ["below", "normal", "above"]


def rpss(probability, observed, limits=None):
    if limits is None:
        limits = np.quantile(RAIN, [1 / 3, 2 / 3], axis=0, method="hazen")
    under = observed[:, None] < limits
    loss = np.nansum((np.cumsum(probability, axis=1)[:, :2] - under) ** 2)
    return 1 - loss / ((np.array([[1 / 3], [2 / 3]]) - under) ** 2).sum()


def station_file(path, rain=RAIN, years=YEARS, stations=STATIONS, months=("Oct", "Nov", "Dec")):
    rows = [
        {"station": name, "lat": lat, "lon": lon, "year": year, **dict.fromkeys(months, rain[y, s] / 4)}
        | {months[0]: rain[y, s] / 2}
        for s, (name, (lat, lon)) in enumerate(stations.items())
        for y, year in enumerate(years)
    ]
    pd.DataFrame(rows).to_csv(path, index=False)
    return path


def on_grid(values):
    """The stations' values in the cells of a 2 by 2 grid, south to north and west to east."""
    return values[..., [3, 2, 0, 1]].reshape(*values.shape[:-1], 2, 2)


def cpt_file(path, months="10/12"):
    lines = ["xmlns:cpt=http://iri.columbia.edu/CPT/v10/", "cpt:nfields=1", "cpt:ncats=3"]
    for year, maps in zip(YEARS, on_grid(CHANCES), strict=True):
        for k, rows in enumerate(100 * maps, 1):
            tags = f"cpt:field=prcp, cpt:T={year}-{months}, cpt:C={k}, cpt:nrow=2, cpt:ncol=2, cpt:row=Y, cpt:col=X"
            lines += [tags, "\t30\t31", *(f"{lat}\t{rows[lat, 0]}\t{rows[lat, 1]}" for lat in (1, 0))]
    path.write_text("\n".join(lines))
    return path


def grid_file(path, lon=(30.0, 31.0)):
    dates = pd.to_datetime([f"{year}-{month}-01" for year in YEARS for month in (10, 11, 12)])
    axes = {"time": dates, "lat": [0.0, 1.0], "lon": list(lon)}
    xr.DataArray(on_grid(RAIN).repeat(3, axis=0), axes, name="rain", attrs={"units": "mm"}).to_netcdf(path)
    return path


def zone_file(path, west, east):
    def feature(start, properties):
        ring = [[start, -1], [start + 1, -1], [start + 1, 2], [start, 2], [start, -1]]
        return {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}

    features = [feature(29.5, {"name": "West", **west}), feature(30.5, {"name": "=East", **east})]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def table():
    index = pd.MultiIndex.from_product([YEARS, STATIONS], names=["year", "station"])
    return pd.DataFrame(100 * CHANCES.transpose(0, 2, 1).reshape(-1, 3), index, CATEGORIES).reset_index()


def score(verification, number=0):
    return verification.forecasts[number].assessment.scores["rpss"]


def told(verification):
    return " ".join(map(str, verification.findings))


@pytest.fixture
def gauges(tmp_path):
    return station_file(tmp_path / "rain.csv")


@pytest.fixture
def cpt(tmp_path):
    return cpt_file(tmp_path / "chances.tsv")


ZONED = np.array([[0.4, 0.25, 0.25, 0.4], [0.35, 0.4, 0.4, 0.35], [0.25, 0.35, 0.35, 0.25]])[None]


def test_cpt_probabilities_on_their_grid_and_at_stations(tmp_path, cpt, gauges):
    for observed in (gauges, grid_file(tmp_path / "rain.nc"), grid_file(tmp_path / "turned.nc", (-330.0, -329.0))):
        found = verify(cpt, observed)
        assert score(found) == pytest.approx(rpss(CHANCES, RAIN), abs=1e-4)
        assert "terciles of the observations of 2000-2020" in found.forecasts[0].thresholds


def test_the_climatology_and_the_year_can_be_chosen(cpt, gauges):
    found = verify(cpt, gauges, VerifyOptions(climatology=(2000, 2011), year=2015))
    limits = np.quantile(RAIN[:12], [1 / 3, 2 / 3], axis=0, method="hazen")
    assert score(found) == pytest.approx(rpss(CHANCES[[15]], RAIN[[15]], limits))
    assert found.forecasts[0].assessment.has_skill is None


def test_categories_that_are_not_terciles_need_their_limits(cpt, gauges):
    cpt.write_text(cpt.read_text().replace("cpt:C=1,", "cpt:C=1, cpt:clim_prob=0.2,"))
    with pytest.raises(InputError, match="--quantiles"):
        verify(cpt, gauges)
    limits = (
        verify(cpt, gauges, VerifyOptions(quantiles=(0.2, 0.8)))
        .forecasts[0]
        .cases.threshold.sel(station=list(STATIONS))
    )
    np.testing.assert_allclose(limits[0], np.quantile(RAIN, [0.2, 0.8], axis=0, method="hazen"))


def test_another_season_is_refused(tmp_path, gauges):
    with pytest.raises(InputError, match=r"observations are for Oct, Nov, Dec, but .* are for SOND"):
        verify(cpt_file(tmp_path / "long.tsv", "09/12"), gauges)
    with pytest.raises(InputError, match="seasons differ"):
        verify([cpt_file(tmp_path / "a.tsv"), cpt_file(tmp_path / "b.tsv", "10/11")], gauges)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"season": "JJA"}, "are for OND, not JJA"),
        ({"year": 1990}, "no forecast for 1990"),
        ({"climatology": (2015, 2020)}, "takes 10 years"),
        ({"climatology": (2020, 2000)}, "first year"),
        ({"observed": {"aggregate": "median"}}, "aggregate"),
    ],
)
def test_bad_requests(cpt, gauges, options, message):
    with pytest.raises(InputError, match=message):
        verify(cpt, gauges, VerifyOptions(**options))


def test_files_that_do_not_go_together(tmp_path, cpt, gauges):
    with pytest.raises(InputError, match="no place in common"):
        verify(cpt, grid_file(tmp_path / "far.nc", (80.0, 81.0)))
    with pytest.raises(InputError, match="no forecast season has been observed"):
        verify(cpt, station_file(tmp_path / "old.csv", years=YEARS - 30))
    with pytest.raises(InputError, match="more than one forecast for 2000"):
        verify([cpt, cpt_file(tmp_path / "again.tsv")], gauges)
    with pytest.raises(InputError, match="observations last"):
        verify(gauges, cpt, VerifyOptions(season="OND"))


@pytest.mark.parametrize("layout", ["columns", "rows", "French", "workbook"])
def test_a_table_of_probabilities(tmp_path, gauges, layout):
    rows, path = table().sample(frac=1, random_state=0), tmp_path / "outlook_OND.csv"
    if layout == "rows":
        rows = rows.melt(["year", "station"], var_name="category", value_name="probability")
    if layout == "French":
        rows.columns = ["Année", "Station", "Inférieur à la normale", "Normale", "Supérieur à la normale"]
    if layout == "workbook":
        path = path.with_suffix(".xlsx")
        rows.rename(columns={"below": "BN (%)", "normal": "NN (%)", "above": "AN (%)"}).to_excel(path, index=False)
    else:
        rows.to_csv(path, index=False)
    assert score(verify(path, gauges)) == pytest.approx(rpss(CHANCES, RAIN))


def test_stations_are_matched_by_name_or_place_and_the_rest_reported(tmp_path):
    rows = table().assign(
        lat=lambda t: [STATIONS[s][0] for s in t.station], lon=lambda t: [STATIONS[s][1] for s in t.station]
    )
    rows.assign(season="OND").to_csv(tmp_path / "issued.csv", index=False)
    stations = {"ARUA": STATIONS["Arua"], "64001": (0.905, 31.1), "Chad": STATIONS["Chad"], "Entebbe": (5, 35)}
    found = verify(tmp_path / "issued.csv", station_file(tmp_path / "rain.csv", stations=stations))
    limits = np.quantile(RAIN[:, :3], [1 / 3, 2 / 3], axis=0, method="hazen")
    assert score(found) == pytest.approx(rpss(CHANCES[..., :3], RAIN[:, :3], limits))
    for words in ("by position, to within 2 km: 1 station (64001)", "not scored: 1 station (Entebbe)", "(Dar)"):
        assert words in told(found)
    assert score(verify(tmp_path / "issued.csv", grid_file(tmp_path / "rain.nc"))) == pytest.approx(rpss(CHANCES, RAIN))


def test_netcdf_probabilities_by_year(tmp_path, gauges):
    maps = {f"prob_{name}": (("year", "lat", "lon"), on_grid(CHANCES)[:, k]) for k, name in enumerate(CATEGORIES)}
    xr.Dataset(maps, {"year": YEARS, "lat": [0.0, 1.0], "lon": [30.0, 31.0]}).to_netcdf(tmp_path / "issued.nc")
    with pytest.raises(InputError, match="--season"):
        verify(tmp_path / "issued.nc", gauges)
    assert score(verify(tmp_path / "issued.nc", gauges, VerifyOptions(season="OND"))) == pytest.approx(
        rpss(CHANCES, RAIN)
    )


def test_forecast_values_are_scored_as_values(tmp_path, gauges):
    found = verify(station_file(tmp_path / "guess.csv", RAIN + 8), gauges, VerifyOptions(season="OND"))
    assessment = found.forecasts[0].assessment
    assert [assessment.scores[name] for name in ("mean_error", "pearson")] == pytest.approx([8, 1])
    assert assessment.has_skill
    assert "rpss" not in assessment.scores


def test_dry_points_are_left_out_and_named(tmp_path, cpt):
    rain = RAIN.copy()
    rain[:12, 3] = 0
    found = verify(cpt, station_file(tmp_path / "rain.csv", rain))
    assert found.forecasts[0].points == 3
    assert "leave a category empty: 1 station (Dar)" in told(found)


def test_zones_with_probabilities_classes_or_a_table(tmp_path, gauges):
    expected = pytest.approx(rpss(ZONED, RAIN[[18]]))
    shares = [dict(zip(CATEGORIES, each, strict=True)) for each in ((40, 35, 25), (25, 40, 35))]
    found = verify(zone_file(tmp_path / "OND_2018.geojson", *shares), gauges)
    assert score(found) == expected
    assert found.forecasts[0].assessment.summary.region.values.tolist()[1:] == ["West", "=East"]

    classes = zone_file(tmp_path / "map_2017.geojson", {"ID": 2, "OND_2018": 1}, {"ID": 1, "OND_2018": 3})
    for options, message in (({}, "--code"), ({"codes": ("sarcof",)}, "--year"), ({"codes": ("1=40/35/25",)}, "3")):
        with pytest.raises(InputError, match=message):
            verify(classes, gauges, VerifyOptions(**options))
    assert score(verify(classes, gauges, VerifyOptions(codes=("sarcof",), year=2018))) == expected

    (tmp_path / "zones.csv").write_text("Zone;Above;Normal;Below\nWest;25%;35%;40%\n=East;35%;40%;25%\n")
    assert (
        score(verify(tmp_path / "zones.csv", gauges, VerifyOptions(season="OND", year=2018, zones=classes))) == expected
    )


def run(folder, last_year, **tables):
    dates = pd.to_datetime([f"{year}-07-01" for year in YEARS])
    index = xr.DataArray(RAIN.mean(axis=1)[:, None] + YEARS[:, None] % 5, {"time": dates, "index": ["nino"]})
    settings = {
        "predictand": {"file": str(station_file(folder / "training.csv")), "season": "OND", "units": "mm"},
        "predictors": [{"file": "x", "season": "Jul"}],
        "training": {"years": [2000, last_year]},
        "forecast": {"year": last_year + 1},
        "models": [{"name": "line", "method": "mlr"}],
        "zones": {"stations": {"West": ["Arua", "Dar"], "East": ["Buea", "Chad"]}},
    }
    return seasonal.forecast(settings | tables, {"x": index}, folder / f"results {last_year}")


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return [run(folder, year) for year in (2018, 2019)]


def own_rpss(*results):
    data = xr.concat(
        [each.forecast().sel(station=list(STATIONS))[["probability", "threshold"]] for each in results], "year"
    )
    return pytest.approx(rpss(data.probability.values, RAIN[data.year - 2000], data.threshold.values))


def test_our_own_forecast_needs_only_the_season_that_happened(tmp_path, runs):
    results, observed = runs[1], station_file(tmp_path / "2020.csv", RAIN[-1:], [2020])
    shutil.copy(results.folder() / "forecast.nc", tmp_path)
    for path in (results.path, results.folder(), results.folder() / "forecast.nc", tmp_path / "forecast.nc"):
        found = verify(path, observed)
        assert score(found) == own_rpss(results)
        assert "issued with the forecast" in found.forecasts[0].thresholds
    assert {"crpss", "coverage", "msss"} <= found.forecasts[0].assessment.scores.keys()
    assert "far above" in told(verify(results.path, station_file(tmp_path / "tenths.csv", 10 * RAIN[-1:], [2020])))
    with pytest.raises(InputError, match="Did you mean 'line'"):
        verify(results.path, observed, VerifyOptions(model="lines"))


def test_several_runs_make_a_series_and_hindcasts_score_as_in_the_run(runs, gauges):
    assert score(verify([each.path for each in reversed(runs)], gauges)) == own_rpss(*runs)
    again = verify(runs[0].path, gauges, VerifyOptions(hindcasts=True))
    assert score(again) == pytest.approx(runs[0].record["models"]["line"]["scores"]["rpss"])


def test_the_consensus_is_scored_beside_the_objective_forecast(tmp_path, runs, gauges):
    folder = shutil.copytree(runs[1].path, tmp_path / "results")
    dims, labels = ("year", "category", "zone"), {"year": [2020], "category": CATEGORIES, "zone": ["East", "West"]}
    outlook = {"probability": (dims, ZONED[..., [1, 0]]), "objective": (dims, np.full((1, 3, 2), 1 / 3))}
    write_dataset(xr.Dataset(outlook, labels), folder / "consensus.nc")
    found = verify(folder, gauges)
    limits = runs[1].forecast().threshold.sel(station=list(STATIONS)).values
    assert [each.name for each in found.forecasts] == ["consensus", "objective", "line"]
    assert [score(found, 0), score(found, 1)] == pytest.approx([rpss(ZONED, RAIN[-1:], limits), 0])
    assert len(found.comparison.models) == 3


def test_zone_indices_are_made_from_the_stations_as_in_the_run(tmp_path, gauges):
    zones = {"stations": {"West": ["Arua", "Dar"], "East": ["Buea", "Chad"]}, "index": "standardised"}
    found = verify(run(tmp_path, 2019, zones=zones).path, gauges).forecasts[0]
    standard = (RAIN[-1] - RAIN[:-1].mean(axis=0)) / RAIN[:-1].std(axis=0, ddof=1)
    assert found.cases.observed.sel(index="West").item() == pytest.approx(standard[[0, 3]].mean())
    assert "issued with the forecast" in found.thresholds


def test_the_folder_is_replaced_safely(tmp_path, cpt, gauges):
    out = tmp_path / "scores"
    verify(cpt, gauges, out=out, figures=False)
    (out / "notes.txt").write_text("mine")
    before = (out / "verify.json").read_text()
    with pytest.raises(Cancelled):
        stop = Progress(cancelled=lambda: any(tmp_path.glob(".scores.*")))
        verify(cpt, gauges, VerifyOptions(year=2003), out=out, figures=False, progress=stop)
    assert (out / "verify.json").read_text() == before

    shares = dict(zip(CATEGORIES, (0.4, 0.35, 0.25), strict=True))
    verify(zone_file(tmp_path / "OND_2018.geojson", shares, shares), gauges, out=out, figures=False)
    assert (out / "notes.txt").read_text() == "mine"
    assert not (out / "chances" / "skill.nc").exists()
    assert all(finding["message"] for finding in json.loads((out / "verify.json").read_text())["findings"])
    assert "'=East" in set(pd.read_csv(out / "scores.csv").region)
    assert not list(tmp_path.glob(".scores*"))
    with pytest.raises(InputError, match="left alone"):
        verify(cpt, gauges, out=tmp_path)


def test_the_command_prints_the_verdict_and_draws(tmp_path, cpt, gauges, capsys):
    with pytest.raises(SystemExit) as stopped:
        main(["verify", str(cpt), str(gauges), "--climatology", "2000-2020", "--out", str(tmp_path / "out")])
    printed = " ".join(capsys.readouterr().out.split())
    assert stopped.value.code == 0
    assert "OND 2000 to 2020, 21 seasons at 4 stations These forecasts have not been shown to beat" in printed
    assert f"Ranked probability skill score {rpss(CHANCES, RAIN):.3f}" in printed
    assert {"observed", "rpss", "roc", "series"} <= {path.stem for path in tmp_path.glob("out/chances/figures/*.png")}
    with pytest.raises(SystemExit) as stopped:
        main(["verify", str(cpt), str(gauges), "--climatology", "recent"])
    assert stopped.value.code == 2


def test_a_folder_that_is_being_written_is_left_to_its_writer(tmp_path, cpt, gauges):
    out = tmp_path / "scores"
    with lock_folder(out, tmp_path / ".scores.lock"), pytest.raises(InputError) as refusal:
        verify(cpt, gauges, out=out, figures=False)
    assert (refusal.value.code, out.exists()) == ("folder_in_use", False)
