"""The figures of a model's further sets of categories."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from seasonal.figures import canvas
from seasonal.figures.catalogue import Entry
from seasonal.figures.maps.category_sets import SET_SCORES, limit_map, limit_name, set_map, set_skill_map
from seasonal.figures.verification.diagrams import reliability_points
from seasonal.figures.verification.scored import Scored, add_note, one_region
from seasonal.language import number, say, tr
from seasonal.messages import Text, joined
from seasonal.project.category_sets import CategorySet
from seasonal.project.maps import Maps
from seasonal.results.category_sets import category_names, set_stem, set_title, sets_of
from seasonal.results.folder import Results

_MOST_COLUMNS = 5


def set_figures(results: Results, model: str, options: Maps | None = None) -> list[Entry]:
    return [entry for chosen in sets_of(results, model) for entry in figures_of_set(results, model, chosen, options)]


def figures_of_set(results: Results, model: str, chosen: CategorySet, options: Maps | None = None) -> Iterator[Entry]:
    """A run draws the latest year's most favoured and outermost categories, the RPSS and the reliability."""
    stem, names = set_stem(results, chosen), category_names(chosen, results.run.predictand.units)

    def entry(name: str, title: str, draw: Callable[..., Figure], *what: object, standard: bool, **more: int) -> Entry:
        bound = partial(draw, results, model, chosen, *what, options=options, **more)
        return Entry(name, "categories", title, lambda figure: bound(figure=figure), standard)

    years = results.run.forecast_years[::-1]
    several = results.run.predictand.points > 1
    outermost = () if not several else (1, chosen.size) if chosen.size > 2 else (1,)
    for year in years:
        when, latest = "" if len(years) == 1 else str(year), year == years[0]
        title = joined(
            [Text("Most likely category") if chosen.thresholds else Text("Most favoured category"), when], ", "
        )
        yield entry(f"forecast_{stem}_{year}", title, set_map, year=year, standard=latest and len(outermost) != 1)
        for k, name in enumerate(names, 1):
            title = joined([Text("Probability of the category “{name}”", name=name), when], ", ")
            file = f"forecast_{stem}_category_{k}_{year}"
            yield entry(file, title, set_map, k, year=year, standard=latest and k in outermost)
    for k in range(1, len(chosen.levels) + 1) if years else ():
        yield entry(f"{stem}_limit_{k}", limit_name(chosen, k), limit_map, k, standard=False)
    skill = results.categories(chosen.name, "skill", model)
    yield entry(f"skill_{stem}_rpss", SET_SCORES["rpss"], set_skill_map, standard=several)
    yield Entry(
        f"reliability_{stem}",
        "categories",
        Text("Reliability diagram"),
        lambda figure: set_reliability(results, model, chosen, reuse=figure),
    )
    for score in (score for score in ("brier_skill", "roc_area") if score in skill):
        for k, name in enumerate(names, 1):
            title = Text("{score} of the category “{name}”", score=SET_SCORES[score], name=name)
            yield entry(f"skill_{stem}_{score}_{k}", title, set_skill_map, score, k, standard=False)


@canvas.locked
def set_reliability(results: Results, model: str, chosen: CategorySet, *, reuse: Figure | None = None) -> Figure:
    """Each category's observed frequency against its forecast probability, over a histogram of the forecasts."""
    pooled = results.categories(chosen.name, "verification", model)
    names = category_names(chosen, results.run.predictand.units)
    rows = -(-chosen.size // _MOST_COLUMNS)
    columns = -(-chosen.size // rows)
    scored = one_region(Scored.of(results, model), None, None)
    title = joined([tr("Reliability"), set_title(chosen)], ", ")
    figure = scored.figure(title, max(2.15 * columns + 0.6, 7), 3.0 * rows + 1.2, reuse)
    panels = figure.subplots(2 * rows, columns, sharex=True, sharey="row", height_ratios=(3.4, 1) * rows, squeeze=False)
    for k in range(rows * columns):
        row, column = divmod(k, columns)
        top, bottom = panels[2 * row : 2 * row + 2, column]
        if k >= chosen.size:
            top.remove()
            bottom.remove()
            continue
        data = pooled.isel(category=k)
        heading = "\n".join(canvas.wrap(say(names[k]), 0.8 * figure.get_figwidth() / columns, 9, bold=True)[:2])
        canvas.style_axes(top, y="" if column else tr("Observed frequency"), grid=None)
        top.set_title(canvas.literal(heading), loc="left", pad=17, size=9, weight="bold", color=canvas.INK)
        _curve(top, data)
        skill = float(data["brier_skill"])
        text = tr("Brier skill {score}", score=number(skill, decimals=2) if np.isfinite(skill) else tr("undefined"))
        top.annotate(text, (0, 1), (0, 6), "axes fraction", "offset points", size=canvas.SMALL_SIZE, color=canvas.MUTED)
        last = tr("Forecast probability") if k + columns >= chosen.size else ""
        canvas.style_axes(bottom, x=last, y="" if column else tr("Forecasts"))
        bottom.bar(data["bin"], data["bin_share"].fillna(0), 0.085, color=canvas.ACCENT)
        bottom.set_xticks([0, 0.5, 1])
        bottom.tick_params(labelbottom=True)
        for axis in (top.yaxis, bottom.xaxis, bottom.yaxis):
            axis.set_major_formatter(PercentFormatter(1, decimals=0))
    reading = tr("Reliable forecasts lie on the diagonal. Open points hold few forecasts.")
    # A wet place and a dry one would give a long curve with no forecast at all.
    spread = tr("The usual probability of an amount differs between places, so a long curve is not in itself skill.")
    add_note(figure, joined([reading, spread if chosen.thresholds and results.run.predictand.points > 1 else ""]))
    return figure


def _curve(axes: Axes, data: xr.Dataset) -> None:
    x, y, many = reliability_points(data)
    axes.plot([0, 1], [0, 1], color=canvas.MUTED, linewidth=0.9)
    for shown, form, fill in ((many, "o-", canvas.ACCENT), (~many, "o", "white")):
        axes.plot(x[shown], y[shown], form, color=canvas.ACCENT, mfc=fill, ms=4, clip_on=False, in_layout=False)
    axes.set(xlim=(0, 1), ylim=(0, 1))
