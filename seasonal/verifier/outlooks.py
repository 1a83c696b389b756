"""Outlooks drawn as zones: polygons that carry three probabilities, or a class that stands for them."""

import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import InputError, ProjectError, suggestion
from seasonal.findings import listing
from seasonal.formats.assembly import as_fractions
from seasonal.formats.netcdf.categories import category_number
from seasonal.formats.polygons import read_polygons
from seasonal.formats.tables import parse_number
from seasonal.formats.tables.vocabulary import fold
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.points import Points
from seasonal.seasons import Season
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.options import VerifyOptions

# The four classes of the Southern African outlook forum, from below normal to above normal.
_SARCOF = ("1=40/35/25", "2=35/40/25", "3=25/40/35", "4=25/35/40")
# French, Spanish and Portuguese. "Normal" comes last, since it is also part of the others' names.
_TRANSLATIONS = {
    r"bajo|abaixo|inferi|dessous|deficit": "below",
    r"sobre|encima|arriba|acima|superi|dessus|exced": "above",
    r"normale": "normal",
}


def category_columns(headings: list[str]) -> list[int] | None:
    """The positions of the headings of below, normal and above, if each category has exactly one."""
    words = [fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)) for heading in headings]
    for pattern, english in _TRANSLATIONS.items():
        words = [english if re.search(pattern, word) else word for word in words]
    numbers = [category_number(word) for word in words]
    return [numbers.index(k) for k in range(3)] if all(numbers.count(k) == 1 for k in range(3)) else None


def zone_outlook(path: Path, request: VerifyOptions, origin: FindingLog) -> ForecastSet:
    polygons = read_polygons(path, request.name_field)
    origin.findings.extend(polygons.findings)
    keys = list(dict.fromkeys(key for zone in polygons.properties for key in zone))
    columns = None if request.field else category_columns(keys)
    if columns is not None:
        used = [keys[column] for column in columns]
        origin.note(f"The probabilities of below, normal and above are the properties {listing(used)}.")
        values = np.array([[_number(zone.get(key)) for zone in polygons.properties] for key in used])
    else:
        used, values = _from_classes(polygons.properties, keys, request, origin)
    probability, findings = as_fractions(values[None], origin.label)
    origin.findings.extend(findings)
    if (blank := np.isnan(probability[0, 0])).any():
        origin.warn(f"Zones with no forecast: {listing(np.array(polygons.names)[blank])}.")
    stated = [f"{key} {zone[key]}" for zone in polygons.properties for key in zone if key.lower() in ("season", "year")]
    season, year = named_period([*dict.fromkeys(stated)] or [path.stem, *used], request, origin)
    points = Points(xr.DataArray(np.ones(len(blank), bool), {"index": list(polygons.names)}, ("index",)))
    parts = {"probability": probability}
    return ForecastSet(path.stem, origin.label, season, np.array([year]), points, parts, shapes=polygons.shapes)


def _number(value: Any) -> float:
    number = parse_number(str(value).removesuffix("%").strip())
    return np.nan if number is None else number


def _class_name(value: Any) -> str:
    number = _number(value)
    return str(value).strip().casefold() if np.isnan(number) else f"{number:g}"


def _parse_codes(codes: tuple[str, ...]) -> dict[str, list[float]]:
    meanings = {}
    for code in (each for text in codes for each in (_SARCOF if text.lower() == "sarcof" else [text])):
        name, _, shares = code.rpartition("=")
        numbers = [_number(share) for share in shares.split("/")]
        if not name or len(numbers) != 3 or not min(numbers) >= 0 or not abs(sum(numbers) - 100) <= 1:
            raise InputError(
                f"--code {code} is not understood. Give a class and its percentages of below, normal and above, which "
                "add to 100, such as --code 3=25/40/35; or --code sarcof.",
                ("codes",),
            )
        meanings[_class_name(name)] = numbers
    return meanings


def _from_classes(
    zones: tuple[dict[str, Any], ...], keys: list[str], request: VerifyOptions, origin: FindingLog
) -> tuple[list[str], Array]:
    if not request.codes:
        raise origin.error(
            f"no properties are named below, normal and above; the zones have {listing(keys) or 'none'}. "
            "If one is a class of forecast, say what each class means, such as --code 3=25/40/35 (below/normal/above), "
            f"or --code sarcof for {', '.join(_SARCOF)}.",
            "codes",
        )
    meanings = _parse_codes(request.codes)
    classes = {key: [None if zone.get(key) in (None, "") else _class_name(zone[key]) for zone in zones] for key in keys}
    field = request.field
    if field is None:
        # Zone numbers can look like classes, but are not forecasts.
        fitting = [
            key for key in keys if set(classes[key]) & meanings.keys() and not re.search(r"id$|^zone$", key.lower())
        ]
        if len(fitting) != 1:
            raise origin.error(f"say with --field which property holds the forecast: {listing(keys)}.", "field")
        field = fitting[0]
    if field not in classes:
        raise origin.error(f"the zones have no property '{field}'. {suggestion(field, keys)}", "field")
    found = sorted({name for name in classes[field] if name is not None})
    if unknown := [name for name in found if name not in meanings]:
        raise origin.error(f"{field} has classes with no meaning: {listing(unknown)}. Give each a --code.", "codes")
    read = [f"{name} as {'/'.join(f'{share:g}' for share in meanings[name])}" for name in found]
    origin.note(f"The classes of {field} are read as below/normal/above: {', '.join(read)}.")
    return [field], np.array([[np.nan] * 3 if name is None else meanings[name] for name in classes[field]]).T


def named_season(texts: list[str], request: VerifyOptions, origin: FindingLog) -> Season | None:
    """The season that the user gives, or else the one whose initials are in the texts."""
    if request.season is not None:
        return Season.parse(request.season)
    seasons = set()
    for word in re.findall(r"(?<![A-Za-z])[A-Z]{3,6}(?![A-Za-z])", " ".join(texts)):
        try:
            season = Season.parse(word)
        except ProjectError:
            continue
        # A month's name beside a forecast is usually the month of issue.
        if season.length > 1:
            seasons.add(season)
    if len(seasons) != 1:
        return None
    season = seasons.pop()
    origin.note(f"The season is taken to be {season}, from the names in and of the file. --season changes it.")
    return season


def named_period(texts: list[str], request: VerifyOptions, origin: FindingLog) -> tuple[Season, int]:
    """The season and year of a forecast that has no dates: as the user says, or else as the texts name them."""
    season = named_season(texts, request, origin)
    if season is None:
        raise origin.error("the file does not say which season it forecasts. Add, for example, --season OND.", "season")
    if request.year is not None:
        return season, request.year
    years = sorted({int(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", " ".join(texts))})
    if len(years) != 1 or season.crosses_new_year:
        named = f" (its names mention {listing(years)})" if years else ""
        raise origin.error(
            f"the year of the forecast is not clear{named}. Add --year, with the year of the season's first month.",
            "year",
        )
    origin.note(f"The year is taken to be {years[0]}, from the names in and of the file. --year changes it.")
    return season, years[0]
