"""Scores of whole forecast distributions and of prediction intervals."""

import numpy as np
from xarray import DataArray

from seasonal.errors import DataError, InputError
from seasonal.messages import Text
from seasonal.scores.arguments import Dims, cases


def crps(quantile: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The continuous ranked probability score, as twice the integral of the quantile loss (Gneiting and Ranjan 2011).

    The loss of the quantile q at the level t is (q - o) ([o < q] - t). `quantile` is on ``level``, as
    ``forecast["quantile"]`` is, and its levels should reach into both tails. The hindcasts of `Model.cross_validate`
    have the score of each case already, as ``hindcast.crps``.

    >>> members = rain + xr.DataArray([-10, 0, 10], dims="member")
    >>> quantile = members.quantile(np.linspace(0.01, 0.99, 50), "member").rename(quantile="level")
    >>> scores.crps(quantile, rain).mean().round(1).item()
    1.7
    """
    q, o = cases(dim, quantile=quantile, observed=observed)
    return _each_case(q, o).mean(dim)


def crpss(quantile: DataArray, observed: DataArray, reference: DataArray, *, dim: Dims = "year") -> DataArray:
    """1 - crps / crps of the `reference` quantiles, which are usually the climatology's (Wilks 2019, chapter 9).

    >>> climatology = rain.quantile(np.linspace(0.01, 0.99, 50), "year").rename(quantile="level")
    >>> scores.crpss(rain + 0 * climatology, rain, climatology).mean().item()
    1.0
    """
    q, o, r = cases(dim, quantile=quantile, observed=observed, reference=reference)
    usual = _each_case(r, o).mean(dim)
    return 1 - _each_case(q, o).mean(dim) / usual.where(usual > 0)


def coverage(lower: DataArray, upper: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The share of the observations with lower ≤ o ≤ upper. It should equal the interval's probability.

    >>> scores.coverage(hindcast.lower, hindcast.upper, hindcast.observed).mean().round(1).item()
    0.8
    """
    low, high, o = cases(dim, lower=lower, upper=upper, observed=observed)
    return ((low <= o) & (o <= high)).where(o.notnull()).mean(dim)


def winkler(
    lower: DataArray, upper: DataArray, observed: DataArray, probability: float, *, dim: Dims = "year"
) -> DataArray:
    """Winkler's score of a central interval that should hold the fraction `probability`. Lower is better.

    It is the interval's width, plus 2 / (1 - probability) times the distance by which the observation lies outside.

    >>> scores.winkler(rain - 10, rain + 10, rain, 0.8).mean().round(6).item()
    20.0
    """
    if not 0 < probability < 1:
        raise InputError(Text("`probability` must be a fraction between 0 and 1, such as 0.8."), code="not_fractions")
    low, high, o = cases(dim, lower=lower, upper=upper, observed=observed)
    return (high - low + 2 / (1 - probability) * ((low - o).clip(min=0) + (o - high).clip(min=0))).mean(dim)


def quantile_score(quantile: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """Twice the quantile loss, averaged over the levels that are given (Gneiting and Ranjan 2011). Lower is better.

    It suits a few quantiles, on ``level``. For the median alone it is the absolute error, and for many evenly spaced
    levels it tends to `crps`.

    >>> scores.quantile_score((rain + 10).expand_dims(level=[0.5]), rain).mean().round(6).item()
    10.0
    """
    q, o = cases(dim, quantile=quantile, observed=observed)
    return 2 * _losses(q, o).mean("level", skipna=False).mean(dim)


def spread_error_ratio(
    predicted: DataArray, observed: DataArray, variance: DataArray, *, dim: Dims = "year"
) -> DataArray:
    """sqrt(mean(variance) / mean((f - o)²)). Below 1, the forecasts are too narrow (Fortin et al. 2014).

    >>> scores.spread_error_ratio(hindcast.predicted, hindcast.observed, hindcast.variance).dims
    ('station',)
    """
    f, o, v = cases(dim, predicted=predicted, observed=observed, variance=variance)
    error = ((f - o) ** 2).mean(dim)
    return (v.mean(dim) / error.where(error > 0)) ** 0.5


def _losses(quantile: DataArray, observed: DataArray) -> DataArray:
    if "level" not in quantile.indexes or not ((quantile["level"] > 0) & (quantile["level"] < 1)).all():
        cause = Text("The quantiles need a dimension `level`, labelled with fractions between 0 and 1.")
        raise DataError(cause, code="no_levels", remedy=Text("Rename or label it."))
    return (quantile - observed) * ((observed < quantile) - quantile["level"])


def _each_case(quantile: DataArray, observed: DataArray) -> DataArray:
    """The midpoint rule in arcsin(sqrt(level)), along which quantiles change evenly even in the tails."""
    loss = _losses(quantile, observed).sortby("level")
    level = loss["level"]
    angle = np.arcsin(np.sqrt(level.values))
    weight = np.diff(np.sin([0, *(angle[1:] + angle[:-1]) / 2, np.pi / 2]) ** 2)
    return 2 * (loss * level.copy(data=weight)).sum("level", skipna=False)
