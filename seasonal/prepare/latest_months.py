"""The months of a season under way: from the predictand's own file, and from a second that has the latest."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.record import WantedPart
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.opened_source import OpenedSource, all_seasons, open_table
from seasonal.prepare.places import find_stations, labels, mention
from seasonal.prepare.points import Points
from seasonal.prepare.source_reader import SourceReader, label
from seasonal.progress import SILENT
from seasonal.project.reading import Reading
from seasonal.project.update import JoinedPeriod, Update
from seasonal.seasons import ALL_MONTHS, Season

# What the second file shares with the predictand's, as against how a file is laid out.
_SHARED = {"season", "aggregate", "statistic", "rain_day", "heavy_rain_day", "min_days", "missing", "trace", "flags"}
_ABOUT_DAYS = ("days_filled", "too_few_days")
_SAME_PLACE = 1e-3  # degrees
_DIFFERS = 0.05


def month_values(opened: OpenedSource, period: JoinedPeriod, how: str, years: Array, months: int) -> Array:
    """`(year, month, point)`: the period's first `months` in each of its `years`; NaN where the file lacks them.

    `how` is the whole period's `Field.aggregate`.
    """
    source = opened.source.model_copy(update={"aggregate": "mean" if how == "mean" else "sum"})
    # What is said about the whole period would only be said again of each month.
    quiet = replace(opened, source=source, log=FindingLog(opened.log.label, opened.log.key))
    values = np.full((len(years), months, opened.series.values.shape[1]), np.nan)
    for number, month in enumerate(period.whole.months[:months]):
        try:
            values[:, number] = all_seasons(quiet, Season(month, 1)).at(years + period.years_to(number))
        except DataError as error:
            if error.code not in ("season_absent", "no_whole_season"):
                raise
    if opened.log.key == ("update",):
        opened.log.findings.extend(one for one in quiet.log.findings if one.code in _ABOUT_DAYS)
    return values


@dataclass(frozen=True)
class LatestMonths:
    """The second file. `column` has, for each point of the predictand's file, its own point's number, or -1."""

    opened: OpenedSource
    column: Array

    @classmethod
    def read(cls, update: Update, own: OpenedSource, reader: SourceReader) -> "LatestMonths":
        settings = own.source.model_dump(include=_SHARED) | update.model_dump(
            include={"file", *Reading.model_fields}, exclude_defaults=True
        )
        # Stations are matched by their IDs, and need no coordinates.
        domain = own.source.domain if own.series.points.kind == "grid" else None
        source = type(own.source)(**settings, domain=domain)
        log = FindingLog(label(source), ("update",))
        stated = reader.read(source, WantedPart(domain, None, SILENT), log.key).values.attrs.get("units")
        # A month or two are too few values to guess their units from.
        units = update.units or (None if stated else own.source.units or _stated_units(own))
        opened = open_table(source.model_copy(update={"units": units}), ALL_MONTHS, reader, log, SILENT)
        if not (update.units or stated) and units:
            cause = Text("No units are given, so they are taken to be the predictand's, {units}.", units=units)
            log.note(cause, code="units_from_predictand", remedy=Text("If not, set `units`."))
        points, column = opened.series.points, _matched(own.series.points, opened.series.points, log)
        if points.kind != "grid" and (unused := ~np.isin(np.arange(points.size), column)).any():
            cause = Text("Not among the predictand's, and so not used: {points}.", points=mention(points, unused))
            log.note(cause, code="latest_points_unused")
        return cls(opened, column)

    def completed(self, own: Array, years: Array, period: JoinedPeriod, target: Field) -> Array:
        """The predictand's `(year, month, point)` values at the target's points, with this file's in their gaps."""
        log, column = self.opened.log, self.column[target.points.used.values.ravel()]
        found = month_values(self.opened, period, target.aggregate, years, period.count)
        found = np.where(column >= 0, found[..., column], np.nan)
        if np.isfinite(found).any():
            self._check_units(target)
        both, added = np.isfinite(own + found), np.isnan(own) & np.isfinite(found)
        if (gap := np.abs(own - found)[both].sum()) > _DIFFERS * (size := np.abs(own[both]).sum()):
            log.warn(
                Text(
                    "Where both files have the same month, they differ by {share:.0%} on average. The predictand's "
                    "own values are used there.",
                    share=gap / max(size, gap),
                ),
                code="latest_months_differ",
                remedy=Text("Check that the two files are the same data set, in the same units."),
            )
        log.note(
            Text("{values} taken from this file.", values=counted(int(added.sum()), "monthly value")),
            code="latest_months_used",
        )
        return np.where(added, found, own)

    def _check_units(self, target: Field) -> None:
        opened, measure = self.opened, self.opened.measure
        if target.quantity == "count" and opened.source.model_dump().get("statistic"):
            return  # rain days are counted in mm, whatever the file's units
        units = measure.units
        if target.aggregate != "mean":
            units = measure.depth or units
        elif measure.depth and not measure.per:
            units = f"{measure.depth}/{'day' if opened.series.daily else 'month'}"
        if units.lower() != target.units.lower():
            raise opened.log.error(
                Text("its values are in {units}, but the predictand's are in {own}.", units=units, own=target.units),
                "units",
                code="units_differ",
                remedy=Text("Convert them, or correct `units`."),
            )


def _stated_units(own: OpenedSource) -> str | None:
    """The units of the predictand's file as they were understood, before any conversion."""
    stated = str(own.record.values.attrs.get("units", ""))
    return (stated if stated and not own.measure.relabelled else own.measure.units) or None


def _matched(own: Points, other: Points, log: FindingLog) -> Array:
    if own.kind == other.kind == "grid":
        lat, lon = (_positions(own.used[axis].values, other.used[axis].values) for axis in ("lat", "lon"))
        column = np.where((lat[:, None] < 0) | (lon < 0), -1, lat[:, None] * other.used.sizes["lon"] + lon).ravel()
    elif "grid" in (own.kind, other.kind):
        column = np.full(own.size, -1)
    elif own.size == other.size == 1 and "index" in (own.kind, other.kind):
        column = np.zeros(1, int)  # a lone series is named after its file
    else:
        ids = labels(own.used)[0]
        found = find_stations(*labels(other.used), ids)
        column = np.array([found[name][0] if len(found[name]) == 1 else -1 for name in ids])
    if (column < 0).all():
        raise log.error(
            Text("this file has none of the predictand's stations or grid points."),
            code="latest_months_elsewhere",
            remedy=Text("Use a file with the same station IDs, or on the same grid."),
        )
    return column


def _positions(wanted: Array, held: Array) -> Array:
    apart = np.abs(wrap(wanted[:, None].astype(float) - held))
    return np.where(apart.min(1) < _SAME_PLACE, apart.argmin(1), -1)
