from concurrent.futures import ThreadPoolExecutor

import matplotlib
import numpy as np
import pytest
import shapely

from seasonal.figures.canvas import new_figure, to_bytes
from seasonal.figures.maps import Extent, Scale, add_map, basemap, draw_domain, draw_field, load_style
from seasonal.project.domain import Domain
from tests.figures.known import Picture, grid, stations

BLUE, RED = "#0000ff", "#ff0000"
SIGN = Scale((-0.5, 0.5), (BLUE, "#ffffff", RED))
BASE = load_style().base


def drawn(field, **options):
    figure = new_figure(5, 4)
    draw_field(figure, field, scale=SIGN, **options)
    return Picture(figure)


@pytest.mark.parametrize(
    ("lon", "west", "east"),
    [
        (np.arange(150.0, 220, 5), 170, -170),
        (np.r_[-180.0:-140:5, 150:180:5], 170, -170),
        (np.r_[0.0:10:5, 330:360:5], -20, 5),
        (np.arange(0.0, 360, 10), 170, -170),
    ],
)
def test_a_grid_is_right_in_any_convention_and_either_order_of_latitudes(lon, west, east):
    field = grid(lon, np.arange(10.0, -40, -10))
    field = field + 1.0 * ((field.lon - east) % 360 == 0) * (field.lat == -30) - 1.0 * ((field.lon - west) % 360 == 0)
    picture = drawn(field)
    assert [picture.colour(*at) for at in ((west, -10), (east, -30), (east, -10))] == [BLUE, RED, "#ffffff"]
    assert picture.map.get_extent().width == pytest.approx(len(lon) * (10 if len(lon) == 36 else 5))


def test_a_mid_latitude_continent_is_drawn_with_true_areas():
    field = grid(np.arange(235.0, 295, 2), np.arange(25.0, 51, 2))
    picture = drawn(field + np.sign(field.lon - 260))
    assert (picture.colour(-108, 43), picture.colour(-93, 38)) == (BLUE, RED)

    def drawn_area(lat):
        return shapely.Polygon(
            [picture.map.pixel(-100 + x, lat + y) for x, y in ((0, -1), (2, -1), (2, 1), (0, 1))]
        ).area

    assert drawn_area(48) / drawn_area(28) == pytest.approx(np.cos(np.radians(48)) / np.cos(np.radians(28)), rel=0.01)
    assert picture.map.lonlat(*picture.map.pixel(-93, 38)) == pytest.approx((-93, 38))


def test_land_data_stop_at_the_coast():
    picture = drawn(grid(np.arange(31.0, 44, 2), np.arange(-5.0, 6, 2)) + 1)
    assert (picture.colour(38, -2), picture.colour(42.5, -4.5)) == (RED, BASE.sea)


@pytest.mark.parametrize("value", [np.nan, 0.0, 7.0, 1e-9])
def test_one_cell_of_any_value_can_be_drawn(value):
    figure = new_figure(3, 3)
    draw_field(figure, grid([27.0], [-14.0]) + value)
    assert (Picture(figure).colour(27.1, -14.1) == BASE.land) == bool(np.isnan(value))


def test_the_pointer_finds_a_station():
    axes = drawn(stations(["a", "b"], [179, -179], [-17, -18]) + np.array([3, 4])).map
    x, y = axes.pixel(181, -18)
    reading = axes.reading(x + 3, y)
    assert (reading.place.name, reading.value) == ("b", 4)
    assert axes.reading(x + 60, y + 60) is None


def test_the_base_map_follows_pan_and_zoom():
    figure = new_figure(5, 4, layout="none")
    axes = add_map(figure, Domain(west=100, east=-100, south=-50, north=30))
    before = axes.pixel(178, -17.8)
    axes.zoom(40, about=(178, -17.8))
    assert axes.pixel(178, -17.8)[0] == pytest.approx(before[0])
    axes.pan(25, 0)
    assert axes.pixel(178, -17.8)[0] == pytest.approx(before[0] + 25)
    picture = Picture(figure)
    assert (picture.colour(177.7, -17.75), picture.colour(179.5, -18.2)) == (BASE.land, BASE.sea)
    draw_domain(axes, Domain(west=179, east=-170, south=-30, north=0))
    assert Picture(figure).colour(179.5, -18.2) != BASE.sea


def test_land_is_where_it_should_be():
    places = {"Abyei": (28.4, 9.7), "Mahé": (55.46, -4.66), "Taveuni": (-179.95, -16.82), "Caspian": (51, 42)}
    found = {name: bool(basemap.on_land(*np.array([position]).T)[0]) for name, position in places.items()}
    assert found == {"Abyei": True, "Mahé": True, "Taveuni": True, "Caspian": False}
    assert Extent.around_shapes(np.array([basemap.country("FJI")])).width < 10


def test_threads_draw_the_same_picture_and_leave_matplotlib_alone():
    def draw(_):
        figure = new_figure(3, 3)
        draw_field(figure, grid([25.0, 27.0], [-14.0, -12.0]) + 1, title="A field")
        return to_bytes(figure, dpi=60)

    before = dict(dict.items(matplotlib.rcParams))
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(draw, range(3)))) == 1
    assert dict(dict.items(matplotlib.rcParams)) == before
