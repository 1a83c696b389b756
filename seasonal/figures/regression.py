"""The residuals of a regression at one place."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seasonal.figures.canvas import (
    ACCENT,
    CONTRAST,
    INK,
    MUTED,
    RULE,
    SMALL_SIZE,
    add_title,
    locked,
    new_figure,
    style_axes,
)
from seasonal.language import tr
from seasonal.results.regression_record import RegressionDiagnostics
from seasonal.verification.regression_record import Regression

_UNUSUAL = 2
_MOST_NAMED = 3


@locked
def residual_figure(diagnostics: RegressionDiagnostics, *, reuse: Figure | None = None) -> Figure:
    """For each regression, a row of its residuals against the fitted values, in time, and as a normal Q-Q plot."""
    count = len(diagnostics.regressions)
    figure = new_figure(9.6, 0.6 + 2.9 * count, reuse=reuse)
    add_title(figure, tr("Residuals of {model} at {place}", model=diagnostics.model, place=diagnostics.place.name))
    rows = figure.subplots(count, 3, sharey="row", squeeze=False)
    for row, regression in zip(rows, diagnostics.regressions, strict=True):
        _draw_row(row, regression)
    return figure


def _draw_row(panels: Sequence[Axes], regression: Regression) -> None:
    by_value, by_year, quantiles = panels
    residuals = regression.residuals
    kind = tr("Standardised residual") if regression.family == "gaussian" else tr("Standardised deviance residual")
    style_axes(by_value, title=tr("Against the fit"), x=tr("Fitted: {subject}", subject=regression.subject), y=kind)
    style_axes(by_year, title=tr("In time"), x=tr("Year"))
    style_axes(quantiles, title=tr("Normal Q-Q plot"), x=tr("Quantile of the normal distribution"))
    colours = np.where(np.abs(residuals) > _UNUSUAL, CONTRAST, ACCENT)
    for axes, x in ((by_value, regression.fitted), (by_year, regression.years), (quantiles, regression.normal_scores)):
        axes.scatter(x, residuals, 18, colours, edgecolors="white", linewidths=0.4, zorder=3)
    for axes in (by_value, by_year):
        axes.axhline(0, color=MUTED, linewidth=0.8)
    by_year.vlines(regression.years, 0, residuals, color=RULE, linewidth=0.8)
    by_year.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    by_year.margins(x=0.08)
    by_value.xaxis.set_major_locator(MaxNLocator(5))
    quantiles.axline((0, 0), slope=1, color=MUTED, linewidth=0.8)
    reach = max(1.2 * np.abs(residuals).max(), 2.5)
    by_value.set_ylim(-reach, reach)
    for row in np.argsort(-np.abs(residuals))[:_MOST_NAMED]:
        if abs(residuals[row]) > _UNUSUAL:
            spot, offset = (regression.years[row], residuals[row]), (0, 8 * np.sign(residuals[row]))
            look: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": SMALL_SIZE, "color": INK}
            by_year.annotate(str(regression.years[row]), spot, offset, textcoords="offset points", **look)
