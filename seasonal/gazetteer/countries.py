"""Countries and provinces: which one holds a position, and what it is called. A country is known by its number."""

import json
from functools import cache, lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from seasonal.arrays import Array
from seasonal.gazetteer.layers import DATA_FOLDER, NOWHERE, features_at, stored_layer
from seasonal.spelling import without_accents

# A station on an islet, or the centre of a coastal grid cell, may lie this many degrees from the coast that is stored.
_REACH = 1.0
# Islands further than this many degrees from the rest are not part of a country's main body.
_STRAIT = 6.0


@cache
def _table(name: str) -> list[Any]:
    return json.loads((DATA_FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def _flat(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float).ravel()


def countries_at(lat: ArrayLike, lon: ArrayLike) -> Array:
    """The country of each position, `(point,)`; -1 far out at sea, and where the position is unknown."""
    return features_at("countries", _flat(lat), _flat(lon), _REACH)


def provinces_at(lat: ArrayLike, lon: ArrayLike) -> Array:
    """The name of the province of each position, `(point,)`; empty where there is none."""
    found = features_at("named_provinces", _flat(lat), _flat(lon), _REACH)
    return np.where(found == NOWHERE, "", np.array(_table("named_provinces"), dtype=object)[found])


def country_name(country: int, language: str = "en") -> str:
    """As it stands in a list or a table, with no article."""
    entry = _table("countries")[country]
    if language == "en" or not entry["code"]:
        return entry["name"]
    from babel import Locale, localedata

    names = Locale.parse(language).territories if localedata.exists(language) else {}
    return str(names.get(entry["code"], entry["name"]))


def plain_name(name: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(letter for letter in without_accents(name.casefold()) if letter.isalnum())


def known_names() -> list[str]:
    return [name for entry in _table("countries") for name in entry["names"] if not name.isupper()]


@cache
def _numbers() -> dict[str, int]:
    """A name that two countries share goes to the one that lists it earlier."""
    ranked = [
        (rank, number, plain_name(name))
        for number, entry in enumerate(_table("countries"))
        for rank, name in enumerate([*entry["names"], entry["name"]])
    ]
    return {name: number for _, number, name in sorted(ranked, reverse=True)}


def find_country(name: str) -> int | None:
    """By its name in English, French, Spanish or Portuguese, or its three-letter code."""
    return _numbers().get(plain_name(name))


@lru_cache(maxsize=64)
def outline_of(country: int) -> shapely.Geometry:
    """A country's land. Longitudes run on past 180 where it crosses the date line."""
    parts, owners = stored_layer("countries")
    return shapely.make_valid(shapely.multipolygons(parts[owners == country]), method="structure", keep_collapsed=False)


def country_outline(name: str) -> shapely.Geometry | None:
    """The land of the country that goes by this name, if any does."""
    country = find_country(name)
    return None if country is None else outline_of(country)


@cache
def main_body(country: int) -> tuple[Array, Array]:
    """The box (west, south, east, north) and the centre (lon, lat) of a country without its far territories."""
    parts, owners = stored_layer("countries")
    parts = parts[owners == country]
    area, boxes = shapely.area(parts), shapely.envelope(parts)
    large, body = area >= 0.01 * area.max(), area == area.max()
    while (
        grown := large & shapely.dwithin(boxes, shapely.box(*shapely.total_bounds(parts[body])), _STRAIT)
    ).sum() > body.sum():
        body = grown
    return shapely.total_bounds(parts[body]), shapely.get_coordinates(shapely.multipolygons(parts[body]).centroid)[0]


def local_country(name: str, language: str) -> str:
    """A country's English name in another language. Any other name stays as it is."""
    country = find_country(name)
    return country_name(country, language) if country is not None and country_name(country) == name else name
