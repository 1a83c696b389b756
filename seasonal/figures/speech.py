"""Figures in a language."""

from collections.abc import Callable
from typing import ParamSpec

from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from seasonal.language import local_digits, speaking, spoken

_Arguments = ParamSpec("_Arguments")


class _LocalNumbers(ScalarFormatter):
    """Ticks are written when a figure is shown, which may be long after it was made."""

    def __init__(self, language: str) -> None:
        super().__init__(useOffset=False)
        self._language = language

    def __call__(self, x: float, pos: int | None = None) -> str:
        return local_digits(super().__call__(x, pos), self._language)


def localise_ticks(figure: Figure) -> None:
    """Give plain numbered axes the decimal mark of the language being spoken."""
    if local_digits(".") != ".":
        for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
            if type(axis.get_major_formatter()) is ScalarFormatter:
                axis.set_major_formatter(_LocalNumbers(spoken()))


def in_language(language: str, draw: Callable[_Arguments, Figure]) -> Callable[_Arguments, Figure]:
    """`draw`, speaking `language` in whichever thread calls it."""

    def spoken_draw(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Figure:
        with speaking(language):
            return draw(*args, **kwargs)

    return spoken_draw
