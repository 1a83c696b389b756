"""Which figures a model's diagnostics make."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from seasonal.figures.diagnostics.charts import PHASE_OF_YEARS, array_chart, goodness_chart, phase_chart, scree_chart
from seasonal.figures.diagnostics.maps import POINT_DIMS, field_maps, mode_figure, modes_figure
from seasonal.figures.maps.geometry import can_map
from seasonal.figures.maps.scales import CORRELATION
from seasonal.figures.saved_labels import saved_label
from seasonal.messages import Text
from seasonal.results.folder import Results

Draw = Callable[..., Figure]

# The inputs of the regression diagnostics, and arrays that the figures of modes draw.
_DRAWN_ELSEWHERE = re.compile(
    r"(new_)?design(_mean|_spread)?|[xy]_(variance|pc|eof|variate|pattern)(_\d+)?|coupled_correlation"
)


def diagnostic_figures(results: Results, model: str | None = None) -> Iterator[tuple[str, str, Draw]]:
    """The name, title and drawing function of each figure. A function takes `reuse`, a figure to draw in."""
    data = results.diagnostics(model)
    correlations = _numbered(data, "correlation")
    if series := [array for array in correlations if not can_map(array)]:
        title: str = Text("Correlation of each series with the predictand's area mean")
        yield "series_correlation", title, partial(array_chart, _side_by_side(series), title)
    if fields := [array for array in correlations if can_map(array)]:
        title = Text("Where the predictors follow the predictand")
        yield "correlation", title, partial(field_maps, results, fields, title, scale=CORRELATION)
    if "x_variance" in data or "y_variance" in data:
        yield "scree", Text("Variance of each EOF"), partial(scree_chart, data)
    for name, title, maps, names in _sets_of_modes(data):
        yield name, title, partial(modes_figure, results, data, maps, names, title)
    for name in dict.fromkeys(_stem(array) for array in data.data_vars.values()):
        arrays = _numbered(data, name)
        first, title = arrays[0], saved_label(str(arrays[0].attrs.get("long_name", name)))
        if name == "correlation" or _DRAWN_ELSEWHERE.fullmatch(name) or not first.size or first.dtype.kind not in "fiu":
            continue
        if _on_points(first):
            if "year" not in first.dims and (part := _at_only_point(first)) is not None:
                yield name, title, partial(array_chart, part, title)
            elif "year" not in first.dims:
                yield name, title, partial(field_maps, results, _worth_mapping(arrays), title)
        elif name == "phase":
            yield name, PHASE_OF_YEARS, partial(phase_chart, first)
        elif name == "goodness":
            if first.size > 1:
                yield name, Text("Goodness of every candidate"), partial(goodness_chart, first)
        elif 1 <= first.ndim <= 2 and name != "analogue_years":
            yield name, title, partial(array_chart, first, title)


def _sets_of_modes(data: xr.Dataset) -> Iterator[tuple[str, str, list[xr.DataArray], list[str]]]:
    """The name and title of each figure of modes, with its maps and the names of its series."""
    for side, owner, title in (
        ("x", "predictor", Text("EOFs of the predictor")),
        ("y", "predictand", Text("EOFs of the predictand")),
    ):
        if f"{side}_pc" in data:
            yield f"{owner}_eofs", title, _numbered(data, f"{side}_eof"), [f"{side}_pc"]
    if "x_variate" in data:
        maps = _numbered(data, "x_pattern") + _numbered(data, "y_pattern")
        yield "coupled_modes", Text("Coupled modes"), maps, ["x_variate", "y_variate"]


def single_modes(results: Results, model: str | None = None) -> dict[str, list[Draw]]:
    """For each figure of modes, a drawing of every mode by itself: a window is too low for several."""
    data = results.diagnostics(model)
    return {
        name: [
            partial(mode_figure, results, data, maps, series, title, mode) for mode in range(data[series[0]].shape[1])
        ]
        for name, title, maps, series in _sets_of_modes(data)
    }


def _stem(array: xr.DataArray) -> str:
    return str(array.name).rpartition("_")[0] if "predictor" in array.attrs else str(array.name)


def _numbered(data: xr.Dataset, stem: str) -> list[xr.DataArray]:
    """The variable `stem`, or its copy on each predictor, with plain names for the points."""
    arrays = [array for array in data.data_vars.values() if _stem(array) == stem]
    return [
        a.rename({name: str(name).split("_", 1)[1] for name in a.coords if re.match(r"x\d+_", str(name))})
        for a in arrays
    ]


def _side_by_side(arrays: list[xr.DataArray]) -> xr.DataArray:
    """One value for each series of several predictors."""
    names = [
        f"{array.attrs['predictor']} {name if array.size > 1 else ''}".strip()
        for array in arrays
        for name in array[array.dims[0]].values
    ]
    return xr.DataArray(np.concatenate([array.values for array in arrays]), {"series": names})


def _at_only_point(array: xr.DataArray) -> xr.DataArray | None:
    """Where there is a single point, a chart says more than maps would."""
    dims = [dim for dim in array.dims if dim in POINT_DIMS]
    single = "predictor" not in array.attrs and all(array.sizes[dim] == 1 for dim in dims)
    return array.squeeze(dims, drop=True) if single and 1 <= array.ndim - len(dims) <= 2 else None


def _worth_mapping(arrays: list[xr.DataArray]) -> list[xr.DataArray]:
    """Not the predictors that have no values; nor series beside fields, whose colour scale they would share."""
    held = [array for array in arrays if array.notnull().any()] or arrays
    return [array for array in held if can_map(array)] or held


def _on_points(array: xr.DataArray) -> bool:
    return any(dim in POINT_DIMS for dim in array.dims)
