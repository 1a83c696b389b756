import numpy as np
import pytest
from pyproj import Geod

from seasonal import geo


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ([336, 358, 1, 58], [-24, -2, 1, 58]),
        ([170, 179, -179, -170], [170, 179, 181, 190]),
        ([-20, 0, 40], [-20, 0, 40]),
        ([200, 220, np.nan], [200, 220, np.nan]),
        (range(0, 360, 30), range(0, 360, 30)),
        (range(-180, 180, 30), range(-180, 180, 30)),
    ],
)
def test_no_seam_splits_a_region(given, expected):
    np.testing.assert_array_equal(geo.unbroken(np.array(given, float)), expected)


def test_longitudes_wrap_into_any_turn():
    assert geo.wrap([190, -190, 180, 35]).tolist() == [-170, 170, -180, 35]
    assert geo.wrap(-10, 100) == 350
    assert geo.western_edge([175, -170, 160]) == 160


def test_cell_edges_follow_an_uneven_grid():
    assert geo.cell_edges(np.array([0, 1, 3]), 9).tolist() == [-0.5, 0.5, 2, 4]
    assert geo.cell_edges(np.array([5]), 2).tolist() == [4, 6]


def test_distances_equal_pyprojs_on_a_sphere():
    lat, lon = np.random.default_rng(0).uniform([[-90], [-360]], [[90], [360]], (2, 40))
    metres = Geod(a=6371e3, f=0).inv(lon[:20], lat[:20], lon[20:], lat[20:])[2]
    np.testing.assert_allclose(geo.distance_km(lat[:20], lon[:20], lat[20:], lon[20:]), metres / 1000)
