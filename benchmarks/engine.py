"""The engine beside a plain refit of every fold and beside xeofs, and how its time grows with points and years.

    python -m benchmarks.engine

Every job is a nested leave-5-out CCA with Kendall's tau and correlation EOFs. Times are wall seconds on one thread.
The two slow rivals run one outer fold, which is multiplied by the number of folds.
"""

import time
import warnings
from collections.abc import Callable

import numpy as np
import xarray as xr
import xeofs
from threadpoolctl import threadpool_limits

from seasonal.arrays import Array
from seasonal.validation.hindcast import validate
from tests import reference
from tests.problems import field, model, problem


def fields(years: int, x_points: int, y_points: int) -> tuple[Array, Array]:
    """Two fields that share twelve modes, each with noise of its own."""
    rng = np.random.default_rng(1)
    scores = rng.normal(size=(years, 12)) / np.arange(1, 13)
    x, y = (
        scores @ rng.normal(size=(12, size)) + 0.5 * rng.normal(size=(years, size)) for size in (x_points, y_points)
    )
    return x, y


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def engine(x: Array, y: Array, search: tuple[int, int, int]) -> float:
    case = problem(y, field(x), validation={"goodness": "kendall"})
    settings = model("cca", x_modes=(1, search[0]), y_modes=(1, search[1]), modes=(1, search[2]))
    return seconds(lambda: validate(case, settings, threads=1))


def plain_fold(x: Array, y: Array, search: tuple[int, int, int]) -> None:
    areas, years = (np.ones(x.shape[1]), np.ones(y.shape[1])), np.arange(5, len(y))
    reference.forecast(
        "cca", reference.candidates("cca", *search), x[5:], y[5:], years, x[2], *areas, window=5, measure="kendall"
    )


def xeofs_fold(x: Array, y: Array, search: tuple[int, int, int]) -> None:
    """The fits and predictions of one outer fold; scoring them is left out, in xeofs's favour."""
    x_field, y_field = (xr.DataArray(a[5:], dims=("time", name)) for a, name in ((x, "x"), (y, "y")))
    x_field, y_field = (
        a.assign_coords({dim: range(size) for dim, size in a.sizes.items()}) for a in (x_field, y_field)
    )
    for row in x_field.time.values:
        train = np.abs(x_field.time.values - row) > 2
        for kx, ky, kc in reference.candidates("cca", *search):
            fitted = xeofs.cross.CCA(n_modes=kc, standardize=True, use_pca=True, n_pca_modes=[kx, ky])
            fitted.fit(x_field[train], y_field[train], "time")
            fitted.inverse_transform(Y=fitted.predict(x_field[[row]]))


def main() -> None:
    warnings.simplefilter("ignore")  # xeofs warns at every fit
    x, y = fields(40, 4000, 1200)
    small, full = (3, 2, 2), (8, 6, 3)
    print("40 years, 4,000 and 1,200 points, a 3x2x2 search")
    print(f"  engine      {engine(x, y, small):8.1f} s")
    print(f"  plain refit {40 * seconds(lambda: plain_fold(x, y, small)):8.1f} s")
    print(f"  xeofs       {40 * seconds(lambda: xeofs_fold(x, y, small)):8.1f} s")
    print("An 8x6x3 search, with 4,000 predictor points")
    for years, points in ((40, 1000), (40, 10_000), (40, 100_000), (20, 1000), (60, 1000)):
        print(f"  {years} years, {points:7,} points {engine(*fields(years, 4000, points), full):8.1f} s", flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
