"""From days and months to one value per season."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.periods import DAY
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.time_series import TimeSeries, at_years, days_between, first_day, month_count
from seasonal.prepare.units import Measure
from seasonal.project.sources import Source
from seasonal.seasons import MONTHS, Season, month_number

# By `aggregate`, and whether the data are daily.
_AGGREGATED = {
    ("sum", True): Text("Each season is the sum of its days."),
    ("sum", False): Text("Each season is the sum of its months."),
    ("mean", True): Text("Each season is the mean of its days."),
    ("mean", False): Text("Each season is the mean of its months."),
}


@dataclass(frozen=True)
class Yearly:
    """A field with the ascending `years` of its rows. A dynamical model started `ahead` months before the season."""

    years: Array
    field: Field
    ahead: int | None = None

    def at(self, years: Array) -> Array:
        return at_years(self.field.values, self.years, years)


def holdings(series: TimeSeries) -> Text:
    """What the time steps are, in words."""
    seasons = series.seasons
    return (
        Text("every month")
        if seasons == [Season(first, 1) for first in range(1, 13)]
        else Text("only {seasons}", seasons=listing(seasons, 12))
    )


def season_absent(series: TimeSeries, season: Season, log: FindingLog, remedy: str = "") -> DataError:
    cause = Text("there is no {season} in the file, which holds {months}.", season=season, months=holdings(series))
    return log.error(cause, "season", code="season_absent", remedy=remedy)


def own_season(series: TimeSeries, log: FindingLog) -> Season | None:
    """The season of a file that holds just one; None if its values name no months."""
    if series.undated:
        return None
    seasons = series.seasons
    if len(seasons) == 1 and seasons[0].length <= 12:
        return seasons[0]
    firsts = [season.first for season in seasons if season.shifted(-1) not in seasons]
    if len(firsts) == 1 and all(season.length == 1 for season in seasons):
        season = Season(firsts[0], len(seasons))
        log.note(
            Text(
                "No season is given. The file holds {months}, so the season is {season}.",
                months=holdings(series),
                season=season,
            ),
            code="season_from_file",
        )
        return season
    raise log.error(
        Text("the file holds {months}.", months=holdings(series)),
        "season",
        code="season_needed",
        remedy=Text('Say which months to use, such as season = "OND".'),
    )


def aggregate(
    series: TimeSeries,
    measure: Measure,
    season: Season | None,
    source: Source,
    log: FindingLog,
    keep_rates: bool = False,
) -> Yearly:
    """A season with a month missing is missing. A file that has one value for the season keeps it as it is.

    By default rainfall and counts are added up, and so are rates of rainfall unless `keep_rates`.
    """
    if season is None or series.undated:
        how = "as in the file"
        if season is not None:
            year = series.start[0].item().year
            log.note(
                Text(
                    "The file names no months. Its value for {year} is taken to be for {season}, and so on.",
                    year=year,
                    season=season.label(year),
                ),
                code="undated_values",
            )
        field = Field("", series.values.astype(float), series.points, season, measure.units, measure.quantity, how)
        return Yearly(month_count(series.start) // 12, field)

    series, ahead = choose_start(series, season, source.start_month, log)
    rate = measure.per in ("s", "hour", "day") and not series.daily
    adds_up = measure.quantity in ("rainfall", "count")
    how = source.aggregate or ("sum" if adds_up and not (rate and keep_rates) else "mean")
    if series.daily and measure.depth and not measure.per:
        measure = replace(measure, units=f"{measure.depth}/day", per="day")
    amounts = how == "sum" and not measure.per
    whole = _to_months(series, season, amounts, source.min_days, log) if series.submonthly else series
    pieces = _pieces(set(whole.seasons), season)
    if pieces is None:
        mend = [Text("Change the season, or use a file that has these months.")]
        if len(series.seasons) == 1 and series.seasons[0].length == 1 and series.seasons[0].first in season.months:
            mend.append(Text('If its one value a year is for all of {season}, set step = "year".', season=season))
        raise season_absent(series, season, log, joined(mend))
    if source.aggregate is None and pieces == [season] and not series.submonthly:
        how = "as in the file"
    elif source.aggregate is None:
        log.note(_AGGREGATED[how, series.daily], code="aggregated", remedy=Text("To change that, set `aggregate`."))
    if how == "sum" and measure.quantity == "temperature" and len(pieces) > 1:
        log.warn(
            Text("Temperatures are added up over the season."),
            code="temperatures_summed",
            remedy=Text('You probably want aggregate = "mean".'),
        )
    if how == "sum" and rate:
        log.note(
            Text(
                "Converted from {units} to totals in {depth}, by the real length of each month.",
                units=measure.units,
                depth=measure.depth,
            ),
            code="rates_totalled",
        )

    years, values = _combine(whole, pieces, season, measure if how == "sum" else None, series.submonthly)
    units = measure.depth if how == "sum" and measure.depth else measure.units
    if how == "mean" and measure.depth and not measure.per and len(pieces) > 1 and not series.submonthly:
        units = f"{measure.depth}/month" if len(pieces) == season.length else units
    return Yearly(years, Field("", values, series.points, season, units, measure.quantity, how), ahead)


def choose_start(
    series: TimeSeries, season: Season, wanted: str | None, log: FindingLog
) -> tuple[TimeSeries, int | None]:
    """The steps of one start month of a dynamical model, and how many months before the season that is."""
    if series.issued is None:
        return series, None
    first = series.first_month
    position = (first - season.first + 1) % 12
    inside = position + series.length <= season.length
    ahead = first - position - month_count(series.issued)
    usable = [
        int(lead)
        for lead in np.unique(ahead[inside])
        if _pieces(set(series.take(inside & (ahead == lead)).seasons), season) is not None
    ]
    starts = {lead: MONTHS[season.shifted(-lead).first - 1] for lead in usable}
    if not inside.any():
        return series, None
    if not usable:
        raise log.error(
            Text("no single start of the model covers all of {season}.", season=season),
            "season",
            code="leads_too_short",
            remedy=Text("Shorten the season, or use a file with longer leads."),
        )
    choices = [lead for lead in usable if wanted is None or month_number(starts[lead]) == month_number(wanted)]
    if not choices:
        raise log.error(
            Text(
                "the model has no {season} forecast that starts in {month}, only in {months}.",
                season=season,
                month=wanted,
                months=listing(starts.values(), 12),
            ),
            "start_month",
            code="start_absent",
        )
    lead = min(choices, key=lambda lead: (lead < 1, abs(lead)))
    if len(choices) > 1:
        log.note(
            Text("The model's {month} start is used.", month=starts[lead]),
            code="start_chosen",
            remedy=Text("For another ({months}), set `start_month`.", months=listing(starts.values(), 12)),
        )
    rows = np.flatnonzero(inside & (ahead == lead))
    rows = rows[np.argsort(series.issued[rows], kind="stable")]
    latest = {(series.start[row], series.end[row]): row for row in rows}
    if len(latest) < len(rows):
        log.note(
            Text(
                "The model was started several times in {month}; the last start of each year is used.",
                month=starts[lead],
            ),
            code="several_starts",
        )
    return series.take(np.isin(np.arange(len(first)), list(latest.values()))), lead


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
    series: TimeSeries, pieces: list[Season], season: Season, summed: Measure | None, by_days: bool
) -> tuple[Array, Array]:
    """The years that the steps reach, and their `(year, point)` totals (if `summed`) or means."""
    first, length, days = series.first_month, series.length, series.days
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
    values = np.zeros((len(years), series.values.shape[1]))
    for found, weight in zip(chosen, weights, strict=True):
        values += series.values[found] * weight[:, None]
    values[(year[chosen] != years).any(0)] = np.nan
    return years, values


def _to_months(series: TimeSeries, season: Season, amounts: bool, min_days: float, log: FindingLog) -> TimeSeries:
    """The season's months from shorter steps: totals of `amounts`, otherwise means. A step may straddle two months."""
    begins, ends = month_count(series.start), month_count(series.end - DAY)
    months = np.union1d(begins, ends)
    months = months[np.isin(months % 12 + 1, season.months)]
    start, end, days = first_day(months), first_day(months + 1), series.days
    values, short, lost = np.full((len(months), series.values.shape[1]), np.nan), 0, 0
    for row, length in enumerate(days_between(start, end)):
        part = slice(np.searchsorted(ends, months[row]), np.searchsorted(begins, months[row], "right"))
        overlap = days_between(np.maximum(series.start[part], start[row]), np.minimum(series.end[part], end[row]))
        known = np.isfinite(series.values[part])
        covered = overlap @ known
        enough = 100 * covered >= min_days * length
        total = (overlap * length / days[part] if amounts else overlap.astype(float)) @ np.where(
            known, series.values[part], 0
        )
        values[row, enough] = total[enough] / covered[enough]
        short += int((enough & (covered < length)).sum())
        lost += int((~enough & (covered > 0)).sum())
    if short:
        log.note(
            Text(
                "{values} with a few days missing: each such day counts as the month's average day.",
                values=counted(short, "monthly value"),
            ),
            code="days_filled",
        )
    if lost:
        log.note(
            Text(
                "{values} taken as missing, having under {percent:g}% of the days (`min_days`).",
                values=counted(lost, "monthly value"),
                percent=min_days,
            ),
            code="too_few_days",
        )
    return TimeSeries(values, start, end, series.points) if len(months) else series.take(np.zeros(len(days), bool))
