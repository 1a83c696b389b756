"""The program of `seasonal.painters`: it answers each request on its input with a picture on its output."""

import json
import os
import sys
from functools import cache
from importlib import import_module

from seasonal.results.folder import open_results
from seasonal.workflow.products import StandardFigure, outlook_of, standard_figures


@cache
def _figures(folder: str) -> dict[str, StandardFigure]:
    results = open_results(folder)
    return {figure.file: figure for figure in standard_figures(results, outlook_of(results))}


@cache
def _picture(folder: str, name: str) -> bytes:
    return _figures(folder)[name].png()


def _warm_up() -> None:
    """Do, while the models are fitted, what the first map would otherwise wait for."""
    import xarray as xr

    from seasonal.figures.canvas import new_figure, style_axes, to_bytes
    from seasonal.gazetteer.layers import stored_layer

    for module in ("netCDF4", "seasonal.figures.catalogue", "seasonal.figures.contributions"):
        import_module(module)
    xr.DataArray([0.0], {"x": [0]}).sel(x=0)
    for layer in ("land", "lakes", "borders", "provinces"):
        stored_layer(layer)
    figure = new_figure(1, 1, layout="none")
    style_axes(figure.add_subplot(), title="0")
    to_bytes(figure)


def serve() -> None:
    """Ends when its input does, as it will if the run is killed."""
    with os.fdopen(os.dup(sys.stdout.fileno()), "wb") as answers:
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # what a library prints must not get among the pictures

        def answer(contents: bytes) -> None:
            answers.write(b"%d\n%b" % (len(contents), contents))
            answers.flush()

        _warm_up()
        answer(b"")
        for line in sys.stdin:
            folder, name = json.loads(line)
            if name:
                answer(_picture(folder, name))
            else:
                for first in list(_figures(folder))[:2]:
                    _picture(folder, first)
