"""What happened in a set of years, and in each analogue year."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.figures import canvas
from seasonal.figures.exploration import parts
from seasonal.figures.maps import MapAxes, Scale, diverging, draw_field
from seasonal.figures.maps.scales import shades
from seasonal.given_names import with_units
from seasonal.messages import Text, joined
from seasonal.project.domain import Domain

_PERCENT = (20.0, 40.0, 50.0, 60.0, 70.0, 80.0)
_FEW_YEARS = 8


@canvas.locked
def composite_maps(data: xr.Dataset, *, reuse: Figure | None = None) -> Figure:
    """The mean anomaly, and how often each outer category came."""
    years = [parts.year_name(data, year) for year in data["year"].values]
    below, normal, above = data["area_frequency"].values
    notes = [
        data.attrs["rule"],
        f"{', '.join(years)}.",
        Text(
            "Over the area: {below:.0%} below, {normal:.0%} near and {above:.0%} above normal.",
            below=below,
            normal=normal,
            above=above,
        ),
        parts.dots_note(data, data["significant"]),
        Text("So few years give frequencies that are mostly chance.") if len(years) < _FEW_YEARS else "",
    ]
    title = Text(
        "{title} ({count}): {subject}", title=data.attrs["title"], count=len(years), subject=parts.subject(data)
    )
    figure = parts.page(title, notes, (10, 4.8), reuse)
    grid, anomaly = figure.add_gridspec(1, 3), data["anomaly"]
    scale, label = parts.anomaly_scale(data, anomaly.values), data.attrs["units"]
    draw_field(
        figure, anomaly, scale=scale, title=Text("Mean anomaly"), label=label, marked=data["significant"], where=grid[0]
    )
    titles = {"below": Text("Below normal"), "above": Text("Above normal")}
    for at, ((category, heading), ramp) in enumerate(zip(titles.items(), parts.ramps_of(data), strict=True), 1):
        scale = Scale(_PERCENT, (canvas.GRID, "#ffffff", *shades(ramp, len(_PERCENT) - 1)))
        share = 100 * data["frequency"].sel(category=category, drop=True)
        draw_field(figure, share, scale=scale, title=heading, label=Text("% of these years"), where=grid[at])
    for axes in figure.axes:
        parts.larger_stations(axes)
    return figure


@canvas.locked
def predictor_composite_map(data: xr.Dataset, boxes: Sequence[Domain] = (), *, reuse: Figure | None = None) -> Figure:
    title = Text("{subject} before these {count} seasons", subject=parts.subject(data), count=data.sizes["year"])
    figure, field = parts.page(title, [_trend_note(data)], (10, 4.4), reuse), data["anomaly"]
    label = with_units(Text("Mean anomaly"), data.attrs["units"])
    parts.field_with_boxes(figure, field, boxes, scale=parts.anomaly_scale(data, field.values), label=label)
    return figure


def _trend_note(data: xr.Dataset) -> str:
    return Text("The predictor's trend is taken out.") if data.attrs["detrended"] else ""


@canvas.locked
def analogue_maps(
    data: xr.Dataset, boxes: Sequence[Domain] = (), years: Sequence[int] = (), *, reuse: Figure | None = None
) -> Figure:
    """This year's predictor, and beneath it each of `years`, or of all the analogues, with what followed."""
    attrs, years = data.attrs, list(years) or data["year"].values.tolist()
    now, past = parts.plainly_named(data["now"]), parts.plainly_named(data["predictor"])
    title = Text("Analogues of {date}, for {target}", date=attrs["date"], target=attrs["before"])
    if attrs["ranked_by"] == "distance":
        measure, rule = Text("distance"), Text("The distance is in standard deviations, inside the domain.")
    else:
        measure, rule = Text("likeness"), Text("The likeness is the correlation of the patterns inside the domain.")
    notes = [rule, _trend_note(data)]
    figure = parts.page(title, notes, (10, 1.6 + 2.1 * (len(years) + 1)), reuse)
    x_scale = diverging(np.append(now.values, past.values))
    y_scale, x_label = parts.anomaly_scale(data, data["predictand"].values), attrs["predictor_units"]
    grid = figure.add_gridspec(len(years) + 1, 2, width_ratios=(1.7 if now.size > 1 else 0.6, 1))
    heading = f"{attrs['predictor_name']}, {attrs['date']}"
    if now.size == 1:
        names = [
            attrs["date"],
            *(Text("Before {year}", year=parts.year_name(data, year)) for year in past["year"].values),
        ]
        bars = xr.DataArray(np.append(now.values, past.values), {"index": [*map(str, names)]})
        parts.field_with_boxes(figure, bars, (), scale=x_scale, title=attrs["predictor_name"], where=grid[:, 0])
    else:
        parts.field_with_boxes(figure, now, boxes, scale=x_scale, title=heading, where=grid[0, 0], colour_bar=False)
    for at, year in enumerate(years, 1):
        is_last, name = at == len(years), parts.year_name(data, year)
        value = float(data[attrs["ranked_by"]].sel(year=year))
        heading = Text("Before {year}: {measure} {value:.2f}", year=name, measure=measure, value=value)
        look = {"scale": x_scale, "title": heading, "label": x_label, "where": grid[at, 0], "colour_bar": is_last}
        if now.size > 1:
            parts.field_with_boxes(figure, past.sel(year=year, drop=True), boxes, **look)
        axes = draw_field(
            figure,
            data["predictand"].sel(year=year, drop=True),
            scale=y_scale,
            title=joined([parts.subject(data), name]),
            label=with_units(Text("Anomaly"), attrs["units"]),
            # With one analogue, its map has the whole column.
            where=grid[:, 1] if len(years) == 1 else grid[at, 1],
            colour_bar=is_last,
        )
        if len(years) == 1 and now.size > 1:
            parts.larger_stations(axes)
        elif isinstance(axes, MapAxes) and len(years) > 1:
            axes.tick_params(labelbottom=is_last)
    return figure
