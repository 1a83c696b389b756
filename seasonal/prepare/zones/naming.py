"""Names for zones: by their place, by number, or as the user has renamed them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from seasonal import gazetteer
from seasonal.arrays import Array
from seasonal.errors import suggestion
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.zones.geometry import sampled

_DIRECTIONS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
# A zone whose middle is nearer than this share of the spread to that of the whole is central.
_CENTRAL = 0.35
_MOSTLY = 0.8


def numbered(count: int) -> tuple[str, ...]:
    return tuple(f"Zone {number + 1}" for number in range(count))


def by_place(shapes: Sequence[Any]) -> tuple[str, ...]:
    """Distinct names, such as "Western Zimbabwe", for the ground that the zones cover on a map."""
    members, lon, lat = sampled(shapes)
    area = np.maximum(np.cos(np.deg2rad(lat)), 1e-6)
    countries = gazetteer.countries_at(lat, lon)
    names = [_name(zone, lon, lat, area, countries) for zone in members]
    for name, count in Counter(names).items():
        if count > 1:
            alike = [at for at, other in enumerate(names) if other == name]
            whole = np.asarray(members[alike].any(axis=0))
            for at in alike:
                names[at] = f"{name} ({_direction(members[at], whole, lon, lat, area) or 'centre'})"
    return tuple(
        f"{name} {names[: at + 1].count(name)}" if names.count(name) > 1 else name for at, name in enumerate(names)
    )


def _name(zone: Array, lon: Array, lat: Array, area: Array, countries: Array) -> str:
    """The countries that hold most of the zone, or the side of the one country that does."""
    shares = np.bincount(countries[zone] + 1, area[zone]) / area[zone].sum()
    order = np.argsort(-shares, kind="stable")
    chief = order[: np.searchsorted(np.cumsum(shares[order]), _MOSTLY - 1e-9) + 1] - 1
    if len(chief) > 2 or -1 in chief:
        return (_direction(zone, np.ones_like(zone), lon, lat, area) or "centre").capitalize()
    parts = []
    for country in chief:
        inside, name = countries == country, gazetteer.country_name(int(country))
        side = _direction(zone & inside, inside, lon, lat, area)
        is_whole = area[zone & inside].sum() >= _MOSTLY * area[inside].sum()
        parts.append(name if is_whole else f"{side}ern {name}" if side else f"central {name}")
    text = " and ".join(parts)
    return text[0].upper() + text[1:]


def _direction(part: Array, whole: Array, lon: Array, lat: Array, area: Array) -> str:
    """Where `part` lies in `whole`; empty if in its middle."""
    east = lon * np.cos(np.deg2rad(lat[whole].mean()))
    middle = [(axis[whole].min() + axis[whole].max()) / 2 for axis in (east, lat)]
    x, y = (np.average(axis[part], weights=area[part]) - mid for axis, mid in zip((east, lat), middle, strict=True))
    spread = np.sqrt(east[whole].var() + lat[whole].var())
    return "" if np.hypot(x, y) <= _CENTRAL * spread else _DIRECTIONS[round(np.arctan2(y, x) / (np.pi / 4)) % 8]


def renamed(titles: tuple[str, ...], names: dict[str, str], log: FindingLog) -> tuple[str, ...]:
    for old in names:
        if old not in titles:
            cause = Text("there is no zone '{zone}'.", zone=old)
            raise log.error(cause, "names", code="unknown_zone", remedy=suggestion(old, titles))
    new = tuple(names.get(title, title).strip() for title in titles)
    if names and len({name.casefold() for name in new} - {""}) < len(new):
        cause = Text("every zone needs a name of its own.")
        raise log.error(cause, "names", code="zone_name_twice", remedy=Text("Change one of the new names."))
    return new if names else titles
