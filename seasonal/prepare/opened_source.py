"""From one table of the project to one value per season and point."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from seasonal.formats.record import Record, WantedPart
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly, aggregate, own_season
from seasonal.prepare.daily import TITLES, daily_statistic
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.places import choose_points
from seasonal.prepare.plausibility import check_values
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.sst_indices import box_index
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.totals import TYPICAL_TOTAL, in_millimetres, typical_total, usual_rates
from seasonal.prepare.units import Measure, identify, in_usual_units, named_quantity
from seasonal.progress import Progress
from seasonal.project.needs import domain_to_read, months_needed
from seasonal.project.sources import Predictand, Predictor, Source
from seasonal.seasons import ALL_MONTHS, Season

_NAMELESS = ("", "value", "values", "data", "none", "unknown", "__xarray_dataarray_variable__")


@dataclass(frozen=True)
class OpenedSource:
    """A table of the project with its data: cut to its points, and checked."""

    source: Source
    record: Record
    series: TimeSeries
    measure: Measure
    log: FindingLog
    own_units: bool


def open_table(
    source: Source,
    months: frozenset[int],
    reader: SourceReader,
    log: FindingLog,
    progress: Progress,
    *,
    own_units: bool = False,
) -> OpenedSource:
    """Read `months` of the table's data. Unless `own_units`, kelvin and rates per second become °C and mm/day."""
    given: object = reader.arrays.get(source.file or "")
    if isinstance(given, OpenedSource):  # read and checked already, so nothing is guessed a second time
        return replace(given, source=source, log=log)
    domain = domain_to_read(source)
    selection = WantedPart(domain, None if months == ALL_MONTHS else months, progress)
    record = reader.read(source, selection, log.key)
    if selection.months is not None and not source.source and _lacks(record, months_needed(source)):
        # So that the message can say which months the file does hold.
        record = reader.read(source, replace(selection, months=None), log.key)
    if "category" in record.values.dims:
        raise log.error(
            Text("this file holds forecast probabilities, not values."),
            code="holds_probabilities",
            remedy=Text("Use a file of data; to score issued forecasts, use `seasonal verify`."),
        )
    log.findings.extend(record.findings)
    array = choose_points(record.values, source, domain, log)
    series = TimeSeries.of(array)
    if not np.isfinite(series.values).any():
        if domain is None:
            raise log.error(
                Text("every value is missing."),
                code="all_missing",
                remedy=Text("Check the variable, and the flags given as `missing`."),
            )
        raise log.error(
            Text("every value in {domain} is missing.", domain=domain.text),
            "domain",
            code="all_missing_in_domain",
            remedy=Text(
                "Sea temperatures need a box with sea in it, and rainfall often one with land; south and west are "
                "negative."
            ),
        )
    decides_sum = source.aggregate is None and len(series.seasons) > 1
    # A dry corner of a network must not be taken for another quantity than the rest. Listed series may truly be one.
    whole = array if source.include or source.exclude else record.values
    measure = identify(
        whole, series if whole is array else TimeSeries.of(whole), source.units, log, decides_sum=decides_sum
    )
    series, measure = check_values(series, measure, record, log, keep_flags=source.flags == "declared")
    if not own_units:
        series, measure = in_usual_units(series, measure, log)
    return OpenedSource(source, record, series, measure, log, own_units)


def _lacks(record: Record, months: frozenset[int]) -> bool:
    start, end = (record.values[name].values for name in ("time", "end"))
    first, last = (dates.astype("datetime64[M]").astype(int) for dates in (start, end - np.timedelta64(1, "D")))
    return any(not ((month - 1 - first) % 12 <= last - first).any() for month in months)


def season_of(opened: OpenedSource) -> Season | None:
    """The season that the table names, or else the only one in its file."""
    return Season.parse(opened.source.season) if opened.source.season else own_season(opened.series, opened.log)


def all_seasons(opened: OpenedSource, season: Season | None) -> Yearly:
    """The values of every season that the file reaches, even one that is missing at all points."""
    source, log = opened.source, opened.log
    if isinstance(source, Predictand) and source.statistic:
        yearly = daily_statistic(opened.series, opened.measure, season or Season(1, 12), source, log)
    else:
        yearly = aggregate(opened.series, opened.measure, season, source, log, opened.own_units)
    if not np.isfinite(yearly.field.values).any():
        raise log.error(
            Text("no year has values for all of {season}. A season needs every one of its months.", season=season),
            "season",
            code="no_whole_season",
        )
    understood = {Text("File"): log.label, Text("Format"): opened.record.format, **opened.record.understood}
    if (total := _typical_total(opened, season)) is not None:
        amount = understood[TYPICAL_TOTAL] = in_millimetres(total)
        log.note(
            Text("A typical {season} has {amount} of rain.", season=season or Text("season"), amount=amount),
            code="typical_total",
            remedy=Text("If that is far from what you know, check the units."),
        )
    yearly = replace(yearly, field=replace(yearly.field, name=_name(opened), understood=understood))
    return box_index(yearly, source, log) if isinstance(source, Predictor) and source.index else yearly


def _typical_total(opened: OpenedSource, season: Season | None) -> float | None:
    series, measure = opened.series, opened.measure
    if series.undated and not measure.per:
        season = Season(1, 12)  # the amount is the season's, though its step is a year
    elif series.undated and season:
        rate = usual_rates(series, measure).get(Season(1, 12))
        return None if rate is None else typical_total({season: rate}, season)
    return None if season is None else typical_total(usual_rates(series, measure), season)


def seasonal_values(opened: OpenedSource, season: Season | None) -> Yearly:
    """The values of the years that have any."""
    yearly = all_seasons(opened, season)
    held = np.isfinite(yearly.field.values).any(1)
    if held.all():
        return yearly
    return replace(yearly, years=yearly.years[held], field=replace(yearly.field, values=yearly.field.values[held]))


def _name(opened: OpenedSource) -> str:
    source = opened.source
    if source.name:
        return source.name
    if isinstance(source, Predictand):
        if source.statistic:
            return TITLES[source.statistic]
        described = str(opened.record.values.attrs.get("long_name", "")).strip()
        if described and named_quantity(f"{opened.record.values.name} {described}") is None:
            return described[:60]
        if opened.measure.quantity in ("rainfall", "temperature"):
            return opened.measure.quantity.capitalize() + (" anomaly" if opened.measure.signed else "")
    variable = str(opened.record.values.name)
    return PurePath(opened.log.label).stem if variable.lower() in _NAMELESS else variable
