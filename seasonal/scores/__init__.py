"""Every score as a plain function of DataArrays. At each point it equals the score of that name in skill.nc.

The forecast comes first and the observations second. Arrays are paired by their labels, and a case that any of them
lacks is left out. Each function reduces over ``dim="year"``; with more dimensions, all cases count alike. A score of
one category is given for all three unless `category` names one, and is also found under its name in skill.nc, as
``roc_area_above`` is.
"""

from collections.abc import Callable
from functools import partial, update_wrapper

from xarray import DataArray

from seasonal.scores.categorical import (
    accuracy,
    bias_score,
    contingency_table,
    equitable_threat_score,
    false_alarm_rate,
    false_alarm_ratio,
    gerrity,
    heidke,
    hit_rate,
    leps,
    miss_rate,
    threat_score,
)
from seasonal.scores.continuous import (
    anomaly_correlation,
    error_sd,
    kendall,
    mae,
    mean_error,
    msss,
    pearson,
    rmse,
    rmse_improvement,
    signal_correlation,
    spearman,
    two_afc,
    variance_ratio,
)
from seasonal.scores.distributions import coverage, crps, crpss, quantile_score, spread_error_ratio, winkler
from seasonal.scores.probabilistic import (
    brier,
    brier_skill,
    cumulative_profit,
    effective_interest_rate,
    groc,
    hits_rank,
    ignorance,
    probability_bias,
    reliability,
    reliability_slope,
    resolution,
    roc_area,
    roc_skill,
    rps,
    rpss,
    rpss_over_trend,
    uncertainty,
)
from seasonal.verification.catalogue import SCORES

__all__ = [
    "accuracy",
    "anomaly_correlation",
    "bias_score",
    "brier",
    "brier_skill",
    "contingency_table",
    "coverage",
    "crps",
    "crpss",
    "cumulative_profit",
    "effective_interest_rate",
    "equitable_threat_score",
    "error_sd",
    "false_alarm_rate",
    "false_alarm_ratio",
    "gerrity",
    "groc",
    "heidke",
    "hit_rate",
    "hits_rank",
    "ignorance",
    "kendall",
    "leps",
    "mae",
    "mean_error",
    "miss_rate",
    "msss",
    "pearson",
    "probability_bias",
    "quantile_score",
    "reliability",
    "reliability_slope",
    "resolution",
    "rmse",
    "rmse_improvement",
    "roc_area",
    "roc_skill",
    "rps",
    "rpss",
    "rpss_over_trend",
    "signal_correlation",
    "spearman",
    "spread_error_ratio",
    "threat_score",
    "two_afc",
    "uncertainty",
    "variance_ratio",
    "winkler",
]


def __getattr__(name: str) -> Callable[..., DataArray]:
    if name not in SCORES:
        raise AttributeError(f"module 'seasonal.scores' has no attribute '{name}'")
    family, _, which = name.rpartition("_")
    score = globals()[family]
    return update_wrapper(partial(score, rank=int(which)) if which.isdigit() else partial(score, category=which), score)


def __dir__() -> list[str]:
    return __all__
