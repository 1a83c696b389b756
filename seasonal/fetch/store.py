"""Download one file, check that it is data, compare it with the old copy, and only then put it in the cache."""

import datetime
import hashlib
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal import formats
from seasonal.atomic import flush, patiently
from seasonal.errors import InputError, ProjectError
from seasonal.fetch.cache import CacheFolder, Manifest, file_name, month_label
from seasonal.fetch.download import Validators, discard, download
from seasonal.fetch.failures import BadDownload
from seasonal.formats.geotiff.write import write_geotiff
from seasonal.formats.record import WantedPart
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.project.reading import Reading


def store(cache: CacheFolder, url: str, label: str, progress: Progress, *, refresh: bool) -> bool:
    """Bring one file up to date. True if its values are new or changed."""
    data_set, name, today = cache.data_set, file_name(url), str(datetime.date.today())
    old = cache.manifest(name)
    held = Validators(old.etag, old.modified) if old and old.url == url and not refresh else None
    arrival = cache.incoming / name
    validators = download(
        url, arrival, held=held, timeout=data_set.timeout, retries=data_set.retries, label=label, progress=progress
    )
    if validators is None:
        if old:
            cache.save_manifest(name, replace(old, checked=today))
        return False
    try:
        values = _read(cache, arrival, url)
        steps = _checksums(values)
        if not steps:
            cause = (
                Text("{file} holds no values in {domain}.", file=url, domain=cache.domain)
                if cache.domain
                else Text("{file} holds no values.", file=url)
            )
            raise BadDownload(cause, code="download_empty")
        if old and not refresh and max(steps) < max(old.steps):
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
        if data_set.kind == "monthly":
            discard(arrival)  # the cut must never be taken for the start of the download
            write_geotiff(values.isel(time=0), arrival)
        cache.data.mkdir(exist_ok=True)
        flush(arrival)
        patiently(partial(arrival.replace, cache.data / name))
    finally:
        discard(arrival)
    revised = old.revised | {month: today for month in old.steps if steps.get(month) != old.steps[month]} if old else {}
    cache.save_manifest(name, Manifest(url, validators.etag, validators.modified, today, steps, revised))
    return old is None or steps != old.steps


def _read(cache: CacheFolder, path: Path, url: str) -> xr.DataArray:
    with path.open("rb") as file:
        start = file.read(512).removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    if start.startswith((b"<!doctype", b"<html", b"<head", b"<body", b"<!--", b"<?xml", b"<script", b"<meta")):
        raise BadDownload(
            Text("{file} gave a web page, not data.", file=url),
            code="download_is_web_page",
            remedy=Text("Open the address in a browser: the network may want a sign-in, or the file may have moved."),
        )
    data_set = cache.data_set
    reading = Reading(variable=data_set.variable, missing=data_set.missing, units=data_set.units)
    try:
        return formats.read(path, reading, WantedPart(domain=cache.domain)).values
    except InputError as error:
        if error.key == ("domain",):
            raise ProjectError(
                error.replace(remedy="").text, error.key, code=error.code, file=data_set.name, remedy=error.remedy
            ) from error
        raise BadDownload(
            Text("{file} cannot be read as data: {reason}", file=url, reason=error.text), code="download_unreadable"
        ) from error


def _checksums(values: xr.DataArray) -> dict[int, str]:
    """A checksum of the values of each month that has any, whatever the file's layout and packing."""
    months = (values["end"].values - np.timedelta64(1, "D")).astype("datetime64[M]").astype(int) + 12 * 1970
    digests: dict[int, hashlib.blake2b] = {}
    for month, field in zip(months.tolist(), values.values, strict=True):
        present = np.isfinite(field)
        if present.any():
            digest = digests.setdefault(month, hashlib.blake2b(digest_size=8))
            # Adding zero makes -0.00 and 0.00 the same.
            digest.update(np.packbits(present).tobytes() + (field[present] + 0.0).astype("<f4").tobytes())
    return {month: digest.hexdigest() for month, digest in digests.items()}
