"""Forecasts beside the observations of the same years and places, with the limits of their categories."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.messages import Text, joined
from seasonal.models.quadrature import distribution_scores
from seasonal.outlook.exceedance import interpolate_quantile
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.places import mention, names
from seasonal.project.schema import Categories
from seasonal.validation.climatology import learn_climatology
from seasonal.validation.forecast_limits import own_limits
from seasonal.verification.accumulate import EMPTY_CATEGORY
from seasonal.verification.pairs import ForecastPairs
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.match_points import Match
from seasonal.verifier.options import VerifyOptions

# Observations this many widths of the normal category from its middle are over three standard deviations out.
_FAR = 3.5
_FEWEST_FOR_LIMITS = 10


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


def pair(forecast: ForecastSet, found: Match, observed: Yearly, options: VerifyOptions, log: FindingLog) -> Paired:
    """`log` is that of the observations."""
    matched, field = found.index >= 0, observed.field
    seen = observed.years[np.isfinite(field.values[:, matched]).any(axis=1)]
    rows = np.flatnonzero(np.isin(forecast.years, seen))
    if len(rows) < len(forecast.years):
        log.warn(
            Text(
                "Forecast but not observed, and so not scored: {years}.",
                years=listing(np.setdiff1d(forecast.years, seen)),
            ),
            code="not_observed",
        )
    parts = {name: np.where(matched, values[rows][..., found.index], np.nan) for name, values in forecast.parts.items()}
    parts["observed"] = observed.at(forecast.years[rows])
    same_units = not forecast.units or not field.units or forecast.units.lower() == field.units.lower()
    if "probability" not in parts and not same_units:
        raise log.error(
            Text(
                "the observations are in {units}, but the forecasts in {forecasts} are in {own}.",
                units=field.units,
                forecasts=forecast.label,
                own=forecast.units,
            ),
            "units",
            code="units_differ",
            remedy=Text("Convert one of them, or correct --units or --aggregate."),
        )
    why = _why_not_own(forecast, found, observed, options, same_units)
    if why is None:
        thresholds = Text("those issued with the forecast")
        if (period := forecast.categories.climatology) and not forecast.categories.thresholds:
            thresholds = Text(
                "those issued with the forecast (climatology {first}-{last})", first=period[0], last=period[1]
            )
        _check_scale(parts, observed, log)
    else:
        if "so_far" in parts:
            log.warn(
                Text(
                    "These forecasts were made with part of the season already observed. With other category limits "
                    "than their own, that part counts as skill."
                ),
                code="observed_months_count",
                remedy=Text("To avoid that, verify against the data of the run, with the forecasts' own limits."),
            )
        # The forecast's values go with its own climatology, not with that of other data.
        kept = ("probability" if "probability" in parts else "predicted", "observed", "judged")
        limits, thresholds = _observed_limits(forecast, observed, matched, options, why, log)
        parts = {name: parts[name] for name in kept if name in parts}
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
    forecast: ForecastSet, found: Match, observed: Yearly, options: VerifyOptions, same_units: bool
) -> str | None:
    """Why the forecast's own limits will not do; None if they will."""
    if "threshold" not in forecast.parts:
        return Text("the forecasts carry none")
    if options.climatology is not None or options.quantiles is not None:
        return Text("that was asked for")
    if not same_units:
        return Text(
            "the forecasts' own are in {own} and the observations in {units}",
            own=forecast.units,
            units=observed.field.units,
        )
    if not found.same or observed.field.points.used.attrs.get("sampled"):
        return Text("the forecasts' own are for other points")
    return None


def _check_scale(parts: dict[str, Array], observed: Yearly, log: FindingLog) -> None:
    """Warn if the observations do not look like the data on which the forecast's limits were learnt."""
    if not len(parts["threshold"]):
        return
    lower, upper = parts["threshold"][-1]
    has_history = len(observed.years) >= _FEWEST_FOR_LIMITS
    values = observed.field.values if has_history else parts["observed"]
    distance = (values - (lower + upper) / 2) / np.where(upper > lower, upper - lower, np.nan)
    if np.isfinite(distance).any() and abs(np.nanmedian(distance)) > (1 if has_history else _FAR):
        above = Text("These observations are mostly far above the forecasts' category limits.")
        below = Text("These observations are mostly far below the forecasts' category limits.")
        remedy = Text("Check their units; if they are another data set, use their limits with --climatology.")
        log.warn(above if np.nanmedian(distance) > 0 else below, code="far_from_limits", remedy=remedy)


def _observed_limits(
    forecast: ForecastSet, observed: Yearly, matched: Array, options: VerifyOptions, why: str, log: FindingLog
) -> tuple[dict[str, Array], Text]:
    years, points = observed.years, observed.field.points
    period = options.climatology or forecast.categories.climatology or (years[0], years[-1])
    inside = (years >= period[0]) & (years <= period[1])
    if options.climatology is None and inside.sum() < _FEWEST_FOR_LIMITS:
        inside[:] = True
    values = observed.field.values[inside]
    enough = np.isfinite(values).sum(axis=0) >= _FEWEST_FOR_LIMITS
    if not (enough & matched).any():
        held = counted(int(inside.sum()), "year")
        if options.climatology:
            held = Text("{years} of {first}-{last}", years=held, first=period[0], last=period[1])
        raise log.error(
            Text(
                "the category limits must come from these observations, since {why}. That takes {needed} years at a "
                "point, and the file has {years}.",
                why=why,
                needed=_FEWEST_FOR_LIMITS,
                years=held,
            ),
            "climatology",
            code="too_few_years_for_limits",
            remedy=Text("Give observations that include the climatological period."),
        )
    if (matched & ~enough).any():
        log.warn(
            Text(
                "Not scored, having under {needed} years for limits: {points}.",
                needed=_FEWEST_FOR_LIMITS,
                points=mention(points, matched & ~enough),
            ),
            code="too_few_years_for_limits",
        )
    first, last = years[inside][[0, -1]]
    if options.climatology is not None and inside.sum() < period[1] - period[0] + 1:
        log.warn(
            Text(
                "Only {count} years of {first}-{last} are observed; they give the limits.",
                count=inside.sum(),
                first=period[0],
                last=period[1],
            ),
            code="climatology_cut",
        )
    categories = Categories(quantiles=options.quantiles) if options.quantiles else forecast.categories
    if categories.thresholds and forecast.units.lower() != (observed.field.units or forecast.units).lower():
        raise log.error(
            Text("the categories are amounts in {units}.", units=forecast.units),
            "units",
            code="units_differ",
            remedy=Text("Give observations in those units."),
        )
    climate = learn_climatology(
        values,
        years[inside],
        categories.model_copy(update={"climatology": None}),
        zero_bound=forecast.results is not None and forecast.results.run.predictand.zero_bound,
    )
    tied = enough & (climate.probability.min(axis=0) < EMPTY_CATEGORY) & (not categories.thresholds)
    if (matched & tied).any():
        log.note(
            Text(
                "Not scored, because tied values (such as rainless seasons) leave a category empty: {points}.",
                points=mention(points, matched & tied),
            ),
            code="empty_category",
        )
    limits = {
        "threshold": np.where(enough & ~tied, climate.threshold, np.nan),
        "climatological_probability": climate.probability,
        "climatological_mean": climate.mean,
    }
    if amounts := categories.thresholds:
        return limits, Text("the amounts {lower:g} and {upper:g}", lower=amounts[0], upper=amounts[1])
    levels = categories.quantiles
    kind = Text("quantiles {lower:g} and {upper:g}", lower=levels[0], upper=levels[1]) if levels else Text("terciles")
    source = Text(
        "the {kind} of the observations of {first}-{last}, since {why}", kind=kind, first=first, last=last, why=why
    )
    return limits, joined([source, "" if options.climatology else Text("--climatology chooses the years")], "; ")


def as_cases(series: Sequence[Paired], area: Array) -> ForecastPairs:
    """One forecaster's forecasts from one or more files, in order of year."""
    years = np.concatenate([each.years for each in series])
    if len(set(years)) < len(years):
        repeated = [year for year in np.unique(years) if (years == year).sum() > 1]
        labels = listing(each.forecast.label for each in series)
        raise DataError(
            Text("there is more than one forecast for {years}.", years=listing(repeated)),
            code="year_forecast_twice",
            file=labels,
            remedy=Text("Verify them separately."),
        )
    first, order = series[0].forecast, np.argsort(years)
    shared = set.intersection(*(set(each.parts) for each in series))
    if any(each.forecast.level != first.level for each in series):
        shared -= {"lower", "upper"}
    if not shared & {"probability", "predicted"}:
        raise DataError(
            Text("Some of the forecasts are probabilities and others are values."),
            code="mixed_forecasts",
            remedy=Text("Verify them separately."),
        )
    parts = {name: np.concatenate([each.parts[name] for each in series])[order] for name in shared}
    saved = first.hindcasts if len(series) == 1 else None
    # The first years of a retroactive validation have no hindcast, but its test of skill uses them.
    limitless = np.isnan(parts["threshold"][:, 0])
    parts["observed"] = np.where(limitless.all(0) if saved else limitless, np.nan, parts["observed"])
    if first.levels is not None and {"quantile", "climatological_quantile"} <= shared:
        own, usual = (
            partial(interpolate_quantile, parts[name], first.levels, axis=1)
            for name in ("quantile", "climatological_quantile")
        )
        parts |= distribution_scores(own, usual, parts["observed"])
    if "probability" not in shared and len(years) > _FEWEST_FOR_LIMITS:
        parts["forecast_threshold"] = _limits_of_other_years(parts["predicted"], parts["climatological_probability"])
    return ForecastPairs.of(
        years[order],
        parts,
        area,
        level=first.level,
        leave_out=bool(saved and saved.leave_out),
        likeness=saved.likeness if saved else None,
    )


def _limits_of_other_years(predicted: Array, climatological_probability: Array) -> Array:
    """The forecasts' own limits, `(year, 2, point)`. No forecast has a say in the limits by which it is classed."""
    enough = np.isfinite(predicted).sum(axis=0) > _FEWEST_FOR_LIMITS
    limits = [own_limits(np.delete(predicted, row, 0), usual) for row, usual in enumerate(climatological_probability)]
    return np.where(enough, limits, np.nan)
