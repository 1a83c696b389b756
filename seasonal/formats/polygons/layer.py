"""A file's features as they are stored, before they are checked and named."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal.findings import Finding


@dataclass(frozen=True)
class Layer:
    """`geometries` are GeoJSON geometries or None. `crs` is the coordinate system's name or WKT, where one is given."""

    geometries: list[Any]
    properties: list[dict[str, Any]]
    crs: str | None
    files: tuple[Path, ...]
    findings: tuple[Finding, ...] = ()
