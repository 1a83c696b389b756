"""Each predictor's skill, forecast and weight beside those of the forecast from all of them."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from seasonal.figures import canvas
from seasonal.figures.catalogue import Entry
from seasonal.figures.maps import Heading, Remarks, Scale, Subject, draw_field, load_context, score_scale, value_map
from seasonal.figures.maps.chart import row_names
from seasonal.figures.maps.field import add_colour_bar
from seasonal.figures.maps.geometry import geometry_of
from seasonal.figures.maps.scales import two_sided
from seasonal.figures.verification.scored import add_note
from seasonal.messages import Text
from seasonal.results.contributions import read_contributions
from seasonal.results.folder import Results

_WIDTH = 10.0
_LEANS = (-65, -50, -35, -25, -15, -5, 5, 15, 25, 35, 50, 65)
_ALL = Text("All together")

Panels = Sequence[tuple[str, xr.DataArray]]


def contribution_figures(results: Results, model: str) -> list[Entry]:
    """None if the run did not measure the contributions."""
    if (parts := read_contributions(results, model)) is None:
        return []
    subject, is_map = Subject.of(results, model, None), results.run.predictand.points > 1
    figures: list[tuple[str, str, Text, Callable[..., Figure]]] = [
        ("predictor_forecasts", "predictor_lean", Text("Each predictor's forecast"), _forecasts),
        ("predictor_agreement", "agreement", Text("Where the predictors agree"), _agreement),
        ("predictor_skill", "predictor_skill", Text("Each predictor's skill"), _skill),
        ("predictor_gains", "predictor_gain", Text("What each predictor adds"), _gains),
        ("ensemble_forecasts", "ensemble_lean", Text("Forecasts counted from the members"), _raw_forecasts),
    ]
    return [
        Entry(name, "predictors", title, partial(canvas.locked(draw), subject, parts, title))
        for name, needs, title, draw in figures
        if needs in parts and parts[needs].notnull().any() and (is_map or draw is _gains)
    ]


def _sides(subject: Subject) -> tuple[Sequence[str], Sequence[str]]:
    palette = load_context(subject.options, subject.results.resolve).style.palette(subject.palette)
    return palette.below, palette.above


def _panels(parts: xr.Dataset, dim: str, variable: str) -> Panels:
    each = parts[f"{dim}_{variable}"].drop_vars("predictor_kind", errors="ignore")
    return [(_ALL, parts[variable]), *((str(name), each.sel({dim: name}, drop=True)) for name in parts[dim].values)]


def _small_maps(
    subject: Subject, panels: Panels, scale: Scale, title: str, label: str, note: str, reuse: Figure | None
) -> Figure:
    context, shapes = load_context(subject.options, subject.results.resolve), subject.results.zone_shapes()
    geometry, extent, ratio = geometry_of(panels[0][1], shapes), None, 1.0
    if geometry.placed.any():
        extent = context.extent(geometry, np.any([np.isfinite(geometry.values(data)) for _, data in panels], axis=0))
        ratio = float(np.clip(extent.height / extent.width, 0.3, 1.6))
    columns = min(len(panels), 3 if ratio < 0.55 or len(panels) in (5, 6, 9) else 4)
    rows = -(-len(panels) // columns)
    figure = canvas.new_figure(_WIDTH, 1.7 + rows * (0.55 + ratio * (_WIDTH / columns - 0.3)), reuse=reuse)
    canvas.add_title(figure, title)
    grid = figure.add_gridspec(rows + 1, columns, height_ratios=[*[1.0] * rows, 0.001], hspace=0.05)
    # Points with no positions are drawn as bars, which must share one axis to be compared.
    reach = 1.4 * max(float(abs(data).max()) for _, data in panels) or 1.0
    for at, (name, data) in enumerate(panels):
        where = grid[divmod(at, columns)]
        axes = draw_field(
            figure, data, scale=scale, shapes=shapes, where=where, extent=extent, context=context, colour_bar=False
        )
        size = min(canvas.TEXT_SIZE, 9 * figure.get_figwidth() / columns / canvas.text_width(name, 11, bold=True))
        colour, weight = (canvas.INK, "normal") if at else (canvas.ACCENT, "bold")
        axes.set_title(canvas.literal(name), loc="left", fontsize=size, color=colour, fontweight=weight)
        axes.tick_params(labelleft=at % columns == 0, labelbottom=extent is None or at + columns >= len(panels))
        if extent is None:
            axes.set_xlim(-reach, reach)
    foot = figure.add_subplot(grid[rows, :])
    foot.set_axis_off()
    add_colour_bar(foot, scale, label)
    add_note(figure, note)
    return figure


def _skill(subject: Subject, parts: xr.Dataset, title: str, reuse: Figure | None) -> Figure:
    scores = [float(parts["rpss"]), *parts["predictor_rpss"].values]
    panels = [
        (f"{name}  ({score:z.2f})".replace("(-", "(−"), data)
        for (name, data), score in zip(_panels(parts, "predictor", "skill"), scores, strict=True)
        if np.isfinite(score)
    ]
    note = Text(
        "Each predictor is calibrated alone and tested in the years that it has, so maps with different years are "
        "not strictly comparable. The number in brackets is the score for the whole domain."
    )
    scale = score_scale("rpss", parts["skill"].values)
    return _small_maps(subject, panels, scale, title, Text("Ranked probability skill score"), note, reuse)


def _lean_maps(subject: Subject, panels: Panels, title: str, note: str, reuse: Figure | None) -> Figure:
    shown = [(name, 100 * data) for name, data in panels if data.notnull().any()]
    if absent := [name for name, data in panels if data.isnull().all()]:
        note = Text("{note} No forecast from: {names}.", note=note, names=", ".join(absent))
    title = Text("{title}, {season}", title=title, season=subject.season(subject.forecast_year(None)))
    label = Text("Probability of above normal less that of below normal (percentage points)")
    return _small_maps(subject, shown, two_sided(_LEANS, 0, _sides(subject)), title, label, note, reuse)


def _forecasts(subject: Subject, parts: xr.Dataset, title: str, reuse: Figure | None) -> Figure:
    note = Text("Each predictor is calibrated alone. Read each map beside that of its skill.")
    return _lean_maps(subject, _panels(parts, "predictor", "lean"), title, note, reuse)


def _raw_forecasts(subject: Subject, parts: xr.Dataset, title: str, reuse: Figure | None) -> Figure:
    note = Text(
        "The first map is the calibrated forecast. The others count each model's members in the categories of its "
        "own hindcasts; they are not calibrated, and are usually too confident."
    )
    return _lean_maps(subject, _panels(parts, "ensemble", "lean"), title, note, reuse)


def _agreement(subject: Subject, parts: xr.Dataset, title: str, reuse: Figure | None) -> Figure:
    leans = parts["predictor_lean"]
    count = int(leans.notnull().any([dim for dim in leans.dims if dim != "predictor"]).sum())
    steps = np.unique(np.ceil(np.linspace(1, count, min(count, 5))))
    scale = two_sided([*-steps[::-1], *steps], 0, _sides(subject))
    notes = (
        Text(
            "A predictor leans one way if, calibrated alone, it makes that category at least {points:.0f} percentage "
            "points likelier than the opposite one. White is no lean, or as many one way as the other.",
            points=100 * parts.attrs["least_lean"],
        ),
        Text("The forecasts share any trend, and models share many errors, so agreement is not a probability."),
    )
    return value_map(
        # A count on an edge must take the deeper colour, on either side of zero.
        parts["agreement"] * (1 + 1e-6),
        Heading(title, subject.title(subject.forecast_year(None))),
        label=Text("Of {count} predictors, those leaning to above normal less those leaning to below", count=count),
        scale=scale,
        shapes=subject.results.zone_shapes(),
        context=load_context(subject.options, subject.results.resolve),
        remarks=Remarks(notes=notes),
        figure=reuse,
    )


def _gains(_subject: Subject, parts: xr.Dataset, title: str, reuse: Figure | None) -> Figure:
    parts = parts.sortby(-parts["predictor_rpss"].fillna(-np.inf))
    names, places = parts["predictor"].values.tolist(), np.arange(parts.sizes["predictor"])
    weighted = bool(parts["predictor_weight"].notnull().any())
    figure = canvas.new_figure(_WIDTH, 2.3 + 0.3 * len(names), reuse=reuse)
    canvas.add_title(figure, title)
    alone, added, *weights = figure.subplots(1, 2 + weighted, sharey=True)
    canvas.style_axes(alone, title=Text("Skill alone"), x=Text("Ranked probability skill score"), grid="x")
    alone.barh(places, parts["predictor_rpss"], 0.6, color=canvas.ACCENT)
    alone.plot(parts["predictor_pooled_rpss"], places, "|", color=canvas.CONTRAST, markersize=13, markeredgewidth=2)
    canvas.style_axes(added, title=Text("Added to the others"), x=Text("Skill lost when it is left out"), grid="x")
    value, lower, upper = parts["predictor_gain"].values.T
    added.hlines(places, lower, upper, color=canvas.ACCENT, linewidth=2, alpha=0.5)
    added.plot(value, places, "o", color=canvas.ACCENT)
    for axes in weights:
        canvas.style_axes(axes, title=Text("Weight"), x=Text("Share in the final fit (%)"), grid="x")
        axes.barh(places, 100 * parts["predictor_weight"], 0.6, color=canvas.MUTED)
    for axes in (alone, added, *weights):
        axes.axvline(0, color=canvas.INK, linewidth=0.8, zorder=1)
        axes.xaxis.set_major_locator(MaxNLocator(4))
        axes.tick_params(axis="y", length=0)
    labels = [canvas.literal(name) for name in row_names(names)]
    alone.set_yticks(
        places, labels, fontsize=canvas.TEXT_SIZE, color=canvas.INK, family=canvas.fonts_for("".join(labels))
    )
    alone.set_ylim(len(names) - 0.4, -0.6)
    note = Text(
        "The orange mark is the skill of all the predictors together, in the same years. Lines are {confidence:.0%} "
        "intervals. Predictors that are alike each add little, since the others stand in for them.",
        confidence=parts.attrs["confidence"],
    )
    add_note(figure, note)
    return figure
