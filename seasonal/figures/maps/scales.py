"""Colour scales in steps, with round limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.ticker import MaxNLocator

from seasonal.arrays import Array

BLUE_TO_RED = (
    ("#d1e5f0", "#92c5de", "#4393c3", "#2166ac", "#0b3a6e"),
    ("#fddbc7", "#f4a582", "#d6604d", "#b2182b", "#740321"),
)
YELLOW_TO_BLUE = ("#fdf8d8", "#d5edb4", "#8fd3ba", "#45b2c1", "#2183ba", "#24479b", "#16215c")
_ROUND_STEPS = [1, 2, 2.5, 5, 10]

Ramps = tuple[Sequence[str], Sequence[str]]


@dataclass(frozen=True)
class Scale:
    """Values under `edges[0]` take `colours[0]`, and so on: there is one colour more than there are edges."""

    edges: tuple[float, ...]
    colours: tuple[str, ...]

    def classify(self, values: Array) -> Array:
        """Each value's colour by number; -1 for a missing value. A value on an edge takes the higher colour."""
        return np.where(np.isnan(values), -1, np.digitize(values, self.edges))


def shades(colours: Sequence[str], count: int) -> tuple[str, ...]:
    """`count` colours evenly along a ramp."""
    stops = np.array([to_rgb(colour) for colour in colours])
    places = np.linspace(0, len(colours) - 1, count)
    channels = [np.interp(places, np.arange(len(colours)), channel) for channel in stops.T]
    return tuple(to_hex(colour) for colour in zip(*channels, strict=True))


def two_sided(edges: Sequence[float], centre: float, ramps: Ramps = BLUE_TO_RED) -> Scale:
    """Shades that deepen away from `centre`, whose own step, unless it is an edge, is white."""
    low, high = sum(edge <= centre for edge in edges), sum(edge >= centre for edge in edges)
    middle = () if centre in edges else ("#ffffff",)
    # The shorter side stops short of the deepest shade, so that equal steps from the centre look equally strong.
    under, over = (shades(ramp, max(low, high)) for ramp in ramps)
    return Scale(tuple(edges), (*under[:low][::-1], *middle, *over[:high]))


def diverging(values: Array, centre: float = 0.0, ramps: Ramps = BLUE_TO_RED, limit: float | None = None) -> Scale:
    """A scale symmetric about `centre` that reaches `limit`, or nearly all of `values`."""
    if limit is None:
        limit = _bulk(np.abs(np.asarray(values) - centre))[1] or 1.0
    step = float(np.diff(MaxNLocator(6, steps=_ROUND_STEPS).tick_values(0, limit))[0])
    arm = step * np.arange(1, max(int(np.ceil(limit / step - 1e-9)), 3))
    return two_sided(_tidy(centre + np.concatenate([-arm[::-1], arm])), centre, ramps)


def sequential(values: Array, ramp: Sequence[str] = YELLOW_TO_BLUE) -> Scale:
    """A scale over nearly all of `values`. Its steps widen where most are small and a few large, as with rain."""
    values = np.asarray(values)
    low, high = _bulk(values)
    if high - low <= 1e-6 * abs(high):
        low, high = low - (abs(low) / 4 or 1), high + (abs(high) / 4 or 1)
    edges = np.asarray(MaxNLocator(10, steps=_ROUND_STEPS).tick_values(low, high))[1:-1]
    if low >= 0 and high > 8 * low and np.sum(values < high / 4) > 0.55 * np.isfinite(values).sum():
        rungs = np.outer(10.0 ** (np.floor(np.log10(high)) + np.arange(-2, 1)), [1, 1.5, 2, 3, 4, 5, 6, 8]).ravel()
        wanted = low + (high - low) * (np.arange(1, 10) / 10) ** 2
        edges = np.unique(rungs[np.abs(rungs - wanted[:, None]).argmin(axis=1)])
    return Scale(_tidy(edges), shades(ramp, len(edges) + 1))


def automatic(values: Array) -> Scale:
    """Diverging about zero for values of both signs, otherwise sequential."""
    low, high = _bulk(np.asarray(values))
    return diverging(values) if min(-low, high) > (high - low) / 10 else sequential(values)


def thinned(names: Sequence[str], inches: float, size: float) -> list[str]:
    """The labels of a colour bar, with every other one blank if they would touch at `size` points."""
    if (max(map(len, names)) + 0.6) * 0.64 * size / 72 * (len(names) + 1) <= inches:
        return list(names)
    # Counting from the middle keeps the labels of a diverging scale symmetric.
    steps = [int(abs(place - (len(names) - 1) / 2) + 0.5) for place in range(len(names))]
    return ["" if step % 2 else name for name, step in zip(names, steps, strict=True)]


def _bulk(values: Array) -> tuple[float, float]:
    """The range of the values, without the few extremes that would wash out the rest."""
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [1, 99]) if finite.size else (0, 1)
    return float(low), float(high)


def _tidy(edges: Array) -> tuple[float, ...]:
    return tuple(float(f"{edge:.10g}") for edge in edges)


CORRELATION = two_sided((-0.8, -0.6, -0.4, -0.2, 0.2, 0.4, 0.6, 0.8), 0)
