"""Put values, periods and points together in the shape that `Record` describes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, warning
from seasonal.formats.periods import Periods, period_name
from seasonal.messages import Text

_SUM_TOLERANCE = 0.025  # three probabilities rounded to whole percents may add to 98-102


@dataclass(frozen=True)
class PointAxes:
    """The dimensions after `time` and `category`, and their coordinates as xarray takes them."""

    dims: tuple[str, ...]
    coords: Mapping[str, Any]

    @classmethod
    def grid(cls, lat: Array, lon: Array) -> Self:
        return cls(("lat", "lon"), {"lat": lat, "lon": lon})

    @classmethod
    def named(cls, dim: str, names: list[str], label: str, **along: Array | None) -> Self:
        """Stations or indices, with whichever of `lat`, `lon` and `station_name` are known."""
        distinct, counts = np.unique(names, return_counts=True)
        if len(distinct) < len(names):
            twice = listing(distinct[counts > 1])
            cause = (
                Text("{file} has more than one station named {twice}.", file=label, twice=twice)
                if dim == "station"
                else Text("{file} has more than one index named {twice}.", file=label, twice=twice)
            )
            raise DataError(cause, code="name_twice", remedy=Text("Rename them."))
        known = {key: (dim, values) for key, values in along.items() if values is not None}
        return cls((dim,), {dim: np.array(names, dtype=str), **known})


def assemble(
    values: Array, periods: Periods, points: PointAxes, name: str, attrs: Mapping[str, Any], label: str
) -> tuple[xr.DataArray, tuple[Finding, ...]]:
    """`values` is `(time, [category,] *points)`, its steps in any order. A repeated step is kept once."""
    values, periods, repeats = _in_order(values, periods, label)
    coords = {"time": periods.start.astype("datetime64[s]"), "end": ("time", periods.end.astype("datetime64[s]"))}
    if periods.issued is not None:
        coords["issued"] = ("time", periods.issued.astype("datetime64[s]"))
    dims: tuple[str, ...] = ("time",)
    if values.ndim == len(points.dims) + 2:
        dims, coords["category"] = ("time", "category"), np.array(CATEGORIES)
    attrs = {"units": "", "long_name": "", **attrs, **({"undated": 1} if periods.undated else {})}
    array = xr.DataArray(values, {**coords, **points.coords}, (*dims, *points.dims), name, attrs)
    return array, (*periods.findings, *repeats)


def _in_order(values: Array, periods: Periods, label: str) -> tuple[Array, Periods, tuple[Finding, ...]]:
    issued = periods.start if periods.issued is None else periods.issued
    keys = np.stack([times.astype("datetime64[s]").astype(np.int64) for times in (periods.start, periods.end, issued)])
    _, first, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    if np.array_equal(first, np.arange(len(values))):
        return values, periods, ()
    kept = values[first]
    repeated: dict[str, None] = {}
    for step in np.setdiff1d(np.arange(len(values)), first):
        at, name = group.flat[step], period_name(periods.start[step], periods.end[step])
        both = np.isfinite(kept[at]) & np.isfinite(values[step])
        if not np.allclose(kept[at][both], values[step][both], rtol=1e-5, atol=0):
            raise DataError(
                Text("{name} is given twice, with different values.", name=name),
                code="date_twice",
                file=label,
                remedy=Text("Remove one of the two."),
            )
        kept[at] = np.where(np.isnan(kept[at]), values[step], kept[at])
        if both.any():
            repeated[name] = None
    cause = Text("Given twice with the same values, and used once: {repeated}.", repeated=listing(repeated))
    return kept, periods.take(first), (warning(label, cause, code="dates_repeated"),) if repeated else ()


def as_fractions(values: Array, label: str) -> tuple[Array, tuple[Finding, ...]]:
    """Probabilities `(time, category, ...)`, in percent or as fractions, as fractions. Negative ones are missing."""
    if values.shape[1] != len(CATEGORIES):
        raise DataError(
            Text("{file} has {count} categories.", file=label, count=values.shape[1]),
            code="not_three_categories",
            remedy=Text("There must be three: below, normal and above."),
        )
    values = np.where((values >= 0).all(axis=1, keepdims=True), values, np.nan)
    totals = values.sum(axis=1, keepdims=True)
    given = totals[totals > 0]
    scale = 100.0 if given.size and np.median(given) > 10 else 1.0
    wrong = np.abs(totals / scale - 1) > _SUM_TOLERANCE
    if given.size and abs(np.median(given) / scale - 1) > _SUM_TOLERANCE:
        raise DataError(
            Text(
                "the three categories add to about {total:.3g}, so they are not probabilities.", total=np.median(given)
            ),
            code="not_probabilities",
            file=label,
            remedy=Text("They must add to 1 or to 100."),
        )
    cause = Text(
        "{count} sets of probabilities do not add to {scale:g} and are read as missing.", count=wrong.sum(), scale=scale
    )
    return np.where(wrong, np.nan, values / scale), (
        warning(label, cause, code="probabilities_read_as_missing"),
    ) if wrong.any() else ()
