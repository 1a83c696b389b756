"""Forecasts and their scores, year by year."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from seasonal.errors import InputError, suggestion
from seasonal.figures import canvas
from seasonal.figures.verification.scored import Scored, add_note, category_names, one_region
from seasonal.given_names import named, with_units
from seasonal.language import say, tr
from seasonal.messages import Text, joined
from seasonal.results.folder import Results
from seasonal.verification.catalogue import SCORES
from seasonal.verification.whole_or_rest import OF_THE_WHOLE


@canvas.locked
def hindcast_series(
    source: Results | Scored, model: str | None = None, *, where: str | None = None, reuse: Figure | None = None
) -> Figure:
    """Each year's forecast value and interval against the observation, over that year's probabilities."""
    scored = one_region(source, model, where)
    has_values = "series_predicted" in scored.summary
    title = tr("Hindcasts and observations") if scored.noun == "Hindcast" else tr("Forecasts and observations")
    figure = scored.figure(title, 9.0, 5.4 if has_values else 3.8, reuse, of_rest=True)
    one_place = bool(np.isin(scored.summary["year_frequency"].fillna(0), (0, 1)).all())
    if has_values:
        top, bottom = figure.subplots(2, sharex=True, height_ratios=(2.6, 1))
        _values(top, scored)
    else:
        bottom = figure.subplots()
    _probabilities(bottom, scored, one_place)
    year_axis(bottom, scored)
    has_signal = "signal_correlation" in scored.summary["score"]
    label, name = (
        (tr("Correlation of the signal"), "signal_correlation") if has_signal else (tr("Correlation"), "pearson")
    )
    notes = [f"{label} {scored.score(name)}."] if has_values else []
    notes.append(f"RPSS {scored.score('rpss')}.")
    if scored.confidence:
        notes.append(tr("Brackets are {level} intervals.", level=scored.confidence))
    if not one_place:
        notes.append(tr("The series are means over the region; the scores are those of its points."))
    add_note(figure, " ".join(notes))
    return figure


def _legend_above(axes: Axes) -> None:
    """In one row if the words fit, as in a narrow window they may not."""
    labels = axes.get_legend_handles_labels()[1]
    width = sum(canvas.text_width(label, canvas.SMALL_SIZE) + 0.53 for label in labels)
    columns = 4 if width < axes.figure.bbox.width / axes.figure.dpi - 0.6 else 2
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.2)


def _values(axes: Axes, scored: Scored) -> None:
    data, years = scored.summary, scored.summary["year"].values
    # A year that is absent from the record must break the lines.
    data = data.reindex(year=np.arange(years[0], years[-1] + 1))
    years = data["year"].values
    canvas.style_axes(axes, y=with_units(named(scored.predictand), scored.units))
    if data["series_lower"].notnull().any():
        label = tr("{confidence:.0%} interval", confidence=data.attrs["level"])
        band = (data["series_lower"], data["series_upper"])
        axes.fill_between(years, *band, color=canvas.ACCENT, alpha=0.16, linewidth=0, label=label)
    if data["series_threshold"].notnull().any():
        lines = axes.plot(
            years, data["series_threshold"], ":", color=canvas.MUTED, linewidth=1.2, drawstyle="steps-mid"
        )
        lines[0].set_label(tr("Category limits"))
    axes.plot(years, data["series_predicted"], ".-", color=canvas.ACCENT, linewidth=1.8, label=say(scored.noun))
    axes.plot(years, data["series_observed"], "o-", color=canvas.INK, linewidth=0.7, markersize=4, label=tr("Observed"))
    _legend_above(axes)


def _probabilities(axes: Axes, scored: Scored, one_place: bool) -> None:
    years, probability = scored.summary["year"].values, scored.summary["year_probability"].fillna(0).values
    floor = np.cumsum(probability, axis=1) - probability
    canvas.style_axes(axes, y=tr("Probability"), grid=None)
    for k, name in enumerate(category_names()):
        colour = canvas.GRID if k == 1 else scored.colours[k]
        canvas.add_bars(axes, years, probability[:, k], 0.82, floor[:, k], color=colour, label=name)
    frequency = scored.summary["year_frequency"].fillna(0).values
    rows, categories = np.nonzero((frequency > 0) & (frequency == frequency.max(axis=1, keepdims=True)))
    middle = (floor + probability / 2)[rows, categories]
    label = tr("Observed") if one_place else tr("Most widely observed")
    axes.plot(years[rows], middle, "o", color=canvas.INK, markeredgecolor="white", markersize=5.5, label=label)
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _legend_above(axes)


@canvas.locked
def skill_by_year(
    source: Results | Scored,
    model: str | None = None,
    *,
    score: str = "rpss",
    where: str | None = None,
    reuse: Figure | None = None,
) -> Figure:
    """One score of each year's map, as bars from the score's no-skill value."""
    scored = one_region(source, model, where)
    choices = [name for name in scored.summary["score"].values.tolist() if SCORES[name].by_year]
    if score not in choices:
        raise InputError(
            Text("There is no score '{score}' for single years.", score=score),
            code="unknown_score",
            remedy=suggestion(score, choices),
        )
    about, data = SCORES[score], scored.summary.sel(score=score)
    figure = scored.figure(tr("Skill by year"), 9.0, 3.9, reuse, of_rest=score not in OF_THE_WHOLE)
    units = {"predictand": scored.units, "bits": "bits", "1": ""}[about.units]
    axes = canvas.style_axes(figure.subplots(), y=with_units(about.title, units))
    base, values = about.no_skill or 0.0, data["yearly"].values
    judged = about.no_skill is not None and about.orientation != "target"
    worse = judged & (values < base if about.orientation == "higher" else values > base)
    canvas.add_bars(
        axes, data["year"], values - base, 0.75, base, color=np.where(worse, canvas.CONTRAST, canvas.ACCENT)
    )
    axes.use_sticky_edges = not judged
    axes.axhline(base, color=canvas.INK, linewidth=0.8)
    axes.axhline(float(data["value"]), color=canvas.INK, linewidth=1, linestyle="--", label=tr("All years"))
    if np.isfinite(data["lower"]):
        ends, label = (float(data["lower"]), float(data["upper"])), tr("{level} interval", level=scored.confidence)
        axes.axhspan(*ends, color=canvas.INK, alpha=0.08, linewidth=0, zorder=0, label=label)
    canvas.add_legend(axes, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0.2)
    year_axis(axes, scored)
    reading = tr("Orange years were worse than no skill, as some are even for good forecasts.") * judged
    add_note(figure, joined([reading, tr("All years together: {score}.", score=scored.score(score))]))
    return figure


def year_axis(axes: Axes, scored: Scored) -> None:
    years, season = scored.summary["year"].values, scored.season
    axes.set_xlim(years[0] - 0.8, years[-1] + 0.8)
    if scored.seasons:
        every = -(-len(years) // 7)
        axes.set_xticks(years[::every], [say(label) for label in scored.seasons[::every]])
        return
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True, steps=(1, 2, 5, 10), min_n_ticks=1))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: season.year_label(round(x)) if season else f"{x:.0f}"))
