"""From cells to a record."""

from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats import limits
from seasonal.formats.assembly import PointAxes, assemble
from seasonal.formats.grid import arrange_grid
from seasonal.formats.periods import DAY
from seasonal.formats.record import Record
from seasonal.formats.tables.cells import Cells
from seasonal.formats.tables.climdex import with_climdex_headings
from seasonal.formats.tables.coordinates import angle_columns, known_positions, listed_coordinates, station_key
from seasonal.formats.tables.description import describe
from seasonal.formats.tables.ghcn import archive_values
from seasonal.formats.tables.header import HeadedTable, find_table
from seasonal.formats.tables.layouts import TableLayout, find_layout
from seasonal.formats.tables.month_labels import with_month_names
from seasonal.formats.tables.numbers import read_numbers
from seasonal.formats.tables.opening import open_sheets
from seasonal.formats.tables.periods import find_times
from seasonal.formats.tables.pivot import place_values
from seasonal.formats.tables.roles import Roles, find_roles
from seasonal.formats.tables.rows import find_rows
from seasonal.formats.tables.stations import TableStations, find_stations, with_station_column
from seasonal.formats.tables.vocabulary import names_index
from seasonal.given_names import named
from seasonal.messages import Text, joined
from seasonal.project.reading import Reading


def interpret(cells: Cells, reading: Reading, *, indices: bool = False) -> Record:
    """With `indices`, the series are known not to be stations."""
    table = find_table(cells, reading.header_row)
    roles = find_roles(table, reading)
    if reading.layout != "station-columns":
        table, roles = with_climdex_headings(table, roles)
    table, roles = with_month_names(table, roles, reading)
    cells = table.cells
    layout = find_layout(table, roles, reading)
    rows = find_rows(table, roles, layout, reading)
    times = find_times(table, roles, layout, rows.at, reading)
    if "station" not in reading.columns:
        roles = with_station_column(table, roles, layout, rows.at, times.of_row)
    numbers = read_numbers(cells, rows.at, layout.columns, reading)
    stations = find_stations(table, roles, layout, rows, times.of_row, located=reading.coordinates is None)
    name, attrs = describe(table, layout, rows, reading)
    values, archived = numbers.values, list[Finding]()
    if not attrs["units"] and np.all(times.periods.end - times.periods.start == DAY):
        values, attrs["units"], archived = archive_values(values, table, rows.at, layout.columns, name, stations.ids)
        archived = [told for told in archived if not reading.units or told.code != "archive_units"]
    values, repeats = place_values(values, table, layout, rows.at, times, stations)
    files: tuple[Path, ...] = (cells.path,)
    if reading.coordinates is not None and stations.named:
        sheets, _ = open_sheets(Path(reading.coordinates), Reading())
        lat, lon = listed_coordinates(sheets, [stations.ids, *([stations.names] if stations.names else [])])
        stations, files = replace(stations, lat=lat, lon=lon), (cells.path, sheets[0].path)
    repeats += _split_stations(values, stations, cells.label)
    heading = table.headings[roles.of["station"]] if roles.has("station") else ""
    indices = indices or names_index(heading) or all(map(names_index, stations.ids))
    values, points, located = _points(values, stations, cells.label, indices=indices)
    array, assembled = assemble(values, times.periods, points, name, attrs, cells.label)
    understood = {
        **cells.understood,
        Text("Headings"): Text("none")
        if table.header is None or not cells.lines[table.header]
        else cells.place(table.header),
        Text("Layout"): named(layout.kind),
        Text("Columns"): joined(
            (
                Text("{role} = {column}", role=named(role), column=table.name(column))
                for role, column in roles.of.items()
            ),
            ", ",
        ),
        Text("Decimal mark"): Text("comma") if numbers.decimal == "," else Text("point"),
    }
    parts = (cells, roles, layout, rows, times, numbers, stations)
    findings = (*(told for part in parts for told in part.findings), *archived, *repeats, *located, *assembled)
    variables = rows.elements if len(rows.elements) > 1 else layout.variables
    kind = Text("text table") if cells.sheet is None else Text("workbook")
    return Record(array, kind, files, understood, (*findings, *_unused(table, roles, layout)), variables)


def _points(
    values: Array, stations: TableStations, label: str, *, indices: bool
) -> tuple[Array, PointAxes, list[Finding]]:
    if not stations.named and (axes := _lattice(stations)):
        grid = arrange_grid(*axes, None, label)
        limits.check_values(len(values) * axes[0].size * axes[1].size, label)
        full = np.full((len(values), axes[0].size, axes[1].size), np.nan)
        full[:, np.searchsorted(axes[0], stations.lat), np.searchsorted(axes[1], stations.lon)] = values
        return grid.cut(full), PointAxes.grid(grid.lat, grid.lon), list(grid.findings)
    lat, lon, findings = known_positions(stations.lat, stations.lon, stations.ids, label)
    names = np.array(stations.names, dtype=str) if stations.names else None
    if np.isnan(lat).all():
        return values, PointAxes.named("index" if indices else "station", stations.ids, label, station_name=names), []
    return values, PointAxes.named("station", stations.ids, label, lat=lat, lon=lon, station_name=names), findings


def _lattice(stations: TableStations) -> tuple[Array, Array] | None:
    """The latitudes and longitudes of the grid that unnamed points lie on, if they do."""
    lat, lon = np.unique(stations.lat), np.unique(stations.lon)
    if np.isnan(lat).any() or np.isnan(lon).any() or len(stations.ids) < 4:
        return None
    if len(stations.ids) == lat.size * lon.size:
        return lat, lon
    for axis in (lat, lon):
        gaps = np.diff(axis)
        if np.mean(gaps < 1.02 * gaps.min()) < 0.5:
            return None
    return (lat, lon) if len(stations.ids) > 1.5 * max(lat.size, lon.size) else None


def _split_stations(values: Array, stations: TableStations, label: str) -> list[Finding]:
    """A slip in a name makes two stations of one: they are alike in name or place, and never report together."""
    groups: dict[object, list[int]] = {}
    for at, name in enumerate(stations.ids if stations.named else ()):
        groups.setdefault(station_key(name), []).append(at)
        if np.isfinite(stations.lat[at]):
            groups.setdefault((stations.lat[at], stations.lon[at]), []).append(at)
    apart = [
        group for group in groups.values() if len(group) > 1 and np.isfinite(values[:, group]).sum(axis=1).max() == 1
    ]
    names = dict.fromkeys(reduce(_both, [f"'{stations.ids[at]}'" for at in group[:4]]) for group in apart)
    cause = Text(
        "These are read as different stations, but may be one spelt in two ways: {names}.", names=listing(names)
    )
    return [warning(label, cause, code="station_spelt_two_ways")] if names else []


def _both(first: str, second: str) -> str:
    return Text("{first} and {second}", first=first, second=second)


def _unused(table: HeadedTable, roles: Roles, layout: TableLayout) -> list[Finding]:
    used = {*roles.of.values(), *layout.columns}
    for column in (roles.of[axis] for axis in ("lat", "lon") if axis in roles.of):
        used.update(angle_columns(table.cells.text[table.first :], table.headings, column))
    columns = [] if layout.variables else [column for column in range(len(table.headings)) if column not in used]
    unused = [column for column in columns if table.sample(column)]
    nameless = any(not table.headings[column] and column > layout.columns[0] for column in unused)
    lost_month = layout.kind == "month-columns" and len(layout.columns) in (10, 11)
    cause = Text("Columns that are not used: {columns}.", columns=listing(map(table.name, unused), 12))
    report = warning if nameless or lost_month else note
    return [report(table.cells.label, cause, code="columns_not_used")] if unused else []
