"""Settings that say how to read a data file. Each one settles something that is otherwise guessed."""

from typing import Annotated

from seasonal.project.values import OneOrMany
from seasonal.settings import Settings, setting


class Reading(Settings):
    variable: str | None = setting(None, "The variable, field or column to use, where the file has several.")
    sheet: str | None = setting(None, "The sheet of a workbook.")
    missing: Annotated[tuple[float | str, ...], OneOrMany] = setting((), "Values that mean 'missing'.")
    units: str | None = setting(None, "The units of the values, where the file gives none or the wrong ones.")
    coordinates: str | None = setting(None, "A second file with the stations' latitudes and longitudes.")
