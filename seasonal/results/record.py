"""run.json: what was run, on what, and what came of it."""

import json
import math
import os
import platform
import sys
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.atomic import checksum
from seasonal.findings import Finding
from seasonal.given_names import named
from seasonal.messages import joined
from seasonal.prepare.inputs import Field, Inputs
from seasonal.project.schema import Project
from seasonal.prose import with_templates
from seasonal.results.folder import FORMAT, RECORD
from seasonal.results.run_record import FindingRecord
from seasonal.version import __version__

_PACKAGES = ("numpy", "scipy", "pandas", "xarray", "netCDF4", "sklearn", "pydantic")


def relative(path: Path, start: Path) -> str:
    """`path` as seen from `start`, so that a project and its results can be moved together."""
    try:
        return Path(os.path.relpath(path, start)).as_posix()
    except ValueError:  # On Windows there is no way from one drive to another.
        return path.absolute().as_posix()


def _describe(field: Field) -> dict[str, Any]:
    return {
        "name": field.name,
        "units": field.units,
        "quantity": field.quantity,
        "season": str(field.season) if field.season else None,
        "aggregate": field.aggregate,
        "kind": field.points.kind,
        "points": field.points.size,
        "understood": dict(field.understood),
    }


def describe_run(project: Project, folder: Path, out: Path, inputs: Inputs) -> dict[str, Any]:
    """The part of the record that is known before any model is fitted."""
    first, last = project.categories.climatology or inputs.span
    seen = np.setdiff1d(inputs.normal_years, inputs.forecast_years[-1:])
    normal = [int(year) for year in np.union1d(inputs.years, seen) if first <= year <= last] or inputs.years.tolist()
    live = [one for one in inputs.predictors if not project.predictors[one.position].training_only]
    leads = [one.lead for one in live if one.lead is not None]
    regions, season = inputs.regions, inputs.predictand.season
    return {
        "format": FORMAT,
        "title": project.title or joined([named(inputs.predictand.name), season.text if season else ""]),
        # The time is what tells one run from another, and a small run takes less than a second.
        "created": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "seed": project.seed,
        "settings": project.model_dump(mode="json"),
        "project": {"folder": relative(folder.resolve(), out.resolve())},
        "inputs": [{"path": relative(path, folder), "sha256": checksum(path)} for path in dict.fromkeys(inputs.files)],
        "predictand": {**_describe(inputs.predictand), "zero_bound": inputs.zero_bound},
        "predictors": [
            {**_describe(predictor.field), "group": predictor.group, "lead": predictor.lead, "offset": predictor.offset}
            for predictor in inputs.predictors
        ],
        "training_years": inputs.years.tolist(),
        "forecast_years": inputs.forecast_years.tolist(),
        "climatology": [normal[0], normal[-1]],
        "lead": min(leads, default=None),
        "zones": {name: regions.members.get(name, ()) for name in regions.names} if regions else {},
    }


def write_record(folder: Path, record: Mapping[str, Any], findings: Sequence[Finding]) -> None:
    findings = list(dict.fromkeys(findings))
    versions = {name: sys.modules[name].__version__ for name in _PACKAGES if name in sys.modules}
    whole = {
        **record,
        "versions": {"seasonal": __version__, "python": platform.python_version(), **versions},
        "findings": [FindingRecord.of(finding).model_dump() for finding in findings],
        "warnings": [str(finding) for finding in findings if finding.level == "warning"],
    }
    # Escaped to ASCII, it reads alike whatever encoding a script opens it with.
    (folder / RECORD).write_text(json.dumps(_plain(with_templates(whole)), indent=1), encoding="utf-8")


def _plain(value: Any) -> Any:
    """JSON has no NaN and no NumPy types."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
