"""The netCDF and HDF5 libraries are not thread-safe, so every call into them is made under this lock."""

from threading import RLock

LOCK = RLock()
