"""One module for each file format. Every reader gives a `Record`."""

from seasonal.formats.dispatch import from_xarray, read
from seasonal.formats.joining import join

__all__ = ["from_xarray", "join", "read"]
