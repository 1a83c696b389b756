"""The forecaster's judgement (Wilks 7.10): a model's probabilities by zone, with some zones set by hand."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text
from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.locations import point_dims, point_names
from seasonal.project.products import Consensus, Override, zone_number
from seasonal.spelling import name_key

STEP = 5
_OUTER_FIRST = [0, 2, 1]


def rounded(probability: Array) -> Array:
    """`(..., category)` fractions in steps of 5% that add to one. Equal odds lean to neither side: 35, 30, 35."""
    return whole_percentages(probability[..., _OUTER_FIRST], STEP)[..., _OUTER_FIRST] / 100


def zone_mean(values: Array, weights: Array) -> Array:
    """`(..., zone)` means of the `(..., point)` values that are present, by `(zone, point)` weights."""
    present = np.isfinite(values)
    total = present @ weights.T
    return np.where(present, values, 0) @ weights.T / np.where(total > 0, total, np.nan)


def starting_model(settings: Consensus, models: Sequence[str]) -> str:
    if settings.model is not None and settings.model not in models:
        raise ProjectError(
            Text("there is no model '{name}'.", name=settings.model),
            ("consensus", "model"),
            code="unknown_model",
            place="[consensus], model",
            remedy=suggestion(settings.model, models),
        )
    return settings.model or models[0]


def zone_labels(points: xr.DataArray | xr.Dataset, zones: Sequence[str] | None) -> dict[str, str]:
    """Each zone's label with the name that people know it by. With no `zones`, each station or series is one."""
    if zones is not None:
        return {zone: zone for zone in zones}
    dims = point_dims(points)
    if len(dims) == 2:
        raise ProjectError(
            Text("a consensus is issued by zone, and the predictand is a grid."),
            ("consensus",),
            code="consensus_needs_zones",
            place="[consensus]",
            remedy=Text('Add a [zones] table, with a `file` of polygons or with method = "cluster".'),
        )
    return dict(zip(map(str, points[dims[0]].values), point_names(points), strict=True))


def placed_overrides(
    settings: Consensus,
    labels: Mapping[str, str],
    applies: Callable[[Override], bool] = lambda override: override.zones is None,
    *,
    derived: bool = False,
) -> dict[int, Override]:
    """The overrides that apply, by their zone's position among `labels`. `derived` zones also answer to "Zone 2".

    Whether one that is marked with its zones applies can be told only from results, so by default it is passed over.
    """
    placed: dict[int, Override] = {}
    for position, override in enumerate(settings.overrides):
        if not applies(override):
            continue
        found = matching_zones(override.zone.strip(), labels, derived)
        key = ("consensus", "overrides", position, "zone")
        place = f"[[consensus.overrides]] {position + 1}, zone"
        if not found:
            cause = Text("there is no zone '{zone}'.", zone=override.zone)
            remedy = suggestion(override.zone, [*labels, *labels.values()])
            raise ProjectError(cause, key, code="unknown_zone", place=place, remedy=remedy)
        if len(found) > 1:
            cause = Text("several places are called '{zone}'.", zone=override.zone)
            remedy = Text("Give one of: {choices}.", choices=", ".join(list(labels)[zone] for zone in found))
            raise ProjectError(cause, key, code="ambiguous_zone", place=place, remedy=remedy)
        if found[0] in placed:
            cause = Text("'{zone}' is overridden twice.", zone=override.zone)
            remedy = Text("Keep one of the two.")
            raise ProjectError(cause, key, code="zone_overridden_twice", place=place, remedy=remedy)
        placed[found[0]] = override
    return placed


def zone_position(name: str, labels: Mapping[str, str], *, derived: bool) -> int | None:
    return next(iter(matching_zones(name.strip(), labels, derived)), None)


def matching_zones(word: str, labels: Mapping[str, str], derived: bool) -> list[int]:
    for fold in (str, name_key):
        for spellings in (list(labels), list(labels.values())):
            if found := [zone for zone, spelling in enumerate(spellings) if fold(spelling) == fold(word)]:
                return found
    number = zone_number(word) if derived else None
    return [number - 1] if number and number <= len(labels) else []


def agree(objective: Array, overrides: Mapping[int, Override]) -> Array:
    """The probabilities to issue, `(year, zone, category)`. A judgement is of one season: the last."""
    probability = objective.copy()
    for zone, override in overrides.items():
        probability[-1, zone] = np.array(override.probabilities) / 100
    return rounded(probability)
