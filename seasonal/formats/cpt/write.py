"""Write CPT version 10 files."""

import csv
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.cpt.dates import period_text
from seasonal.formats.periods import MONTH
from seasonal.messages import Text
from seasonal.seasons import Season
from seasonal.spelling import without_accents
from seasonal.spreadsheet import as_text

_LONGEST_NAME = 64
_LONGEST_FIELD = 32
_THIRDS = (1 / 3, 1 / 3, 1 / 3)


def write_seasons(values: xr.DataArray, season: Season | None, path: Path, odds: Sequence[float] = _THIRDS) -> None:
    """Write an array on `year`. `odds` are the categories' climatological probabilities."""
    months = season or Season(1, 12)
    start = (12 * (values["year"].values - 1970) + months.start(0)).astype("datetime64[M]")
    time, end = (month.astype("datetime64[s]") for month in (start, start + months.length * MONTH))
    dated = values.rename(year="time").assign_coords(time=time, end=("time", end))
    write_cpt(dated.assign_attrs(undated=int(season is None)), path, odds)


def write_cpt(values: xr.DataArray, path: Path, odds: Sequence[float] = _THIRDS) -> None:
    """Write an array of the shape that `Record` describes. Probabilities are written in percent, as CPT's are.

    It may also be on `member`. An array on `category` whose name ends in "odds" holds odds, and not probabilities.

    CPT allows no spaces or accents in names, and no station without coordinates: stations that all lack them are
    written as indices. Names in other alphabets are numbered, and stations keep theirs in a `cpt:Name` line.
    """
    values = values.transpose(
        "time", *(dim for dim in ("category", "member", "lat", "lon", "station", "index") if dim in values.dims)
    )
    if not values.size:
        raise DataError(Text("there are no values to write."), code="nothing_to_write", file=path.name)
    by_category = "category" in values.dims
    probabilities = by_category and not str(values.name).endswith("odds")
    data = 100 * values.values if probabilities else values.values
    data = data if by_category or "member" in values.dims else data[:, np.newaxis]
    flag = -1 if by_category else _free_flag(data)
    data = np.where(np.isfinite(data), data, flag)
    tags = {"field": _word(str(values.name or "value"))[:_LONGEST_FIELD], "missing": str(flag)}
    units = "probability (%)" if probabilities else _ascii(str(values.attrs.get("units", "")).replace("°", "deg"))
    if units:
        tags["units"] = " ".join(re.sub(r"[,=:]", " ", units).split())
    undated = bool(values.attrs.get("undated"))
    dates = [
        period_text(*span, undated=undated) for span in zip(values["time"].values, values["end"].values, strict=True)
    ]
    layers = [{"C": str(n), "clim_prob": f"{p:.12g}"} for n, p in enumerate(odds, 1)] if by_category else [{}]
    layers = [{"M": str(n + 1)} for n in range(values.sizes["member"])] if "member" in values.dims else layers
    blocks = _grid_blocks if "lat" in values.dims else _series_blocks
    lines = ["xmlns:cpt=http://iri.columbia.edu/CPT/v10/", "cpt:nfields=1", *[f"cpt:ncats={len(odds)}"] * by_category]
    lines += blocks(values, data, dates, [tags | layer for layer in layers])
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _free_flag(data: Array) -> int:
    flag = -999
    while (np.abs(data - flag) <= abs(flag) / 1e5).any():
        flag = 10 * flag - 9
    return flag


def _ascii(text: str) -> str:
    return without_accents(text).encode("ascii", "ignore").decode()


def _word(text: str) -> str:
    # Fortran's free format ends a value at a comma or a slash, as at a space.
    return re.sub(r"[^\w.()+&-]+", "_", _ascii(text).strip()) or "_"


def _loses_letters(name: str) -> bool:
    return any(letter.isalpha() and not letter.isascii() for letter in without_accents(name))


def _names(values: xr.DataArray) -> list[str]:
    return next((values[dim].values.astype(str).tolist() for dim in ("station", "index") if dim in values.dims), [])


def needs_name_key(values: xr.DataArray) -> bool:
    return any(map(_loses_letters, _names(values)))


def write_name_key(values: xr.DataArray, path: Path) -> None:
    """A CSV table of the names in a CPT file, and those that they stand for."""
    rows = zip(map(as_text, _distinct_words(_names(values))), map(as_text, _names(values)), strict=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([("cpt_name", "name"), *rows])


def _distinct_words(names: list[str]) -> list[str]:
    words: dict[str, None] = {}
    for number, name in enumerate(names, 1):
        word = _word(name)[:_LONGEST_NAME]
        if _loses_letters(name):
            word = f"S{number}_{word.strip('_')}".rstrip("_")[:_LONGEST_NAME]
        while word in words:
            word = f"{number}_{word}"[:_LONGEST_NAME]
        words[word] = None
    return list(words)


def _tag_line(tags: dict[str, str]) -> str:
    return ", ".join(f"cpt:{name}={tags[name]}" for name in sorted(tags, key=lambda name: name in ("units", "missing")))


def _line(label: str, numbers: Array) -> str:
    return "\t".join([label, *(f"{number:.12g}" for number in numbers.tolist())])


def _start(values: xr.DataArray, step: int) -> dict[str, str]:
    return {"S": str(values["issued"].values[step].astype("datetime64[D]"))} if "issued" in values.coords else {}


def _grid_blocks(values: xr.DataArray, data: Array, dates: list[str], tags: list[dict[str, str]]) -> Iterator[str]:
    lat, lon = values["lat"].values, values["lon"].values
    lon = lon - 360 * (lon.max() > 360) + 360 * (lon.min() < -180)
    size = {"nrow": str(lat.size), "ncol": str(lon.size), "row": "Y", "col": "X"}
    for step, date in enumerate(dates):
        for layer, own in zip(data[step], tags, strict=True):
            yield _tag_line({**own, **_start(values, step), "T": date, **size})
            yield _line("", lon)
            yield from (_line(f"{lat[row]:.12g}", layer[row]) for row in np.argsort(-lat))


def _series_blocks(values: xr.DataArray, data: Array, dates: list[str], tags: list[dict[str, str]]) -> Iterator[str]:
    names = values[values.dims[-1]].values.astype(str)
    placed = np.zeros(len(names), dtype=bool)
    if "station" in values.dims and "lat" in values.coords and "lon" in values.coords:
        placed = np.isfinite(values["lat"].values + values["lon"].values)
    if placed.any() and not placed.all():
        raise DataError(
            Text("CPT needs coordinates for every station, and {names} have none.", names=listing(names[~placed])),
            code="cpt_needs_coordinates",
            remedy=Text("Give them with `coordinates`."),
        )
    if len(set(dates)) < len(dates):
        raise DataError(
            Text("A CPT station or index file cannot hold several forecasts of one season."),
            code="cpt_several_starts",
            remedy=Text("Choose one start month."),
        )
    size = {"nrow": str(len(dates)), "ncol": str(len(names)), "row": "T", "col": "station" if placed.all() else "index"}
    start = _start(values, 0)
    if start and np.ptp(
        values["time"].values.astype("datetime64[M]") - values["issued"].values.astype("datetime64[M]")
    ):
        start = {}  # the block has room for one start, which cannot stand for different lead times
    for category, own in enumerate(tags):
        yield _tag_line({**own, **start, **size})
        yield "\t".join(["", *_distinct_words(names.tolist())])
        if placed.all():
            yield _line("cpt:Y", values["lat"].values)
            yield _line("cpt:X", values["lon"].values)
            if any(map(_loses_letters, names)):
                yield "\t".join(["cpt:Name", *(" ".join(name.split()) for name in names)])
        yield from (_line(date, row) for date, row in zip(dates, data[:, category], strict=True))
