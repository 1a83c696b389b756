"""The one shape that every reader gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.progress import SILENT, Progress
from seasonal.project.domain import Domain


@dataclass(frozen=True)
class WantedPart:
    """The part of a file that is wanted. A reader of large files cuts to it before loading; others may ignore it.

    `months` are calendar months, 1-12: a time step is wanted if it touches one of them.
    """

    domain: Domain | None = None
    months: frozenset[int] | None = None
    progress: Progress = SILENT


EVERYTHING = WantedPart()


@dataclass(frozen=True)
class Record:
    """One variable of a data file, in the file's own units.

    `values` is a float array on `(time, lat, lon)`, `(time, station)` or `(time, index)`. Probability files have
    `category` (below, normal, above) after `time`, as fractions. Missing values are NaN; ensemble members are averaged.

    - `time` is the first day of each step and the coordinate `end` the day after its last, both `datetime64[s]`, in
      order of time. Steps are days, dekads, months or longer spans. Absent steps are absent.
    - Where a file has one value a year and does not say for which months, steps run from 1 January to 1 January and
      the attribute `undated` is 1.
    - A dynamical model's output is dated by the period that it is for, and has the coordinate `issued` on `time`.
      Only then may a period occur more than once.
    - `lat` and `lon` ascend on a grid. Stations are trimmed strings, with `lat` and `lon` coordinates where any are
      known (NaN for the rest), and `station_name` where the file has names beside its IDs.
    - The array's name is the variable's. Its attributes are `units` and `long_name` ("" if unknown), and
      `standard_name` and `cell_methods` where given.

    `understood` says how the file was read, as label and text, for `seasonal inspect`. `variables` and `sheets` are
    what else could be chosen. `files` are all the files that were read. `terciles` is false where a file of
    probabilities says that its categories are not equally likely. `units_given` is true where the units are the user's.
    `overview` is `(step, point)`: values from all over a file of rainfall rates, of which `values` may be only a part.
    `members` has the labels along each dimension that
    was averaged, any of which `select` can pick.
    """

    values: xr.DataArray
    format: str
    files: tuple[Path, ...]
    understood: Mapping[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    variables: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    terciles: bool = True
    units_given: bool = False
    overview: Array | None = None
    members: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
