"""Outlooks drawn as zones: polygons that carry three probabilities, or a class that stands for them."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.assembly import as_fractions
from seasonal.formats.category_names import category_columns
from seasonal.formats.named_period import GivenPeriod, named_period
from seasonal.formats.polygons import read_polygons
from seasonal.formats.tables import parse_number
from seasonal.messages import Text, joined
from seasonal.seasons import Season

# The four classes of the Southern African outlook forum, from below normal to above normal.
_SARCOF = ("1=40/35/25", "2=35/40/25", "3=25/40/35", "4=25/35/40")


@dataclass(frozen=True)
class ZoneOutlook:
    """One season's forecast. `probability` is `(category, zone)`, and NaN for a zone with no forecast."""

    names: tuple[str, ...]
    shapes: tuple[Any, ...]
    probability: Array
    season: Season
    year: int
    findings: tuple[Finding, ...]


def read_zone_outlook(
    path: Path, label: str, given: GivenPeriod, *, name_field: str | None, field: str | None, codes: tuple[str, ...]
) -> ZoneOutlook:
    """`field` is the property that holds each zone's class, and `codes` say what the classes mean."""
    polygons = read_polygons(path, name_field)
    findings = list(polygons.findings)
    keys = list(dict.fromkeys(key for zone in polygons.properties for key in zone))
    columns = None if field else category_columns(keys)
    if columns is not None:
        used = [keys[column] for column in columns]
        cause = Text("The probabilities of below, normal and above are the properties {names}.", names=listing(used))
        findings.append(note(label, cause, code="probability_properties"))
        values = np.array([[_number(zone.get(key)) for zone in polygons.properties] for key in used])
    else:
        field, values, reading = _from_classes(polygons.properties, keys, field, codes, label)
        used = [field]
        findings.append(reading)
    probability, rescaled = as_fractions(values[None], label)
    findings += rescaled
    if (blank := np.isnan(probability[0, 0])).any():
        cause = Text("Zones with no forecast: {names}.", names=listing(np.array(polygons.names)[blank]))
        findings.append(warning(label, cause, code="zones_without_forecast"))
    stated = [f"{key} {zone[key]}" for zone in polygons.properties for key in zone if key.lower() in ("season", "year")]
    season, year = named_period([*dict.fromkeys(stated)] or [path.stem, *used], given, label, findings)
    return ZoneOutlook(polygons.names, polygons.shapes, probability[0], season, year, tuple(findings))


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
                Text("--code {code} is not understood.", code=code),
                ("codes",),
                code="bad_class_code",
                remedy=Text(
                    "Give a class and its percentages of below, normal and above, which add to 100, such as "
                    "--code 3=25/40/35; or --code sarcof."
                ),
            )
        meanings[_class_name(name)] = numbers
    return meanings


def _from_classes(
    zones: tuple[dict[str, Any], ...], keys: list[str], field: str | None, codes: tuple[str, ...], label: str
) -> tuple[str, Array, Finding]:
    """The property that holds the classes, their `(category, zone)` percentages, and a note of how they were read."""
    if not codes:
        raise DataError(
            Text(
                "no properties are named below, normal and above; the zones have {names}.",
                names=listing(keys) or Text("none"),
            ),
            ("codes",),
            code="no_probability_properties",
            file=label,
            remedy=Text(
                "If one is a class of forecast, say what each class means, such as --code 3=25/40/35 "
                "(below/normal/above), or --code sarcof for {sarcof}.",
                sarcof=", ".join(_SARCOF),
            ),
        )
    meanings = _parse_codes(codes)
    classes = {key: [None if zone.get(key) in (None, "") else _class_name(zone[key]) for zone in zones] for key in keys}
    if field is None:
        # Zone numbers can look like classes, but are not forecasts.
        fitting = [
            key for key in keys if set(classes[key]) & meanings.keys() and not re.search(r"id$|^zone$", key.lower())
        ]
        if len(fitting) != 1:
            raise DataError(
                Text("say with --field which property holds the forecast: {names}.", names=listing(keys)),
                ("field",),
                code="class_property_unclear",
                file=label,
            )
        field = fitting[0]
    if field not in classes:
        raise DataError(
            Text("the zones have no property '{name}'.", name=field),
            ("field",),
            code="unknown_property",
            file=label,
            remedy=suggestion(field, keys),
        )
    found = sorted({name for name in classes[field] if name is not None})
    if unknown := [name for name in found if name not in meanings]:
        raise DataError(
            Text("{field} has classes with no meaning: {names}.", field=field, names=listing(unknown)),
            ("codes",),
            code="unknown_classes",
            file=label,
            remedy=Text("Give each a --code."),
        )
    read = [
        Text("{name} as {shares}", name=name, shares="/".join(f"{share:g}" for share in meanings[name]))
        for name in found
    ]
    cause = Text(
        "The classes of {field} are read as below/normal/above: {classes}.", field=field, classes=joined(read, ", ")
    )
    values = np.array([[np.nan] * 3 if name is None else meanings[name] for name in classes[field]]).T
    return field, values, note(label, cause, code="classes_read")
