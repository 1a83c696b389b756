"""Download one file, check that it is data, compare it with the old copy, and only then put it in the cache."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal import formats
from seasonal.arrays import Array
from seasonal.atomic import flush, patiently, replacing
from seasonal.errors import InputError, ProjectError
from seasonal.fetch import calendar
from seasonal.fetch.cache import CacheFolder, Manifest, file_name
from seasonal.fetch.calendar import month_label
from seasonal.fetch.download import Validators, discard, download
from seasonal.fetch.failures import BadDownload, refuse_web_page
from seasonal.fetch.line import Line
from seasonal.fetch.ranges import NoParts, RemoteFile, download_parts
from seasonal.findings import listing
from seasonal.formats.geotiff.write import write_geotiff
from seasonal.formats.record import WantedPart
from seasonal.messages import Text
from seasonal.project.reading import Reading


@dataclass
class Store:
    """Puts files in one folder of the cache, and counts those whose values are new or `changed`."""

    cache: CacheFolder
    refresh: bool = False
    changed: int = 0
    sends_parts: bool = True

    def get(
        self,
        url: str,
        line: Line,
        *,
        name: str = "",
        months: Sequence[int] = (),
        load: Callable[[RemoteFile], None] | None = None,
    ) -> bool:
        """Bring one file up to date. True if its values are new or changed.

        With `months`, only those months of the folder's box are kept. `load` asks for the bytes that hold them.
        """
        name = name or file_name(url)
        old = self.cache.manifest(name)
        held = Validators(old.etag, old.modified) if old and old.url == url and not self.refresh else None
        arrival, validators = self._receive(url, line, held, load)
        try:
            if validators is not None:
                return self.keep(arrival, name, url, validators, months)
        finally:
            discard(arrival)
        if old:
            self.cache.save_manifest(name, replace(old, checked=str(calendar.today())))
        return False

    def keep(self, arrival: Path, name: str, url: str, validators: Validators, months: Sequence[int] = ()) -> bool:
        """Take in a file that has been downloaded."""
        values = self.read(arrival, url, months)
        if months:
            return self.keep_months(values, name, url, validators, months)

        def move(path: Path) -> None:
            flush(arrival)
            patiently(partial(arrival.replace, path))

        return self._put(values, name, url, validators, move)

    def keep_months(
        self, values: xr.DataArray, name: str, url: str, validators: Validators, months: Sequence[int]
    ) -> bool:
        found = months_of(values).tolist()
        if lacking := [month for month in months if found.count(month) != 1]:
            cause = Text(
                "{file} has no monthly values for {months}.", file=url, months=listing(map(month_label, lacking))
            )
            raise BadDownload(cause, code="download_lacks_months")
        values = values.isel(time=[found.index(month) for month in months])
        return self._put(values, name, url, validators, partial(_write_months, values))

    def read(self, path: Path, url: str, months: Sequence[int] = ()) -> xr.DataArray:
        with path.open("rb") as file:
            refuse_web_page(file.read(512), url)
        data_set = self.cache.data_set
        reading = Reading(variable=data_set.variable, missing=data_set.missing, units=data_set.units)
        wanted = WantedPart(self.cache.domain, frozenset(month % 12 + 1 for month in months) or None)
        try:
            return formats.read(path, reading, wanted).values
        except InputError as error:
            if error.key == ("domain",):
                cause = error.replace(remedy="").text
                raise ProjectError(
                    cause, error.key, code=error.code, file=data_set.name, remedy=error.remedy
                ) from error
            cause = Text("{file} cannot be read as data: {reason}", file=url, reason=error.text)
            raise BadDownload(cause, code="download_unreadable") from error

    def _receive(
        self, url: str, line: Line, held: Validators | None, load: Callable[[RemoteFile], None] | None
    ) -> tuple[Path, Validators | None]:
        whole = self.cache.incoming / file_name(url)
        if load and self.sends_parts and not whole.exists():
            # In a folder of its own, since a copy with holes must never be taken for the start of a download.
            holed = self.cache.incoming / "parts" / whole.name
            try:
                return holed, download_parts(url, holed, line, held, load)
            except BaseException as error:
                discard(holed)
                if not isinstance(error, NoParts):
                    raise
                self.sends_parts = not error.ever
        if not self.sends_parts:
            line = line.part(0, 1, Text("{task} (whole, as the server does not send parts)", task=line.label))
        return whole, download(url, whole, line, held)

    def _put(
        self, values: xr.DataArray, name: str, url: str, validators: Validators, write: Callable[[Path], None]
    ) -> bool:
        cache, today, steps = self.cache, str(calendar.today()), _checksums(values)
        old = cache.manifest(name)
        if not steps:
            cause = (
                Text("{file} holds no values in {domain}.", file=url, domain=cache.domain)
                if cache.domain
                else Text("{file} holds no values.", file=url)
            )
            raise BadDownload(cause, code="download_empty")
        if old and not self.refresh and max(steps) < max(old.steps):
            raise BadDownload(
                Text(
                    "{file} ends in {end}, before the copy in the cache does ({cached_end}).",
                    file=url,
                    end=month_label(max(steps)),
                    cached_end=month_label(max(old.steps)),
                ),
                code="download_shorter",
                remedy=Text("Try again later, or accept it with `seasonal fetch --refresh`."),
            )
        cache.data.mkdir(exist_ok=True)
        write(cache.data / name)
        revised = old.revised | {at: today for at in old.steps if steps.get(at) != old.steps[at]} if old else {}
        cache.save_manifest(name, Manifest(url, validators.etag, validators.modified, today, steps, revised))
        changed = old is None or steps != old.steps
        self.changed += changed
        return changed


def months_of(values: xr.DataArray) -> Array:
    """The last month of each step."""
    return (values["end"].values - np.timedelta64(1, "D")).astype("datetime64[M]").astype(int) + 12 * 1970


def _write_months(values: xr.DataArray, path: Path) -> None:
    """As a GeoTIFF if the name says so. Otherwise as NetCDF with bounds, since one date may mean a day or a month."""
    with replacing(path) as draft:
        if ".tif" in path.name.lower():
            write_geotiff(values.isel(time=0), draft)
            return
        if values.dims != ("time", "lat", "lon"):
            cause = Text("{file} is not a grid, which a file for each month must be.", file=path.name)
            raise BadDownload(cause, code="download_not_a_grid")
        days = {"units": "days since 1970-01-01"}
        months = months_of(values) - 12 * 1970
        bounds = np.stack([months, months + 1], 1).astype("datetime64[M]").astype("datetime64[D]").astype(float)
        field = (values.dims, values.values.astype("float32"), {k: v for k, v in values.attrs.items() if v})
        dataset = xr.Dataset(
            {values.name: field, "time_bnds": (("time", "nv"), bounds)},
            {
                "time": ("time", bounds[:, 0], days | {"bounds": "time_bnds"}),
                "lat": ("lat", values["lat"].values, {"units": "degrees_north"}),
                "lon": ("lon", values["lon"].values, {"units": "degrees_east"}),
            },
        )
        if "issued" in values.coords:
            start = values["issued"].values[0].astype("datetime64[D]").astype(float)
            dataset.coords["initial_time"] = ((), start, days | {"standard_name": "forecast_reference_time"})
        draft.write_bytes(dataset.to_netcdf(engine="scipy"))


def _checksums(values: xr.DataArray) -> dict[int, str]:
    """A checksum of the values of each month that has any, whatever the file's layout and packing."""
    digests: dict[int, hashlib.blake2b] = {}
    for month, field in zip(months_of(values).tolist(), values.values, strict=True):
        present = np.isfinite(field)
        if present.any():
            digest = digests.setdefault(month, hashlib.blake2b(digest_size=8))
            # Adding zero makes -0.00 and 0.00 the same.
            digest.update(np.packbits(present).tobytes() + (field[present] + 0.0).astype("<f4").tobytes())
    return {month: digest.hexdigest() for month, digest in digests.items()}
