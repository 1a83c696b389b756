"""The layout of verification.nc."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.verification.diagrams import WARNING_LEVELS
from seasonal.verification.moments import NamedArrays

DOMAIN = "Whole domain"

# Each variable's dimensions after `region`, and its meaning.
VARIABLES: dict[str, tuple[tuple[str, ...], str]] = {
    "value": (("score",), "Score over all years"),
    "lower": (("score",), "Lower bootstrap limit of the score"),
    "upper": (("score",), "Upper bootstrap limit of the score"),
    "yearly": (("score", "year"), "Score of each year's map"),
    "contingency": (("forecast_category", "category"), "Cases by forecast and observed category, area-weighted"),
    "adjusted_contingency": (("forecast_category", "category"), "Cases by the forecasts' own and observed category"),
    "cumulative_profit": (("year",), "Profit of the weather roulette so far, as a fraction of the first stake"),
    "interest_rate_so_far": (("year",), "Steady interest rate that would give the profit so far"),
    "bin_share": (("category", "bin"), "Share of the forecasts in a bin of probability"),
    "bin_probability": (("category", "bin"), "Mean probability in the bin"),
    "bin_frequency": (("category", "bin"), "Observed frequency in the bin"),
    "bin_frequency_lower": (("category", "bin"), "Lower bootstrap limit of the observed frequency"),
    "bin_frequency_upper": (("category", "bin"), "Upper bootstrap limit of the observed frequency"),
    "roc_false_alarm_rate": (("category", "warning_level"), "False alarm rate of warnings at or above the level"),
    "roc_hit_rate": (("category", "warning_level"), "Hit rate of warnings at or above the level"),
    "mean_probability": (("category",), "Mean forecast probability"),
    "observed_frequency": (("category",), "Observed frequency"),
    "year_probability": (("year", "category"), "Mean forecast probability in each year"),
    "year_frequency": (("year", "category"), "Share of the region observed in each category"),
    "series_observed": (("year",), "Regional mean of the observations"),
    "series_predicted": (("year",), "Regional mean of the forecasts"),
    "series_lower": (("year",), "Lower limit of the regional mean's prediction interval"),
    "series_upper": (("year",), "Upper limit of the regional mean's prediction interval"),
    "series_threshold": (("year", "boundary"), "Category limits, for a region of one point"),
}


def summary_dataset(
    rows: Sequence[NamedArrays],
    zones: Sequence[str],
    scores: Sequence[str],
    years: Array,
    attributes: Mapping[str, str | float],
) -> xr.Dataset:
    """`rows` has the variables of the domain and then of each zone."""
    variables = {
        name: (("region", *dims), np.stack([row[name] for row in rows]), {"long_name": meaning})
        for name, (dims, meaning) in VARIABLES.items()
        if name in rows[0]
    }
    coordinates = {
        "region": [DOMAIN, *(f"{zone} (zone)" if zone == DOMAIN else zone for zone in zones)],
        "score": list(scores),
        "year": years,
        "category": list(CATEGORIES),
        "forecast_category": list(CATEGORIES),
        "boundary": ["lower", "upper"],
        "bin": np.linspace(0, 1, rows[0]["bin_share"].shape[1]),
        "warning_level": WARNING_LEVELS,
    }
    return xr.Dataset(variables, coordinates, dict(attributes))
