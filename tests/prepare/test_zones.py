import json
import pickle

import numpy as np
import pytest
import shapely

from seasonal.errors import InputError
from seasonal.prepare.zones.clustering import varimax
from tests.prepare.made_up import by_pandas, grid, months, prepared, rain, said, stations

LISTS = {"North": ["S0", "S1", "S2"], "South": ["S3", "S4"]}
TOTALS = by_pandas(rain(), 12, 3).dropna()


def banded(count=18):
    """Three bands of latitude, each with a signal of its own."""
    rng = np.random.default_rng(4)
    signals = rng.normal(size=(420, 3))[:, np.arange(count) * 3 // count]
    return 200 + 30 * signals + rng.normal(0, 15, (420, count))


def write_boxes(folder, **boxes):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shapely.box(*box).__geo_interface__}
        for name, box in boxes.items()
    ]
    (folder / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return {"file": "zones.geojson"}


def test_the_standardised_index_is_equation_7_1_learnt_from_the_training_rows():
    weights = {"S0": 2, "S1": 1, "S2": 1, "S3": 1, "S4": 3}
    inputs = prepared(zones={"stations": LISTS, "index": "standardised", "weights": weights})
    for_fold = pickle.loads(pickle.dumps(inputs.predictand_for_fold))
    for rows, values in ((np.arange(34), inputs.predictand.values), (np.arange(20), for_fold(np.arange(20)))):
        z = (TOTALS - TOTALS.iloc[rows].mean()) / TOTALS.iloc[rows].std()
        np.testing.assert_allclose(values.T, [(2 * z[0] + z[1] + z[2]) / 4, (z[3] + 3 * z[4]) / 4])
    assert not inputs.zero_bound and inputs.regions.indexed and "(S5)" in said(inputs, "warning")
    points = inputs.predictand.points
    assert shapely.contains_xy(inputs.regions.shapes, points.coordinate("lon"), points.coordinate("lat")).all()


@pytest.mark.parametrize("index", ["standardised", "mean"])
def test_withheld_years_do_not_reach_the_training_years(index):
    y = rain()
    y.loc["1985-01-01", "S1"] = np.nan
    other = y.copy()
    other.loc["2005-06-01":] *= 3
    first, second = (prepared(y=one, zones={"index": index}).predictand_for_fold(np.arange(20)) for one in (y, other))
    np.testing.assert_array_equal(first[:20], second[:20])


def test_a_missing_wet_station_does_not_make_a_dry_year():
    y = rain()
    y[:, 0] += 500
    y.loc["1990-01-01", "S0"] = np.nan
    totals = by_pandas(y, 12, 3).loc[:2014]
    expected = (totals - totals.mean()).mean(axis=1) + totals.mean().mean()
    np.testing.assert_allclose(prepared(y=y, zones={"index": "mean"}).predictand.values[:, 0], expected)


def test_without_an_index_the_predictand_stays():
    inputs = prepared(zones={"stations": LISTS})
    np.testing.assert_allclose(inputs.predictand.values, TOTALS)
    np.testing.assert_allclose(inputs.regions.weights, [[1 / 3] * 3 + [0] * 3, [0, 0, 0, 0.5, 0.5, 0]])
    assert inputs.predictand_for_fold is None and inputs.regions.members["South"] == ("S3", "S4")


def test_polygons_over_a_grid_use_area_weights_in_either_convention(tmp_path):
    y = grid(banded(12).reshape(420, 3, 4), months(), [0, 30, 60], [320, 330, 340, 350], "rain", "mm")
    zones = write_boxes(tmp_path, West=(-45, -5, -25, 65), Small=(-12, 31, -11, 32), Far=(100, 0, 110, 5))
    inputs = prepared(y=y, folder=tmp_path, zones={**zones, "index": "mean"})
    west = y.sel(lon=[320, 330]).weighted(np.cos(np.deg2rad(y.lat))).mean(("lat", "lon"))
    expected = [by_pandas(series, 12, 3).dropna()[0] for series in (west, y.sel(lat=30, lon=350))]
    np.testing.assert_allclose(inputs.predictand.values.T, expected)
    assert inputs.regions.names == ("West", "Small") and "Far" in said(inputs, "warning")


def test_area_weights_of_stations_are_thiessens(tmp_path):
    y = stations(rain(3).values, months(), lat=np.zeros(3), lon=np.array([1.0, 2.0, 8.0]))
    zones = {**write_boxes(tmp_path, All=(0, -1, 10, 1)), "weighting": "area"}
    np.testing.assert_allclose(prepared(y=y, folder=tmp_path, zones=zones).regions.weights, [[0.15, 0.35, 0.5]])


@pytest.mark.parametrize("method", ["cluster", "rotated-pcs"])
def test_drawn_zones_find_planted_bands_in_any_order(method):
    y = stations(banded(), months())
    for order in (np.arange(18), np.random.default_rng(0).permutation(18)):
        inputs = prepared(y=y.isel(station=order), zones={"method": method, "count": 3})
        regions = inputs.regions
        for zone, (name, shape) in enumerate(zip(regions.names, regions.shapes, strict=True)):
            assert set(regions.members[name]) == {f"S{6 * zone + number}" for number in range(6)}
            assert (
                shapely.contains_xy(shape, y.lon.values, y.lat.values).tolist() == (np.arange(18) // 6 == zone).tolist()
            )
        assert "drawn once" in said(inputs)


def test_drawn_zones_on_a_grid_are_its_cells():
    y = grid(banded().reshape(420, 6, 3), months(), range(6), [359, 0, 1], "rain", "mm")
    shapes = prepared(y=y, zones={"method": "cluster", "count": 3}).regions.shapes
    assert [shape.bounds for shape in shapes] == [(-1.5, south, 1.5, south + 2) for south in (3.5, 1.5, -0.5)]


def test_varimax_agrees_with_statsmodels():
    from statsmodels.multivariate.factor_rotation import rotate_factors

    loadings = np.random.default_rng(2).normal(size=(12, 3))
    expected = rotate_factors(loadings, "varimax", tol=1e-8)[0]
    np.testing.assert_allclose(np.sort(abs(varimax(loadings))), np.sort(abs(expected)), atol=1e-4)


@pytest.mark.parametrize(
    ("zones", "key"),
    [
        ({"stations": {"A": ["S9"]}}, "stations"),
        ({"method": "cluster", "count": 7}, "count"),
        ({"weights": {"S0": 1}}, "weights"),
    ],
)
def test_faults_name_their_setting(zones, key):
    with pytest.raises(InputError) as caught:
        prepared(zones=zones)
    assert caught.value.key == ("zones", key)
