"""A record as plain arrays, and the calendar of its time steps."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.formats.periods import DAY
from seasonal.prepare.points import Points
from seasonal.seasons import Season

_EPOCH = 12 * 1970


def month_count(dates: Array) -> Array:
    """The month of each date, counted from January of year 0 as `Season.start` counts."""
    return dates.astype("datetime64[M]").astype(np.int64) + _EPOCH


def first_day(months: Array) -> Array:
    return (np.asarray(months) - _EPOCH).astype("datetime64[M]").astype("datetime64[D]")


def days_between(start: Array, end: Array) -> Array:
    return (end - start).astype(np.int64)


@dataclass(frozen=True)
class TimeSeries:
    """`values` is `(step, point)`. A step runs from the day `start` up to, and without, the day `end`."""

    values: Array
    start: Array
    end: Array
    points: Points
    issued: Array | None = None
    undated: bool = False

    @classmethod
    def of(cls, array: xr.DataArray) -> "TimeSeries":
        """From a record's values."""
        places = array.dims[1:]
        coords = {name: c.variable for name, c in array.coords.items() if c.dims and set(c.dims) <= set(places)}
        used = xr.DataArray(np.ones(array.shape[1:], bool), coords, places)
        start, end = (array[name].values.astype("datetime64[D]") for name in ("time", "end"))
        issued = array["issued"].values.astype("datetime64[D]") if "issued" in array.coords else None
        values = array.values.reshape(len(start), used.size)
        return cls(values, start, end, Points(used), issued, bool(array.attrs.get("undated")))

    @property
    def days(self) -> Array:
        return days_between(self.start, self.end)

    @property
    def daily(self) -> bool:
        return bool((self.days == 1).all())

    @property
    def submonthly(self) -> bool:
        return bool(np.median(self.days) < 28)

    @property
    def first_month(self) -> Array:
        """As `month_count`. A long step that begins late in a month is counted from the next."""
        return month_count(self.start if self.submonthly else self.start + 14 * DAY)

    @property
    def length(self) -> Array:
        """Whole months in each step, and 1 for a step inside a month."""
        return np.maximum(np.rint(self.days / 30.44), 1).astype(np.int64)

    @property
    def seasons(self) -> list[Season]:
        """The months or seasons of the year that occur."""
        kinds = set(zip((self.first_month % 12 + 1).tolist(), self.length.tolist(), strict=True))
        return [Season(first, length) for first, length in sorted(kinds)]

    def take(self, rows: Array) -> "TimeSeries":
        """The steps where `rows` is true."""
        if rows.all():
            return self
        issued = None if self.issued is None else self.issued[rows]
        return replace(self, values=self.values[rows], start=self.start[rows], end=self.end[rows], issued=issued)


def at_years(values: Array, years: Array, wanted: Array) -> Array:
    """The rows of `values`, which belong to the ascending `years`, for the `wanted` years; NaN for those absent."""
    rows = np.full((len(wanted), *values.shape[1:]), np.nan)
    present = np.isin(wanted, years)
    rows[present] = values[np.searchsorted(years, wanted[present])]
    return rows
