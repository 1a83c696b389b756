"""Scores of the probabilities of the three categories.

In the formulas, p is a category's probability, and o is 1 if it was observed and 0 if not. r is the probability that
the `reference` forecast gives it: by default a third.
"""

import numpy as np
import xarray as xr
from xarray import DataArray

from seasonal.errors import InputError
from seasonal.findings import warning
from seasonal.messages import Text
from seasonal.reporting import tell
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
from seasonal.scores.continuous import in_a_row, two_afc
from seasonal.verification.scores.categorical import TIE

_OUTER = ["below", "above"]
_LEAST_PROBABILITY = 1e-6


def _outcomes(
    probability: DataArray, observed: DataArray, threshold: DataArray, dim: Dims, **more: DataArray
) -> list[DataArray]:
    """p and o, and any `more` probabilities."""
    given = {
        name: as_fractions(by_category(one, name), name) for name, one in {"probability": probability, **more}.items()
    }
    *probabilities, values, limits = cases(dim, **given, observed=observed, threshold=by_boundary(threshold))
    return [probabilities[0], occurred(values, limits), *probabilities[1:]]


def _with_reference(
    probability: DataArray, observed: DataArray, threshold: DataArray, reference: DataArray | None, dim: Dims
) -> list[DataArray]:
    """p, o and r. Against thirds, even climatology has skill where the categories are not equally likely."""
    p, o, r = _outcomes(
        probability, observed, threshold, dim, reference=categories([1 / 3] * 3) if reference is None else reference
    )
    if reference is None:
        limits = by_boundary(threshold)
        lower, upper = (limits.sel(boundary=side, drop=True) for side in ("lower", "upper"))
        tied = (lower == upper).any() or ((observed == lower).mean(dim) > 0.2).any()
        if tied or not probability.attrs.get("terciles", True):
            cause = Text("The categories are not equally likely everywhere, but the reference gives each a third.")
            remedy = Text("Give `reference`, such as `hindcast.climatological_probability`.")
            tell([warning("scores", cause, code="reference_not_thirds", remedy=remedy)])
    return [p, o, r]


def _ranked(p: DataArray, o: DataArray, dim: Dims) -> DataArray:
    """The two cumulative errors are the errors of the outer categories."""
    return ((p - o) ** 2).sel(category=_OUTER).mean("category").mean(dim)


def _bits(p: DataArray, o: DataArray, dim: Dims) -> DataArray:
    given = (p * o).sum("category", skipna=False).clip(min=_LEAST_PROBABILITY)
    return -given.copy(data=np.log2(given.values)).mean(dim)


def rps(probability: DataArray, observed: DataArray, threshold: DataArray, *, dim: Dims = "year") -> DataArray:
    """The ranked probability score, from 0 (perfect) to 1 (Epstein 1969).

    It is the mean of (P - O)² over the cases and the two limits, where P and O are the sums of p and o below a limit.

    >>> scores.rps(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    return _ranked(p, o, dim)


def rpss(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """The ranked probability skill score, 1 - rps / rps of the reference (Epstein 1969; Wilks 2019, chapter 9).

    Parameters
    ----------
    probability : DataArray
        Fractions on ``category``: below, normal and above.
    observed : DataArray
        The observed values.
    threshold : DataArray
        The lower and upper limit of near normal, on ``boundary``.
    reference : DataArray, optional
        The probabilities to beat; by default a third each. A run uses ``hindcast.climatological_probability``, which
        differs from that only where the categories are not equally likely.
    dim : str or list of str, default "year"
        The dimensions to reduce.

    Examples
    --------
    >>> scores.rpss(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o, r = _with_reference(probability, observed, threshold, reference, dim)
    return 1 - ratio(_ranked(p, o, dim), _ranked(r, o, dim))


def rpss_over_trend(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    trend_probability: DataArray,
    *,
    dim: Dims = "year",
) -> DataArray:
    """`rpss` with the forecast of a trend alone as the reference.

    >>> arrays = hindcast.probability, hindcast.observed, hindcast.threshold, hindcast.trend_probability
    >>> scores.rpss_over_trend(*arrays).dims
    ('station',)
    """
    return rpss(probability, observed, threshold, trend_probability, dim=dim)


def groc(probability: DataArray, observed: DataArray, threshold: DataArray, *, dim: Dims = "year") -> DataArray:
    """The generalised ROC score (Mason and Weigel 2009).

    Of the pairs of cases that were observed in different categories, it is the share in which the forecasts favour the
    right one to be the higher. Forecast i favours it over j if sum(p_i[k] p_j[l], k > l) > sum(p_i[k] p_j[l], k < l).

    >>> scores.groc(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o = (
        in_a_row(one, dim).transpose("category", "case", ...)
        for one in xr.broadcast(*_outcomes(probability, observed, threshold, dim))
    )
    (below, normal, above), seen = p.values, o.values[2] - o.values[0]
    right, pairs = np.zeros((2, *seen.shape[1:]))
    for i in range(len(seen)):
        higher = normal[i] * below + above[i] * (below + normal)
        lower = below[i] * (normal + above) + normal[i] * above
        order = np.sign(seen[i] - seen)
        right = right + np.nansum(np.sign(higher - lower) * (abs(higher - lower) > TIE) * order, axis=0)
        pairs = pairs + np.nansum(order**2, axis=0)
    layout = p.isel(category=0, case=0, drop=True)
    return (1 + ratio(layout.copy(data=right), layout.copy(data=pairs))) / 2


def ignorance(probability: DataArray, observed: DataArray, threshold: DataArray, *, dim: Dims = "year") -> DataArray:
    """mean(-log2 p) of the category that was observed, in bits (Roulston and Smith 2002). p counts as at least 1e-6.

    >>> scores.ignorance(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    return _bits(p, o, dim)


def effective_interest_rate(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """2 ** (ignorance of the reference - ignorance) - 1: the gain of a bet each year (Hagedorn and Smith 2009).

    >>> scores.effective_interest_rate(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o, r = _with_reference(probability, observed, threshold, reference, dim)
    return 2 ** (_bits(r, o, dim) - _bits(p, o, dim)) - 1


def cumulative_profit(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """The weather roulette's profit after each year: the product of p / r so far, less 1 (Hagedorn and Smith 2009).

    p and r are those of the category that was observed. ``year`` is kept; over any other dimension in `dim`, a year's
    return is the geometric mean.

    >>> scores.cumulative_profit(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('year', 'station')
    """
    p, o, r = _with_reference(probability, observed, threshold, reference, ["year", *_without_year(dim)])
    bits = (_bits(r, o, _without_year(dim)) - _bits(p, o, _without_year(dim))).sortby("year")
    return (2 ** bits.cumsum("year") - 1).where(bits.notnull().cumsum("year") > 0).transpose("year", ...)


def _without_year(dim: Dims) -> list[str]:
    return [one for one in as_list(dim) if one != "year"]


def hits_rank(
    probability: DataArray, observed: DataArray, threshold: DataArray, *, rank: int = 1, dim: Dims = "year"
) -> DataArray:
    """The share of cases in which the category with this `rank` of probability was observed (Mason 2018).

    1 is the likeliest and 3 the least likely. Ties share the case.

    >>> scores.hits_rank(hindcast.probability, hindcast.observed, hindcast.threshold, rank=3).dims
    ('station',)
    """
    if rank not in (1, 2, 3):
        raise InputError(Text("`rank` must be 1, 2 or 3."), code="unknown_rank")
    p, o = _outcomes(probability, observed, threshold, dim)
    given = (p * o).sum("category", skipna=False)
    higher, not_lower = (p > given + TIE).sum("category"), (p >= given - TIE).sum("category")
    return ratio((higher < rank) & (rank <= not_lower), not_lower - higher).mean(dim)


def reliability_slope(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    dim: Dims = "year",
) -> DataArray:
    """The slope of o - r on p - r, over both outer categories (Murphy and Wilks 1998). Below 1 is overconfident.

    >>> scores.reliability_slope(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('station',)
    """
    p, o, r = _with_reference(probability, observed, threshold, reference, dim)
    over = [*as_list(dim), "category"]
    shift, surprise = (one.sel(category=_OUTER) for one in (p - r, o - r))
    shift = shift - shift.mean(over)
    variance = (shift**2).mean(over)
    return (shift * surprise).mean(over) / variance.where(variance > TIE**2)


def probability_bias(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """mean(p - o): by how much a category is forecast too often (Wilks 2019, chapter 9).

    >>> scores.probability_bias(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    return one_category((p - o).mean(dim), category)


def brier(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """Brier's (1950) score, mean((p - o)²). It equals reliability - resolution + uncertainty.

    >>> scores.brier(hindcast.probability, hindcast.observed, hindcast.threshold, category="below").dims
    ('station',)
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    return one_category(((p - o) ** 2).mean(dim), category)


def brier_skill(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    reference: DataArray | None = None,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """The Brier skill score, 1 - mean((p - o)²) / mean((r - o)²) (Wilks 2019, chapter 9).

    >>> scores.brier_skill(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    p, o, r = _with_reference(probability, observed, threshold, reference, dim)
    return one_category(1 - ratio(((p - o) ** 2).mean(dim), ((r - o) ** 2).mean(dim)), category)


def reliability(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """Murphy's (1973) reliability term, sum(n (mean p - mean o)²) / sum(n), over bins of n cases at 0, 0.1, ... 1.

    >>> scores.reliability(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    nearest = (10 * p + 0.5 + TIE) // 1
    in_bins = ((p - o).where(nearest == number) for number in range(11))
    total = sum(((error.count(dim) * error.mean(dim) ** 2).fillna(0) for error in in_bins), DataArray(0.0))
    return one_category(ratio(total, p.count(dim)), category)


def uncertainty(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """Murphy's (1973) uncertainty term, mean(o) (1 - mean(o)).

    >>> scores.uncertainty(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    frequency = _outcomes(probability, observed, threshold, dim)[1].mean(dim)
    return one_category(frequency * (1 - frequency), category)


def resolution(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """The generalised resolution term, reliability + uncertainty - brier (Stephenson et al. 2008).

    >>> scores.resolution(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    terms = [
        term(probability, observed, threshold, category=category, dim=dim) for term in (reliability, uncertainty, brier)
    ]
    return terms[0] + terms[1] - terms[2]


def roc_area(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """The area under the ROC curve: the share of pairs of an event and a non-event in which the event had the higher p.

    A tie counts as a half (Mason and Graham 2002).

    >>> scores.roc_area(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    p, o = _outcomes(probability, observed, threshold, dim)
    p, o = (one.rename(category="event") for one in ((p / TIE).round(), o))
    return one_category(two_afc(p, o, dim=dim).rename(event="category"), category)


def roc_skill(
    probability: DataArray,
    observed: DataArray,
    threshold: DataArray,
    *,
    category: str | None = None,
    dim: Dims = "year",
) -> DataArray:
    """The ROC skill score, 2 roc_area - 1 (Mason and Graham 2002).

    >>> scores.roc_skill(hindcast.probability, hindcast.observed, hindcast.threshold).dims
    ('category', 'station')
    """
    return 2 * roc_area(probability, observed, threshold, category=category, dim=dim) - 1
