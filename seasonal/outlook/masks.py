"""Where no forecast is given: where the season is dry, and where the hindcasts had no skill."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text
from seasonal.project.maps import Maps
from seasonal.seasons import Season
from seasonal.verification.catalogue import SCORES

DRY_MILLIMETRES_A_MONTH = 10.0
_SETTLED = 0.999
_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "in": 25.4, "m": 1000.0}
_MONTHS = {"day": 12 / 365.25, "month": 1.0, "year": 12.0}


@dataclass(frozen=True)
class Masks:
    """`dry` and `no_skill` are true at the masked points; a point that is both counts as dry.

    `dry_limit` is in the predictand's units. It and `skill_limit` are None where that rule is not in force.
    It is 0 if only the places with no rain in most years are masked, as they always are.
    """

    dry: xr.DataArray
    no_skill: xr.DataArray
    dry_limit: float | None
    skill_score: str
    skill_limit: float | None


def usual_dry_limit(units: str, season: Season | None, aggregate: str | None) -> float | None:
    """10 mm a month in the predictand's `units`, to two figures; None if they are not known units of rainfall."""
    depth, _, period = units.partition("/")
    if depth not in _MILLIMETRES or (period and period not in _MONTHS):
        return None
    months = _MONTHS.get(period, 1 if aggregate == "mean" or season is None else season.length)
    return float(f"{DRY_MILLIMETRES_A_MONTH * months / _MILLIMETRES[depth]:.2g}")


def predictand_masks(
    forecast: xr.Dataset,
    skill: xr.Dataset,
    options: Maps,
    *,
    quantity: str,
    zero_bound: bool,
    usual_limit: float | None,
) -> Masks:
    """`find_masks` for a kind of predictand: only amounts of rain have a usual limit, and no temperature is dry."""
    if quantity == "temperature":
        options = options.model_copy(update={"dry_mask": False})
    masks = find_masks(forecast, skill, options, usual_limit if quantity == "rainfall" and zero_bound else None)
    if quantity == "temperature" or not zero_bound:
        return masks
    never = rainless(forecast)
    never = never.any(set(never.dims) - set(masks.dry.dims))
    if not never.any():
        return masks
    return replace(masks, dry=masks.dry | never, no_skill=masks.no_skill & ~never, dry_limit=masks.dry_limit or 0.0)


def rainless(data: xr.Dataset) -> xr.DataArray:
    """Where both category limits of an amount are zero, so that even a season with no rain would be above normal."""
    return data["threshold"].sel(boundary="upper", drop=True) == 0


def find_masks(forecast: xr.Dataset, skill: xr.Dataset, options: Maps, usual_limit: float | None = None) -> Masks:
    """The masks of a forecast. `usual_limit` is the dry limit if `options` has none; None for anything but rainfall.

    A season is dry if its normal is under the limit, or if the lower category limit is zero, so that no season can be
    below normal. A point whose score is missing has shown no skill.
    """
    normal = forecast["climatological_mean"]
    dry = no_skill = xr.zeros_like(normal, dtype=bool)
    dry_limit = (usual_limit if options.dry_limit is None else options.dry_limit) if options.dry_mask else None
    if dry_limit is not None:
        lower = forecast["threshold"].sel(boundary="lower", drop=True)
        dry = (normal < dry_limit) | (lower == 0).any(set(lower.dims) - set(normal.dims))
    skill_limit = None
    if options.skill_mask:
        skill_limit, score = _skill_limit(skill, options), skill[options.skill_score]
        beats = score > skill_limit if SCORES[options.skill_score].orientation == "higher" else score < skill_limit
        no_skill = ~beats & np.isfinite(normal) & ~dry
        if "reference_probability" in forecast:
            # What the observed months of a season under way have settled needs no skill.
            settled = forecast["reference_probability"] > _SETTLED
            no_skill &= ~settled.any(set(settled.dims) - set(normal.dims))
    return Masks(dry, no_skill, dry_limit, options.skill_score, skill_limit)


def _skill_limit(skill: xr.Dataset, options: Maps) -> float:
    usable = [name for name, score in SCORES.items() if name in skill and score.orientation != "target"]
    if options.skill_score not in usable:
        raise ProjectError(
            Text("this model has no score '{score}' by which to mask.", score=options.skill_score),
            ("maps", "skill_score"),
            code="unknown_score",
            place="[maps], skill_score",
            remedy=suggestion(options.skill_score, usable),
        )
    limit = SCORES[options.skill_score].no_skill if options.skill_limit is None else options.skill_limit
    if limit is None:
        raise ProjectError(
            Text("no one value of {score} means no skill.", score=options.skill_score),
            ("maps", "skill_limit"),
            code="skill_limit_needed",
            place="[maps], skill_limit",
            remedy=Text("Give the value to beat."),
        )
    return limit
