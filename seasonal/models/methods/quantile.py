"""Quantile regression (Wilks 7.7.3)."""

from functools import partial
from typing import Annotated

import numpy as np
from pydantic import Field

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.models.distributions import QuantileCurve
from seasonal.models.error_variance import no_signal_from
from seasonal.models.families.robust_regression import (
    FittedLine,
    LineSettings,
    cross_validate_line,
    on_line,
    solve_points,
)
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.solvers.robust import regression_quantile
from seasonal.settings import setting
from seasonal.statistics import Sample


class QuantileSettings(LineSettings):
    levels: tuple[Annotated[float, Field(ge=0.01, le=0.99)], ...] = setting(
        (0.1, 0.3, 0.7, 0.9), "The quantiles that have an equation of their own, besides the median.", max_length=30
    )
    pooling: float = setting(
        0.5, "The share of the spread that is the same every year, taken from cross-validated errors.", ge=0, le=1
    )


def _widening(line: FittedLine, errors: Array, fold: Fold) -> float:
    """How many times larger the median's errors are in cross-validation than in the years that it was fitted to."""
    weights = fold.point_weights / fold.y.std(0)
    fitted = np.abs(fold.y - on_line(line.coefficients, line.design.train))[fold.inner.target]
    own = float(np.where(np.isnan(errors), 0, fitted).sum(0) @ weights)
    return float(np.clip(np.nansum(np.abs(errors), axis=0) @ weights / max(own, 1e-12), 1, 5))


def forecast(settings: QuantileSettings, fold: Fold) -> Fit:
    line = cross_validate_line(settings, fold, regression_quantile)
    levels = sorted({0.5, *settings.levels})
    if len(levels) < 3:
        raise ProjectError(
            Text("levels needs at least two quantiles besides the median, such as [0.25, 0.75]."), code="too_few_levels"
        )
    everything = np.ones(len(fold.y), bool)
    equations = [
        solve_points(partial(regression_quantile, level=level), line.design, everything, fold) for level in levels
    ]
    # Lines that are fitted apart may cross; put in order, their values are at least as near the true quantiles.
    own = np.sort([on_line(equation, line.design.new) for equation in equations], axis=0)
    centre = own[levels.index(0.5)]
    errors = fold.y[fold.inner.target] - line.textbook_hindcasts
    if fold.known is not None:
        known = fold.known[fold.inner.target]
        errors = np.where(known | (known.sum(0) < 5), errors, np.nan)
    sample = Sample.of(errors)
    usual = np.array([sample.quantile(level) - sample.quantile(0.5) for level in levels])[:, None, :]
    values = centre + settings.pooling * usual + (1 - settings.pooling) * _widening(line, errors, fold) * (own - centre)
    explained = dict(line.explained)
    if fold.explain:
        title, coords = "Slope of each quantile", {"level": levels, "term": line.design.names}
        slopes = line.kept * np.array(equations)[:, 1:]
        explained["quantile_slope"] = Diagnostic(slopes, ("level", "term", "point"), title, coords)
    whole = Sample.of(fold.y)
    median, flat = whole.quantile(0.5)[None], np.array([whole.quantile(level)[None] for level in levels])
    null = no_signal_from(QuantileCurve(median, np.array(levels), flat), line.hindcasts, fold)
    # Each quantile is shrunk towards its own climatological value.
    shrunk = QuantileCurve(median + line.kept * (centre - median), np.array(levels), flat + line.kept * (values - flat))
    return Fit(shrunk, line.chosen, explained, line.notes, no_signal=null)


METHOD = Method(
    "Quantile regression: an equation for each quantile, so that the spread and skew can follow the predictors.",
    "Other regressions",
    QuantileSettings,
    forecast,
    cost=0.2,
)
