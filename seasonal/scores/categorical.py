"""Scores of the contingency table of forecast and observed categories.

`forecast` is the predicted values, or the probabilities. With probabilities, the likeliest category is the one that is
forecast, and ties share the case. For one category, a, b, c and d are the shares of hits, false alarms, misses and
correct rejections.
"""

from typing import NamedTuple

import xarray as xr
from xarray import DataArray

from seasonal.errors import DataError
from seasonal.messages import Text
from seasonal.scores.arguments import (
    Dims,
    as_fractions,
    as_list,
    by_boundary,
    by_category,
    cases,
    categories,
    occurred,
    one_category,
    ratio,
)
from seasonal.verification.scores.categorical import TIE


class _Cells(NamedTuple):
    a: DataArray
    b: DataArray
    c: DataArray
    d: DataArray


def _table(forecast: DataArray, observed: DataArray, threshold: DataArray, dim: Dims) -> DataArray:
    """The share of the cases in each `forecast_category` and observed `category`."""
    return _each_case(forecast, observed, threshold, threshold, dim).mean(dim)


def _each_case(forecast: DataArray, observed: DataArray, threshold: DataArray, own: DataArray, dim: Dims) -> DataArray:
    if "category" in getattr(forecast, "dims", ()):
        forecast = as_fractions(by_category(forecast, "forecast"), "forecast")
    both = {"threshold": by_boundary(threshold), "forecast_threshold": by_boundary(own)}
    f, o, limits, own = cases(dim, forecast=forecast, observed=observed, **both)
    if "category" in f.dims:
        likeliest = f >= f.max("category") - TIE
        said = ratio(likeliest, likeliest.sum("category"))
    else:
        said = occurred(f, own)
    return said.rename(category="forecast_category") * occurred(o, limits)


def contingency_table(
    forecast: DataArray,
    observed: DataArray,
    threshold: DataArray,
    forecast_threshold: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """The number of cases in each ``forecast_category`` and observed ``category``.

    With `forecast_threshold`, forecast values are classed by those limits, which gives the variance-adjusted table
    (Mason and Baddour 2008, Table 7.1b). ``cross_validate(..., variance_adjusted=True)`` finds them inside each fold.

    >>> scores.contingency_table(hindcast.predicted, hindcast.observed, hindcast.threshold).dims
    ('forecast_category', 'category', 'station')
    """
    if forecast_threshold is not None and "category" in getattr(forecast, "dims", ()):
        cause = Text("`forecast_threshold` is for forecast values, and these are probabilities.")
        raise DataError(cause, code="not_values", remedy=Text("Give the values, such as `hindcast.predicted`."))
    own = threshold if forecast_threshold is None else forecast_threshold
    counts = _each_case(forecast, observed, threshold, own, dim).sum(dim, min_count=1)
    return counts.transpose("forecast_category", "category", ...)


def _cells(table: DataArray) -> _Cells:
    hits = table.sel(forecast_category=table["category"]).drop_vars("forecast_category")
    forecast = table.sum("category", skipna=False).rename(forecast_category="category")
    observed = table.sum("forecast_category", skipna=False)
    return _Cells(hits, forecast - hits, observed - hits, 1 - forecast - observed + hits)


def accuracy(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The share of cases whose category is forecast rightly; for one `category`, a + d (Wilks 2019, chapter 9).

    >>> scores.accuracy(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, _, _, d = _cells(_table(forecast, observed, threshold, dim))
    return a.sum("category", skipna=False) if category is None else one_category(a + d, category)


def heidke(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """Heidke's (1926) skill score, (accuracy - chance) / (1 - chance), of all the categories or of one.

    chance is the accuracy of random forecasts that name each category as often as these do.

    >>> scores.heidke(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, b, c, d = _cells(_table(forecast, observed, threshold, dim))
    if category is None:
        right, chance = (one.sum("category", skipna=False) for one in (a, (a + b) * (a + c)))
        return ratio(right - chance, 1 - chance)
    chance = (a + b) * (a + c) + (c + d) * (b + d)
    return one_category(ratio(a + d - chance, 1 - chance), category)


def gerrity(forecast: DataArray, observed: DataArray, threshold: DataArray, *, dim: Dims = "year") -> DataArray:
    """Gerrity's (1992) score: the mean of the Peirce scores, a / (a + c) - b / (b + d), of the two outer categories.

    >>> scores.gerrity(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, b, c, d = _cells(_table(forecast, observed, threshold, dim))
    return (ratio(a, a + c) - ratio(b, b + d)).sel(category=["below", "above"]).mean("category", skipna=False)


def leps(
    forecast: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """The skill score of the linear error in probability space (Potts et al. 1996).

    A forecast at the cumulative probability f, of an observation at o, earns 3 (1 - |f - o| + f² - f + o² - o) - 1,
    averaged over the two categories. The total is divided by the best that could be earned, or by the worst if it is
    negative. `reference` has the categories' climatological probabilities, by default a third each.

    >>> scores.leps(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    table = _table(forecast, observed, threshold, dim)
    width = (
        categories([1 / 3] * 3) if reference is None else as_fractions(by_category(reference, "reference"), "reference")
    )
    width = width.mean([one for one in as_list(dim) if one in width.dims])
    middle = width.cumsum("category") - width / 2
    bend = middle**2 + width**2 / 12 - middle
    forecast_middle, forecast_bend = (one.rename(category="forecast_category") for one in (middle, bend))
    same = table["category"] == table["forecast_category"]
    reward = 3 * (1 - abs(forecast_middle - middle) - same * width / 3 + forecast_bend + bend) - 1
    seen, total = table.sum("forecast_category"), (reward * table).sum(["forecast_category", "category"], skipna=False)
    best = ((reward * same).sum("forecast_category") * seen).sum("category")
    worst = -(reward.min("forecast_category") * seen).sum("category")
    return ratio(total, xr.where(total >= 0, best, worst).round(12))


def hit_rate(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The share of the events that were forecast, a / (a + c) (Wilks 2019, chapter 9).

    >>> scores.hit_rate(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, _, c, _ = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(a, a + c), category)


def miss_rate(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The share of the events that were not forecast, c / (a + c) (Wilks 2019, chapter 9).

    >>> scores.miss_rate(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    0.0
    """
    a, _, c, _ = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(c, a + c), category)


def false_alarm_ratio(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The share of the forecasts of an event that were wrong, b / (a + b) (Wilks 2019, chapter 9).

    >>> scores.false_alarm_ratio(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    0.0
    """
    a, b, _, _ = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(b, a + b), category)


def false_alarm_rate(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The share of the non-events in which the event was forecast, b / (b + d) (Wilks 2019, chapter 9).

    >>> scores.false_alarm_rate(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    0.0
    """
    _, b, _, d = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(b, b + d), category)


def bias_score(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """How often the event was forecast over how often it happened, (a + b) / (a + c) (Wilks 2019, chapter 9).

    >>> scores.bias_score(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, b, c, _ = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(a + b, a + c), category)


def threat_score(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """The critical success index, a / (a + b + c) (Wilks 2019, chapter 9).

    >>> scores.threat_score(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, b, c, _ = _cells(_table(forecast, observed, threshold, dim))
    return one_category(ratio(a, a + b + c), category)


def equitable_threat_score(
    forecast: DataArray, observed: DataArray, threshold: DataArray, *, category: str | None = None, dim: Dims = "year"
) -> DataArray:
    """(a - r) / (a + b + c - r), where r = (a + b) (a + c) are the hits by chance (Wilks 2019, chapter 9).

    >>> scores.equitable_threat_score(rain, rain, rain.quantile([1 / 3, 2 / 3], "year")).mean().round(6).item()
    1.0
    """
    a, b, c, _ = _cells(_table(forecast, observed, threshold, dim))
    chance = (a + b) * (a + c)
    return one_category(ratio(a - chance, a + b + c - chance), category)
