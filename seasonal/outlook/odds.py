"""Odds, as a bookmaker gives them, and how many times the usual odds they are."""

import xarray as xr


def odds_of(forecast: xr.Dataset) -> xr.Dataset:
    """`odds` are p / (1 - p), and `relative_odds` those over the climatological odds.

    They are NaN where a probability is 0 or 1.
    """
    odds, usual = (_odds(forecast[name]) for name in ("probability", "climatological_probability"))
    return xr.Dataset(
        {
            "odds": odds.assign_attrs(long_name="Odds of the category, p / (1 - p)", units="1"),
            "relative_odds": (odds / usual)
            .drop_attrs(deep=False)
            .assign_attrs(long_name="Odds over the climatological odds", units="1"),
        },
        attrs=forecast.attrs,
    )


def _odds(probability: xr.DataArray) -> xr.DataArray:
    open_question = probability.where((probability > 0) & (probability < 1))
    return (open_question / (1 - open_question)).drop_attrs(deep=False)
