"""From days and months to one value per season."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.formats.periods import DAY
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.time_series import TimeSeries, at_years, days_between, first_day, month_count
from seasonal.prepare.units import Measure
from seasonal.project.sources import Source
from seasonal.seasons import MONTHS, Season, month_number


@dataclass(frozen=True)
class Yearly:
    """A field with the ascending `years` of its rows. A dynamical model started `ahead` months before the season."""

    years: Array
    field: Field
    ahead: int | None = None

    def at(self, years: Array) -> Array:
        return at_years(self.field.values, self.years, years)


def holdings(steps: TimeSeries) -> str:
    """What the time steps are, in words."""
    seasons = steps.seasons
    return "every month" if seasons == [Season(first, 1) for first in range(1, 13)] else f"only {listing(seasons, 12)}"


def own_season(steps: TimeSeries, origin: FindingLog) -> Season | None:
    """The season of a file that holds just one; None if its values name no months."""
    if steps.undated:
        return None
    seasons = steps.seasons
    if len(seasons) == 1 and seasons[0].length <= 12:
        return seasons[0]
    firsts = [season.first for season in seasons if season.shifted(-1) not in seasons]
    if len(firsts) == 1 and all(season.length == 1 for season in seasons):
        season = Season(firsts[0], len(seasons))
        origin.note(f"No season is given. The file holds {holdings(steps)}, so the season is {season}.")
        return season
    raise origin.error(f'the file holds {holdings(steps)}. Say which months to use, such as season = "OND".', "season")


def aggregate(
    steps: TimeSeries,
    measure: Measure,
    season: Season | None,
    source: Source,
    origin: FindingLog,
    keep_rates: bool = False,
) -> Yearly:
    """A season with a month missing is missing. A file that has one value for the season keeps it as it is.

    By default rainfall and counts are added up, and so are rates of rainfall unless `keep_rates`.
    """
    if season is None or steps.undated:
        how = "as in the file"
        if season is not None:
            origin.note(
                f"The file names no months. Its value for {steps.start[0].item().year} is taken to be for "
                f"{season.label(steps.start[0].item().year)}, and so on."
            )
        field = Field("", steps.values.astype(float), steps.points, season, measure.units, measure.quantity, how)
        return Yearly(month_count(steps.start) // 12, field)

    steps, ahead = choose_start(steps, season, source.start_month, origin)
    rate = measure.per in ("s", "hour", "day") and not steps.daily
    adds_up = measure.quantity in ("rainfall", "count")
    how = source.aggregate or ("sum" if adds_up and not (rate and keep_rates) else "mean")
    if steps.daily and measure.depth and not measure.per:
        measure = replace(measure, units=f"{measure.depth}/day", per="day")
    amounts = how == "sum" and not measure.per
    whole = _to_months(steps, season, amounts, source.min_days, origin) if steps.submonthly else steps
    pieces = _pieces(set(whole.seasons), season)
    if pieces is None:
        mend = "Change the season, or use a file that has these months."
        if len(steps.seasons) == 1 and steps.seasons[0].length == 1 and steps.seasons[0].first in season.months:
            mend += f' If its one value a year is for all of {season}, set step = "year".'
        raise origin.error(f"there is no {season} in the file, which holds {holdings(steps)}. {mend}", "season")
    if source.aggregate is None and pieces == [season] and not steps.submonthly:
        how = "as in the file"
    elif source.aggregate is None:
        origin.note(
            f"Each season is the {how} of its {'days' if steps.daily else 'months'}. To change that, set `aggregate`."
        )
    if how == "sum" and measure.quantity == "temperature" and len(pieces) > 1:
        origin.warn('Temperatures are added up over the season. You probably want aggregate = "mean".')
    if how == "sum" and rate:
        origin.note(f"Converted from {measure.units} to totals in {measure.depth}, by the real length of each month.")

    years, values = _combine(whole, pieces, season, measure if how == "sum" else None, steps.submonthly)
    units = measure.depth if how == "sum" and measure.depth else measure.units
    if how == "mean" and measure.depth and not measure.per and len(pieces) > 1 and not steps.submonthly:
        units = f"{measure.depth}/month" if len(pieces) == season.length else units
    return Yearly(years, Field("", values, steps.points, season, units, measure.quantity, how), ahead)


def choose_start(
    steps: TimeSeries, season: Season, wanted: str | None, origin: FindingLog
) -> tuple[TimeSeries, int | None]:
    """The steps of one start month of a dynamical model, and how many months before the season that is."""
    if steps.issued is None:
        return steps, None
    first = steps.first_month
    position = (first - season.first + 1) % 12
    inside = position + steps.length <= season.length
    ahead = first - position - month_count(steps.issued)
    usable = [
        int(lead)
        for lead in np.unique(ahead[inside])
        if _pieces(set(steps.take(inside & (ahead == lead)).seasons), season) is not None
    ]
    starts = {lead: MONTHS[season.shifted(-lead).first - 1] for lead in usable}
    if not inside.any():
        return steps, None
    if not usable:
        raise origin.error(
            f"no single start of the model covers all of {season}. Shorten the season, or use a file "
            "with longer leads.",
            "season",
        )
    choices = [lead for lead in usable if wanted is None or month_number(starts[lead]) == month_number(wanted)]
    if not choices:
        raise origin.error(
            f"the model has no {season} forecast that starts in {wanted}, only in {listing(starts.values(), 12)}.",
            "start_month",
        )
    lead = min(choices, key=lambda lead: (lead < 1, abs(lead)))
    if len(choices) > 1:
        origin.note(
            f"The model's {starts[lead]} start is used. For another ({listing(starts.values(), 12)}), "
            "set `start_month`."
        )
    rows = np.flatnonzero(inside & (ahead == lead))
    rows = rows[np.argsort(steps.issued[rows], kind="stable")]
    latest = {(steps.start[row], steps.end[row]): row for row in rows}
    if len(latest) < len(rows):
        origin.note(f"The model was started several times in {starts[lead]}; the last start of each year is used.")
    return steps.take(np.isin(np.arange(len(first)), list(latest.values()))), lead


def _pieces(held: set[Season], season: Season) -> list[Season] | None:
    """Months or shorter seasons among those `held` that together make the season."""
    if season in held:
        return [season]
    for length in range(1, season.length):
        head = Season(season.first, length)
        if head in held and (rest := _pieces(held, Season(head.shifted(length).first, season.length - length))):
            return [head, *rest]
    return None


def _combine(
    steps: TimeSeries, pieces: list[Season], season: Season, summed: Measure | None, by_days: bool
) -> tuple[Array, Array]:
    """The years that the steps reach, and their `(year, point)` totals (if `summed`) or means."""
    first, length, days = steps.first_month, steps.length, steps.days
    year = (first - season.first + 1) // 12
    rows = [np.flatnonzero((first % 12 + 1 == piece.first) & (length == piece.length)) for piece in pieces]
    years = np.unique(year[np.concatenate(rows)])
    years = years[(years >= year[rows[0]].min()) & (years <= year[rows[-1]].max())]
    chosen = np.array([found[np.minimum(np.searchsorted(year[found], years), len(found) - 1)] for found in rows])
    if summed is not None:
        weights = summed.periods(days, length)[chosen]
    else:
        weights = (days if by_days else length)[chosen].astype(float)
        weights /= weights.sum(0)
    values = np.zeros((len(years), steps.values.shape[1]))
    for found, weight in zip(chosen, weights, strict=True):
        values += steps.values[found] * weight[:, None]
    values[(year[chosen] != years).any(0)] = np.nan
    return years, values


def _to_months(steps: TimeSeries, season: Season, amounts: bool, min_days: float, origin: FindingLog) -> TimeSeries:
    """The season's months from shorter steps: totals of `amounts`, otherwise means. A step may straddle two months."""
    begins, ends = month_count(steps.start), month_count(steps.end - DAY)
    months = np.union1d(begins, ends)
    months = months[np.isin(months % 12 + 1, season.months)]
    start, end, days = first_day(months), first_day(months + 1), steps.days
    values, short, lost = np.full((len(months), steps.values.shape[1]), np.nan), 0, 0
    for row, length in enumerate(days_between(start, end)):
        part = slice(np.searchsorted(ends, months[row]), np.searchsorted(begins, months[row], "right"))
        overlap = days_between(np.maximum(steps.start[part], start[row]), np.minimum(steps.end[part], end[row]))
        known = np.isfinite(steps.values[part])
        covered = overlap @ known
        enough = 100 * covered >= min_days * length
        total = (overlap * length / days[part] if amounts else overlap.astype(float)) @ np.where(
            known, steps.values[part], 0
        )
        values[row, enough] = total[enough] / covered[enough]
        short += int((enough & (covered < length)).sum())
        lost += int((~enough & (covered > 0)).sum())
    if short:
        origin.note(
            f"{counted(short, 'monthly value')} with a few days missing: "
            "each such day counts as the month's average day."
        )
    if lost:
        origin.note(
            f"{counted(lost, 'monthly value')} taken as missing, having under {min_days:g}% of the days (`min_days`)."
        )
    return TimeSeries(values, start, end, steps.points) if len(months) else steps.take(np.zeros(len(days), bool))
