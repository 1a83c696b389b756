"""Where a first-order Markov model describes a monthly field."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from seasonal.figures.canvas import ACCENT, CONTRAST, add_legend, add_title, locked, new_figure
from seasonal.figures.maps import Scale, draw_field, sequential
from seasonal.language import say, tr
from seasonal.messages import Text

VERDICTS = (Text("Valid"), Text("Valid only with one more parameter"), Text("Not valid"))
_COLOURS = (ACCENT, "#f2d784", CONTRAST)


@locked
def markov_figure(tests: xr.Dataset, title: str, level: float) -> Figure:
    """Maps of the `verdict`, which counts in `VERDICTS`, and of the `relaxation_time`."""
    shape = np.ptp(tests["lat"].values) / max(np.ptp(tests["lon"].values), 1) if "lat" in tests.dims else 1
    figure = new_figure(11, 1.5 + 5 * float(np.clip(shape, 0.3, 1.1)))
    add_title(figure, title)
    grid = figure.add_gridspec(1, 2)
    heading = tr("Validity of a first-order Markov spectrum, at the {level:.0%} level", level=level)
    axes = draw_field(
        figure, tests["verdict"], scale=Scale((0.5, 1.5), _COLOURS), title=heading, where=grid[0], colour_bar=False
    )
    key = [Patch(facecolor=colour, label=say(name)) for colour, name in zip(_COLOURS, VERDICTS, strict=True)]
    add_legend(axes, handles=key, loc="upper center", bbox_to_anchor=(0.5, 0), borderaxespad=2.4, ncols=3)
    time = tests["relaxation_time"]
    heading = tr("Time in which the fitted model's anomalies fade to 1/e")
    draw_field(figure, time, scale=sequential(time.values), title=heading, label=tr("Months"), where=grid[1])
    return figure
