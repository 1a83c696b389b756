"""A quicker start for a process that is wholly ours. A library must leave these things to the program that uses it."""

import gc
import importlib.util
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager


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


def _put_off_f2py() -> None:
    """SciPy touches every name of NumPy, which loads NumPy's tool for wrapping Fortran. That now waits for its use."""
    import numpy

    spec = None if "numpy.f2py" in sys.modules else importlib.util.find_spec("numpy.f2py")
    if spec and spec.loader and not getattr(sys, "frozen", False):
        spec.loader = importlib.util.LazyLoader(spec.loader)
        sys.modules[spec.name] = vars(numpy)["f2py"] = module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)


@contextmanager
def loading_libraries() -> Iterator[None]:
    """For a block of imports. What they make lasts, so searching it for garbage, then or later, is time lost."""
    if "xarray" in sys.modules:  # the process is not ours, or has started already
        yield
        return
    # Our own threads and processes share out the cores, and the library's would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    try:
        load_xarray_alone()
        _put_off_f2py()
        yield
    finally:
        gc.freeze()
        gc.enable()
