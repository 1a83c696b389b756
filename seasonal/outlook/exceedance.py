"""Probabilities and amounts read from the quantiles that a forecast saves. Quantiles are on `level`."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import InputError
from seasonal.messages import Text


def probability_above(quantiles: xr.DataArray, amount: float | xr.DataArray) -> xr.DataArray:
    """The probability of more than `amount`. Beyond the outermost quantiles it stays at theirs, never 0 or 1."""
    levels = quantiles["level"].values.astype(float)

    def interpolate(values: Array, limit: Array) -> Array:
        shape = np.broadcast_shapes(np.shape(limit), values.shape[:-1])
        limit, values = np.broadcast_to(limit, shape), np.broadcast_to(values, (*shape, len(levels)))
        # Counting equal quantiles too leaves a mass of dry seasons out of "more than 0".
        reached = (values <= limit[..., None]).sum(axis=-1)
        lower, upper = np.maximum(reached - 1, 0), np.minimum(reached, len(levels) - 1)
        low, high = (np.take_along_axis(values, end[..., None], axis=-1)[..., 0] for end in (lower, upper))
        share = np.divide(limit - low, high - low, out=np.zeros(low.shape), where=high > low)
        below = levels[lower] + share * (levels[upper] - levels[lower])
        return np.where(np.isnan(low) | np.isnan(limit), np.nan, 1 - below)

    return xr.apply_ufunc(interpolate, quantiles, amount, input_core_dims=[["level"], []], keep_attrs=False)


def amount_at(quantiles: xr.DataArray, level: float) -> xr.DataArray:
    """The quantile at any `level` between the saved ones."""
    levels = quantiles["level"].values.astype(float)
    if not levels[0] - 1e-6 <= level <= levels[-1] + 1e-6:
        raise InputError(
            Text("The percentile {percentile:g} is out of range.", percentile=100 * level),
            code="percentile_out_of_range",
            remedy=Text("Give {least:g} to {most:g}.", least=100 * levels[0], most=100 * levels[-1]),
        )
    others = quantiles.isel(level=0, drop=True)
    values = interpolate_quantile(quantiles.values, levels, level, axis=quantiles.dims.index("level"))
    return others.copy(data=values)


def interpolate_quantile(quantiles: Array, levels: Array, level: float, *, axis: int) -> Array:
    """The quantile at `level`, linear between the saved `levels` along `axis`. Beyond them it is the outermost."""
    lower, share = divmod(float(np.interp(level, levels, np.arange(len(levels)))), 1)
    low, high = (np.take(quantiles, min(int(lower) + step, len(levels) - 1), axis) for step in (0, 1))
    return low + share * (high - low)


def probability_above_percentile(forecast: xr.Dataset, percentile: float) -> xr.DataArray:
    """The probability of exceeding each point's own climatological `percentile`, 0-100."""
    return probability_above(forecast["quantile"], amount_at(forecast["climatological_quantile"], percentile / 100))


def central_interval(quantiles: xr.DataArray, probability: float) -> tuple[xr.DataArray, xr.DataArray]:
    return amount_at(quantiles, (1 - probability) / 2), amount_at(quantiles, (1 + probability) / 2)


def density(quantiles: xr.DataArray, amounts: Array, width: float, floor: float = -np.inf) -> Array:
    """One place's probability density at `amounts`, smoothed by a Gaussian kernel of standard deviation `width`.

    The kernel is reflected at `floor`. Probability that sits on the floor itself, as dry seasons do, is left out.
    """
    levels = quantiles["level"].values.astype(float)
    sample = np.interp((np.arange(1000) + 0.5) / 1000, levels, quantiles.values)
    sample = sample[sample > floor]
    if np.isfinite(floor):
        sample = np.concatenate([sample, 2 * floor - sample])
    return np.exp(-0.5 * ((amounts[:, None] - sample) / width) ** 2).sum(axis=1) / (1000 * width * np.sqrt(2 * np.pi))
