"""What a data file holds, for `seasonal inspect` and the app."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing
from seasonal.formats.periods import MONTH
from seasonal.formats.record import Record, WantedPart
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Quantity
from seasonal.prepare.model_sets import example_record
from seasonal.prepare.places import extent, names, noun
from seasonal.prepare.plausibility import check_values
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.time_series import TimeSeries, month_count
from seasonal.prepare.totals import TYPICAL_TOTAL, in_millimetres, typical_total, usual_rates
from seasonal.prepare.units import Measure, identify, in_usual_units
from seasonal.progress import SILENT, Progress
from seasonal.project.needs import domain_to_read, months_needed
from seasonal.project.sources import Source
from seasonal.seasons import MONTHS, Season

_QUANTITIES = {
    "rainfall": Text("rainfall"),
    "temperature": Text("temperature"),
    "count": Text("count"),
    "date": Text("date"),
}


@dataclass(frozen=True)
class Summary:
    """`seasons` are the months or seasons of the year that occur; none if the file names no months.

    `step` is "daily", "pentads", "dekadal", "sub-monthly", "monthly", "seasonal" or "yearly". `starts` are the months
    (1-12) in which a dynamical model was started. `kind` is as `Points.kind`. `extent` is empty without coordinates.
    Shares of missing values count only the `points_with_data`, so that land in a sea file is not a gap.
    `annual_cycle` is the mean of each calendar month over all points, or NaN.

    `mean` is on the file's grid, stations or series. `missing_by_month` is on `(year, month)`: the share missing, 1
    where the file skips a month, and NaN outside its span or in months that it never has. `missing_by_point` is the
    same on `(year, station)` or `(year, index)`, and None for a grid. `rates` are rainfall's `usual_rates`.
    """

    format: str
    files: tuple[Path, ...]
    variable: str
    long_name: str
    variables: tuple[str, ...]
    sheets: tuple[str, ...]
    units: str
    quantity: Quantity
    probabilities: bool
    step: str
    years: tuple[int, int]
    seasons: tuple[Season, ...]
    starts: tuple[int, ...]
    kind: str
    points: int
    points_with_data: int
    extent: str
    missing_share: float
    understood: Mapping[str, str]
    findings: tuple[Finding, ...]
    annual_cycle: tuple[float, ...]
    mean: xr.DataArray
    missing_by_month: xr.DataArray
    missing_by_point: xr.DataArray | None
    facts: Mapping[str, str]
    rates: dict[Season, float] = field(default_factory=dict)

    def total_in(self, season: Season | None) -> str:
        """Such as "412 mm in DJF", or the file's own fact where it names no months; "" for anything but rainfall."""
        total = None if season is None else typical_total(self.rates, season)
        if total is None:
            return self.facts.get(TYPICAL_TOTAL, "")
        return Text("{amount} in {season}", amount=in_millimetres(total), season=season)

    @property
    def months(self) -> tuple[int, ...]:
        """The calendar months that the file touches."""
        return tuple(sorted({month for season in self.seasons for month in season.months}))


def open_source(source: Source, folder: Path, progress: Progress = SILENT) -> Record:
    """Every month of a table's file, or the downloaded months of its source. Large files are cut to its domain."""
    months = months_needed(source) if source.source and source.season else None
    return example_record(source, SourceReader(folder), WantedPart(domain_to_read(source), months, progress))


def describe(record: Record) -> Summary:
    """`Summary.facts` has the main points as label and text, ready to show."""
    array, probabilities = record.values, "category" in record.values.dims
    log = FindingLog(record.files[0].name if record.files else str(array.name), findings=list(record.findings))
    series = TimeSeries.of(array.isel(category=0, drop=True) if probabilities else array)
    if not np.isfinite(series.values).any():
        raise DataError(
            Text("every value of '{variable}' is missing.", variable=array.name),
            code="all_missing",
            file=log.label,
            remedy=Text("Check the variable and the domain."),
        )
    measure = Measure("other", "" if probabilities else str(array.attrs.get("units", "")))
    try:
        if not probabilities:
            series, measure = check_values(series, identify(array, series, None, log), record, log)
    except DataError as question:  # a run will ask it; here the user must still see what the file holds
        log.warn(question.cause, "units", code=question.code, remedy=question.remedy)
    rates = usual_rates(series, measure)
    doubts = FindingLog(log.label)
    in_usual_units(series, measure, doubts)
    log.findings.extend(finding for finding in doubts.findings if finding.level == "warning")

    known, points = np.isfinite(series.values), series.points
    count = known.sum(0)
    mean = np.where(count > 0, series.values.sum(0, dtype=float, where=known) / np.maximum(count, 1), np.nan)
    by_month, by_point = _missing(series, known, count > 0)
    lat, lon = points.coordinate("lat"), points.coordinate("lon")
    seasons = () if series.undated else tuple(series.seasons)
    starts = () if series.issued is None else tuple(np.unique(month_count(series.issued) % 12 + 1).tolist())
    years = int(by_month.year[0]), int(by_month.year[-1])
    where = extent(lat, lon) if np.isfinite(lat + lon).any() else ""
    missing_share = float(by_month.mean())
    with_data = int((count > 0).sum())
    long_name = str(array.attrs.get("long_name", "")).strip()
    if points.kind == "grid":
        shape = Text("{rows} by {columns}", rows=points.used.shape[0], columns=points.used.shape[1])
    else:
        shape = listing(names(points))
    held = Text("{number} ({names})", number=counted(points.size, noun(points)), names=shape)
    whole_year = len(seasons) == 12 and seasons[0].length == 1
    facts: dict[str, str] = {
        Text("Format"): record.format,
        Text("Files"): Text(
            "{count}: {names}", count=len(record.files), names=listing((p.name for p in record.files), 3)
        )
        if len(record.files) > 1
        else "",
        Text("Sheets"): listing(record.sheets, 20),
        Text("Variable"): f"{array.name} ({long_name})" if long_name else str(array.name or "") or Text("not named"),
        Text("Other variables"): listing((name for name in record.variables if name != array.name), 20),
        Text("Units"): Text("tercile probabilities")
        if probabilities
        else array.attrs.get("units") or Text("not given"),
        Text("Taken as"): _QUANTITIES.get(measure.quantity, ""),
        TYPICAL_TOTAL: "" if series.undated and measure.per else _typical(rates, undated=series.undated),
        Text("Time step"): _step(series),
        Text("Years"): f"{years[0]}-{years[1]}" if years[0] < years[1] else str(years[0]),
        Text("Months"): Text("all") if whole_year else listing(seasons, 12) or Text("not named"),
        Text("Model starts"): listing((MONTHS[month - 1] for month in starts), 12),
        Text("Points"): Text("{points}, {count:,} with data", points=held, count=with_data)
        if with_data < points.size
        else held,
        Text("Extent"): where or (Text("no coordinates") if points.kind == "station" else ""),
        Text("Values"): ""
        if probabilities or not known.any()
        else Text(
            "{low:.5g} to {high:.5g}, mean {mean:.5g}",
            low=np.nanmin(series.values),
            high=np.nanmax(series.values),
            mean=np.nanmean(mean),
        ),
        Text("Missing"): f"{100 * missing_share:.2g}%" if missing_share else Text("none"),
    }
    return Summary(
        format=record.format,
        files=record.files,
        variable=str(array.name or ""),
        long_name=long_name,
        variables=record.variables,
        sheets=record.sheets,
        units=measure.units,
        quantity=measure.quantity,
        probabilities=probabilities,
        step=_step(series),
        years=years,
        seasons=seasons,
        starts=starts,
        kind=points.kind,
        points=points.size,
        points_with_data=with_data,
        extent=where,
        missing_share=missing_share,
        understood=record.understood,
        findings=tuple(dict.fromkeys(log.findings)),
        annual_cycle=_annual_cycle(series),
        mean=points.unflatten(mean),
        missing_by_month=by_month,
        missing_by_point=by_point,
        facts={label: text for label, text in facts.items() if text},
        rates=rates,
    )


def _typical(rates: dict[Season, float], *, undated: bool) -> str:
    """Of the whole year, or else of each month or season that the file has."""
    if (total := typical_total(rates, Season(1, 12))) is not None:
        return in_millimetres(total) if undated else Text("{amount} a year", amount=in_millimetres(total))
    totals = {season: in_millimetres(typical_total(rates, season) or 0) for season in rates}
    return listing((Text("{amount} in {season}", amount=amount, season=one) for one, amount in totals.items()), 4)


def _annual_cycle(series: TimeSeries) -> tuple[float, ...]:
    """A step counts in the month in which it starts."""
    known = np.isfinite(series.values)
    month, totals = month_count(series.start) % 12, series.values.sum(1, where=known)
    sums, counts = np.bincount(month, totals, 12), np.bincount(month, known.sum(1), 12)
    return tuple((sums / np.where(counts > 0, counts, np.nan)).tolist())


def _step(series: TimeSeries) -> str:
    if series.undated or (series.length == 12).all():
        return Text("yearly")
    if series.daily:
        return Text("daily")
    if series.submonthly:
        days = np.median(series.days)
        return Text("pentads") if days == 5 else Text("dekadal") if 8 <= days <= 11 else Text("sub-monthly")
    return Text("monthly") if (series.length == 1).all() else Text("seasonal")


def _missing(series: TimeSeries, known: Array, present: Array) -> tuple[xr.DataArray, xr.DataArray | None]:
    """A step counts in its first month. Days and months that the file skips count as missing."""
    first = series.first_month
    years = np.arange(first.min() // 12, first.max() // 12 + 1)
    months = np.arange(12 * years[0], 12 * years[-1] + 12)
    slot = first - months[0]
    if series.submonthly and series.issued is None:
        calendar = series.start.astype("datetime64[M]")
        share = series.days / ((calendar + MONTH).astype("datetime64[D]") - calendar.astype("datetime64[D]")).astype(
            int
        )
    else:
        share = 1 / np.bincount(slot)[slot]
    expected = (np.isin(months % 12, first % 12) & (months >= first.min()) & (months <= first.max())).reshape(-1, 12)
    held = np.bincount(slot, share * known.sum(1) / present.sum(), len(months)).reshape(-1, 12)
    gaps = np.where(expected, np.clip(1 - held, 0, 1).round(9), np.nan)
    by_month = xr.DataArray(gaps, {"year": years, "month": np.arange(1, 13)}, ("year", "month"))
    if series.points.kind == "grid":
        return by_month, None
    held = np.array([share[slot // 12 == row] @ known[slot // 12 == row] for row in range(len(years))])
    gaps = np.clip(1 - held / np.maximum(expected.sum(1, keepdims=True), 1), 0, 1).round(9)
    return by_month, series.points.unflatten(gaps, ("year",)).assign_coords(year=years)
