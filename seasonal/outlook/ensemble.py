"""A forecast as equally likely values, for crop and river models."""

from statistics import NormalDist

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import InputError, suggestion
from seasonal.messages import Text
from seasonal.outlook.locations import point_dims
from seasonal.project.schema import MOST_MEMBERS

ORDERS = ("shuffled", "ranked")
# In double precision these take 800 MB.
_MOST_VALUES = 100_000_000


def ensemble_of(forecast: xr.Dataset, observed: xr.DataArray, size: int, order: str, *, zero_bound: bool) -> xr.Dataset:
    """`ensemble` on `(year, member, points)`, from a dataset laid out as forecast.nc and the training years' values.

    At each point the members are the quantiles i / (size + 1). `order` says which member gets which of them.
    """
    dims = point_dims(forecast)
    quantiles = forecast["quantile"].transpose("year", "level", *dims)
    check_ensemble(size, order, quantiles.size // quantiles.sizes["level"])
    values = member_values(quantiles.values.reshape(*quantiles.shape[:2], -1), quantiles["level"].values, size)
    values = np.maximum(values, 0, out=values) if zero_bound else values
    coords = {**quantiles.isel(level=0, drop=True).coords, "member": np.arange(1, size + 1)}
    if order == "shuffled":
        past = observed.transpose("year", *dims).dropna("year", how="all")
        ranks, rows = schaake_ranks(past.values.reshape(len(past), -1), size)
        values = np.take_along_axis(values, ranks[None], 1)
        about = {"long_name": "The past year whose pattern between places the member follows"}
        coords["pattern_year"] = ("member", past["year"].values[rows], about)
    members = xr.DataArray(
        values.reshape(len(values), size, *quantiles.shape[2:]), coords, ("year", "member", *dims)
    ).assign_attrs(long_name="Equally likely value", units=quantiles.attrs.get("units", ""))
    return xr.Dataset({"ensemble": members}, attrs=forecast.attrs | {"order": order, "comment": str(meaning(order))})


def check_ensemble(size: object, order: str, points: int) -> None:
    if isinstance(size, bool) or not isinstance(size, int | np.integer) or not 1 <= size <= MOST_MEMBERS:
        raise InputError(
            Text("An ensemble cannot have {size} members.", size=size),
            code="invalid_ensemble_size",
            remedy=Text("Give a whole number from 1 to {most:,}.", most=MOST_MEMBERS),
        )
    if order not in ORDERS:
        cause = Text("The members of an ensemble have no order '{name}'.", name=order)
        raise InputError(cause, code="unknown_order", remedy=suggestion(str(order), ORDERS))
    if size * points > _MOST_VALUES:
        raise InputError(
            Text("An ensemble of {size:,} members is too large for {points:,} points.", size=size, points=points),
            code="ensemble_too_large",
            remedy=Text("Ask for at most {most:,} members.", most=_MOST_VALUES // points),
        )


def meaning(order: str) -> str:
    """What the members say of several places at once."""
    if order == "ranked":
        return Text(
            "Each place's members are equally likely values of its own forecast, from the lowest to the highest. Use "
            "one place at a time. The first member is the lowest everywhere at once, so totals over an area would vary "
            "more than they really do."
        )
    return Text(
        "Each place's members are equally likely values of its own forecast. They are ordered so that each member "
        "follows the pattern of one past year between places (the Schaake shuffle), and so can be added up over an "
        "area. That pattern is taken from the past: it is not forecast, and its skill has not been measured."
    )


def member_values(quantiles: Array, levels: Array, size: int) -> Array:
    """The quantiles i / (size + 1), from `(year, level, point)` ones. They are linear in the normal score."""
    score = np.vectorize(NormalDist().inv_cdf)
    saved, wanted = score(levels.astype(float)), score(np.arange(1, size + 1) / (size + 1))
    below = np.clip(np.searchsorted(saved, wanted + 1e-9) - 1, 0, len(saved) - 2)
    share = np.round((wanted - saved[below]) / (saved[below + 1] - saved[below]), 9)
    values = np.diff(quantiles, axis=1)[:, below] * share[:, None]
    values += quantiles[:, below]
    return values


def schaake_ranks(observed: Array, size: int) -> tuple[Array, Array]:
    """Each member's rank from 0, `(member, point)`, and the row of the `(year, point)` values that it follows.

    The members take the ranks that their years had at each point (Clark et al. 2004). The latest years are used; with
    more members than years, the years are used again in turn. A gap, and a tie such as two rainless years, is settled
    by how the year ranked at the other points.
    """
    rows = np.sort(np.arange(-1, -size - 1, -1) % len(observed))
    passed = np.array([(values > observed).sum(0) + (values == observed).sum(0) / 2 for values in observed])
    standing = np.where(np.isnan(observed), np.nan, passed / np.maximum(np.isfinite(observed).sum(0), 1))
    overall = np.nanmean(standing, axis=1, keepdims=True)
    standing = np.where(np.isnan(standing), overall, standing) + 1e-6 * overall
    return np.argsort(np.argsort(standing[rows], axis=0, kind="stable"), axis=0), rows
