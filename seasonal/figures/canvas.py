"""Figures in the house style. Nothing here uses pyplot or changes matplotlib's settings.

matplotlib's fonts and caches are shared by all figures, so only one thread may draw at a time. Every function that
makes or saves a whole figure holds `matplotlib_lock`. Code that draws by other means must take the lock itself.
"""

import io
import threading
from collections.abc import Callable
from functools import lru_cache, wraps
from pathlib import Path
from typing import Any, Literal, ParamSpec, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.textpath import text_to_path
from numpy.typing import ArrayLike

from seasonal.atomic import replacing
from seasonal.errors import InputError
from seasonal.figures.fonts import drawable, fonts_for, set_fonts
from seasonal.figures.raster import Canvas, pixels_of, png_of
from seasonal.figures.speech import localise_ticks
from seasonal.frozen import refuse_frozen
from seasonal.language import say
from seasonal.messages import Text

INK = "#1f2933"
MUTED = "#5f6b76"
RULE = "#aab3bb"
GRID = "#e4e8eb"
ACCENT = "#14639e"
CONTRAST = "#d9730d"
# Below, normal and above, for lines and bars.
RAIN_COLOURS = ("#a6611a", "#8a8f94", "#01857a")
TEMPERATURE_COLOURS = ("#2166ac", "#8a8f94", "#b2182b")
# For several models or modes; colour-blind readers can tell them apart.
SERIES_COLOURS = (ACCENT, CONTRAST, "#009e73", "#cc79a7", "#56b4e9", "#7a5195", "#8c6d31", INK)

TITLE_SIZE = 13.0
TEXT_SIZE = 9.5
SMALL_SIZE = 8.0

FORMATS = ("png", "svg", "pdf")
Panel = Figure | SubFigure

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

matplotlib_lock = threading.RLock()


def locked(draw: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """`draw`, holding `matplotlib_lock` while it runs. A figure that it returns is given the fonts that it needs."""

    @wraps(draw)
    def in_turn(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with matplotlib_lock:
            result = draw(*args, **kwargs)
            if isinstance(result, Figure):
                localise_ticks(result)
                set_fonts(result)
            return result

    return in_turn


def new_figure(
    width: float = 7.0,
    height: float = 4.5,
    *,
    layout: Literal["constrained", "none"] = "constrained",
    reuse: Figure | None = None,
) -> Figure:
    """A white figure, `width` by `height` inches; or `reuse`, such as a window's, cleared and at its own size."""
    if reuse is not None:
        reuse.clear()
        reuse.set_layout_engine(layout)
        return reuse
    figure = Figure(figsize=(width, height), dpi=100, facecolor="white")
    figure.set_layout_engine(layout)
    Canvas(figure)
    return figure


def literal(text: object) -> str:
    """`text` as matplotlib must be given it to show it unchanged: `$x$` is otherwise read as a formula."""
    return drawable(say(text) if isinstance(text, str) else str(text)).replace("$", r"\$")


def style_axes(
    axes: Axes, *, title: str = "", x: str = "", y: str = "", grid: Literal["x", "y", "both"] | None = "y"
) -> Axes:
    """Give a chart the house look, with its title and axis labels, which may be users' text."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(RULE)
    axes.tick_params(color=RULE, labelcolor=MUTED, labelsize=SMALL_SIZE, length=3)
    axes.set_prop_cycle(color=SERIES_COLOURS)
    axes.set_axisbelow(True)
    if grid:
        axes.grid(axis=grid, color=GRID, linewidth=0.7)
    axes.set_title(literal(title), loc="left", fontsize=TEXT_SIZE + 0.5, fontweight="bold", color=INK)
    axes.set_xlabel(literal(x), fontsize=TEXT_SIZE - 0.5, color=INK)
    axes.set_ylabel(literal(y), fontsize=TEXT_SIZE - 0.5, color=INK)
    return axes


def add_bars(
    axes: Axes, at: ArrayLike, heights: ArrayLike, width: float, bottom: ArrayLike = 0, **style: Any
) -> PolyCollection:
    """As `Axes.bar`, but as one artist, which for dozens of bars is many times quicker. NaN gets no bar."""
    x, rise, floor = (np.array(one, dtype=float) for one in np.broadcast_arrays(at, heights, bottom))
    corners = np.stack(
        [
            x[:, None] + width * np.array([-0.5, 0.5, 0.5, -0.5]),
            floor[:, None] + np.nan_to_num(rise)[:, None] * [0, 0, 1, 1],
        ],
        axis=2,
    )
    bars = PolyCollection(list(corners), linewidth=0, snap=True, **style)
    bars.sticky_edges.y.extend(np.unique(floor).tolist())
    axes.add_collection(bars)
    axes.autoscale_view()
    return bars


def add_title(panel: Panel, title: str) -> None:
    """A heading at the top left of a figure with constrained layout."""
    lines = wrap(title, panel.bbox.width / panel.dpi - 0.2, TITLE_SIZE, bold=True)
    panel.suptitle(literal("\n".join(lines)), x=0.012, ha="left", fontsize=TITLE_SIZE, fontweight="bold", color=INK)


def add_legend(owner: Axes | Panel, **placement: Any) -> Legend:
    """A legend in the house style; pass users' labels through `literal`."""
    return owner.legend(**{"frameon": False, "fontsize": SMALL_SIZE, "labelcolor": INK, **placement})


@lru_cache(maxsize=4096)
def text_width(text: str, size: float, *, bold: bool = False) -> float:
    """The width in inches of one line at `size` points."""
    font = FontProperties(family=fonts_for(text), size=size, weight="bold" if bold else "normal")
    return text_to_path.get_text_width_height_descent(drawable(text), font, ismath=False)[0] / 72


def wrap(text: str, width: float, size: float, *, bold: bool = False) -> list[str]:
    """Break `text` at spaces into lines of at most `width` inches."""
    lines = []
    for paragraph in say(text).splitlines():
        if text_width(paragraph, size, bold=bold) <= width:
            lines.append(paragraph)
            continue
        space = text_width("n n", size, bold=bold) - text_width("nn", size, bold=bold)
        line, used = "", 0.0
        for word in paragraph.split(" "):
            length = text_width(word, size, bold=bold)
            if line and used + space + length > width:
                lines.append(line)
                line = ""
            line, used = (f"{line} {word}", used + space + length) if line else (word, length)
        lines.append(line)
    return lines


@locked
def finished(figure: Figure) -> Figure:
    """A figure that will not be changed again, and so is quicker to lay out.

    matplotlib measures every tick to place an axis label, also an empty one, and again to keep a title clear of what
    may be above the axes.
    """
    for axes in figure.axes:
        for axis, middle in ((axes.xaxis, (0.5, 0.0)), (axes.yaxis, (0.0, 0.5))):
            if not axis.get_label_text():
                axis.set_label_coords(*middle)
        # Very large or small numbers, or very close ones, have a common part written above the axis.
        low, high = sorted(axes.get_ylim())
        is_plain = 0.01 < max(-low, high) < min(1e4, 100 * (high - low))
        if is_plain and axes.xaxis.get_ticks_position() != "top" and axes.xaxis.get_label_position() != "top":
            axes._autotitlepos = False  # type: ignore[attr-defined]  # as `set_title(y=1)` does, which resets its style
    return figure


def to_bytes(figure: Figure, file_format: str = "png", *, dpi: float = 150) -> bytes:
    """The figure as the contents of a PNG, SVG or PDF file."""
    if file_format not in FORMATS:
        raise InputError(
            Text("A figure cannot be saved as '{name}'.", name=file_format),
            code="unknown_format",
            remedy=Text("Choose from: {choices}.", choices=", ".join(FORMATS)),
        )
    buffer = io.BytesIO()
    undated: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with matplotlib_lock:
        set_fonts(figure)
        if file_format != "png":
            figure.savefig(buffer, format=file_format, dpi=dpi, facecolor="white", metadata=undated[file_format])
            return buffer.getvalue()
        pixels = pixels_of(figure, dpi)
    return png_of(pixels, dpi)


def save(figure: Figure, path: Path, *, dpi: float = 150) -> Path:
    """Write the figure in the format that the file's suffix names."""
    contents = to_bytes(figure, path.suffix.lstrip(".").lower(), dpi=dpi)
    try:
        refuse_frozen(path)
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as draft:
            draft.write_bytes(contents)
    except OSError as error:
        raise InputError(
            Text("{file} cannot be written ({reason}).", file=path, reason=error.strerror),
            code="cannot_write",
            remedy=Text("Close it in other programs, or choose another folder."),
        ) from error
    return path
