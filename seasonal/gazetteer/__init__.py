"""Names for parts of the Earth, from the bundled Natural Earth polygons. Nothing is downloaded."""

from seasonal.gazetteer.countries import countries_at, country_name, country_outline, outline_of, provinces_at
from seasonal.gazetteer.describing import describe, place_names
from seasonal.gazetteer.names import in_words, localised
from seasonal.gazetteer.regions import Region, named_parts, named_regions

__all__ = [
    "Region",
    "countries_at",
    "country_name",
    "country_outline",
    "describe",
    "in_words",
    "localised",
    "named_parts",
    "named_regions",
    "outline_of",
    "place_names",
    "provinces_at",
]
