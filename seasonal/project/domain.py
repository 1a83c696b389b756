"""A latitude-longitude box."""

from typing import Self

import numpy as np
from pydantic import model_validator

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.settings import Settings, setting

# Coordinates stored in single precision must still fall inside limits that name them.
_TOLERANCE = 1e-4


def limits_text(south: float, north: float, west: float, east: float) -> Text:
    return Text(
        "latitudes {south:g} to {north:g}, longitudes {west:g} to {east:g}",
        south=south,
        north=north,
        west=west,
        east=east,
    )


class Domain(Settings):
    """Limits are inclusive, in either longitude convention. The box runs eastward from `west`, across any seam."""

    south: float = setting(-90.0, "Southern limit, degrees north.", ge=-90, le=90)
    north: float = setting(90.0, "Northern limit, degrees north.", ge=-90, le=90)
    west: float = setting(-180.0, "Western limit, degrees east.", ge=-360, le=360)
    east: float = setting(180.0, "Eastern limit, degrees east.", ge=-360, le=360)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.south > self.north:
            raise InvalidValue(
                Text(
                    "south ({south:g}) is north of north ({north:g}); southern latitudes are negative.",
                    south=self.south,
                    north=self.north,
                ),
                code="south_above_north",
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

    @property
    def text(self) -> Text:
        return limits_text(self.south, self.north, self.west, self.east)

    def __str__(self) -> str:
        return str(self.text)
