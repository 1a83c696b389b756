"""GeoTIFFs, against GDAL (through rasterio) as the independent writer and reader."""

import gzip

import numpy as np
import pytest
import rasterio
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import Affine

from seasonal.errors import DataError
from seasonal.formats import read
from seasonal.formats.file_dates import period_in_name
from seasonal.formats.geotiff import pixels
from seasonal.formats.geotiff.write import write_geotiff
from seasonal.formats.record import WantedPart
from seasonal.project.domain import Domain
from tests.formats.samples import damaged, days, monthly_grid, told

STEP = float(np.float32(0.05))  # as in CHIRPS
VALUES = np.random.default_rng(0).integers(0, 90, (37, 40))


def by_gdal(path, values=VALUES, dtype="float32", crs="EPSG:4326", **options):
    bands = values.reshape(-1, *values.shape[-2:]).astype(dtype)
    size = {"count": len(bands), "height": bands.shape[1], "width": bands.shape[2]}
    with rasterio.open(
        path, "w", crs=crs, transform=Affine(STEP, 0, -1, 0, -STEP, 10), dtype=dtype, **size, **options
    ) as out:
        out.write(bands)
    return path


@pytest.mark.parametrize("layout", [{}, {"blockysize": 5}, {"tiled": True, "blockxsize": 16, "blockysize": 16}])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"compress": "lzw"},
        {"compress": "deflate", "predictor": 3},
        {"compress": "lzw", "dtype": "float64", "predictor": 3, "bigtiff": "yes"},
        {"compress": "lzw", "dtype": "int16", "predictor": 2, "endianness": "big"},
        {"compress": "packbits", "dtype": "uint8"},
    ],
)
def test_every_usual_storage(tmp_path, monkeypatch, layout, options):
    monkeypatch.setattr(pixels, "_BATCH_BYTES", 2500)
    path = by_gdal(tmp_path / "rain.1981.01.tif", **layout, **options)
    np.testing.assert_array_equal(read(path).values[0], VALUES[::-1])
    part = read(path, selection=WantedPart(Domain(south=9, north=9.5, west=359.7, east=0.1))).values
    np.testing.assert_array_equal(part[0], VALUES[19:9:-1, 14:22])
    assert (part.lat.values[0], part.lon.values[0]) == (9.025, -0.275)


def test_a_folder_of_chirps_months(tmp_path):
    for month in (1, 2, 3):
        path = by_gdal(tmp_path / "x.tif", np.where(VALUES < 9, -9999, VALUES + month), compress="lzw")
        (tmp_path / f"chirps-v2.0.1981.{month:02d}.tif.gz").write_bytes(gzip.compress(path.read_bytes()))
    record = read(tmp_path / "chirps*", selection=WantedPart(months=frozenset({2, 3})))
    assert (days(record), len(record.files), record.values.attrs["units"]) == (["1981-02-01", "1981-03-01"], 2, "mm")
    np.testing.assert_array_equal(record.values[1], np.where(VALUES < 9, np.nan, VALUES + 3)[::-1])
    assert told(record).count("-9999") == 1


def test_flag_scale_units_and_point_registration(tmp_path):
    path = by_gdal(tmp_path / "t_200001.tif", dtype="int16", nodata=7)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets, file.units = [0.1], [3], ["degC"]
        file.update_tags(AREA_OR_POINT="Point")
    values = read(path).values
    np.testing.assert_allclose(values[0], np.where(VALUES == 7, np.nan, VALUES / 10 + 3)[::-1])
    with rasterio.open(path) as file:
        np.testing.assert_allclose(file.xy(0, 0), (values.lon[0], values.lat[-1]), atol=1e-6)
    assert values.attrs["units"] == "degC"


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        ("chirps-v2.0.1981.01.tif", "1981-01-01", "1981-02-01"),
        ("chirps-v3.0.2020.12.cog", "2020-12-01", "2021-01-01"),
        ("chirps-v2.0.1981.01.3.tif", "1981-01-21", "1981-02-01"),
        ("chirps-v2.0.1981.01.03.tif.gz", "1981-01-03", "1981-01-04"),
        ("chirps-v2.0.1981.120102.tiff", "1981-12-01", "1982-03-01"),
        ("chirps-v2.0.2019.1201.tiff.gz", "2019-12-01", "2020-02-01"),
        ("chirps-v2.0.1981.tif", "1981-01-01", "1982-01-01"),
        ("v2p0chirps198107.tif", "1981-07-01", "1981-08-01"),
        ("rain_1981_7.tif", "1981-07-01", "1981-08-01"),
        ("rain_07_1981.tif", "1981-07-01", "1981-08-01"),
        ("pluie_août_1981.tif", "1981-08-01", "1981-09-01"),
        ("rain_OND_1981.tif", "1981-10-01", "1982-01-01"),
    ],
)
def test_dates_in_names(name, start, end):
    periods = period_in_name(name, None)
    assert [str(day[0])[:10] for day in (periods.start, periods.end)] == [start, end]


def test_months_named_by_their_first_day(tmp_path):
    for day in ("19810101", "19810201"):
        by_gdal(tmp_path / f"rain{day}.tif")
    assert days(read(tmp_path / "*.tif"), "end") == ["1981-02-01", "1981-03-01"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("rain.tif", {}, "no clear date"),
        ("mean_1991-2020.tif", {}, "no clear date"),
        ("a.1981.01.tif", {"crs": "EPSG:32736"}, "map projection"),
        ("a.1981.01.tif", {"values": np.ones((2, 3, 3))}, "2 bands"),
        ("a.1981.01.tif", {"compress": "lerc"}, "LERC"),
    ],
)
def test_refusals(tmp_path, name, options, cause):
    with pytest.raises(DataError, match=cause):
        read(by_gdal(tmp_path / name, **options))


def test_gdal_reads_what_is_written(tmp_path):
    grid = monthly_grid(lat=[-1.0, -0.5, 0.0], lon=[300.0, 300.25, 300.75, 301.0])[:3].assign_attrs(units="°C & <more>")
    grid = grid.rename(time="category").assign_coords(category=["below", "normal", "above"])
    grid[1, 0, 0] = np.nan
    write_geotiff(grid, tmp_path / "out.tif")
    with rasterio.open(tmp_path / "out.tif") as file:
        assert (file.crs.to_epsg(), file.descriptions, file.units[0]) == (
            4326,
            ("below", "normal", "above"),
            "°C & <more>",
        )
        assert tuple(file.bounds) == (-60.125, -1.25, -58.875, 0.25)
        bands = file.read(masked=True).filled(np.nan)
    np.testing.assert_allclose(bands[:, ::-1][:, :, [0, 1, 3, 4]], grid, rtol=1e-6)
    assert np.isnan(bands[:, :, 2]).all()
    with pytest.raises(DataError, match="evenly spaced"):
        write_geotiff(grid.assign_coords(lat=[0, 1, 2.4]), tmp_path / "out.tif")


@given(rows=st.integers(1, 5), columns=st.integers(1, 5), step=st.sampled_from([0.05, 1 / 24, 2.5]))
def test_what_is_written_is_read_back(tmp_path_factory, rows, columns, step):
    grid = monthly_grid(lat=np.arange(rows) * step - 3, lon=np.arange(columns) * step - 1)[0].drop_vars("time")
    path = tmp_path_factory.getbasetemp() / "written.2000.01.tif"
    write_geotiff(grid, path)
    xr.testing.assert_allclose(read(path).values[0].drop_vars(["time", "end"]), grid, atol=1e-7)


@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, data):
    path = by_gdal(tmp_path_factory.mktemp("damaged") / "x.1981.01.tif", VALUES[:4, :4], compress="lzw")
    path.write_bytes(data.draw(damaged(path.read_bytes())))
    try:
        assert read(path).values.dims[0] == "time"
    except DataError as error:
        assert path.name in str(error)
