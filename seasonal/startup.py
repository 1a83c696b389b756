"""A quicker start for a process that is wholly ours. A library must leave these things to the program that uses it."""

import sys


def load_xarray_alone() -> None:
    """xarray imports dask, if it is installed, to learn its type of array. That takes half a second for nothing."""
    if "dask" in sys.modules or "xarray" in sys.modules:
        return
    sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        import xarray

        xarray.Variable("x", [0.0]).isel(x=0)  # and it remembers the answer
    finally:
        del sys.modules["dask"]
