"""Hasselmann's tests of a sequence of models, and the comparison of a project's models."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seasonal.errors import InputError
from seasonal.figures import canvas
from seasonal.figures.verification.scored import Scored, add_note, one_region
from seasonal.language import tr
from seasonal.messages import Text, joined
from seasonal.results.folder import Results
from seasonal.verification.comparison_record import Comparison

_LONGEST_NAME = 28


@canvas.locked
def hasselmann_plot(source: Results | Scored, model: str | None = None, *, reuse: Figure | None = None) -> Figure:
    """Rho squared and the three kinds of skill, for regressions on more and more of the predictors' EOFs."""
    scored = one_region(source, model, None)
    data = scored.summary
    if "rho_squared" not in data:
        raise InputError(
            Text("These results lack Hasselmann's tests."),
            code="no_hasselmann_tests",
            remedy=Text("Run the project again, with figures."),
        )
    figure = scored.figure(tr("Hasselmann's tests"), 9.0, 4.4, reuse, of_rest=True)
    test, skill = figure.subplots(1, 2)
    eofs, label = data["eofs"].values, tr("Predictor EOFs, in order of variance")
    canvas.style_axes(test, title=tr("Significance"), x=label, y="ρ²")
    test.plot(eofs, data["rho_squared"], "o-", color=canvas.ACCENT, label=tr("Found"))
    test.plot(eofs, data["rho_squared_critical"], "_--", color=canvas.CONTRAST, label=tr("95% limit of chance"))
    test.plot(eofs, eofs, "_:", color=canvas.MUTED, label=tr("Expected by chance"))
    test.set_ylim(bottom=0)
    canvas.style_axes(skill, title=tr("Skill"), x=label, y=tr("Share of the variance"))
    skill.axhline(0, color=canvas.INK, linewidth=0.8)
    for name, style, colour, words in (
        ("fitted_skill", "o-", canvas.MUTED, tr("Fitted")),
        ("artificial_skill", "o-", canvas.CONTRAST, tr("Artificial")),
        ("forecast_skill", "o-", canvas.ACCENT, tr("Forecast, in withheld years")),
        ("expected_forecast_skill", "_--", canvas.ACCENT, tr("Fitted less twice artificial")),
    ):
        skill.plot(eofs, data[name], style, color=colour, markersize=4.5, label=words)
    for axes in (test, skill):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        axes.set_xlim(0.5, max(len(eofs), 1) + 0.5)
        canvas.add_legend(axes, loc="upper left", bbox_to_anchor=(0, -0.2), ncols=2, borderaxespad=0)
    add_note(
        figure,
        tr(
            "Plain regressions on the leading EOFs, whatever the model's own method. Where ρ² is under the limit, the "
            "regression cannot be told from chance. Each EOF raises the fitted skill; only a useful one raises the "
            "forecast skill."
        ),
    )
    return figure


@canvas.locked
def model_comparison(source: Results | Comparison, *, reuse: Figure | None = None) -> Figure:
    """Each model's RPSS, and its paired difference from the best."""
    comparison = source.run.comparison if isinstance(source, Results) else Comparison.model_validate(source)
    if comparison is None:
        raise InputError(
            Text("There is only one model, so there is nothing to compare."),
            code="nothing_to_compare",
            remedy=Text("Add another to the project."),
        )
    rows = comparison.models
    figure = canvas.new_figure(9.0, 2.0 + 0.34 * len(rows), reuse=reuse)
    canvas.add_title(figure, tr("Models compared in the {count} years that they share", count=len(comparison.years)))
    own, paired = figure.subplots(1, 2, sharey=True)
    canvas.style_axes(own, title=tr("Skill"), x=tr("Ranked probability skill score"), grid="x")
    canvas.style_axes(paired, title=tr("Difference from the best"), x=tr("Difference in the score"), grid="x")
    for place, row in enumerate(rows):
        colour = canvas.CONTRAST if row.worse else canvas.ACCENT
        _estimate(own, place, row.scores["rpss"], row.intervals["rpss"], colour)
        _estimate(paired, place, row.difference, row.difference_interval, colour)
    for axes in (own, paired):
        axes.axvline(0, color=canvas.INK, linewidth=0.8, zorder=1)
        axes.xaxis.set_major_locator(MaxNLocator(6))
        axes.tick_params(axis="y", length=0)
    names = [row.name for row in rows]
    labels = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names]
    own.set_yticks(np.arange(len(rows)), map(canvas.literal, labels), fontsize=canvas.TEXT_SIZE, color=canvas.INK)
    own.set_ylim(len(rows) - 0.4, -0.6)
    tested = rows[0].difference_interval is not None
    lines = tr(
        "Lines are {level:.0%} intervals; a model in orange is clearly behind the best.", level=comparison.confidence
    )
    add_note(figure, joined([lines * tested, comparison.warning]))
    return figure


def _estimate(axes: Axes, place: int, value: float | None, interval: Sequence[float] | None, colour: str) -> None:
    if interval is not None:
        axes.hlines(place, interval[0], interval[1], color=colour, linewidth=2, alpha=0.5)
    if value is not None:
        axes.plot(value, place, "o", color=colour)
