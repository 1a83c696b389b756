"""Say in a few place names where some of a domain's points are."""

import numpy as np
from numpy.typing import ArrayLike

from seasonal.arrays import Array
from seasonal.gazetteer.countries import main_body, provinces_at
from seasonal.gazetteer.names import (
    AREA_PARTS,
    MOST_OF_THE_AREA,
    OTHER_PLACES,
    PARTS_OF_THE_AREA,
    WHOLE,
    in_words,
    most_of,
    parts_of,
    province_of,
)
from seasonal.gazetteer.regions import HALVES, QUARTERS, DomainPoints, Territory
from seasonal.geo import unbroken
from seasonal.messages import Text, joined

# A place is named outright only if this share of it is chosen.
_MOSTLY = 0.7
# A smaller share of the chosen points than this is not worth a name of its own.
_TRIFLE = 0.05


def describe(lat: ArrayLike, lon: ArrayLike, chosen: ArrayLike, area: ArrayLike | None = None, most: int = 4) -> Text:
    """ "western Zimbabwe", or "Kenya and southern Somalia". See `place_names`."""
    return in_words(place_names(lat, lon, chosen, area, most))


def place_names(
    lat: ArrayLike, lon: ArrayLike, chosen: ArrayLike, area: ArrayLike | None = None, most: int = 4
) -> list[Text]:
    """Up to `most` names for the `chosen` points, and "other places" if they leave much out. Arrays are `(point,)`.

    Give all the points of the domain: a country, a part of one or a province is named if most of its points are
    chosen, and otherwise the name begins "parts of". `area` weighs the points; those with none are ignored.
    """
    domain = DomainPoints.of(lat, lon, area)
    chosen = np.asarray(chosen, dtype=bool).ravel()
    left = domain.area * chosen
    if not left.any():
        return []
    if not left[domain.placed].any():
        return [AREA_PARTS[WHOLE] if chosen[domain.area > 0].all() else PARTS_OF_THE_AREA]
    total, unchosen = left.sum(), domain.area * ~chosen
    places = _places(domain, chosen)
    names: list[Text] = []
    named = np.zeros(len(left), bool)
    # To name the whole domain outright would leave no "elsewhere" for the points that are not chosen.
    is_everywhere = np.array([domain.area[points].sum() >= 0.9 * domain.area.sum() for _, points in places])
    while len(names) < most and left.sum() > _TRIFLE * total:
        gain = np.array([left[points].sum() for _, points in places])
        wrong = np.array([unchosen[points].sum() for _, points in places])
        is_mostly = gain >= _MOSTLY * (gain + wrong)
        is_apt = is_mostly & (gain >= max(_TRIFLE * total, 0.4 * gain.max()))
        if is_apt.any():
            best = int(np.argmax(np.where(is_apt, np.round((gain - 2 * wrong) / total, 9), -np.inf)))
        elif (gain := gain * [not named[points].any() for _, points in places]).max() >= _TRIFLE * total:
            # The tightest place that holds nearly as many of the points as any does, and none that has been named.
            best = int(np.argmin(np.where(gain >= 0.85 * gain.max(), wrong, np.inf)))
        else:
            break
        name, points = places[best]
        if not is_mostly[best]:
            name = PARTS_OF_THE_AREA if name == AREA_PARTS[WHOLE] else parts_of(name)
        elif is_everywhere[best] and wrong[best]:
            name = MOST_OF_THE_AREA if name == AREA_PARTS[WHOLE] else most_of(name)
        names.append(name)
        left[points], named[points] = 0, True
    if not names:
        return [PARTS_OF_THE_AREA]
    return [*names, OTHER_PLACES] if left.sum() > 4 * _TRIFLE * total else names


def _places(domain: DomainPoints, chosen: Array) -> list[tuple[Text, Array]]:
    """Every name that might serve, with its points. Of two with the same points, the more exact comes first."""
    territories = list(domain.territories())
    on_land = sum(domain.area[each.points][chosen[each.points]].sum() for each in territories)
    if on_land < 0.7 * domain.area[domain.placed][chosen[domain.placed]].sum():
        whole = domain.whole()
        return [(whole.name(side), whole.part(side)) for side in (WHOLE, *HALVES, *QUARTERS)]
    provinces = np.full(len(chosen), "", dtype=object)
    wanted = [each for each in territories if chosen[each.points].any()]
    points = np.concatenate([each.points for each in wanted])
    provinces[points] = provinces_at(domain.lat[points], domain.lon[points])
    places = []
    for each in wanted:
        own = provinces[each.points]
        named = [
            (joined([name]) if len(territories) == 1 else province_of(name, each.country), each.points[own == name])
            for name in sorted(set(own[chosen[each.points]]) - {""})
        ]
        # A country that is one province in all but name, or one station, is better known by its own name.
        parts = [(each.name(side), each.part(side)) for side in (WHOLE, *HALVES, *QUARTERS)]
        if len(territories) == 1 and _is_a_corner(domain, each):
            whole = domain.whole()
            parts = [(whole.name(side), whole.part(side)) for side in (WHOLE, *HALVES, *QUARTERS)]
        places += [*named, *parts] if len(territories) == 1 else [*parts, *named]
    return places


def _is_a_corner(domain: DomainPoints, territory: Territory) -> bool:
    """Whether the points are too small a part of their country to speak for any side of it, as Bali is of Indonesia."""
    west, south, east, north = main_body(territory.country)[0]
    width, height = np.ptp(unbroken(domain.lon[territory.points])), np.ptp(domain.lat[territory.points])
    return bool(width < (east - west) / 3 and height < (north - south) / 3)
