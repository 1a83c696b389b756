import numpy as np
import pytest
import shapely
from scipy.interpolate import RegularGridInterpolator

from seasonal.figures.maps import forecast_map, load_style
from seasonal.gazetteer import country_outline
from seasonal.outlook.surface import between_cells, between_stations
from seasonal.project.maps import Maps
from tests.figures.known import Picture, grid, known_results, stations, words

STYLE = load_style()
BARE = {"provinces": "never", "names": "never", "lakes": False}


@pytest.fixture(scope="module")
def zimbabwe(tmp_path_factory):
    """A station at each whole degree: dry in the west, wet in the east, and no skill at 30°E 21°S."""
    lon, lat = (axis.ravel() for axis in np.meshgrid(np.arange(26.0, 33), np.arange(-22.0, -15)))
    kept = shapely.contains_xy(country_outline("Zimbabwe"), lon, lat)
    sites = stations([f"S{number}" for number in range(kept.sum())], lon[kept], lat[kept])
    rpss = sites + np.where((sites.lon == 30) & (sites.lat == -21), -0.1, 0.2)
    return known_results(tmp_path_factory.mktemp("results"), sites + np.where(sites.lon < 29.5, -2, 2), rpss=rpss)


def test_the_land_between_stations_is_filled_up_to_the_border(zimbabwe):
    figure = forecast_map(zimbabwe, options=Maps(**BARE))
    picture = Picture(figure)
    assert picture.colour(27.5, -18.5) == STYLE.rainfall.below[-1]
    assert picture.colour(31.5, -18.5) == STYLE.rainfall.above[-1]
    assert picture.colour(30.2, -21.2) == STYLE.looks.no_skill.colour
    assert picture.colour(26.5, -20.3) == STYLE.base.land  # Botswana, within reach of the stations
    assert "interpolated" in words(figure)


def test_filling_can_be_turned_off(zimbabwe):
    figure = forecast_map(zimbabwe, options=Maps(fill="never", **BARE))
    assert Picture(figure).colour(27.5, -18.5) not in STYLE.rainfall.below and "interpolated" not in words(figure)


def test_contours_pass_through_the_classes_between_two_cells_and_fill_no_gap(tmp_path):
    cells = grid(np.arange(22.0, 32, 2), np.arange(-20.0, -10, 2))
    shift = (cells + np.where(cells.lon < 25, -2, 2)).where((cells.lon != 28) | (cells.lat != -16))
    results = known_results(tmp_path, shift)
    blocks, smooth = (Picture(forecast_map(results, options=Maps(smooth=on, **BARE))) for on in (False, True))
    assert blocks.colour(24.8, -15) == smooth.colour(23, -15) == STYLE.rainfall.below[-1]
    assert smooth.colour(24.8, -15) in STYLE.rainfall.below[:-1]
    assert smooth.colour(28, -16) == STYLE.base.land


def test_the_surface_keeps_the_stations_values_and_their_range_and_ends():
    rng = np.random.default_rng(0)
    mesh_lat, mesh_lon = np.arange(-10, 10, 0.25), np.arange(170, 190, 0.25)
    nodes = rng.choice(40 * 40, 30, replace=False)
    rows, columns = 20 + nodes // 40, 20 + nodes % 40
    lat, lon, values = mesh_lat[rows], (mesh_lon[columns] + 180) % 360 - 180, rng.normal(size=30)
    used = np.ones(30, bool)
    field = between_stations(lat, lon, used, mesh_lat, mesh_lon, 200).mean(values, used).reshape(80, 80)
    assert field[rows, columns] == pytest.approx(values, abs=1e-6)
    assert values.min() <= np.nanmin(field) and np.nanmax(field) <= values.max()
    assert np.isnan(field[:10]).all()


def test_the_surface_of_a_grid_is_bilinear():
    values, mesh = np.random.default_rng(0).normal(size=(4, 5)), np.linspace(0.5, 3.5, 17)
    surface = between_cells(np.arange(5.0), np.arange(6.0), np.arange(20).reshape(4, 5), mesh, mesh + 1)
    oracle = RegularGridInterpolator((np.arange(4) + 0.5, np.arange(5) + 0.5), values)
    expected = oracle(tuple(np.meshgrid(mesh, mesh + 1, indexing="ij")))
    assert surface.mean(values.ravel(), np.ones(20, bool)) == pytest.approx(expected.ravel())
