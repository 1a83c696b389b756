import numpy as np
import pytest
import xarray as xr

from seasonal.errors import DataError
from seasonal.prepare.collocation import collocate
from seasonal.prepare.points import Points
from tests.prepare.made_up import points_at


def field(lon=range(0, 360, 10)):
    coords = {"lat": np.arange(-20.0, 21, 10), "lon": np.array(lon, float)}
    return xr.DataArray(np.random.default_rng(0).normal(size=(5, len(lon))), coords, ("lat", "lon"))


def at(array, lat, lon, how):
    points = Points(array.notnull())
    index, weight = collocate(points, points_at(lat, lon), how)
    np.testing.assert_allclose(weight.sum(1), 1)
    return (points.flatten(array)[index] * weight).sum(1)


@pytest.mark.parametrize(("how", "method"), [("nearest", "nearest"), ("bilinear", "linear")])
def test_agrees_with_xarray_across_the_seam_in_either_convention(how, method):
    lat, lon = [-17.0, 3.0, 12.5, 20.0], [-4.0, 33.0, 178.0, -177.0]
    wrapped = xr.concat([field(), field().isel(lon=[0]).assign_coords(lon=[360.0])], "lon")
    expected = wrapped.interp(lat=xr.DataArray(lat), lon=xr.DataArray(lon) % 360, method=method)
    for array in (field(), field().assign_coords(lon=(field().lon + 180) % 360 - 180).sortby("lon")):
        np.testing.assert_allclose(at(array, lat, lon, how), expected)


def test_corners_without_data_are_passed_over():
    array = field(range(0, 60, 10))
    array.loc[10] = np.nan
    array.loc[:, 30:40] = np.nan
    expected = [array.sel(lat=0, lon=[0, 10]).mean(), array.sel(lat=0, lon=20)]
    np.testing.assert_allclose(at(array, [4.0, 1.0], [5.0, 33.0], "bilinear"), expected)


def test_stations_match_by_id_and_then_by_distance():
    predictor = points_at([0.0, 1.0, 2.0], [0.0, 0.0, 0.0], ["A", "B", "C"])
    predictand = points_at([np.nan, 0.9, 0.0], [np.nan, 0.0, 0.0], ["C", "New", "B"])
    assert collocate(predictor, predictand, "bilinear")[0].ravel().tolist() == [2, 1, 1]


def test_a_single_series_serves_every_point():
    series = Points(xr.DataArray([True], {"index": ["nino"]}, ("index",)))
    assert collocate(series, points_at([np.nan, 1.0], [np.nan, 2.0]), "nearest")[0].tolist() == [[0], [0]]


def test_far_or_unplaced_points_are_refused():
    with pytest.raises(DataError, match=r"no data near 1 station \(P1\)"):
        at(field(range(0, 40, 10)), [0.0, 0.0], [5.0, 120.0], "nearest")
    with pytest.raises(DataError, match="predictand has no latitudes"):
        at(field(), [np.nan], [np.nan], "bilinear")
