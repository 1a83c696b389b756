"""Maps. `draw_field` and `add_map` draw inside any figure; the rest make a whole sheet with its title and key."""

from seasonal.figures.maps.axes import MapAxes, Reading, map_of
from seasonal.figures.maps.extent import WORLD, Extent
from seasonal.figures.maps.field import add_colour_bar, add_map, draw_domain, draw_field
from seasonal.figures.maps.ground import Ground, load_ground
from seasonal.figures.maps.scales import CORRELATION, Scale, diverging, sequential, two_sided
from seasonal.figures.maps.sites import can_map
from seasonal.figures.maps.style import STYLES, load_style

__all__ = [
    "CORRELATION",
    "STYLES",
    "WORLD",
    "Extent",
    "Ground",
    "MapAxes",
    "Reading",
    "Scale",
    "add_colour_bar",
    "add_map",
    "can_map",
    "diverging",
    "draw_domain",
    "draw_field",
    "load_ground",
    "load_style",
    "map_of",
    "sequential",
    "two_sided",
]
