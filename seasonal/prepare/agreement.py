"""Settle a rate that may be a total by the other rainfall of the same project."""

from dataclasses import replace
from math import log as ln

from seasonal.messages import Text
from seasonal.prepare.opened_source import OpenedSource
from seasonal.prepare.plausibility import as_totals
from seasonal.prepare.totals import usual_rates
from seasonal.prepare.units import VERY_WET, Measure
from seasonal.project.needs import months_needed

_ALIKE, _UNLIKE = 3.0, 10.0  # ratios of two mean rainfalls


def agree_on_units(tables: list[OpenedSource]) -> list[OpenedSource]:
    """A dry season's totals are possible as rates, so one file alone cannot show that its label is wrong."""
    sure = [table for table in tables if not table.measure.doubted and _daily(table, table.measure)]
    return [_settled(table, sure) if table.measure.doubted else table for table in tables]


def _daily(table: OpenedSource, measure: Measure) -> float:
    """Mean mm a day in the months that the table uses; 0 if that is not known."""
    months = months_needed(table.source)
    rates = [rate for season, rate in usual_rates(table.series, measure).items() if months.issuperset(season.months)]
    return sum(rates) / len(rates) if rates else 0.0


def _settled(table: OpenedSource, sure: list[OpenedSource]) -> OpenedSource:
    measure, totals = table.measure, as_totals(table.measure)
    as_rate, as_total = _daily(table, measure), _daily(table, totals)
    if measure.depth != "mm" or not as_total:
        return table
    votes = []
    for other in sure:
        if months_needed(other.source) == months_needed(table.source):
            rate_gap, total_gap = (abs(ln(own / _daily(other, other.measure))) for own in (as_rate, as_total))
            suspect = other.measure.relabelled == measure.units or as_rate > VERY_WET
            plain = total_gap < ln(_ALIKE) and rate_gap > ln(_UNLIKE)
            votes.append((other, plain or (suspect and total_gap < rate_gap)))
    if 2 * sum(vote for _, vote in votes) <= len(votes):
        return table
    table.log.findings[:] = [finding for finding in table.log.findings if finding.code != "very_wet"]
    table.log.warn(
        Text(
            "The units are {units}, but the values agree with {other} only as totals. They are taken to be totals "
            "in mm.",
            units=measure.units,
            other=next(other.log.label for other, vote in votes if vote),
        ),
        "units",
        code="totals_assumed",
        remedy=Text("If not, set `units`."),
    )
    return replace(table, measure=totals)
