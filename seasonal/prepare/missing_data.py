"""Limits on missing years and points. Only where the gaps are counts here; they are filled inside each fold."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.places import mention, noun, only
from seasonal.project.sources import Source

# Percent of years that a point may lack, and of points that a year may lack. A season is lost with any one of its
# months, so CPT's limits would discard most of a real gauge network.
LIMITS = {"default": (20.0, 50.0), "cpt": (10.0, 10.0)}
_FILLINGS = {
    "mean": "the point's mean",
    "median": "the point's median",
    "neighbours": "regression on the best neighbours",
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


def screen(yearly: Yearly, years: Array, limit: tuple[float, float], origin: FindingLog) -> tuple[Yearly, Array]:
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
        raise origin.error(
            f"every {noun(field.points)} lacks more than {limit[0]:g}% of the years {years[0]}-{years[-1]}; the best "
            f"lacks {least:.0f}%. Choose training years with fewer gaps, or raise `max_missing_years`.",
            "max_missing_years",
        )
    if not present.all():
        say = origin.note if field.points.kind == "grid" else origin.warn
        say(f"Left out, with no data in the training years: {mention(field.points, ~present)}.")
    if (present & ~keep).any():
        origin.warn(
            f"Left out, with more than {limit[0]:g}% of the years missing (`max_missing_years`): "
            f"{mention(field.points, present & ~keep)}."
        )
    size = int(keep.sum())
    full = usual & (size - known[:, keep].sum(1) <= min(allowed(size, limit[1]), size - 1))
    if not full.all():
        origin.warn(
            f"Left out, with more than {limit[1]:g}% of the points missing (`max_missing_points`): "
            f"{counted(int((~full).sum()), 'year')} ({listing(years[~full], 10)})."
        )
    return replace(yearly, field=at_points(field, keep)), years[~full]


def at_points(field: Field, keep: Array) -> Field:
    return field if keep.all() else replace(field, values=field.values[:, keep], points=only(field.points, keep))


def constant(values: Array) -> Array:
    """`(point,)`: true where `(year, point)` values never vary by more than rounding."""
    high, low = np.fmax.reduce(values), np.fmin.reduce(values)
    return ~(high - low > 1e-10 * np.abs(high))


def without_constants(field: Field, training: int, origin: FindingLog) -> Field:
    """A predictor without the points that never vary in its first `training` rows, as under sea ice."""
    still = constant(field.values[:training])
    if still.all():
        raise origin.error(
            f"{field.name} is the same in every training year, so it cannot predict anything. Check "
            "the variable and the season."
        )
    if still.any():
        origin.note(f"Left out, being the same in every year: {mention(field.points, still)}.")
    return at_points(field, ~still)


def report_gaps(field: Field, source: Source, origin: FindingLog, *, scored: bool) -> None:
    gaps = int(np.isnan(field.values).sum())
    if gaps:
        share = 100 * gaps / field.values.size
        say = origin.warn if share > 5 else origin.note
        say(
            f"{counted(gaps, 'missing seasonal value')} ({share:.2g}%) will be filled with {_FILLINGS[source.fill]}, "
            f"from each fold's training years.{' A filled value is never scored.' if scored else ''}"
        )
