"""Climate indices as NOAA PSL, NOAA CPC and JMA publish them: text tables with habits of their own."""

import re
from dataclasses import replace
from pathlib import Path

from seasonal.errors import DataError
from seasonal.findings import warning
from seasonal.formats.flags import mask_missing
from seasonal.formats.record import Record
from seasonal.formats.tables.cells import Cells, gather
from seasonal.formats.tables.interpret import interpret
from seasonal.formats.tables.layouts import choose
from seasonal.formats.tables.numbers import is_number, parse_number
from seasonal.formats.tables.parse_dates import parse_year
from seasonal.formats.tables.splitting import split_words
from seasonal.formats.tables.vocabulary import fold, names_index
from seasonal.formats.text import decode_file
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.seasons import MONTHS, month_number

Lines = list[tuple[int, list[str]]]  # the words of each line that has any, with its number

_PSL, _CPC, _JMA = "NOAA PSL index", "NOAA CPC index", "JMA index"
_FLAGS = {_CPC: (-999.9, -99.9, -99.99), _JMA: (99.9,)}
_HEAD = 20_000


def is_index_file(text: str) -> bool:
    """From a file's text, or its beginning. One station's table of years and months is not an index file."""
    return _publisher(_lines(text[:_HEAD])) is not None


def read_index(path: Path, reading: Reading) -> Record:
    decoded = decode_file(path, reading.encoding)
    lines = _lines(decoded.text)
    publisher = _publisher(_lines(decoded.text[:_HEAD]))
    if publisher is None:
        raise DataError(
            Text("{file} is not laid out as an index file of NOAA PSL, NOAA CPC or JMA.", file=path.name),
            code="not_an_index_file",
        )
    flags, about, name = _FLAGS.get(publisher, ()), "", path.name.split(".")[0]
    variables: tuple[str, ...] = ()
    findings = []
    if publisher == _PSL:
        last = int(lines[0][1][1])
        lines, flags, about = _psl(lines)
        if lines[-1][1][0] != str(last):
            cause = Text(
                "The first line promises years up to {last}, but they end at {found}.", last=last, found=lines[-1][1][0]
            )
            findings.append(warning(path.name, cause, code="index_cut_short", remedy=Text("Download it again.")))
    elif _is_columns_header(lines[0][1]):
        lines = [(lines[0][0], _distinct_headings(lines[0][1])), *lines[1:]]
        variables = tuple(lines[0][1][2:])
        name = choose(variables, reading.variable, path.name)
    else:
        tables = _month_tables(lines)
        title = choose(list(tables), _spelt_out(reading.variable, tables) if len(tables) > 1 else None, path.name)
        (about, lines), variables = tables[title], tuple(tables)
    cells = Cells(*gather(lines, path.name), path, separator=" ", findings=(*decoded.findings, *findings))
    settings = reading.model_copy(update={"variable": name, "header_row": lines[0][0], "coordinates": None})
    record = interpret(cells, settings, indices=True)
    values = record.values.rename(name).assign_coords(index=[name]).assign_attrs(long_name=about)
    understood: dict[str, str] = {Text("Encoding"): decoded.encoding}
    record = replace(record, values=values, format=publisher, understood=understood)
    return mask_missing(replace(record, variables=variables if len(variables) > 1 else ()), flags, evident=False)


def _lines(text: str) -> Lines:
    return [(number, words) for number, line in enumerate(text.split("\n"), 1) if (words := split_words(line))]


def _is_columns_header(words: list[str]) -> bool:
    """CPC's "SEAS YR TOTAL ANOM" and "YR MON NINO1+2 ANOM ..."."""
    upper = [word.upper() for word in words]
    return upper[:2] in (["SEAS", "YR"], ["YR", "MON"], ["YR", "MTH"]) and "ANOM" in upper


def _is_months_header(words: list[str]) -> bool:
    return len(words) in (12, 13) and list(map(month_number, words[-12:])) == list(range(1, 13))


def _is_year_row(words: list[str]) -> bool:
    return len(words) > 1 and words[0].isdecimal() and parse_year(words[0]) is not None and is_number(words[1])


def _publisher(lines: Lines) -> str | None:
    if len(lines) < 2:
        return None
    first, second = lines[0][1], lines[1][1]
    if len(first) == 2 and all(word.isdecimal() and parse_year(word) for word in first) and len(second) == 13:
        return _PSL if _is_year_row(second) else None
    if _is_columns_header(first):
        return _CPC
    header = next((at for at, (_, words) in enumerate(lines[:20]) if _is_months_header(words)), None)
    if header is None:
        return None
    title = " ".join(word for _, words in lines[:header] for word in words)
    rows = [words for _, words in lines[header:] if _is_year_row(words)]
    values = [value for words in rows for word in words[1:] if (value := parse_number(word)) is not None]
    anomalies = sum(-9 < value < 0 for value in values) > 0.2 * len(values)
    if len(lines[header][1]) == 12:
        sea = bool(values) and all(15 < value < 35 or value == 99.9 for value in values) and 99.9 in values
        return _JMA if sea or (anomalies and all(abs(value) < 20 or value == 99.9 for value in values)) else None
    published = names_index(title) or re.search(r"anomaly|standardized|original data", fold(title))
    return _CPC if published and lines[header][1][0].upper() == "YEAR" and "station" not in fold(title) else None


def _psl(lines: Lines) -> tuple[Lines, tuple[float, ...], str]:
    """The rows under made-up headings, the missing flag that follows them, and the description after that."""
    ends = [at for at, (_, words) in enumerate(lines) if at > 1 and len(words) == 1 and is_number(words[0])]
    ends = [at for at in ends if not parse_year(lines[at][1][0])]
    end = ends[0] if ends else len(lines)
    flags = (parse_number(lines[end][1][0]) or 0.0,) if ends else ()
    about = " ".join(lines[end + 1][1]) if ends and end + 1 < len(lines) else ""
    return [(lines[0][0], ["Year", *MONTHS]), *lines[1:end]], flags, about[:120]


def _distinct_headings(headings: list[str]) -> list[str]:
    """Where several columns are headed ANOM, each takes the name of the one before it."""
    several = [heading.upper() for heading in headings].count("ANOM") > 1
    pairs = zip(["", *headings], headings, strict=False)
    return [f"{before} {heading}" if several and heading.upper() == "ANOM" else heading for before, heading in pairs]


def _month_tables(lines: Lines) -> dict[str, tuple[str, Lines]]:
    """Each table of years and months, with its whole title, by the last line of that title."""
    tables: dict[str, tuple[str, Lines]] = {}
    title: list[str] = []
    rows: Lines = []
    for number, words in lines:
        if _is_months_header(words):
            name = title[-1].lower() if title else ""
            rows = [(number, ["Year", *MONTHS])]
            tables[name if name and name not in tables else f"table {len(tables) + 1}"] = (" ".join(title)[:120], rows)
            title = []
        elif rows and 2 * sum(map(is_number, words)) >= len(words) > 1:
            rows.append((number, words))
        else:
            title.append(" ".join(words))
    return tables


def _spelt_out(wanted: str | None, tables: dict[str, tuple[str, Lines]]) -> str | None:
    """ "standardized" is enough for the table "standardized data"."""
    names = [name for name in tables if wanted and fold(name).startswith(fold(wanted).replace("ised", "ized"))]
    return names[0] if len(names) == 1 else wanted
