"""The NumPy arrays that the package passes around."""

from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from seasonal.progress import SILENT, Progress

# Shapes and element types are given in the docstrings; NumPy's stubs lose the element type in most arithmetic.
Array = NDArray[Any]

CATEGORIES = ("below", "normal", "above")


def runs(count: int, size: int, progress: Progress = SILENT) -> Iterator[slice]:
    """Slices that work through `count` points, `size` at a time, and stop if the user cancels."""
    size = max(size, 1)
    for start in range(0, count, size):
        progress.check()
        yield slice(start, start + size)
