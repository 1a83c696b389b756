"""The per-user cache. Months are counted from January of year 0, as `Season.start` counts them."""

from __future__ import annotations

import datetime
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from seasonal.atomic import replacing
from seasonal.fetch.catalogue import DataSet
from seasonal.seasons import MONTHS

if TYPE_CHECKING:
    from seasonal.project.domain import Domain


def cache_folder() -> Path:
    """SEASONAL_CACHE if it is set, and otherwise the system's place for caches."""
    if moved := os.environ.get("SEASONAL_CACHE"):
        return Path(moved).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("seasonal", appauthor=False) / "sources"


def this_month() -> int:
    today = datetime.date.today()
    return 12 * today.year + today.month - 1


def month_label(month: int) -> str:
    return f"{MONTHS[month % 12]} {month // 12}"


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
    """The folder of one data set: for a monthly one, of one `domain` of it; for a model, of one start and season."""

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
        name = file_name(self.data_set.url)
        return name.replace("{year}", "*").replace("{month}", "*")

    def files(self) -> list[Path]:
        return sorted(path for path in self.data.glob(self.pattern) if path.is_file())

    def month_url(self, month: int) -> str:
        return self.data_set.url.replace("{year}", str(month // 12)).replace("{month}", f"{month % 12 + 1:02d}")

    def months_due(self, calendar_months: frozenset[int]) -> list[int]:
        """Of a monthly data set: the wanted months that are over."""
        months = range(12 * self.data_set.first_year, this_month())
        return [month for month in months if month % 12 + 1 in calendar_months]

    def months_held(self) -> set[int]:
        """Of a monthly data set."""
        names = {path.name for path in self.files()}
        months = range(12 * self.data_set.first_year, this_month())
        return {month for month in months if file_name(self.month_url(month)) in names}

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


def file_name(url: str) -> str:
    """The last part of an address, as a name that every system accepts."""
    last = urlsplit(url).path.rstrip("/").rpartition("/")[2]
    return "".join(letter if letter.isalnum() or letter in "._-{}" else "_" for letter in last).strip(".") or "data"
