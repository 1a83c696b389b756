"""What the user can say about the forecasts and the observations."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class VerifyOptions:
    """The options of `seasonal verify`, under the same names; docs/verifying.md explains them.

    `observed` holds keys of a project's `[predictand]` table, such as `variable` or `missing`, for the observations.
    """

    model: str | None = None
    hindcasts: bool = False
    season: str | None = None
    year: int | None = None
    climatology: tuple[int, int] | None = None
    quantiles: tuple[float, float] | None = None
    field: str | None = None
    codes: tuple[str, ...] = ()
    zones: Path | None = None
    name_field: str | None = None
    observed: Mapping[str, Any] | None = None
    seed: int = 0
