"""Write GrADS files: a control file, and a binary file of little-endian 32-bit numbers."""

import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.seasons import MONTHS
from seasonal.spelling import without_accents

_UNDEFINED = -9.99e8
_LONGEST_NAME, _LONGEST_ID = 15, 7
# The words of a variable's name that are too long for GrADS.
_SHORT = {
    "probability": "prob",
    "climatological": "clim",
    "threshold": "limit",
    "standardised": "std",
    "anomaly": "anom",
    "percent": "pct",
    "relative": "rel",
    "category": "cat",
    "observed": "obs",
    "correlation": "corr",
    "significant": "sig",
    "reliability": "rely",
    "resolution": "reso",
    "uncertainty": "unc",
    "equitable": "eq",
    "false": "f",
    "alarm": "a",
    "score": "",
}


@dataclass(frozen=True)
class GradsData:
    """`variables` are on consecutive `year`s and the same points: `lat` and `lon`, or one dimension that has both.

    On a grid they may also be on `member`. `month` is that in which each year's season starts.
    """

    variables: Mapping[str, xr.DataArray]
    month: int
    title: str

    @property
    def layout(self) -> xr.DataArray:
        return next(iter(self.variables.values()))

    @property
    def is_grid(self) -> bool:
        return "lat" in self.layout.dims


def plain_text(text: str) -> str:
    """One line of ASCII, which is all that GrADS reads."""
    return " ".join(re.sub(r"[^!-~]", " ", without_accents(text.replace("°", "deg"))).split())


def short_names(names: list[str]) -> list[str]:
    """Distinct names of at most 15 small letters and digits."""
    taken: list[str] = []
    for name in names:
        *words, last = (_SHORT.get(word, word) for word in re.findall(r"[a-z0-9]+", name.lower()))
        start = "".join(words)[: max(_LONGEST_NAME - len(last), 8)]
        short = whole = (start + last)[:_LONGEST_NAME]
        number = 1
        while short in taken or short in ("lat", "lon", "lev"):
            number += 1
            short = f"{whole[: _LONGEST_NAME - len(str(number)) - 1]}v{number}"
        taken.append(short)
    return taken


def station_ids(labels: list[str]) -> list[str]:
    """The labels, if GrADS can tell them all apart in seven letters or digits; otherwise s1, s2 and so on."""
    ids = [label.lower() for label in labels]
    fits = len(set(ids)) == len(ids) and all(re.fullmatch(rf"[a-z0-9]{{1,{_LONGEST_ID}}}", one) for one in ids)
    return ids if fits else [f"s{number}" for number in range(1, len(ids) + 1)]


def write_control(data: GradsData, stem: str, path: Path) -> None:
    """`stem` names the files, without their suffixes."""
    layout = data.layout
    lines = [f"DSET ^{stem}.dat", f"TITLE {plain_text(data.title)[:200]}", f"UNDEF {_UNDEFINED:g}"]
    lines.append("OPTIONS little_endian")
    if data.is_grid:
        lines += [*_axis("XDEF", layout["lon"].values), *_axis("YDEF", layout["lat"].values), "ZDEF 1 LINEAR 1 1"]
    else:
        lines += ["DTYPE station", f"STNMAP ^{stem}.map", f"* Before opening this file, run: stnmap -i {stem}.ctl"]
    start = f"00Z01{MONTHS[data.month - 1][:3].upper()}{int(layout['year'][0]):04d}"
    lines += ["* Each time is the first day of a season.", f"TDEF {layout.sizes['year']} LINEAR {start} 1yr"]
    if "member" in layout.dims:
        lines.append(f"EDEF {layout.sizes['member']}")
        lines += [f"{member} {layout.sizes['year']} {start}" for member in layout["member"].values]
        lines.append("ENDEDEF")
    lines.append(f"VARS {len(data.variables)}")
    for short, (name, values) in zip(short_names(list(data.variables)), data.variables.items(), strict=True):
        units = values.attrs.get("units", "1")
        meaning = f"{name}: {values.attrs.get('long_name', '')} {'' if units in ('1', '') else f'({units})'}"
        lines.append(f"{short} 0 99 {plain_text(meaning)[:120]}")
    path.write_bytes("\n".join([*lines, "ENDVARS", ""]).encode("ascii"))


def _axis(key: str, places: Array) -> Iterator[str]:
    places = places.astype(float)
    step = (places[-1] - places[0]) / (len(places) - 1) if len(places) > 1 else 1.0
    if np.allclose(places, places[0] + step * np.arange(len(places)), rtol=0, atol=1e-3 * step):
        yield f"{key} {len(places)} LINEAR {places[0]:.8g} {step:.8g}"
        return
    yield f"{key} {len(places)} LEVELS"
    for start in range(0, len(places), 10):
        yield " ".join(f"{place:.8g}" for place in places[start : start + 10])


def write_binary(data: GradsData, path: Path) -> None:
    with path.open("wb") as stream:
        stream.writelines(_grids(data) if data.is_grid else _reports(data))


def _numbers(values: Array) -> Array:
    return np.where(np.isfinite(values), values, _UNDEFINED).astype("<f4")


def _grids(data: GradsData) -> Iterator[bytes]:
    """From the slowest to the fastest: member, year, variable, latitude from the south, longitude from the west."""
    arrays = [values.transpose(..., "year", "lat", "lon").values for values in data.variables.values()]
    for place in np.ndindex(arrays[0].shape[:-2]):
        yield from (_numbers(values[place]).tobytes() for values in arrays)


def _reports(data: GradsData) -> Iterator[bytes]:
    """Each year has a report for each station, and ends with an empty one."""
    layout = data.layout.transpose("year", ...)
    ids = station_ids(layout[layout.dims[1]].values.astype(str).tolist())
    header = struct.Struct("<8sfffii")
    heads = [
        header.pack(name.ljust(8).encode("ascii"), lat, lon, 0, 1, 1)
        for name, lat, lon in zip(ids, layout["lat"].values, layout["lon"].values, strict=True)
    ]
    values = _numbers(np.stack([one.transpose("year", ...).values for one in data.variables.values()], axis=-1))
    for year in values:
        yield from (head + own.tobytes() for head, own in zip(heads, year, strict=True))
        yield header.pack(b"", 0, 0, 0, 0, 0)
