"""The name and the units of a table's variable, from its headings, a row or column of units, or its titles."""

import re

from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.tables.header import HeadedTable
from seasonal.formats.tables.layouts import TableLayout
from seasonal.formats.tables.rows import DataRows
from seasonal.formats.tables.vocabulary import as_units, names_units, split_units, variable_word
from seasonal.formats.units import parse_depth, units_among, usual_spelling
from seasonal.messages import Text
from seasonal.project.reading import Reading

_LIKE_UNITS = re.compile(r"[(\[]([^()\[\]]*(?:\bmm|inch|tenth|hundredth|[a-z] ?/ ?[a-z]|-1\b)[^()\[\]]*)[)\]]", re.I)


def describe(table: HeadedTable, layout: TableLayout, rows: DataRows, reading: Reading) -> tuple[str, dict[str, str]]:
    """The variable's name and attributes."""
    titles = [" ".join(table.cells.filled(row)).lstrip("# ") for row in table.titles]
    variable, others = rows.element or layout.variable, {*layout.variables, *rows.elements}
    if len(others) > 1:
        titles = _about(variable, others, titles) if variable else []
    title = next((title for title in titles if variable_word(title)), "")
    name = variable or reading.variable or variable_word(title) or "value"
    stated = _stated(table, layout, rows) or _in_heading(rows.element) or _in_titles(titles)
    if len(stated) > 1 and all(map(parse_depth, stated)) and not reading.units:
        raise DataError(
            Text("the values are in different units: {units}.", units=listing(sorted(stated))),
            ("units",),
            code="units_differ",
            file=table.cells.label,
            remedy=Text("Put them all in the same units; or, if they are, say which with `units`."),
        )
    return name, {"units": stated.pop() if len(stated) == 1 else "", "long_name": title[:120]}


def _about(variable: str, variables: set[str], titles: list[str]) -> list[str]:
    """The parts of the titles that follow this variable's name, up to the name of another."""
    names = "|".join(map(re.escape, sorted(variables, key=len, reverse=True)[:200]))
    parts = []
    for title in titles:
        pieces = re.split(rf"(?<!\w)({names})(?!\w)", title, flags=re.I)
        own = zip(pieces[1::2], pieces[2::2], strict=True)
        # "RAIN  Daily rain (mm)" names it twice.
        if text := " ".join(rest for name, rest in own if name.casefold() == variable.casefold()).strip(" :=,;"):
            parts.append(" ".join(text.split()))
    return parts


def _stated(table: HeadedTable, layout: TableLayout, rows: DataRows) -> set[str]:
    """What the headings, a row of units or a column of units say. Units that are not known are kept, to be asked of."""
    stated = {units for column in layout.columns[:400] for units in _in_heading(table.headings[column])}
    if "units" in table.labelled:
        stated = set(table.cells.text[table.labelled["units"], layout.columns].tolist())
    for column, heading in enumerate(table.headings[:60]):
        if not stated and names_units(heading):
            stated = set(table.coded(rows.at, column)[0])
    if not stated and layout.moments:  # the corner of a table of months may say "Rain (mm)"
        corner = [heading for heading in table.headings[: layout.columns[0]][:60] if variable_word(heading)]
        stated = {units for heading in corner for units in _in_heading(heading)}
    spelt = {usual_spelling(text): as_units(text) or usual_spelling(text) for text in stated if usual_spelling(text)}
    return set(spelt.values()) or {text.strip("()[] ") for text in stated if re.search(r"[^\W\d]|%", text)}


def _in_heading(heading: str) -> set[str]:
    if units := as_units(heading) or split_units(heading)[1]:
        return {units}
    if not variable_word(heading):
        return set()
    return units_among(heading) or set(_LIKE_UNITS.findall(heading)[:1])


def _in_titles(titles: list[str]) -> set[str]:
    """Lines that name the variable or its units come first. Where lines still disagree, a rate is the more exact."""
    telling = [title for title in titles if variable_word(title) or re.search(r"\bunit|\bunidad", title, re.I)]
    for lines in (telling, titles):
        found = {units for line in lines for units in units_among(line)}
        rates = {units for units in found if "/" in units}
        found -= {units.partition("/")[0] for units in rates}
        if len(found) == 1:
            return found
    return {units for line in telling[:1] for units in _LIKE_UNITS.findall(line)[:1] if "mm" in units.lower()}
