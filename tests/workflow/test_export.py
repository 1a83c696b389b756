import csv
import json
import shutil
import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rasterio
import shapefile
import shapely
import xarray as xr
from PIL import Image
from python_calamine import CalamineWorkbook

import seasonal
from seasonal.cli.commands.export import command
from seasonal.errors import Cancelled, InputError, ProjectError
from seasonal.figures import catalogue
from seasonal.formats.dispatch import read
from seasonal.progress import Progress
from seasonal.project.files import parse_project
from seasonal.project.products import Maps
from seasonal.project.reading import Reading
from seasonal.results.assets import keep_assets
from seasonal.results.export.bundle import Bundle
from seasonal.results.export.cells import rounded
from seasonal.results.export.gis import geojson_files
from seasonal.results.export.workbook import write_workbook
from seasonal.verifier import VerifyOptions, verify
from seasonal.workflow import model_run
from seasonal.workflow.export import FigureSelection, export, restyle
from tests.fields import climate, settings

NAMES = ("=1+1", "<b>", "$x$", "../x", "Mine", "Ford")
DATA = climate(names=NAMES)
OVERRIDE = {"zone": "=1+1", "probabilities": [52, 33, 15], "reason": "=HYPERLINK(1) <i>"}
ZONES = {"stations": {"South": list(NAMES[:3]), "North": list(NAMES[3:])}}


@pytest.fixture(scope="module")
def stations(tmp_path_factory):
    project = settings("stations", "pcr", consensus={"overrides": [OVERRIDE]})
    return seasonal.forecast(project, DATA, tmp_path_factory.mktemp("stations") / "results")


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    data = DATA | {"grid": DATA["grid"].where((DATA["grid"].lat > 5) | (DATA["grid"].lon > -1))}
    return seasonal.forecast(settings("grid", "pcr"), data, tmp_path_factory.mktemp("grid") / "results")


@pytest.fixture
def copied(stations, tmp_path):
    return seasonal.open_results(shutil.copytree(stations.path, tmp_path / "results"))


@pytest.mark.parametrize("kind", ["stations", "grid"])
def test_cpt_files_read_back(kind, request, tmp_path):
    results = request.getfixturevalue(kind)
    export(results, "cpt", tmp_path)
    for part in ("forecast", "hindcast"):
        for name in ("predicted", "probability"):
            ours, found = getattr(results, part)()[name], read(tmp_path / f"pcr_{part}_{name}.tsv").values
            np.testing.assert_allclose(found, ours, rtol=1e-9, atol=1e-12)
            assert found.time.dt.strftime("%Y-%m").values.tolist() == [f"{year}-10" for year in ours.year.values]
    np.testing.assert_allclose(read(tmp_path / "pcr_skill_rpss.tsv").values[0], results.skill().rpss)


def test_cpt_files_state_the_odds_of_other_categories_than_terciles(tmp_path):
    results = seasonal.forecast(settings("stations", "climatology", categories={"quantiles": [0.2, 0.8]}), DATA)
    export(results, "cpt", tmp_path)
    text = (tmp_path / "climatology_forecast_probability.tsv").read_text()
    odds = [float(part.split(",")[0]) for part in text.split("clim_prob=")[1:]]
    assert odds == pytest.approx([0.2, 0.6, 0.2], abs=0.03)


def five_digits(values):
    return np.vectorize(lambda value: float(f"{value:.5g}"))(np.asarray(values))


def test_a_cell_across_180_degrees_is_whole(grid, tmp_path):
    data = xr.Dataset({"rpss": (("lat", "lon"), np.ones((2, 3)))}, {"lat": [0.0, 2], "lon": [178.0, 180, 182]})
    ((name, write),) = geojson_files(Bundle(grid, "pcr", "pcr", {"skill": data}))
    write(tmp_path / name)
    cells = shapely.get_parts(shapely.from_geojson((tmp_path / name).read_text("utf-8")))
    assert shapely.area(cells).tolist() == [4] * 6
    assert cells[1].bounds == (-180, -1, 180, 1)


def test_digits_suit_each_number():
    given = [0.1608762415, -312.456, 1234567.8, 1.23456e-9, -0.0, np.inf, np.nan]
    np.testing.assert_equal(rounded(np.array(given)), [0.16088, -312.46, 1234568, 1.2346e-9, 0.0, np.nan, np.nan])


@pytest.mark.parametrize("kind", ["csv", "xlsx", "geojson"])
def test_files_are_the_same_when_written_a_point_at_a_time(stations, tmp_path, monkeypatch, kind):
    def contents(path):
        return (
            [list(sheet.values) for sheet in openpyxl.load_workbook(path)]
            if kind == "xlsx"
            else path.read_text("utf-8")
        )

    whole = [contents(path) for path in export(stations, kind, tmp_path / "whole")]
    monkeypatch.setattr("seasonal.results.export.tables._BLOCK_ROWS", 1)
    monkeypatch.setattr("seasonal.results.export.gis._BLOCK_VALUES", 1)
    assert [contents(path) for path in export(stations, kind, tmp_path / "parts")] == whole


def test_more_rows_than_a_sheet_holds_are_warned_of_beforehand_and_go_on_in_further_sheets(
    stations, tmp_path, monkeypatch
):
    whole = pd.read_excel(export(stations, "xlsx", tmp_path / "whole")[0], sheet_name="Hindcast", engine="openpyxl")
    monkeypatch.setattr("seasonal.results.export.tables.SHEET_ROWS", 50)
    said, told = [], []
    progress = Progress(lambda _, message: said.append((message, (tmp_path / "out").exists())))
    sheets = pd.read_excel(
        export(stations, "xlsx", tmp_path / "out", progress=progress, told=told)[0], sheet_name=None, engine="openpyxl"
    )
    assert [finding.code for finding in told] == ["too_large_for_excel"]
    assert said[0] == (told[0].message, False)
    parts = [rows for title, rows in sheets.items() if title.startswith("Hindcast")]
    assert max(map(len, parts)) == 50 < len(whole)
    pd.testing.assert_frame_equal(pd.concat(parts, ignore_index=True), whole, check_dtype=False)


def test_a_workbook_keeps_awkward_text(tmp_path):
    texts = ["a\x01b", "_x0041_", " <&> ", "=1+1", "ኢትዮጵያ"]
    write_workbook(tmp_path / "a.xlsx", {"One": [pd.DataFrame({"n": [1, np.nan, 2.5, 1e-9, 3], "text": texts})]})
    rows = CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_name("One").to_python()
    assert rows == [["n", "text"], *map(list, zip([1, "", 2.5, 1e-9, 3], texts, strict=True))]


@pytest.mark.parametrize("part", ["forecast", "hindcast"])
@pytest.mark.parametrize(("column", "chosen"), [("predicted", {}), ("probability_above", {"category": "above"})])
def test_csv_files_read_back(stations, tmp_path, part, column, chosen):
    export(stations, "csv", tmp_path)
    found = read(tmp_path / f"pcr_{part}.csv", Reading(variable=column)).values
    found = found.assign_coords(station=[name.lstrip("'") for name in found.station.values]).sel(station=list(NAMES))
    ours = getattr(stations, part)()[column.partition("_")[0]].sel(chosen)
    np.testing.assert_allclose(found, five_digits(ours), rtol=1e-12)
    np.testing.assert_array_equal(found.time.dt.year, ours.year)


def test_a_grid_as_csv_has_a_row_for_each_cell_with_data(grid, tmp_path):
    export(grid, "csv", tmp_path)
    with (tmp_path / "pcr_forecast.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == 5
    for row in rows:
        cell = grid.forecast().sel(lat=float(row["lat"]), lon=float(row["lon"]), year=int(row["year"]))
        assert float(row["predicted"]) == five_digits(cell.predicted)


def test_no_csv_cell_is_a_formula(stations, tmp_path):
    for path in export(stations, "csv", tmp_path):
        cells = [cell for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines()) for cell in row]
        assert "'=1+1" in cells
        assert not any(cell.startswith("=") for cell in cells)


def test_workbooks_hold_numbers_and_text_but_no_formula(stations, tmp_path):
    model, consensus = map(openpyxl.load_workbook, export(stations, "xlsx", tmp_path))
    assert model.sheetnames == ["Forecast", "Hindcast", "Skill", "About"]
    table = {column[0]: column[1:] for column in zip(*model["Forecast"].values, strict=True)}
    assert table["station"] == NAMES
    np.testing.assert_allclose(table["probability_below"], five_digits(stations.forecast().probability[0, 0]))
    assert {OVERRIDE["reason"], 0.5, 0.35, 0.15} <= set(list(consensus["Consensus"].values)[1])
    cells = (cell for book in (model, consensus) for sheet in book for row in sheet for cell in row)
    assert {cell.data_type for cell in cells} == {"s", "n"}


def test_geotiffs_are_in_the_right_place_and_read_back(grid, tmp_path):
    export(grid, "geotiff", tmp_path)
    ours, path = grid.forecast().predicted[0], tmp_path / "pcr_forecast_predicted_OND_2015.tif"
    with rasterio.open(path) as image:
        assert (image.crs.to_epsg(), tuple(image.bounds)) == (4326, (-1.5, 4.5, 1.5, 6.5))
        (wet,), (sea,) = image.sample([(1.0, 6.0), (-1.0, 5.0)])
        assert (wet, sea) == (pytest.approx(float(ours.sel(lon=1, lat=6))), image.nodata)
    np.testing.assert_allclose(read(path).values[0], ours, rtol=1e-6)
    with rasterio.open(tmp_path / "pcr_hindcast_observed.tif") as image:
        assert image.descriptions[::23] == ("1991", "2014")


def test_geojson_has_each_place_at_its_position(stations, grid, tmp_path):
    export(stations, "geojson", tmp_path)
    first = json.loads((tmp_path / "consensus_2015.geojson").read_text(encoding="utf-8"))["features"][0]
    assert first["geometry"] == {"type": "Point", "coordinates": [-1, 5]}
    assert (first["properties"]["name"], first["properties"]["probability_below"]) == ("=1+1", 0.5)
    export(grid, "geojson", tmp_path)
    cells = json.loads((tmp_path / "pcr_hindcast.geojson").read_text(encoding="utf-8"))["features"]
    assert len(cells) == 5
    assert np.array(cells[-1]["geometry"]["coordinates"][0])[:4].mean(axis=0).tolist() == [1, 6]
    assert cells[-1]["properties"]["observed_1991"] == grid.hindcast().observed.sel(year=1991, lon=1, lat=6)


@pytest.mark.parametrize(
    ("file_format", "keys", "words"),
    [
        ("geotiff", {}, "holds a grid"),
        ("xls", {}, "Did you mean 'xlsx'"),
        ("csv", {"model": "pca"}, "no model 'pca'"),
        ("csv", {"choice": FigureSelection(amount=3)}, "chooses figures"),
        ("png", {"choice": FigureSelection(("anomally",))}, "Did you mean 'anomaly'"),
    ],
)
def test_a_refusal_writes_nothing(stations, tmp_path, file_format, keys, words):
    with pytest.raises(InputError, match=words):
        export(stations, file_format, tmp_path / "out", **keys)
    assert not (tmp_path / "out").exists()


def test_chosen_figures_stay_in_their_folder(stations, tmp_path):
    written = export(
        stations, "svg", tmp_path / "out", choice=FigureSelection(("consensus",), amount=300, places=("../x",))
    )
    names = {"consensus.svg", "pcr_forecast_exceedance_amount_300.svg", "pcr_place_1____x.svg"}
    assert {path.name for path in written} == {path.name for path in tmp_path.rglob("*.svg")} == names


def test_the_command_takes_the_language_and_a_project(stations, tmp_path, capsys):
    text = '[predictand]\nfile = "y.nc"\n[[predictors]]\nfile = "x.nc"\n[bulletin]\nservice = "Met Office"\n'
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    command(stations.path, "bulletin", tmp_path, project=tmp_path / "p.toml", language="FR")
    assert capsys.readouterr().out.strip() == str(tmp_path / "bulletin_OND_2015_fr.pdf")
    assert b"/Author (Met Office)" in (tmp_path / "bulletin_OND_2015_fr.pdf").read_bytes()


def test_a_run_saves_the_consensus_by_zone_and_verify_scores_both(tmp_path):
    consensus = {"overrides": [{**OVERRIDE, "zone": "North"}]}
    project = settings("stations", "pcr", zones=ZONES, consensus=consensus, training={"years": [1991, 2013]})
    results = seasonal.forecast(project | {"forecast": {"year": 2014}}, DATA, tmp_path / "results")
    outlook, chances = results.consensus().sel(year=2014), results.forecast().probability[0].values
    np.testing.assert_allclose(outlook.objective, np.transpose([chances[:, :3].mean(1), chances[:, 3:].mean(1)]))
    np.testing.assert_allclose(outlook.probability.sel(zone="North"), [0.5, 0.35, 0.15])
    assert outlook.reason.values.tolist() == ["", OVERRIDE["reason"]]
    DATA["stations"].to_netcdf(tmp_path / "rain.nc")
    scored = verify([results.path], tmp_path / "rain.nc", VerifyOptions())
    assert [each.name for each in scored.forecasts] == ["consensus", "objective", "pcr"]


@pytest.mark.parametrize(
    ("file", "tables", "key"),
    [
        ("grid", {"consensus": {}}, ("consensus",)),
        ("stations", {"consensus": {"model": "pca"}}, ("consensus", "model")),
        ("stations", {"zones": ZONES, "consensus": {"overrides": [OVERRIDE]}}, ("consensus", "overrides", 0, "zone")),
        ("stations", {"bulletin": {"model": "pca"}}, ("bulletin", "model")),
        ("stations", {"maps": {"logo": "absent.png"}}, ("maps", "logo")),
        ("stations", {"maps": {"style": "ipcac"}}, ("maps", "style")),
        ("stations", {"maps": {"clip": "Peru"}}, ("maps", "clip")),
    ],
)
def test_faults_are_found_before_any_fit(monkeypatch, file, tables, key):
    monkeypatch.setattr(model_run, "validate", lambda *_, **__: pytest.fail("a model was fitted"))
    with pytest.raises(ProjectError) as caught:
        seasonal.forecast(settings(file, "pcr", **tables), DATA, figures=True)
    assert caught.value.key == key


def test_assets_keep_side_files_and_equal_names_apart(tmp_path):
    for folder, east in (("a", 1), ("b", 2)):
        with shapefile.Writer(tmp_path / folder / "area") as shapes:
            shapes.field("name", "C")
            shapes.poly([[(0, 0), (0, 1), (east, 1), (0, 0)]])
            shapes.record(folder)
    kept = keep_assets(Maps(boundaries="a/area.shp", clip=("b/area.shp", "Kenya")), tmp_path.joinpath, tmp_path)
    assert list(kept) == ["a/area.shp", "b/area.shp"]
    for text, name in kept.items():
        with shapefile.Reader(tmp_path / "assets" / name) as shapes:
            assert shapes.record(0)[0] == text[0]


def test_restyling_redraws_keeps_the_numbers_and_the_users_files(copied, tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "model_entries", lambda *_: [])  # slow, and tested with the report
    Image.new("RGB", (8, 8), "red").save(tmp_path / "logo.png")
    (copied.path / "notes.txt").write_text("mine")
    (copied.path / "report.html").write_text("old")
    before = (copied.folder() / "forecast.nc").read_bytes()
    override = {**OVERRIDE, "zone": "<b>", "probabilities": [10, 20, 70]}
    project = parse_project(settings("other", maps={"logo": "logo.png"}, consensus={"overrides": [override]}))
    saved = restyle(copied, project, tmp_path)
    (tmp_path / "logo.png").unlink()
    assert saved.resolve("logo.png").is_file()
    assert saved.project.predictand.file == "stations"
    np.testing.assert_allclose(saved.consensus().probability.sel(zone="<b>")[0], [0.1, 0.2, 0.7])
    assert ((saved.folder() / "forecast.nc").read_bytes(), (saved.path / "notes.txt").read_text()) == (before, "mine")
    page = (saved.path / "report.html").read_text(encoding="utf-8")
    assert "10 / 20 / 70" in page
    assert "=HYPERLINK(1) &lt;i&gt;" in page
    assert (saved.path / "figures" / "consensus_objective.png").is_file()


def test_a_failed_or_cancelled_restyle_changes_nothing_and_a_consensus_can_be_withdrawn(copied):
    before, outlook = (copied.path / "run.json").read_bytes(), copied.consensus()
    with pytest.raises(ProjectError, match="no zone 'Nowhere'"):
        restyle(copied, parse_project(settings(consensus={"overrides": [{**OVERRIDE, "zone": "Nowhere"}]})))
    with pytest.raises(Cancelled):
        restyle(copied, parse_project(settings()), progress=Progress(cancelled=lambda: True))
    assert (copied.path / "run.json").read_bytes() == before
    xr.testing.assert_equal(seasonal.open_results(copied.path).consensus(), outlook)
    assert restyle(copied, parse_project(settings())).consensus() is None


def test_a_csv_export_loads_no_drawing_code(stations, tmp_path):
    program = (
        "import sys, seasonal; seasonal.export(seasonal.open_results(sys.argv[1]), 'csv', sys.argv[2]);"
        "print('matplotlib' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program, stations.path, tmp_path], text=True)
    assert output.strip() == "False"
    assert any("dry_season" in file.read_text(encoding="utf-8-sig") for file in tmp_path.glob("*.csv"))
