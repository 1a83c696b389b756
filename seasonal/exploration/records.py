"""A project's data with every month and, for a predictor, beyond its domain: what there is to choose from."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import Finding
from seasonal.formats.patterns import set_files
from seasonal.messages import Text
from seasonal.outlook.locations import Place, find_place
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.missing_data import limits, screen
from seasonal.prepare.model_sets import open_models
from seasonal.prepare.opened_source import OpenedSource, open_table, season_of, seasonal_values
from seasonal.prepare.pairing import Lagged, pair_lags
from seasonal.prepare.points import Points
from seasonal.prepare.source_reader import Arrays, SetModel, SourceReader, label
from seasonal.progress import SILENT, Progress
from seasonal.project.domain import Domain
from seasonal.project.files import resolve
from seasonal.project.needs import index_boxes, months_needed
from seasonal.project.schema import Project
from seasonal.project.sources import Predictor, Source
from seasonal.project.update import as_rest
from seasonal.seasons import ALL_MONTHS, Season, pair

# None is the area mean. Text is a zone, a station or a position, and a pair is a latitude and a longitude.
Where = Place | str | tuple[float, float] | None
Kept = TypeVar("Kept")

# A larger file is read inside its domain only.
_WHOLE_FILE_BYTES = 150e6
# These settings do not change what is read.
_AFTER_READING = {"season", "lags", "detrend", "screen", "transform", "fill", "synchronous"}


@dataclass
class Shelf:
    """The files that have been read. It outlives a project, so that a change of season or domain reads nothing."""

    _tables: dict[Hashable, tuple[object, OpenedSource]] = field(default_factory=dict)

    def get(self, table: Hashable, state: object, read: Callable[[], OpenedSource]) -> OpenedSource:
        same = [opened for known, opened in list(self._tables.values()) if known == state]
        self._tables[table] = state, same[0] if same else read()
        return self._tables[table][1]


def on_all_points(yearly: Yearly) -> Yearly:
    """With NaN at the points that were left out, so that all the seasons of a file share their points."""
    points = yearly.field.points
    values = points.unflatten(yearly.field.values, ("year",)).values.reshape(len(yearly.years), -1)
    return replace(yearly, field=replace(yearly.field, values=values, points=Points(xr.ones_like(points.used))))


def in_years(yearly: Yearly, kept: Array) -> Yearly:
    return replace(yearly, years=yearly.years[kept], field=replace(yearly.field, values=yearly.field.values[kept]))


class Records:
    """Each part is read when it is first asked for. A `position` counts the project's predictors from 0.

    A set of dynamical models is shown by its first model.
    """

    def __init__(
        self,
        project: Project,
        folder: Path,
        *,
        arrays: Arrays | None = None,
        shelf: Shelf | None = None,
        progress: Progress = SILENT,
    ) -> None:
        # Of a season under way, only the months still to come are for the predictors to explain.
        self.as_given, self.project = project, as_rest(project)
        self.folder, self.arrays = folder, arrays or {}
        self._shelf, self._progress = shelf or Shelf(), progress
        self._kept: dict[Hashable, Any] = {}

    def remembered(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        if key not in self._kept:
            self._kept[key] = make()
        kept: Kept = self._kept[key]
        return kept

    def _open(self, source: Source, key: tuple[str | int, ...]) -> OpenedSource:
        stamp = []
        with suppress(DataError):  # the reader says what is wrong
            names = filter(None, (source.file, source.coordinates, getattr(source, "forecast_file", None)))
            files = [path for name in names for path in set_files(resolve(self.folder, name))]
            stamp = [(path, path.stat().st_size, path.stat().st_mtime_ns) for path in files if path.is_file()]
        wanted = source
        if isinstance(source, Predictor) and source.file and sum(size for _, size, _ in stamp) < _WHOLE_FILE_BYTES:
            wanted = source.model_copy(update={"domain": None, "index": None, "minus": None})
        months = months_needed(source) if source.source else ALL_MONTHS

        def read() -> OpenedSource:
            reader, log = SourceReader(self.folder, self.arrays), FindingLog(label(source), key)
            if isinstance(wanted, Predictor):
                return open_models(wanted, months, reader, log, self._progress, self.predictand.record.files)[0]
            return open_table(wanted, months, reader, log, self._progress)

        opened = self._shelf.get(key, (wanted.model_dump(exclude=_AFTER_READING), months, stamp), read)
        settings = {name: getattr(source, name) for name in _AFTER_READING if hasattr(source, name)}
        if isinstance(opened.source, SetModel):
            del settings["synchronous"]
        log = replace(opened.log, key=key, findings=list(opened.log.findings))
        return replace(opened, source=opened.source.model_copy(update=settings), log=log)

    @cached_property
    def predictand(self) -> OpenedSource:
        return self._open(self.project.predictand, ("predictand",))

    def predictor(self, position: int) -> OpenedSource:
        if not 0 <= position < len(self.project.predictors):
            raise InputError(
                Text("The project has no predictor number {number}.", number=position + 1),
                code="unknown_predictor",
                remedy=Text("Give a number from 1 to {count}.", count=len(self.project.predictors)),
            )
        table = self.project.predictors[position]
        return self.remembered(("predictor", position), lambda: self._open(table, ("predictors", position)))

    def _table(self, position: int) -> Predictor:
        return cast(Predictor, self.predictor(position).source)

    def _for_training(self, yearly: Yearly) -> Yearly:
        first, last = self.project.training.years or (-np.inf, np.inf)
        kept = (yearly.years >= first) & (yearly.years <= last) & (yearly.years != self.project.forecast.year)
        kept &= ~np.isin(yearly.years, self.project.training.exclude)
        if not kept.any():
            raise DataError(
                Text("{file} has none of the training years.", file=label(self.project.predictand)),
                ("training", "years"),
                code="no_training_years",
                remedy=Text("Choose years from {first} to {last}.", first=yearly.years[0], last=yearly.years[-1]),
            )
        return in_years(yearly, kept)

    @cached_property
    def every_season(self) -> Yearly:
        """The predictand's season in all the years of its file."""
        return seasonal_values(self.predictand, season_of(self.predictand))

    @cached_property
    def _screened(self) -> Yearly:
        opened, yearly = self.predictand, self._for_training(self.every_season)
        yearly, sparse = screen(yearly, yearly.years, limits(opened.source, self.project.conventions), opened.log)
        return in_years(yearly, ~np.isin(yearly.years, sparse))

    @cached_property
    def target(self) -> Yearly:
        """The predictand's season in the training years, without the points and years that are too sparse."""
        return on_all_points(self._screened)

    @cached_property
    def months(self) -> dict[int, Yearly]:
        """Each calendar month that the predictand's file holds by itself."""
        source = self.project.predictand.model_copy(update={"statistic": None, "aggregate": None})
        opened, months = replace(self.predictand, source=source, log=FindingLog("")), {}
        for month in () if opened.series.undated else range(1, 13):
            with suppress(DataError):
                months[month] = on_all_points(self._for_training(seasonal_values(opened, Season(month, 1))))
        return months

    @cached_property
    def zones(self) -> dict[str, Array]:
        """Each zone's `(point,)` weights."""
        if self.project.zones is None:
            return {}
        from seasonal.prepare.zones.assign import with_zones

        field, years = self._screened.field, self._screened.years
        inputs = Inputs(field, (), years, (int(years[0]), int(years[-1])), years[:0], zero_bound=False)
        zones = self.project.zones.model_copy(update={"index": None})
        regions = with_zones(inputs, zones, self.folder, FindingLog("Zones", ("zones",))).regions
        pairs = zip(regions.names, regions.weights, strict=True) if regions else ()
        return {
            name: np.nan_to_num(field.points.unflatten(share).values.ravel()) for name, share in pairs if share.any()
        }

    def weights(self, where: Where) -> tuple[str, Array]:
        """A place's name, and each of the predictand's points' weight in it."""
        points = self.predictand.series.points
        if where is None:
            return Text("Area mean"), points.area
        if isinstance(where, str) and where in self.zones:
            return where, self.zones[where]
        try:
            place = find_place(points.used, where)
        except InputError as error:
            if error.code == "unknown_place" and self.zones and points.kind == "grid":
                raise error.replace(remedy=suggestion(str(where), self.zones)) from None
            raise
        numbers = np.arange(points.size)
        return place.name, (numbers == int(place.select(points.unflatten(numbers)))) * 1.0

    def own_season(self, position: int) -> Season | None:
        """The season that the project uses; if it names none, the latest that the file offers."""
        table, opened = self._table(position), self.predictor(position)
        if table.season:
            return Season.parse(table.season)
        if isinstance(table, SetModel) or (table.synchronous and len(opened.series.seasons) > 1):
            return self.target.field.season
        return next(reversed(self.seasons(position)), None)

    def seasons(self, position: int) -> list[Season]:
        """The seasons that a predictor's file offers, as long as its own is, from the longest lead to the shortest."""
        series, table = self.predictor(position).series, self._table(position)
        own = Season.parse(table.season) if table.season else None
        if series.undated or series.issued is not None:
            return [own] if own else []
        held, length = set(series.seasons), own.length if own else 1
        single = {season.first for season in held if season.length == 1}
        made = {season for first in ALL_MONTHS if set((season := Season(first, length)).months) <= single}
        target = self.target.field.season or Season(1, 12)
        offered = made | {season for season in held if season.length > 1}
        return sorted(offered, key=lambda season: -pair(season, target, synchronous=table.synchronous).lead)

    def concurrent(self, position: int) -> Lagged:
        """A predictor's whole field in the target season itself."""
        return self.paired(position, self.target.field.season, synchronous=True)

    def paired(self, position: int, season: Season | None = None, *, synchronous: bool = False) -> Lagged:
        """A predictor's whole field in a season, by default its own, paired by date with the target."""
        opened, season = self.predictor(position), season or self.own_season(position)

        def make() -> Lagged:
            changes = {"season": season and str(season), "lags": (0,)} | ({"synchronous": True} if synchronous else {})
            table = self._table(position).model_copy(update=changes)
            quiet = replace(
                opened, source=table.model_copy(update={"index": None}), log=replace(opened.log, findings=[])
            )
            lagged = pair_lags(quiet, table, position, self.target.field)[0]
            return replace(lagged, yearly=on_all_points(lagged.yearly))

        return self.remembered(("paired", position, season, synchronous), make)

    def boxes(self, position: int) -> tuple[Domain, ...]:
        """The parts of a predictor that the project uses; none if it uses the whole."""
        table = self.project.predictors[position]
        return index_boxes(table) if table.index else (table.domain,) if table.domain else ()

    def coming_year(self, lagged: Lagged) -> int:
        """The target year to forecast: the project's if the predictor has it, or else the predictor's latest."""
        year = self.project.forecast.year
        return year if year is not None and year in lagged.target_years else int(lagged.target_years[-1])

    def is_sea(self, position: int) -> bool:
        """Whether a predictor is a grid of sea temperatures or sea levels, by what its file calls it."""
        values = self.predictor(position).record.values
        words = f"{values.name} {values.attrs.get('long_name', '')} {label(self.project.predictors[position])}".lower()
        known = ("sst", "sea surface", "sea_surface", "sea-surface", "ssh")
        is_named = values.name == "tos" or any(word in words for word in known)
        return is_named and self.predictor(position).series.points.kind == "grid"

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What has been left out or guessed in the tables that were read so far."""
        opened = [self.predictand, *(kept for kept in list(self._kept.values()) if isinstance(kept, OpenedSource))]
        return tuple(dict.fromkeys(finding for one in opened for finding in one.log.findings))
