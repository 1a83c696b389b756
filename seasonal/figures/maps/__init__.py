"""Maps. `draw_field` and `add_map` draw inside any figure; the rest make a whole sheet with its title and key."""

from seasonal.figures.maps.axes import MapAxes, Reading, map_of
from seasonal.figures.maps.extent import WORLD, Extent
from seasonal.figures.maps.field import add_colour_bar, add_map, draw_domain, draw_field
from seasonal.figures.maps.forecast import KINDS, forecast_kinds, forecast_map
from seasonal.figures.maps.ground import Ground, load_ground
from seasonal.figures.maps.products import Remarks, tercile_map, value_map
from seasonal.figures.maps.scales import CORRELATION, Scale, diverging, sequential, two_sided
from seasonal.figures.maps.sheet import Heading
from seasonal.figures.maps.sites import can_map
from seasonal.figures.maps.skill import score_scale, skill_map, skill_scores
from seasonal.figures.maps.style import STYLES, load_style
from seasonal.figures.maps.wording import Subject

__all__ = [
    "CORRELATION",
    "KINDS",
    "STYLES",
    "WORLD",
    "Extent",
    "Ground",
    "Heading",
    "MapAxes",
    "Reading",
    "Remarks",
    "Scale",
    "Subject",
    "add_colour_bar",
    "add_map",
    "can_map",
    "diverging",
    "draw_domain",
    "draw_field",
    "forecast_kinds",
    "forecast_map",
    "load_ground",
    "load_style",
    "map_of",
    "score_scale",
    "sequential",
    "skill_map",
    "skill_scores",
    "tercile_map",
    "two_sided",
    "value_map",
]
