"""Read CPT version 9 grids. Its station and index files are plain tables, and are read as such."""

from pathlib import Path

import numpy as np

from seasonal.errors import DataError
from seasonal.findings import note
from seasonal.formats.assembly import PointAxes, assemble
from seasonal.formats.cpt import rows
from seasonal.formats.cpt.grids import read_grids
from seasonal.formats.periods import DAY, of_stamps, wanted_steps, whole_months
from seasonal.formats.record import Record, WantedPart
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.seasons import month_number

_USUAL_FLAG = -999.0


def _date(text: str) -> tuple[int, int, int] | None:
    """Year, month and day, if the line begins as `01 May 2001` does."""
    words = rows.cells(text[:60])
    if len(words) < 4 or not (words[0].isdecimal() and words[2].isdecimal() and len(words[2]) == 4):
        return None
    month = month_number(words[1])
    return (int(words[2]), month, int(words[0])) if month and 1 <= int(words[0]) <= 31 else None


def is_v9_grid(text: str) -> bool:
    """A dated line of longitudes, and then a line with no date: a daily table has a date on every line."""
    lines = [line for _, line in rows.content_lines(text[:200_000])[:2]]
    return len(lines) == 2 and _date(lines[0]) is not None and _date(lines[1]) is None


def read_v9_grid(text: str, path: Path, reading: Reading, selection: WantedPart) -> Record:
    label = path.name
    dates, heads = [], []
    bodies: list[list[rows.Line]] = []
    for line in rows.content_lines(text):
        date = _date(line[1])
        if date is None:
            bodies[-1].append(line)
        else:
            dates.append(np.datetime64(f"{date[0]:04d}-{date[1]:02d}-01T00:00:00") + (date[2] - 1) * DAY)
            heads.append(line)
            bodies.append([])
    for head, body in zip(heads, bodies, strict=True):
        if len(body) != len(bodies[0]):
            raise DataError(
                Text(
                    "this date has {count} latitudes, and the first has {other_count}.",
                    count=len(body),
                    other_count=len(bodies[0]),
                ),
                code="cpt_block_length",
                file=label,
                place=Text("line {line}", line=head[0]),
                remedy=Text("The file is cut short, or a line is left out or misspelt."),
            )
    stamps = np.array(dates)
    periods = of_stamps(stamps, label)
    if periods.undated:  # the month is written out, so January is meant
        periods = whole_months(stamps)
    steps = wanted_steps(periods, selection.months, label)
    blocks = [(rows.numbers(rows.cells(heads[at][1])[3:], heads[at][0], label), bodies[at]) for at in steps]
    values, grid = read_grids(blocks, selection, label, reading.missing)
    flagged = (
        (note(label, Text("CPT's usual flag, -999, is read as missing."), code="cpt_usual_flag"),)
        if (values == _USUAL_FLAG).any()
        else ()
    )
    points = PointAxes.grid(grid.lat, grid.lon)
    array, findings = assemble(rows.without_flag(values, _USUAL_FLAG), periods.take(steps), points, "value", {}, label)
    return Record(array, "CPT v9", (path,), {Text("Layout"): Text("grid")}, (*grid.findings, *flagged, *findings))
