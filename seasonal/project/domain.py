"""A latitude-longitude box."""

from typing import Self

import numpy as np
from pydantic import model_validator

from seasonal.arrays import Array
from seasonal.settings import Settings, setting

# Coordinates stored in single precision must still fall inside limits that name them.
_TOLERANCE = 1e-4


class Domain(Settings):
    """Limits are inclusive, in either longitude convention. The box runs eastward from `west`, across any seam."""

    south: float = setting(-90.0, "Southern limit, degrees north.", ge=-90, le=90)
    north: float = setting(90.0, "Northern limit, degrees north.", ge=-90, le=90)
    west: float = setting(-180.0, "Western limit, degrees east.", ge=-360, le=360)
    east: float = setting(180.0, "Eastern limit, degrees east.", ge=-360, le=360)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.south > self.north:
            raise ValueError(
                f"south ({self.south:g}) is north of north ({self.north:g}); southern latitudes are negative"
            )
        return self

    @property
    def width(self) -> float:
        """Degrees of longitude covered."""
        return 360.0 if self.east - self.west >= 360 else (self.east - self.west) % 360

    def has_latitude(self, lat: Array) -> Array:
        return (lat >= self.south - _TOLERANCE) & (lat <= self.north + _TOLERANCE)

    def has_longitude(self, lon: Array) -> Array:
        return (np.asarray(lon, dtype=float) - self.west + _TOLERANCE) % 360 <= self.width + 2 * _TOLERANCE

    def __str__(self) -> str:
        return f"latitudes {self.south:g} to {self.north:g}, longitudes {self.west:g} to {self.east:g}"
