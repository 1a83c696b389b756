import json
import zipfile

import numpy as np
import pyproj
import pytest
import shapefile
import shapely
from hypothesis import given
from hypothesis import strategies as st

from seasonal.errors import DataError
from seasonal.formats.polygons import read_polygons, write_geojson
from tests.formats.samples import damaged, told

WEST, EAST = shapely.box(30, 0, 31, 1), shapely.box(31, 0, 33, 1)


def geojson(folder, shapes, properties):
    write_geojson(folder / "zones.geojson", shapes, properties)
    return folder / "zones.geojson"


def shapefile_of(folder, shapes, encoding="utf-8"):
    with shapefile.Writer(str(folder / "zones"), encoding=encoding) as writer:
        writer.field("ID", "N")
        writer.field("NOM", "C")
        for number, (shape, name) in enumerate(zip(shapes, ["Ségou", "Gao"], strict=True)):
            writer.shape(shape.__geo_interface__)
            writer.record(number, name)
    return folder / "zones.shp"


@given(
    names=st.lists(
        st.text(min_size=1).map(lambda text: f"<{text}>".replace("\ufeff", "")), min_size=2, max_size=2, unique=True
    )
)
def test_what_is_written_is_read_back(tmp_path_factory, names):
    shapes = [WEST - shapely.box(30.2, 0.2, 30.4, 0.4), EAST | shapely.box(40, 0, 41, 1)]
    properties = [{"name": name, "share": share} for name, share in zip(names, np.array([0.5, np.nan]), strict=True)]
    zones = read_polygons(geojson(tmp_path_factory.getbasetemp(), shapes, properties))
    assert zones.names == tuple(names)
    assert shapely.equals(zones.shapes, shapes).all()
    assert [own["share"] for own in zones.properties] == [0.5, None]


def test_names(tmp_path):
    path = geojson(tmp_path, [WEST, EAST], [{"ID": 4.0, "class": "wet"}, {"ID": 7.0, "class": "wet"}])
    assert read_polygons(path).names == ("4", "7")
    joined = read_polygons(path, "Class")
    assert (joined.names, joined.shapes[0].area, joined.properties) == (("wet",), 3, ({"ID": None, "class": "wet"},))
    with pytest.raises(DataError, match="Did you mean 'class'"):
        read_polygons(path, "clas")
    assert read_polygons(geojson(tmp_path, [WEST, EAST], [{}, {}])).names == ("1", "2")


def test_crossed_outlines_are_mended_and_lines_kept_on_request(tmp_path):
    bow_tie, line = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), shapely.LineString([(0, 0), (1, 1)])
    path = geojson(tmp_path, [bow_tie, line, None], [{}] * 3)
    zones = read_polygons(path)
    assert [(shape.is_valid, shape.area) for shape in zones.shapes] == [(True, 2)]
    assert "left out: 2, 3" in told(zones)
    assert read_polygons(path, lines=True).shapes[1] == line


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_shapefiles_loose_and_zipped(tmp_path, encoding):
    path = shapefile_of(tmp_path, [WEST, EAST], encoding)
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for part in tmp_path.glob("zones.*"):
            archive.write(part, f"folder/{part.name.upper()}")
        archive.writestr("__MACOSX/folder/._zones.shp", "")
    for zones in map(read_polygons, (path, path.with_suffix(".dbf"), tmp_path / "all.zip")):
        assert zones.names == ("Ségou", "Gao")
        assert shapely.equals(zones.shapes, [WEST, EAST]).all()


def test_projected_coordinates(tmp_path):
    # On the equator, easting 500 km is the central meridian of the UTM zone: 33°E for zone 36.
    path = shapefile_of(tmp_path, [shapely.box(400e3, 0, 500e3, 1e5), shapely.box(500e3, 0, 600e3, 1e5)])
    with pytest.raises(DataError, match=r"\.prj"):
        read_polygons(path)
    path.with_suffix(".prj").write_text(pyproj.CRS("EPSG:32636").to_wkt("WKT1_ESRI"))
    np.testing.assert_allclose(read_polygons(path).shapes[1].bounds, (33, 0, 33.9, 0.9), atol=0.01)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"type": "FeatureCollection",\n"features": [', "line 2"),
        ('{"type": "Topology"}', "TopoJSON"),
        ('{"type": "Point", "coordinates": [1, 2]}', "no polygons"),
        ('{"type": "Polygon", "coordinates": [[[1, 2]]]}', "feature 1"),
        (json.dumps(shapely.box(10, 120, 11, 121).__geo_interface__), "latitude comes before longitude"),
        ("station,lat,lon", "neither GeoJSON nor a shapefile"),
    ],
)
def test_refusals(tmp_path, content, cause):
    (tmp_path / "zones.json").write_text(content)
    with pytest.raises(DataError, match=cause):
        read_polygons(tmp_path / "zones.json")


@pytest.mark.parametrize("suffix", [".geojson", ".shp", ".dbf"])
@given(data=st.data())
def test_a_damaged_file_is_read_or_refused(tmp_path_factory, suffix, data):
    folder = tmp_path_factory.mktemp("damaged")
    geojson(folder, [WEST], [{"name": "West"}])
    path = shapefile_of(folder, [WEST, EAST]).with_suffix(suffix)
    path.write_bytes(data.draw(damaged(path.read_bytes())))
    try:
        assert shapely.is_valid(read_polygons(path).shapes).all()
    except DataError as error:
        assert "zones" in str(error)
