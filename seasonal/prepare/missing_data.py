"""Limits on missing years and points. Only where the gaps are counts here; they are filled inside each fold."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.messages import Text, joined
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.places import mention, noun, only
from seasonal.project.sources import Source

# Percent of years that a point may lack, and of points that a year may lack. A season is lost with any one of its
# months, so CPT's limits would discard most of a real gauge network.
LIMITS = {"default": (20.0, 50.0), "cpt": (10.0, 10.0)}
_FILLINGS = {
    "mean": Text("the point's mean"),
    "median": Text("the point's median"),
    "neighbours": Text("regression on the best neighbours"),
}


def limits(source: Source, conventions: str) -> tuple[float, float]:
    years, points = LIMITS[conventions]
    return (
        years if source.max_missing_years is None else source.max_missing_years,
        points if source.max_missing_points is None else source.max_missing_points,
    )


def allowed(number: int, percent: float) -> int:
    """How many of `number` may be missing. Halves round up, as in CPT."""
    return int(number * percent / 100 + 0.5)


def screen(yearly: Yearly, years: Array, limit: tuple[float, float], log: FindingLog) -> tuple[Yearly, Array]:
    """The field without the points that lack too many of `years`, and those years that lack too many points."""
    field = yearly.field
    known = np.isfinite(field.values)[np.searchsorted(yearly.years, years)]
    present = known.sum(0) > 0
    # Years from before most of a network existed would otherwise count against nearly every station.
    counts = known.sum(1)
    usual = counts >= (1 - max(limit[1], 50) / 100) * counts.max()
    keep = present & ((~known[usual]).sum(0) <= allowed(int(usual.sum()), limit[0]))
    if not keep.any():
        least = 100 * (~known[usual]).mean(0).min()
        raise log.error(
            Text(
                "every {point} lacks more than {limit:g}% of the years {first}-{last}; the best lacks {least:.0f}%.",
                point=noun(field.points),
                limit=limit[0],
                first=years[0],
                last=years[-1],
                least=least,
            ),
            "max_missing_years",
            code="too_many_gaps",
            remedy=Text("Choose training years with fewer gaps, or raise `max_missing_years`."),
        )
    if not present.all():
        say = log.note if field.points.kind == "grid" else log.warn
        say(
            Text("Left out, with no data in the training years: {points}.", points=mention(field.points, ~present)),
            code="points_without_data",
        )
    if (present & ~keep).any():
        log.warn(
            Text(
                "Left out, with more than {limit:g}% of the years missing (`max_missing_years`): {points}.",
                limit=limit[0],
                points=mention(field.points, present & ~keep),
            ),
            code="points_left_out",
        )
    size = int(keep.sum())
    full = usual & (size - known[:, keep].sum(1) <= min(allowed(size, limit[1]), size - 1))
    if not full.all():
        log.warn(
            Text(
                "Left out, with more than {limit:g}% of the points missing (`max_missing_points`): {number} ({years}).",
                limit=limit[1],
                number=counted(int((~full).sum()), "year"),
                years=listing(years[~full], 10),
            ),
            code="years_left_out",
        )
    return replace(yearly, field=at_points(field, keep)), years[~full]


def well_covered(yearly: Yearly, percent: float) -> Array:
    """The years that lack at most this percent of the points."""
    size, gaps = yearly.field.points.size, np.isnan(yearly.field.values).sum(1)
    return yearly.years[gaps <= min(allowed(size, percent), size - 1)]


def at_points(field: Field, keep: Array) -> Field:
    return field if keep.all() else replace(field, values=field.values[:, keep], points=only(field.points, keep))


def constant(values: Array) -> Array:
    """`(point,)`: true where `(year, point)` values never vary by more than rounding."""
    high, low = np.fmax.reduce(values), np.fmin.reduce(values)
    return ~(high - low > 1e-10 * np.abs(high))


def without_constants(field: Field, training: int, log: FindingLog) -> Field:
    """A predictor without the points that never vary in its first `training` rows, as under sea ice."""
    still = constant(field.values[:training])
    if still.all():
        raise log.error(
            Text("{name} is the same in every training year, so it cannot predict anything.", name=field.name),
            code="constant_predictor",
            remedy=Text("Check the variable and the season."),
        )
    if still.any():
        log.note(
            Text("Left out, being the same in every year: {points}.", points=mention(field.points, still)),
            code="constant_points_left_out",
        )
    return at_points(field, ~still)


def report_gaps(field: Field, source: Source, log: FindingLog, *, scored: bool) -> None:
    gaps = int(np.isnan(field.values).sum())
    if gaps:
        share = 100 * gaps / field.values.size
        say = log.warn if share > 5 else log.note
        filled = Text(
            "{values} ({share:.2g}%) will be filled with {filling}, from each fold's training years.",
            values=counted(gaps, "missing seasonal value"),
            share=share,
            filling=_FILLINGS[source.fill],
        )
        say(joined([filled, Text("A filled value is never scored.") if scored else ""]), code="gaps_filled")
