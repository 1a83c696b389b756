"""Scores of forecast values. In the formulas, f is the forecast and o the observation."""

import numpy as np
import xarray as xr
from xarray import DataArray

from seasonal.scores.arguments import Dims, as_list, cases, ratio
from seasonal.statistics import mean_ranks


def mean_error(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The bias, mean(f - o) (Wilks 2019, chapter 9).

    >>> scores.mean_error(rain + 2, rain).mean().round(6).item()
    2.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return (f - o).mean(dim)


def rmse(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The root mean square error, sqrt(mean((f - o)²)) (Wilks 2019, chapter 9).

    >>> scores.rmse(rain - 3, rain).mean().round(6).item()
    3.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return ((f - o) ** 2).mean(dim) ** 0.5


def error_sd(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The standard deviation of the errors, sqrt(rmse² - mean_error²) (Wilks 2019, chapter 9).

    >>> scores.error_sd(rain - 3, rain).mean().round(6).item()
    0.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return _variance(f - o, dim) ** 0.5


def mae(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The mean absolute error, mean(|f - o|) (Wilks 2019, chapter 9).

    >>> scores.mae(rain - 3, rain).mean().round(6).item()
    3.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return abs(f - o).mean(dim)


def msss(predicted: DataArray, observed: DataArray, reference: DataArray, *, dim: Dims = "year") -> DataArray:
    """The mean square skill score, 1 - mean((f - o)²) / mean((r - o)²) (Murphy 1988).

    The `reference` r is another forecast: usually ``hindcast.climatological_mean``.

    >>> scores.msss(rain + 1, rain, rain + 2).mean().round(6).item()
    0.75
    """
    f, o, r = cases(dim, predicted=predicted, observed=observed, reference=reference)
    error, reference_error = (((one - o) ** 2).mean(dim) for one in (f, r))
    return 1 - error / reference_error.where(reference_error > 0)


def rmse_improvement(
    predicted: DataArray, observed: DataArray, reference: DataArray, *, dim: Dims = "year"
) -> DataArray:
    """The share by which the RMSE is below that of the `reference` forecast, 1 - sqrt(1 - msss) (Murphy 1988).

    >>> scores.rmse_improvement(rain + 1, rain, rain + 2).mean().round(6).item()
    0.5
    """
    return 1 - (1 - msss(predicted, observed, reference, dim=dim)) ** 0.5


def pearson(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """Pearson's correlation, cov(f, o) / sqrt(var(f) var(o)), of three or more cases (Wilks 2019, chapter 3).

    >>> scores.pearson(2 * rain, rain).mean().round(6).item()
    1.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    covariance = ((f - f.mean(dim)) * (o - o.mean(dim))).mean(dim)
    spread = (_variance(f, dim) * _variance(o, dim)) ** 0.5
    return covariance / spread.where((spread > 0) & (o.count(dim) > 2))


def signal_correlation(
    predicted: DataArray, observed: DataArray, no_signal: DataArray, *, dim: Dims = "year"
) -> DataArray:
    """The correlation of o with f - n, where n is what the same fold forecasts when it has no signal.

    With no skill, a cross-validated `pearson` is negatively biased (Barnston and van den Dool 1993). This one is not.

    >>> scores.signal_correlation(hindcast.predicted, hindcast.observed, hindcast.no_signal).dims
    ('station',)
    """
    f, o, n = cases(dim, predicted=predicted, observed=observed, no_signal=no_signal)
    is_rounding = abs(f - n) <= 1e-6 * abs(f)
    return pearson((f - n).where(~is_rounding, 0), o, dim=dim)


def anomaly_correlation(
    predicted: DataArray, observed: DataArray, climatological_mean: DataArray, *, dim: Dims = "year"
) -> DataArray:
    """The mean over `dim` of each year's correlation between the maps of f - c and o - c (Wilks 2019, chapter 9).

    c is the climatological mean. The correlation is centred, and the cells of a grid are weighted by their area.

    >>> scores.anomaly_correlation(rain, rain, rain.mean("year")).round(6).item()
    1.0
    """
    f, o, c = cases(dim, predicted=predicted, observed=observed, climatological_mean=climatological_mean)
    points = [one for one in o.dims if one not in as_list(dim)]
    area = o["lat"].copy(data=np.cos(np.deg2rad(o["lat"].values.astype(float)))) if "lat" in o.dims else DataArray(1.0)

    def mean(values: DataArray) -> DataArray:
        return values.weighted(area).mean(points)

    x, y = (one - c - mean(one - c) for one in (f, o))
    spread = (mean(x * x) * mean(y * y)) ** 0.5
    return (mean(x * y) / spread.where(spread > 0)).mean(dim)


def spearman(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """Spearman's correlation: `pearson` of the ranks, in which ties share their mean rank (Wilks 2019, chapter 3).

    >>> scores.spearman(rain**2, rain).mean().round(6).item()
    1.0
    """
    f, o = (in_a_row(one, dim) for one in cases(dim, predicted=predicted, observed=observed))
    return pearson(f.copy(data=mean_ranks(f.values)), o.copy(data=mean_ranks(o.values)), dim="case")


def kendall(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """Kendall's tau-b, sum(F O) / sqrt(sum(F²) sum(O²)) (Kendall 1945).

    F and O are the signs of the forecast and the observed difference, in every pair of cases.

    >>> scores.kendall(-rain, rain).mean().round(6).item()
    -1.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return ratio(_agreement(f, o, dim), (_agreement(f, f, dim) * _agreement(o, o, dim)) ** 0.5)


def two_afc(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """The share of pairs of cases that are put in the right order, (1 + sum(F O) / sum(O²)) / 2.

    F and O are as in `kendall` (Mason and Weigel 2009).

    >>> scores.two_afc(rain**2, rain).mean().round(6).item()
    1.0
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    return (1 + ratio(_agreement(f, o, dim), _agreement(o, o, dim))) / 2


def variance_ratio(predicted: DataArray, observed: DataArray, *, dim: Dims = "year") -> DataArray:
    """var(f) / var(o). A well calibrated forecast has about the square of its correlation (Murphy 1988).

    >>> scores.variance_ratio(rain / 2, rain).mean().round(6).item()
    0.25
    """
    f, o = cases(dim, predicted=predicted, observed=observed)
    observed_variance = _variance(o, dim)
    return _variance(f, dim) / observed_variance.where(observed_variance > 0)


def _variance(values: DataArray, dim: Dims) -> DataArray:
    """Zero where the values differ by rounding alone."""
    variance = ((values - values.mean(dim)) ** 2).mean(dim)
    return variance.where(~(variance <= 1e-24 * values.mean(dim) ** 2), 0)


def in_a_row(values: DataArray, dim: Dims) -> DataArray:
    """With the dimensions `dim` as one first dimension, `case`."""
    return (
        values.stack(case=as_list(dim), create_index=False)
        .transpose("case", ...)
        .drop_vars(as_list(dim), errors="ignore")
    )


def _agreement(first: DataArray, second: DataArray, dim: Dims) -> DataArray:
    """sum(F O) over the pairs of cases. One case is compared at a time, so that a large grid needs little memory."""
    f, o = (in_a_row(one, dim) for one in xr.broadcast(first, second))
    x, y = f.values, o.transpose(*f.dims).values
    total = sum(np.nansum(np.sign(x[:case] - x[case]) * np.sign(y[:case] - y[case]), axis=0) for case in range(len(x)))
    return f.isel(case=0, drop=True).copy(data=total)
