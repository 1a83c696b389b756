"""Forecasts beside the observations of the same years and places, with the limits of their categories."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.places import mention, names
from seasonal.project.schema import Categories
from seasonal.validation.climatology import learn_climatology
from seasonal.verification.accumulate import EMPTY_CATEGORY
from seasonal.verification.pairs import ForecastPairs
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.match_points import FEWEST_YEARS, Match
from seasonal.verifier.options import VerifyOptions

# Observations this many widths of the normal category from its middle are over three standard deviations out.
_FAR = 3.5


@dataclass(frozen=True)
class Paired:
    """`parts` are a forecast's, on the observed points and in the `years` that were observed.

    `thresholds` says where the category limits came from.
    """

    forecast: ForecastSet
    years: Array
    parts: dict[str, Array]
    zones: dict[str, Array]
    thresholds: str


def pair(forecast: ForecastSet, found: Match, observed: Yearly, request: VerifyOptions, origin: FindingLog) -> Paired:
    """`origin` is that of the observations."""
    matched, field = found.index >= 0, observed.field
    seen = observed.years[np.isfinite(field.values[:, matched]).any(axis=1)]
    rows = np.flatnonzero(np.isin(forecast.years, seen))
    if len(rows) < len(forecast.years):
        origin.warn(f"Forecast but not observed, and so not scored: {listing(np.setdiff1d(forecast.years, seen))}.")
    parts = {name: np.where(matched, values[rows][..., found.index], np.nan) for name, values in forecast.parts.items()}
    parts["observed"] = observed.at(forecast.years[rows])
    same_units = not forecast.units or not field.units or forecast.units.lower() == field.units.lower()
    if "probability" not in parts and not same_units:
        raise origin.error(
            f"the observations are in {field.units}, but the forecasts in {forecast.label} are in {forecast.units}. "
            "Convert one of them, or correct --units or --aggregate.",
            "units",
        )
    why = _why_not_own(forecast, found, observed, request, same_units)
    if why is None:
        thresholds = "those issued with the forecast"
        if period := forecast.categories.climatology:
            thresholds += "" if forecast.categories.thresholds else f" (climatology {period[0]}-{period[1]})"
        _check_scale(parts, observed, origin)
    else:
        # The forecast's values go with its own climatology, not with that of other data.
        kept = ("probability" if "probability" in parts else "predicted", "observed")
        limits, thresholds = _observed_limits(forecast, observed, matched, request, why, origin)
        parts = {name: parts[name] for name in kept}
        parts |= {name: np.broadcast_to(values, (len(rows), *values.shape)) for name, values in limits.items()}
    weights = forecast.zones
    if forecast.shapes is not None:
        weights = dict(zip(names(forecast.points), np.eye(forecast.points.size), strict=True))
    zones = {
        name: matched * (weight[found.index] if found.same else (weight[found.index] > 0) * field.points.area)
        for name, weight in weights.items()
    }
    return Paired(forecast, forecast.years[rows], parts, zones, thresholds)


def _why_not_own(
    forecast: ForecastSet, found: Match, observed: Yearly, request: VerifyOptions, same_units: bool
) -> str | None:
    """Why the forecast's own limits will not do; None if they will."""
    if "threshold" not in forecast.parts:
        return "the forecasts carry none"
    if request.climatology is not None or request.quantiles is not None:
        return "that was asked for"
    if not same_units:
        return f"the forecasts' own are in {forecast.units} and the observations in {observed.field.units}"
    if not found.same or observed.field.points.used.attrs.get("sampled"):
        return "the forecasts' own are for other points"
    return None


def _check_scale(parts: dict[str, Array], observed: Yearly, origin: FindingLog) -> None:
    """Warn if the observations do not look like the data on which the forecast's limits were learnt."""
    if not len(parts["threshold"]):
        return
    lower, upper = parts["threshold"][-1]
    has_history = len(observed.years) >= FEWEST_YEARS
    values = observed.field.values if has_history else parts["observed"]
    distance = (values - (lower + upper) / 2) / np.where(upper > lower, upper - lower, np.nan)
    if np.isfinite(distance).any() and abs(np.nanmedian(distance)) > (1 if has_history else _FAR):
        origin.warn(
            f"These observations are mostly far {'above' if np.nanmedian(distance) > 0 else 'below'} the forecasts' "
            "category limits. Check their units; if they are another data set, use their limits with --climatology."
        )


def _observed_limits(
    forecast: ForecastSet, observed: Yearly, matched: Array, request: VerifyOptions, why: str, origin: FindingLog
) -> tuple[dict[str, Array], str]:
    years, points = observed.years, observed.field.points
    period = request.climatology or forecast.categories.climatology or (years[0], years[-1])
    inside = (years >= period[0]) & (years <= period[1])
    if request.climatology is None and inside.sum() < FEWEST_YEARS:
        inside[:] = True
    values = observed.field.values[inside]
    enough = np.isfinite(values).sum(axis=0) >= FEWEST_YEARS
    if not (enough & matched).any():
        raise origin.error(
            f"the category limits must come from these observations, since {why}. That takes {FEWEST_YEARS} years at "
            f"a point, and the file has {counted(int(inside.sum()), 'year')}"
            + (f" of {period[0]}-{period[1]}" if request.climatology else "")
            + ". Give observations that include the climatological period.",
            "climatology",
        )
    if (matched & ~enough).any():
        origin.warn(f"Not scored, having under {FEWEST_YEARS} years for limits: {mention(points, matched & ~enough)}.")
    first, last = years[inside][[0, -1]]
    if request.climatology is not None and inside.sum() < period[1] - period[0] + 1:
        origin.warn(f"Only {inside.sum()} years of {period[0]}-{period[1]} are observed; they give the limits.")
    categories = Categories(quantiles=request.quantiles) if request.quantiles else forecast.categories
    if categories.thresholds and forecast.units.lower() != (observed.field.units or forecast.units).lower():
        raise origin.error(
            f"the categories are amounts in {forecast.units}. Give observations in those units.", "units"
        )
    climate = learn_climatology(values, years[inside], categories.model_copy(update={"climatology": None}))
    tied = enough & (climate.probability.min(axis=0) < EMPTY_CATEGORY) & (not categories.thresholds)
    if (matched & tied).any():
        origin.note(
            "Not scored, because tied values (such as rainless seasons) leave a category empty: "
            f"{mention(points, matched & tied)}."
        )
    limits = {
        "threshold": np.where(enough & ~tied, climate.threshold, np.nan),
        "climatological_probability": climate.probability,
        "climatological_mean": climate.mean,
    }
    if categories.thresholds:
        return limits, f"the amounts {categories.thresholds[0]:g} and {categories.thresholds[1]:g}"
    kind = "quantiles {:g} and {:g}".format(*categories.quantiles) if categories.quantiles else "terciles"
    advice = "" if request.climatology else "; --climatology chooses the years"
    return limits, f"the {kind} of the observations of {first}-{last}, since {why}{advice}"


def as_cases(series: Sequence[Paired], area: Array) -> ForecastPairs:
    """One forecaster's forecasts from one or more files, in order of year."""
    years = np.concatenate([each.years for each in series])
    if len(set(years)) < len(years):
        repeated = [year for year in np.unique(years) if (years == year).sum() > 1]
        labels = listing(each.forecast.label for each in series)
        raise DataError(f"{labels}: there is more than one forecast for {listing(repeated)}. Verify them separately.")
    first, order = series[0].forecast, np.argsort(years)
    shared = set.intersection(*(set(each.parts) for each in series))
    if any(each.forecast.level != first.level for each in series):
        shared -= {"lower", "upper"}
    if not shared & {"probability", "predicted"}:
        raise DataError("Some of the forecasts are probabilities and others are values. Verify them separately.")
    parts = {name: np.concatenate([each.parts[name] for each in series])[order] for name in shared}
    parts["observed"] = np.where(np.isnan(parts["threshold"][:, 0]), np.nan, parts["observed"])
    quantiles = None
    if first.levels is not None and {"quantile", "climatological_quantile"} <= shared:
        quantiles = _between(first.levels, parts["quantile"]), _between(first.levels, parts["climatological_quantile"])
    return ForecastPairs.of(years[order], parts, area, level=first.level, leave_out=False, quantiles=quantiles)


def _between(levels: Array, quantiles: Array) -> Callable[[float], Array]:
    """Interpolates `(year, level, point)` quantiles."""

    def quantile(level: float) -> Array:
        below, share = divmod(float(np.interp(level, levels, np.arange(len(levels)))), 1)
        return (1 - share) * quantiles[:, int(below)] + share * quantiles[:, min(int(below) + 1, len(levels) - 1)]

    return quantile
