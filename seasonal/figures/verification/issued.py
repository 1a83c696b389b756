"""Maps for the verification of issued forecasts: what was forecast, what happened, and the score."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.errors import InputError
from seasonal.figures import maps
from seasonal.figures.canvas import Panel, locked, new_figure
from seasonal.figures.maps import chart
from seasonal.figures.maps.fill import NO_DATA, fill_points
from seasonal.figures.maps.geometry import geometry_of
from seasonal.figures.maps.labels import add_labels
from seasonal.figures.maps.layout import MapLayout
from seasonal.figures.maps.legend import MapLegend
from seasonal.figures.maps.products import Mask, category_colours
from seasonal.figures.maps.style import Look
from seasonal.figures.verification.scored import Scored, category_names
from seasonal.given_names import named
from seasonal.language import say, spoken, tr
from seasonal.messages import Text, joined
from seasonal.project.maps import Maps
from seasonal.verification.catalogue import SCORES

Shapes = Mapping[str, Any] | None


def _season(scored: Scored, year: int) -> tuple[xr.Dataset, str]:
    if scored.hindcast is None or year not in scored.hindcast["year"].values:
        raise InputError(Text("No forecast of {year} was verified.", year=year), code="year_not_verified")
    label = scored.season.label(year) if scored.season else str(year)
    return scored.hindcast.sel(year=year, drop=True), say(joined([named(scored.predictand), label], ", "))


def _palette(scored: Scored) -> str:
    return scored.quantity if scored.quantity in ("rainfall", "temperature") else "other"


def _context(probability: xr.DataArray) -> maps.MapContext:
    """An outlook that is wholly in a forum's fixed classes keeps their colours; the usual shades would hide them."""
    issued = probability.transpose(..., "category").values.reshape(-1, 3)
    odds = {tuple(row) for row in np.unique(np.rint(100 * issued[np.isfinite(issued[:, 0])]), axis=0).tolist()}
    forum = maps.load_context(Maps(style="sarcof", language=spoken()))
    return forum if odds <= {tuple(each.probabilities) for each in forum.style.classes} else maps.load_context()


@locked
def issued_map(scored: Scored, year: int, *, shapes: Shapes = None, figure: Panel | None = None) -> Figure:
    """The most likely category, at the points where the forecast was scored."""
    data, title = _season(scored, year)
    context, probability, masks = _context(data["probability"]), data["probability"], []
    looks, observed = context.style.looks, data["observed_category"].notnull()
    for name, look, label in (
        ("no_skill", looks.no_skill, tr("No skill")),
        ("dry_season", looks.dry, tr("Dry season")),
    ):
        if name in data and (masked := data[name] == 1).any():
            masks.append(Mask(masked, look, label, tr("{reason}: no forecast was published there.", reason=label)))
            probability = probability.where(~masked, 1 / 3)  # a mask is drawn only over a value
    return maps.tercile_map(
        probability.where(observed),
        maps.Heading(title, tr("Forecast: most likely category"), (say(scored.name),)),
        shapes=shapes,
        context=context,
        remarks=maps.Remarks(tuple(masks)),
        palette=_palette(scored),
        climatological=data["climatological_probability"],
        figure=figure,
    )


@locked
def observed_map(scored: Scored, year: int, *, shapes: Shapes = None, figure: Panel | None = None) -> Figure:
    """The category that happened."""
    data, title = _season(scored, year)
    context, category = maps.load_context(), data["observed_category"]
    looks = [Look(colour=colour) for colour in category_colours(context.style, _palette(scored))]
    geometry = geometry_of(category, shapes)
    codes = np.nan_to_num(geometry.values(category), nan=NO_DATA).astype(int)
    layout = MapLayout(geometry, codes != NO_DATA, maps.Heading(title, tr("Observed category")), context, figure)
    layout.set_legend(
        MapLegend(
            tr("Observed category"), swatches=(*zip(looks, category_names(), strict=True), (None, tr("Not scored")))
        )
    )
    if isinstance(layout.axes, maps.MapAxes):
        fill_points(layout.axes, geometry, category, codes, looks)
        add_labels(layout.axes, geometry)
    else:
        values = np.where(codes == NO_DATA, np.nan, geometry.values(data["observed"]))
        chart.draw_values(layout.axes, geometry.names, values, codes, looks, np.zeros(len(codes), bool), spoken())
    return layout.figure


@locked
def forecast_beside_outcome(
    scored: Scored, year: int, *, shapes: Shapes = None, figure: Figure | None = None
) -> Figure:
    """The two maps of one season, side by side."""
    figure = new_figure(12.0, 6.6, layout="none", reuse=figure)
    left, right = figure.subfigures(1, 2, squeeze=False)[0]
    issued_map(scored, year, shapes=shapes, figure=left)
    observed_map(scored, year, shapes=shapes, figure=right)
    return figure


@locked
def score_map(
    scored: Scored, skill: xr.Dataset, score: str, period: str, *, shapes: Shapes = None, figure: Figure | None = None
) -> Figure:
    """One of the scores of `skill`, which is laid out as skill.nc."""
    title, marked = say(SCORES[score].title), skill.get(f"{score}_significant")
    notes = [tr("Above zero, the forecasts did better than climatology.")] if SCORES[score].no_skill == 0 else []
    if marked is not None and (marked == 1).any():
        notes.append(tr("Dots mark skill beyond chance, allowing for false discoveries."))
    return maps.value_map(
        skill[score],
        maps.Heading(say(joined([named(scored.predictand), period], ", ")), title, (say(scored.name),)),
        label=title,
        scale=maps.score_scale(score, skill[score].values),
        shapes=shapes,
        marked=marked,
        remarks=maps.Remarks(notes=tuple(notes)),
        figure=figure,
    )
