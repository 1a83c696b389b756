"""A caller's monthly arrays as the months of the predictors, for the linear inverse model."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import xarray as xr

from seasonal.messages import Text
from seasonal.prepare.inputs import Inputs
from seasonal.prepare.pipeline import prepare
from seasonal.prepare.predictor_months import with_months
from seasonal.prepare.source_reader import SourceReader
from seasonal.project.schema import Project

_GIVE_MONTHS = Text('Give the monthly array itself, with its season: `array.assign_attrs(season="Jul")`.')


def prepare_with_months(
    given: Mapping[str, Any], project: Project, folder: Path, *, monthly: tuple[int, ...], **options: Any
) -> Inputs:
    """As `prepare`. The months come from the predictors as they were `given`, before they became one value a year."""
    dated = {name: one for name, one in given.items() if isinstance(one, xr.DataArray) and "year" not in one.coords}
    reader = SourceReader(folder, {**options["arrays"], **dated})
    inputs = with_months(prepare(project, folder, **options), project, monthly, reader)
    findings = (replace(one, remedy=_GIVE_MONTHS) if one.code == "months_absent" else one for one in inputs.findings)
    return replace(inputs, findings=tuple(findings))
