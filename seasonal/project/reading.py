"""Settings that say how to read a data file. Each one settles something that is otherwise guessed."""

from typing import Annotated, Literal

from pydantic import AfterValidator

from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.settings import OneOrMany, Settings, setting

Layout = Literal["month-columns", "day-columns", "year-columns", "date-columns", "station-columns", "long"]
Role = Literal[
    "station", "name", "lat", "lon", "date", "year", "season", "month", "dekad", "pentad", "day", "doy", "element"
]
Step = Literal["day", "pentad", "dekad", "month", "year"]


def _encoding(name: str) -> str:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        raise InvalidValue(
            Text("'{name}' is not a text encoding; usual ones are utf-8, cp1252 and utf-16.", name=name),
            code="unknown_encoding",
        ) from None
    return name


class Reading(Settings):
    variable: str | None = setting(None, "The variable, field or column to use, where the file has several.")
    sheet: str | None = setting(None, "The sheet of a workbook.")
    missing: Annotated[tuple[float | str, ...], OneOrMany] = setting((), "Values that mean 'missing'.")
    trace: Annotated[tuple[float | str, ...], OneOrMany] = setting(
        (), "Values that mean a trace of rain, such as -1 or 8888. They are read as zero.", advanced=True
    )
    units: str | None = setting(None, "The units of the values, where the file gives none or the wrong ones.")
    coordinates: str | None = setting(None, "A second file with the stations' latitudes and longitudes.")
    select: dict[str, float | str] = setting(
        {}, "One value for each further dimension, such as { level = 850 }.", advanced=True
    )
    lead: float | None = setting(None, "The lead time to take from a dynamical model, in months.", advanced=True, ge=0)
    encoding: Annotated[str, AfterValidator(_encoding)] | None = setting(
        None, "The encoding of a text file, such as 'utf-8' or 'cp1252'.", advanced=True
    )
    separator: Literal[",", ";", "|", "tab", "space"] | None = setting(
        None, "What stands between the cells of a text table.", advanced=True
    )
    decimal: Literal[".", ","] | None = setting(None, "The decimal mark of a table.", advanced=True)
    date_order: Literal["dmy", "mdy", "ymd"] | None = setting(
        None, "The order of day, month and year in a table's dates.", advanced=True
    )
    header_row: int | None = setting(
        None, "The line or row that has a table's column headings; 0 if it has none.", advanced=True, ge=0
    )
    layout: Layout | None = setting(None, "What a table's columns of values stand for.", advanced=True)
    columns: dict[Role, str | int] = setting(
        {}, "The heading or number of the column with each role, such as { station = 'Poste' }.", advanced=True
    )
    step: Step | None = setting(None, "The time that each dated row of a table covers.", advanced=True)
    year_of: Literal["first", "last", "each"] | None = setting(
        None, "Whose year is written where a row or season crosses New Year: which month's.", advanced=True
    )
    flags: Literal["evident", "declared"] = setting(
        "evident", "'declared' keeps values such as -99 unless the file or `missing` lists them.", advanced=True
    )
