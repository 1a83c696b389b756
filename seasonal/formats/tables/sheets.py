"""Read a workbook of several sheets: the one that has data, or all, where each has some of the stations or years."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.joining import join
from seasonal.formats.periods import DAY
from seasonal.formats.record import Record
from seasonal.formats.tables.cells import Cells, NotATable
from seasonal.formats.tables.coordinates import known_positions, listed_coordinates
from seasonal.formats.tables.interpret import interpret
from seasonal.formats.tables.opening import open_sheets, several_sheets
from seasonal.formats.tables.parse_dates import parse_months
from seasonal.formats.tables.vocabulary import fold, names_index, names_statistic, variable_word
from seasonal.messages import Text, joined
from seasonal.project.reading import Reading

# Names of sheets that hold versions of the same data, or that were never named.
_NO_STATION = re.compile(
    r"\b(sheet|feuil(le)?|hoja|plan(ilha)?|folha|table(au)?|tabla|data|donnees|datos|dados|raw|brut[eo]?s?|original"
    r"|filled|clean(ed)?|corr(ect|ig|eg)\w*|cop(y|ie|ia)|old|new|final|summary|resum\w+|qc)\d*\b"
)
_YEARS = re.compile(r"(?<!\d)(18|19|20)\d\d(?!\d)")
Tables = list[tuple[Cells, Record]]


def read_several(sheets: list[Cells], reading: Reading) -> Record:
    # A list of coordinates is matched once the stations of all the sheets are known.
    unlisted = reading.model_copy(update={"coordinates": None})
    tables: Tables = []
    faults: list[tuple[Cells, DataError]] = []
    others: list[tuple[Cells, NotATable]] = []
    for cells in sheets:
        try:
            tables.append((cells, interpret(cells, unlisted)))
        except NotATable as error:
            others.append((cells, error))
        except DataError as error:
            faults.append((cells, error))
    label, found = sheets[0].path.name, len(tables) + len(faults)
    if not found:
        raise others[0][1]
    if faults and found == 1:
        raise faults[0][1]
    choice = several_sheets([cells for cells in sheets if not any(cells is other for other, _ in others)])
    if faults:
        first = Text("To read them together, mend this first: {fault}", fault=faults[0][1].text)
        raise choice.replace(code="several_sheets_one_faulty", remedy=joined([choice.remedy, first]))
    cells, record = tables[0]
    if all(record.values.equals(other.values) for _, other in tables[1:]):
        record = record if reading.coordinates is None else interpret(cells, reading)
        chosen = note(
            label,
            Text("Sheet '{sheet}' is read: no other has different data.", sheet=cells.sheet),
            code="sheet_chosen",
            remedy=Text("`sheet` changes it."),
        )
        return replace(record, findings=(chosen, *record.findings))
    if len({_kind(*table) for table in tables}) > 1 or (whole := _joined(tables, label)) is None:
        raise choice
    cause = Text(
        "Left out, as holding no table of data: sheets {sheets}.", sheets=_names([cells for cells, _ in others])
    )
    record = (
        replace(whole, findings=(*whole.findings, warning(label, cause, code="sheets_left_out"))) if others else whole
    )
    return record if reading.coordinates is None else _located(record, Path(reading.coordinates))


def _names(sheets: list[Cells]) -> str:
    return listing(f"'{cells.sheet}'" for cells in sheets)


def _kind(cells: Cells, record: Record) -> tuple[object, ...]:
    """What sheets must share to be parts of one table."""
    values, sheet = record.values, cells.sheet or ""
    days = np.median((values["end"].values - values["time"].values) // DAY)
    step = int(np.searchsorted([1, 11, 31], days))
    name = fold(str(values.name))
    return record.understood["Layout"], values.dims, step, name, variable_word(sheet), names_statistic(sheet)


def _joined(tables: Tables, label: str) -> Record | None:
    """None if the sheets disagree, or nothing shows what tells them apart."""
    sheets, records = [cells for cells, _ in tables], [record for _, record in tables]
    findings: list[Finding] = [
        note(
            label,
            Text("Read together: sheets {sheets}.", sheets=_names(sheets)),
            code="sheets_joined",
            remedy=Text("`sheet` chooses one."),
        )
    ]
    if "station" in records[0].values.dims:
        # A lone station with no name has been given the file's.
        unnamed = [at for at, record in enumerate(records) if _stations(record) == [sheets[at].path.stem]]
        times = np.concatenate([record.values.dropna("time", how="all")["time"].values for record in records])
        if len(np.unique(times)) == len(times) and all(_YEARS.search(cells.sheet or "") for cells in sheets):
            unnamed = []
        names = {at: (sheets[at].sheet or "").strip() for at in unnamed}
        if not all(map(_may_be_station, names.values())):
            return None
        if names:
            findings.append(
                warning(
                    label,
                    Text(
                        "Each of these sheets is read as a station of that name: {names}.",
                        names=listing(names.values()),
                    ),
                    code="sheets_read_as_stations",
                    remedy=Text("If they are not stations, set `sheet`."),
                )
            )
        first: dict[str, str] = {}
        for at, record in enumerate(records):
            stations = [names[at]] if at in names else _stations(record)
            spelt = [first.setdefault(name.casefold(), name) for name in stations]
            records[at] = replace(record, values=record.values.assign_coords(station=spelt))
    try:
        whole = join([replace(record, findings=()) for record in records], same_stations=False)
    except DataError:
        return None
    findings += [*(finding for record in records for finding in record.findings), *whole.findings]
    return replace(whole, understood={**whole.understood, Text("Sheet"): _names(sheets)}, findings=tuple(findings))


def _may_be_station(sheet: str) -> bool:
    return not (_NO_STATION.search(fold(sheet)) or names_index(sheet) or names_statistic(sheet) or parse_months(sheet))


def _stations(record: Record) -> list[str]:
    return record.values["station"].values.tolist()


def _located(record: Record, path: Path) -> Record:
    values = record.values
    if "station" not in values.dims:
        return record
    spellings = [values[key].values.tolist() for key in ("station", "station_name") if key in values.coords]
    lat, lon = listed_coordinates(open_sheets(path, Reading())[0], spellings)
    lat, lon, findings = known_positions(lat, lon, spellings[0], record.files[0].name)
    values = values.assign_coords(lat=("station", lat), lon=("station", lon))
    return replace(record, values=values, files=(*record.files, path), findings=(*record.findings, *findings))
