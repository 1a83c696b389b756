"""Maps. `draw_field` and `add_map` draw inside any figure; the rest make a whole layout with its title and key."""

from seasonal.figures.maps.axes import MapAxes, MapReadout, map_of
from seasonal.figures.maps.context import MapContext, load_context
from seasonal.figures.maps.extent import WORLD, Extent
from seasonal.figures.maps.field import add_colour_bar, add_map, draw_domain, draw_field
from seasonal.figures.maps.forecast import KINDS, forecast_kinds, forecast_map
from seasonal.figures.maps.geometry import can_map
from seasonal.figures.maps.layout import Heading
from seasonal.figures.maps.products import Remarks, tercile_map, value_map
from seasonal.figures.maps.scales import CORRELATION, Scale, diverging, sequential, two_sided
from seasonal.figures.maps.skill import score_scale, skill_map, skill_scores
from seasonal.figures.maps.style import STYLES, load_style
from seasonal.figures.maps.titles import Subject

__all__ = [
    "CORRELATION",
    "KINDS",
    "STYLES",
    "WORLD",
    "Extent",
    "Heading",
    "MapAxes",
    "MapContext",
    "MapReadout",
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
    "load_context",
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
