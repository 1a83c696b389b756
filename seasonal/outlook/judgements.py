"""Which zone or station each of the forecaster's judgements is about, and that place's values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.outlook.consensus import matching_zones, zone_mean
from seasonal.outlook.locations import point_dims, point_names
from seasonal.project.judgements import Judgement

# A zone's mean needs this share of its weight to be observed.
LEAST_OBSERVED = 0.5


@dataclass(frozen=True)
class JudgedPlace:
    """`label` is a zone's name or a station's ID, and `name` is what people call it."""

    label: str
    name: str
    is_zone: bool


def judged_places(points: xr.DataArray | xr.Dataset, zones: Sequence[str]) -> list[JudgedPlace]:
    """The zones, and then the stations or series. A grid has only its zones."""
    found, dims = [JudgedPlace(zone, zone, True) for zone in zones], point_dims(points)
    if len(dims) == 1:
        own = zip(map(str, points[dims[0]].values), point_names(points), strict=True)
        found += [JudgedPlace(label, name, False) for label, name in own if label not in zones]
    return found


def places_called(word: str, places: Sequence[JudgedPlace], *, derived: bool) -> list[JudgedPlace]:
    """The very label first; then zones before stations. `derived` zones also answer to "Zone 2"."""
    if exact := [place for place in places if place.label == word.strip()]:
        return exact
    for is_zone in (True, False):
        kind = [place for place in places if place.is_zone == is_zone]
        if found := matching_zones(word.strip(), {one.label: one.name for one in kind}, derived and is_zone):
            return [kind[at] for at in found]
    return []


def judgement_error(position: int, cause: Text, code: str, remedy: str) -> ProjectError:
    place = f"[[judgements]] {position + 1}"
    return ProjectError(cause, ("judgements", position), code=code, place=place, remedy=remedy)


def placed_judgements(
    judgements: Sequence[Judgement],
    places: Sequence[JudgedPlace],
    applies: Callable[[Judgement], bool],
    *,
    derived: bool,
) -> dict[JudgedPlace, int]:
    """The position of the judgement of each place that has one."""
    placed: dict[JudgedPlace, int] = {}
    for position, judgement in enumerate(judgements):
        if not applies(judgement):
            continue
        word, found = judgement.zone, places_called(judgement.zone, places, derived=derived)
        if not places:
            cause = Text("a judgement is of a zone or a station, and the predictand is a grid.")
            remedy: str = Text('Add a [zones] table, with a `file` of polygons or with method = "cluster".')
            raise judgement_error(position, cause, "judgement_needs_zones", remedy)
        if not found:
            remedy = suggestion(word, dict.fromkeys(text for one in places for text in (one.label, one.name)))
            cause = Text("there is no zone or station '{zone}'.", zone=word)
            raise judgement_error(position, cause, "unknown_zone", remedy)
        if len(found) > 1:
            cause = Text("several places are called '{zone}'.", zone=word)
            remedy = Text("Give one of: {choices}.", choices=", ".join(one.label for one in found))
            raise judgement_error(position, cause, "ambiguous_zone", remedy)
        if found[0] in placed:
            cause = Text("'{zone}' has two judgements.", zone=word)
            raise judgement_error(position, cause, "zone_judged_twice", Text("Keep one of the two."))
        placed[found[0]] = position
    return placed


def far_out(judgement: Judgement, observed: Array) -> Finding | None:
    """A warning if the judgement lies wholly outside the `observed` values of all the years and points."""
    lowest, highest = float(np.nanmin(observed)), float(np.nanmax(observed))
    if judgement.limits[-1] >= lowest and judgement.limits[0] <= highest:
        return None
    cause = Text(
        "The judgement of '{zone}' lies outside all that has been observed, which is from {lowest:.4g} to "
        "{highest:.4g}.",
        zone=judgement.zone,
        lowest=lowest,
        highest=highest,
    )
    remedy = Text("Check that its amounts are for the whole season, and in the predictand's units.")
    return warning("judgements", cause, code="judgement_far_out", remedy=remedy, key=("judgements",))


def place_mean(values: Array, usual: Array, weights: Array) -> Array:
    """The mean of `(..., point)` values by `(point,)` weights that add to one; NaN if too few are present.

    A missing point has the mean anomaly of the others, from the `(point,)` values that are `usual`. So a zone does not
    seem wetter when its driest station fails to report.
    """
    values, usual, weights = (part[..., weights > 0] for part in (values, usual, weights))
    present = np.isfinite(values) @ weights
    filled = usual @ weights + zone_mean(values - usual, weights[None])[..., 0]
    # The plain mean is exact where nothing is missing, which matters for a value on a limit.
    return np.where(
        np.isfinite(values).all(axis=-1), values @ weights, np.where(present >= LEAST_OBSERVED, filled, np.nan)
    )
