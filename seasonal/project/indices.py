"""The standard sea-surface temperature indices, as boxes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from seasonal.project.domain import Domain
from seasonal.spelling import without_accents

Limits = tuple[float, float, float, float]

OWN_BOX = "box"


@dataclass(frozen=True)
class Index:
    """The area mean over `box`, less that over `minus`. Limits are south, north, west and east."""

    title: str
    box: Limits
    minus: Limits | None = None

    @property
    def domains(self) -> tuple[Domain, ...]:
        boxes = (self.box,) if self.minus is None else (self.box, self.minus)
        return tuple(Domain(south=south, north=north, west=west, east=east) for south, north, west, east in boxes)


_INDIAN_WEST, _INDIAN_EAST = (-10, 10, 50, 70), (-10, 0, 90, 110)
_ATLANTIC_NORTH, _ATLANTIC_SOUTH = (5.5, 23.5, -57.5, -15), (-20, 0, -30, 10)

INDICES: Mapping[str, Index] = {
    "nino1+2": Index("Niño 1+2", (-10, 0, -90, -80)),
    "nino3": Index("Niño 3", (-5, 5, -150, -90)),
    "nino3.4": Index("Niño 3.4", (-5, 5, -170, -120)),
    "nino4": Index("Niño 4", (-5, 5, 160, -150)),
    "iod": Index("Indian Ocean dipole", _INDIAN_WEST, _INDIAN_EAST),
    "iod-west": Index("Western tropical Indian Ocean", _INDIAN_WEST),
    "iod-east": Index("South-eastern tropical Indian Ocean", _INDIAN_EAST),
    "tna": Index("Tropical North Atlantic", _ATLANTIC_NORTH),
    "tsa": Index("Tropical South Atlantic", _ATLANTIC_SOUTH),
    "atl3": Index("Atlantic Niño", (-3, 3, -20, 0)),
    "atlantic-gradient": Index("Tropical Atlantic gradient", _ATLANTIC_NORTH, _ATLANTIC_SOUTH),
}


def _letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", without_accents(text.lower()))


def index_key(text: str) -> str | None:
    """The key that `text` spells: "Niño 3.4" and "NINO34" both give "nino3.4"."""
    spellings = {_letters(word): key for key, index in INDICES.items() for word in (key, index.title)}
    return {**spellings, "dmi": "iod", OWN_BOX: OWN_BOX}.get(_letters(text))
