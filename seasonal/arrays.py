"""Names for the NumPy arrays that the package passes around."""

from typing import Any

from numpy.typing import NDArray

# Shapes and element types are given in the docstrings; NumPy's stubs lose the element type in most arithmetic.
Array = NDArray[Any]

CATEGORIES = ("below", "normal", "above")
