import json

import numpy as np
import pytest
import shapely
import xarray as xr

from seasonal.figures.canvas import to_bytes
from seasonal.figures.maps import Heading, load_context, load_style, map_of, tercile_map
from seasonal.project.maps import Maps
from tests.figures.known import DRY, FLAT, WET, Picture, odds, stations, words

HEADING = Heading("Outlook")
STYLE = load_style()
BROWN, TEAL = STYLE.rainfall.below[-1], STYLE.rainfall.above[2]


@pytest.mark.parametrize("east", [-179.0, 181.0])
def test_stations_across_the_date_line_are_neighbours(east):
    picture = Picture(
        tercile_map(odds(stations(["Nadi", "Lakeba"], [177.4, east], [-17.8, -18.2]), [DRY, WET]), HEADING)
    )
    assert picture.map.get_extent().width < 6
    assert (picture.colour(177.4, -17.8), picture.colour(-179, -18.2)) == (BROWN, TEAL)


def test_clipping_keeps_a_station_on_a_far_island_in_view():
    points = stations(["Cape Town", "Durban", "Marion"], [18.6, 31, 37.75], [-34, -29.9, -46.9])
    figure = tercile_map(odds(points, [DRY, DRY, WET]), HEADING, context=load_context(Maps(clip="South Africa")))
    assert Picture(figure).colour(37.75, -46.9) == TEAL


def test_zones_are_filled_with_their_holes_and_across_the_date_line():
    ring = shapely.box(170, -20, 176, -14).difference(shapely.box(171, -19, 172.5, -17.5))
    shapes = {"west": ring, "east": shapely.Polygon([(177, -15.5), (-177, -15.5), (-177, -13), (177, -13)])}
    zones = xr.DataArray(np.zeros(3), {"zone": ["west", "east", "shapeless"]})
    figure = tercile_map(odds(zones, [DRY, WET, WET]), HEADING, shapes=shapes)
    picture = Picture(figure)
    assert [picture.colour(*at) for at in ((175.5, -19.5), (-177.5, -15), (171.7, -18.2))] == [
        BROWN,
        TEAL,
        STYLE.base.sea,
    ]
    assert "for lack of a position: shapeless" in words(figure)


@pytest.mark.parametrize(("count", "bars"), [(1, "from the top"), (49, "from the left"), (2025, None)])
def test_bars_and_names_give_way_as_stations_crowd(count, bars):
    lon, lat = np.indices((int(count**0.5),) * 2).reshape(2, -1) * 10 / count**0.5
    points = stations([f"S{number}" for number in range(count)], 20 + lon, lat - 20)
    figure = tercile_map(odds(points, [WET] * count), HEADING)
    assert Picture(figure).colours(20, -20, reach=1)[0] == TEAL
    assert (bars in words(figure) and "S0" in words(figure)) if bars else "Bars" not in words(figure)


def test_a_chart_stands_in_where_there_are_no_positions():
    figure = tercile_map(odds(stations(["a", "b"], [np.nan] * 2, [np.nan] * 2), [DRY, FLAT]), HEADING)
    assert map_of(figure) is None
    assert [bar.get_width() for bar in figure.axes[0].patches] == [75, 34, 20, 33, 5, 33]


@pytest.mark.parametrize("lon", [[25, 30], [np.nan, np.nan]])
def test_users_text_stays_text(lon):
    points = stations([r"$\nonsense$", "<b>\x07"], lon, [-15, -15])
    svg = to_bytes(tercile_map(odds(points, [DRY, WET]), Heading("$x^$", service="$_$")), "svg").decode()
    assert "DejaVuSans-24" in svg and "Oblique" not in svg and "<b>" not in svg


def test_own_boundaries_replace_the_built_in_ones_and_can_clip(tmp_path):
    feature = {
        "type": "Feature",
        "properties": {"name": "Zambia"},
        "geometry": shapely.box(23, -19, 28, -14).__geo_interface__,
    }
    (tmp_path / "own.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    context = load_context(Maps(boundaries="own.geojson", clip="Zambia", bars="never"), tmp_path.joinpath)
    points = stations(["in", "also in", "out"], [24, 27, 31], [-15, -18.5, -13])
    figure = tercile_map(odds(points, [DRY, WET, WET]), HEADING, context=context)
    picture = Picture(figure)
    assert len(picture.colours(23, -16)) > 1
    # The Caprivi Strip's border with Angola runs here.
    assert len(picture.colours(23.6, -17.58, reach=6)) == 1
    assert "Natural Earth" not in words(figure) and " out" not in words(figure)
