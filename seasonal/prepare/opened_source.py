"""From one table of the project to one value per season and point."""

from dataclasses import dataclass, replace
from pathlib import PurePath

import numpy as np

from seasonal.formats.record import Record, Selection
from seasonal.prepare.aggregation import Yearly, aggregate, own_season
from seasonal.prepare.daily import TITLES, daily_statistic
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.places import choose_points
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.sst_indices import box_index
from seasonal.prepare.time_series import TimeSeries
from seasonal.prepare.units import Measure, check_rainfall, identify, in_usual_units, named_quantity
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
    steps: TimeSeries
    measure: Measure
    origin: FindingLog
    own_units: bool


def open_table(
    source: Source,
    months: frozenset[int],
    library: SourceReader,
    origin: FindingLog,
    progress: Progress,
    *,
    own_units: bool = False,
) -> OpenedSource:
    """Read `months` of the table's data. Unless `own_units`, kelvin and rates per second become °C and mm/day."""
    domain = domain_to_read(source)
    selection = Selection(domain, None if months == ALL_MONTHS else months, progress)
    record = library.read(source, selection, origin.key)
    if selection.months is not None and not source.source and _lacks(record, months_needed(source)):
        # So that the message can say which months the file does hold.
        record = library.read(source, replace(selection, months=None), origin.key)
    if "category" in record.values.dims:
        raise origin.error(
            "this file holds forecast probabilities, not values. Use a file of data; to score issued "
            "forecasts, use `seasonal verify`."
        )
    origin.findings.extend(record.findings)
    array = choose_points(record.values, source, domain, origin)
    steps = TimeSeries.of(array)
    if not np.isfinite(steps.values).any():
        if domain is None:
            raise origin.error("every value is missing. Check the variable, and the flags given as `missing`.")
        raise origin.error(
            f"every value in {domain} is missing. Sea temperatures need a box with sea in it, and "
            "rainfall often one with land; south and west are negative.",
            "domain",
        )
    measure = identify(array, steps, source.units, origin)
    if not own_units:
        steps, measure = in_usual_units(steps, measure, origin)
    steps, measure = check_rainfall(steps, measure, source.units is not None, origin)
    return OpenedSource(source, record, steps, measure, origin, own_units)


def _lacks(record: Record, months: frozenset[int]) -> bool:
    start, end = (record.values[name].values for name in ("time", "end"))
    first, last = (dates.astype("datetime64[M]").astype(int) for dates in (start, end - np.timedelta64(1, "D")))
    return any(not ((month - 1 - first) % 12 <= last - first).any() for month in months)


def season_of(table: OpenedSource) -> Season | None:
    """The season that the table names, or else the only one in its file."""
    return Season.parse(table.source.season) if table.source.season else own_season(table.steps, table.origin)


def all_seasons(table: OpenedSource, season: Season | None) -> Yearly:
    """The values of every season that the file reaches, even one that is missing at all points."""
    source, origin = table.source, table.origin
    if isinstance(source, Predictand) and source.statistic:
        yearly = daily_statistic(table.steps, table.measure, season or Season(1, 12), source, origin)
    else:
        yearly = aggregate(table.steps, table.measure, season, source, origin, table.own_units)
    if not np.isfinite(yearly.field.values).any():
        raise origin.error(f"no year has values for all of {season}. A season needs every one of its months.", "season")
    understood = {"File": origin.label, "Format": table.record.format, **table.record.understood}
    yearly = replace(yearly, field=replace(yearly.field, name=_name(table), understood=understood))
    return box_index(yearly, source, origin) if isinstance(source, Predictor) and source.index else yearly


def seasonal_values(table: OpenedSource, season: Season | None) -> Yearly:
    """The values of the years that have any."""
    yearly = all_seasons(table, season)
    held = np.isfinite(yearly.field.values).any(1)
    if held.all():
        return yearly
    return replace(yearly, years=yearly.years[held], field=replace(yearly.field, values=yearly.field.values[held]))


def _name(table: OpenedSource) -> str:
    source = table.source
    if source.name:
        return source.name
    if isinstance(source, Predictand):
        if source.statistic:
            return TITLES[source.statistic]
        described = str(table.record.values.attrs.get("long_name", "")).strip()
        if described and named_quantity(f"{table.record.values.name} {described}") is None:
            return described[:60]
        if table.measure.quantity in ("rainfall", "temperature"):
            return table.measure.quantity.capitalize() + (" anomaly" if table.measure.signed else "")
    variable = str(table.record.values.name)
    return PurePath(table.origin.label).stem if variable.lower() in _NAMELESS else variable
