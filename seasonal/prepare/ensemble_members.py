"""A dynamical model's ensemble members. Forecasts are made from their mean, so they are read only when asked for."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.formats.record import WantedPart
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.inputs import Field
from seasonal.prepare.opened_source import open_table, seasonal_values
from seasonal.prepare.source_reader import Arrays, SourceReader, label, later_files
from seasonal.progress import SILENT
from seasonal.project.needs import domain_to_read, months_needed
from seasonal.project.sources import Predictor


@dataclass(frozen=True)
class MemberReader:
    """`mean` is the table's ensemble mean as the forecast uses it, and `years` are its rows' own years."""

    table: Predictor
    folder: Path
    arrays: Arrays
    mean: Field
    years: Array

    def __call__(self, points: Array) -> Array:
        """`(year, member, point)`. A real-time forecast often has more members than the hindcasts."""
        alone = self.table.model_copy(update={"forecast_file": None})
        files = (alone.file, *later_files(self.table))
        parts = [self._of_file(alone.model_copy(update={"file": file}), points) for file in files]
        members = np.full((len(self.years), max(part.shape[1] for part in parts), len(points)), np.nan)
        for part in parts:
            held = np.isfinite(part).any((1, 2))
            members[held, : part.shape[1]] = part[held]
        return members

    def _of_file(self, table: Predictor, points: Array) -> Array:
        mean = self.mean.values[:, points]
        try:
            labels = self._fresh().read(table, WantedPart(domain_to_read(table), months_needed(table))).members
        except DataError:  # An optional forecast file that cannot be read has been reported already.
            labels = {}
        if not labels:
            return np.empty((len(mean), 0, len(points)))
        choices = (dict(zip(labels, choice, strict=True)) for choice in product(*labels.values()))
        members = np.stack([self._member(table, choice, points) for choice in choices], axis=1)
        count = np.isfinite(members).sum(1)
        own = np.nansum(members, axis=1) / np.where(count > 0, count, np.nan)
        # The units of rainfall may have been settled by the project's other files, which one member does not see.
        both = np.isfinite(own + mean)
        is_rain = self.mean.quantity == "rainfall" and np.abs(own[both]).sum() > 0
        scale = np.abs(mean[both]).sum() / np.abs(own[both]).sum() if is_rain else 1.0
        return mean[:, None] + scale * (members - own[:, None])

    def _member(self, table: Predictor, choice: dict[str, str], points: Array) -> Array:
        one = table.model_copy(update={"select": {**table.select, **choice}})
        try:
            opened = open_table(one, months_needed(one), self._fresh(), FindingLog(label(one)), SILENT)
            yearly = seasonal_values(opened, self.mean.season)
        except DataError:  # Files are padded with empty members to the size of the largest ensemble.
            return np.full((len(self.years), len(points)), np.nan)
        used = self.mean.points.used
        laid_out = yearly.field.points.unflatten(yearly.at(self.years), ("year",))
        if used.ndim == 1 and used.size > 1:
            laid_out = laid_out.reindex_like(used)
        elif used.ndim == 2:
            # A forecast file may count its longitudes the other way, and then starts from another column.
            apart = (laid_out["lon"].values - used["lon"].values[0] + 180) % 360 - 180
            laid_out = laid_out.roll(lon=-int(np.abs(apart).argmin()))
        if laid_out.shape[1:] != used.shape:
            return np.full((len(self.years), len(points)), np.nan)
        return laid_out.values[:, used.values][:, points]

    def _fresh(self) -> SourceReader:
        """A reader remembers what it read, and all the members together could fill the memory."""
        return SourceReader(self.folder, self.arrays)
