"""The daily file of RClimDex and Climpact, which has no headings: year, month, day, rain, maximum and minimum."""

from dataclasses import replace

import numpy as np

from seasonal.findings import note
from seasonal.formats.tables.cells import spread
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.tables.numbers import parse_number
from seasonal.formats.tables.roles import Roles
from seasonal.messages import Text

_HEADINGS = ["year", "month", "day", "prcp (mm)", "tmax (°C)", "tmin (°C)"]
_FLAG = -99


def with_climdex_headings(table: HeadedTable, roles: Roles) -> tuple[HeadedTable, Roles]:
    """Three stations could stand in the same columns, so the last two must look like a day's temperatures."""
    if table.header is not None or roles.of != {"year": 0, "month": 1, "day": 2} or len(table.headings) != 6:
        return table, roles
    text = table.cells.text[table.first :, 4:]
    pairs = np.array([list(map(parse_number, row)) for row in text[spread(len(text), 500)].tolist()], dtype=float)
    high, low = pairs[(pairs > _FLAG).all(axis=1)].T
    if np.sum((high > low) & (high < 60)) < 0.95 * len(high):
        return table, roles
    cause = Text("The columns are read as RClimDex's: prcp, tmax and tmin.")
    return replace(table, headings=_HEADINGS), replace(
        roles,
        findings=(
            *roles.findings,
            note(table.cells.label, cause, code="read_as_climdex", remedy=Text("If they are stations, set `layout`.")),
        ),
    )
