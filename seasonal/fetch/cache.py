"""The per-user cache."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from seasonal.atomic import replacing
from seasonal.fetch.calendar import this_month
from seasonal.fetch.catalogue import DataSet

if TYPE_CHECKING:
    from seasonal.project.domain import Domain


def cache_folder() -> Path:
    """SEASONAL_CACHE if it is set, and otherwise the system's place for caches."""
    if moved := os.environ.get("SEASONAL_CACHE"):
        return Path(moved).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("seasonal", appauthor=False) / "sources"


@dataclass(frozen=True)
class Manifest:
    """What is known of one file in the cache.

    `checked` is the day on which the server was last asked. `steps` has a checksum of the values of each month that
    has any, and `revised` the day on which a month was found changed; a longer step goes by its last month.
    """

    url: str
    etag: str
    modified: str
    checked: str
    steps: dict[int, str]
    revised: dict[int, str]


@dataclass(frozen=True)
class CacheFolder:
    """The folder of one data set: for a monthly one, of one `domain` of it; for models, of one start and season."""

    data_set: DataSet
    folder: Path
    domain: Domain | None = None

    @property
    def data(self) -> Path:
        """Holds only whole, checked files."""
        return self.folder / "data"

    @property
    def incoming(self) -> Path:
        return self.folder / "incoming"

    @property
    def pattern(self) -> str:
        """Matches the names of the folder's files. Another version of a data set has other names, and is left out."""
        if self.data_set.kind == "model":
            return "*.txt"
        if self.data_set.is_set:
            return "*_*.nc"
        return self._named.replace("{year}", "????").replace("{month}", "??")

    @property
    def by_rows(self) -> bool:
        """Whether the server is asked only for the rows of the domain."""
        return self.domain is not None and self.data_set.kind == "monthly" and self._named.endswith((".tif", ".tiff"))

    @property
    def _named(self) -> str:
        data_set = self.data_set
        if data_set.kind == "era5":
            return f"{file_name(data_set.field)}.{{year}}{{month}}.nc"
        name = file_name(data_set.url)
        # A month is kept as plain NetCDF, however it came, unless it is a GeoTIFF.
        return (
            f"{name.removesuffix('.gz').removesuffix('.nc')}.nc" if data_set.by_month and ".tif" not in name else name
        )

    def files(self) -> list[Path]:
        return sorted(path for path in self.data.glob(self.pattern) if path.is_file())

    def month_url(self, month: int) -> str:
        return _dated(self.data_set.url, month)

    def month_name(self, month: int) -> str:
        return _dated(self._named, month)

    def months_due(self, calendar_months: frozenset[int] | None) -> list[int]:
        """Of a monthly data set: the wanted months that are over."""
        months = range(12 * self.data_set.first_year, this_month())
        return [month for month in months if not calendar_months or month % 12 + 1 in calendar_months]

    def months_held(self) -> set[int]:
        """Of a monthly data set."""
        names, named = {path.name for path in self.files()}, self._named
        return {month for month in self.months_due(None) if _dated(named, month) in names}

    @staticmethod
    def model_name(model: str, years: Sequence[int]) -> str:
        """The name of the file with these starts. The folder is then also a set of models by its files' names."""
        span = "-".join(map(str, dict.fromkeys((years[0], years[-1]))))
        return f"{model.replace('_', '-')}_{span}.nc"

    @staticmethod
    def model_of(name: str) -> str:
        return name.rpartition("_")[0]

    def models(self) -> dict[str, tuple[Path, ...]]:
        """Of a set: each model's files, in order of time."""
        files = self.files()
        names = dict.fromkeys(self.model_of(path.name) for path in files)
        return {name: tuple(path for path in files if self.model_of(path.name) == name) for name in names}

    def remove(self, files: Iterable[Path]) -> None:
        for path in list(files):
            path.unlink()
            self._manifest_path(path.name).unlink(missing_ok=True)

    def manifest(self, name: str) -> Manifest | None:
        """None if the file or its manifest is gone or damaged; the next fetch then downloads it again."""
        try:
            fields = json.loads(self._manifest_path(name).read_text(encoding="utf-8"))
            by_month = {key: {int(month): text for month, text in fields[key].items()} for key in ("steps", "revised")}
            manifest = Manifest(**{**fields, **by_month})
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            return None
        return manifest if (self.data / name).is_file() else None

    def save_manifest(self, name: str, manifest: Manifest) -> None:
        path = self._manifest_path(name)
        path.parent.mkdir(exist_ok=True)
        with replacing(path) as draft:
            draft.write_text(json.dumps(asdict(manifest)), encoding="utf-8")

    def _manifest_path(self, name: str) -> Path:
        return self.folder / "receipts" / f"{name}.json"


def _dated(text: str, month: int) -> str:
    return text.replace("{year}", str(month // 12)).replace("{month}", f"{month % 12 + 1:02d}")


def file_name(url: str) -> str:
    """The last part of an address, as a name that every system accepts."""
    last = urlsplit(url).path.rstrip("/").rpartition("/")[2]
    return "".join(letter if letter.isalnum() or letter in "._-{}" else "_" for letter in last).strip(".") or "data"
