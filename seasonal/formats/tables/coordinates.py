"""Read latitudes and longitudes as people write them, from a table's own cells or from a list of stations."""

import math
import re
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import takewhile

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, warning
from seasonal.formats.flags import is_customary
from seasonal.formats.tables.cells import Cells, distinct
from seasonal.formats.tables.numbers import is_number, is_value, parse_number
from seasonal.formats.tables.vocabulary import fold, meaning, role_name
from seasonal.messages import Text
from seasonal.spelling import name_key

_SIDES = {
    "lat": {1: "n north nord norte", -1: "s south sud sur sul"},
    "lon": {1: "e east est este l leste", -1: "w west o ouest oeste"},
}
_PART = r"(\d{1,7}(?:\.\d*)?|\.\d+)"
_SECONDS = rf"(?:{_PART} ?(?:[\"″”]|['′’´]{{2}})?)?"
_MINUTES = rf"(?:{_PART}(?: ?['′’´m:_ -] ?{_SECONDS})?)?"
_ANGLE = re.compile(rf"([a-z]*) ?([-+]?) ?{_PART}(?: ?(?:deg|[°º˚d:_ -]) ?{_MINUTES})? ?([a-z]*)")


def parse_angle(text: str, axis: str, side: int = 1) -> float | None:
    """Degrees from "-12.5", "12,5 S", "12°30'S" or "1230S"; NaN for a missing mark; None for anything else.

    `side` is the sign of a value that has none, as under the heading "Lat (S)".
    """
    if not re.search(r"[1-9]", text) and not is_number(text) and is_value(text.strip()):
        return math.nan
    plain = " ".join(text[:60].lower().replace(",", ".").replace("−", "-").replace("–", "-").lstrip("'").split())
    if (number := parse_number(re.sub(r"^\((.*)\)$", r"-\1", plain))) is not None and " " not in plain:
        return number if number < 0 else side * number
    found = _ANGLE.fullmatch(plain)
    if not found or (found[1] and found[6]):
        return None
    degrees, minutes, seconds = (float(part or 0) for part in found.group(3, 4, 5))
    if letter := found[1] or found[6]:
        side = _side(letter, axis)
        if found[3].isdecimal() and len(found[3]) > 3 and not found[4]:
            degrees, rest = divmod(degrees * (100 if len(found[3]) < 6 else 1), 10000)
            minutes, seconds = divmod(rest, 100)
    if not side or plain.endswith("-") or minutes >= 60 or seconds > 60 or (letter and side > 0 and found[2] == "-"):
        return None
    return (-1 if found[2] == "-" else side) * (degrees + minutes / 60 + seconds / 3600)


def _side(word: str, axis: str) -> int:
    return next((sign for sign, words in _SIDES[axis].items() if word in words.split()), 0)


def read_angles(
    words: list[str], codes: Array, axis: str, heading: str, label: str, place: Callable[[int], str]
) -> Array:
    """Degrees for each cell, given as by `distinct`; NaN where unknown. An impossible one is refused."""
    sides = {_side(word, axis) for word in fold(heading).split()} - {0}
    angles = []
    for at, word in enumerate(words):
        angle = parse_angle(word, axis, -1 if sides == {-1} else 1)
        if angle is None or (abs(angle) > 90 if axis == "lat" else not -180 <= angle <= 360 and not math.isnan(angle)):
            if angle is None or not (is_customary(angle) or abs(angle) > 1e15):
                raise DataError(
                    Text("'{word}' is an impossible {role}.", word=word[:40], role=role_name(axis)),
                    code="impossible_coordinate",
                    file=label,
                    place=place(int(np.argmax(codes == at))),
                    remedy=Text(
                        "Write degrees, such as -12.5 or 12°30'S, and check that latitude and longitude are not "
                        "swapped."
                    ),
                )
            angle = math.nan
        angles.append(angle)
    return np.array(angles)[codes]


def angle_columns(text: Array, headings: Sequence[str], column: int) -> list[int]:
    """A column of degrees, and those of minutes, seconds and the side that follow it."""

    def belongs(after: int) -> bool:
        sides = {cell.upper() for cell in text[:50, after].tolist()} - {""}
        fraction = re.fullmatch(r"((lat|lon)\w* ?)?(min|sec|seg)(u\w+|ond\w*)?( (lat|lon)\w*)?", fold(headings[after]))
        return bool(fraction or (sides and sides <= set("NSEWO")))

    return [column, *takewhile(belongs, range(column + 1, min(column + 4, len(headings))))]


def whole_angles(parts: Array) -> tuple[list[str], Array]:
    """`distinct` of the angles whose parts are in the columns of `parts`."""
    return distinct(reduce(lambda angle, part: angle + " " + part, parts.T))


def known_positions(lat: Array, lon: Array, ids: Sequence[str], label: str) -> tuple[Array, Array, list[Finding]]:
    """Both coordinates are NaN for a station that lacks one."""
    # A spreadsheet's empty coordinates often turn into zeros, and no station stands at 0°N 0°E.
    unknown = np.isnan(lat) | np.isnan(lon) | ((lat == 0) & (lon == 0))
    lat, lon = np.where(unknown, np.nan, [lat, lon])
    whose = listing(ids[at] for at in np.flatnonzero(unknown).tolist())
    cause = Text("No position is known for {stations}, so maps omit them.", stations=whose)
    return lat, lon, [warning(label, cause, code="position_unknown")] if unknown.any() else []


def station_key(name: str) -> str:
    """What two spellings of one station share: letter case, accents, punctuation and leading zeros aside."""
    # In many other alphabets the marks are vowels, which tell names apart.
    plain = fold(name) if fold(name).isascii() else name_key(name)
    return plain.replace(" ", "").lstrip("0") or name


def listed_coordinates(sheets: Sequence[Cells], names: Sequence[Sequence[str]]) -> tuple[Array, Array]:
    """Latitudes and longitudes from a list of stations. `names` has the stations' IDs, and perhaps their names."""
    for cells in sheets:
        for turned in (False, True):
            text = cells.text.T if turned else cells.text
            for header in range(min(len(text), 50)):
                words = [
                    {"x": "lon", "y": "lat"}.get(fold(cell)) or meaning(cell) for cell in text[header, :100].tolist()
                ]
                if "lat" in words and "lon" in words:
                    return _matched(cells, header, {axis: words.index(axis) for axis in _SIDES}, names, turned=turned)
    raise DataError(
        Text("{file} has no columns headed Lat and Lon.", file=sheets[0].path.name),
        ("coordinates",),
        code="no_coordinate_columns",
        remedy=Text("It needs them, beside a column of stations."),
    )


def _matched(
    cells: Cells, header: int, axes: dict[str, int], names: Sequence[Sequence[str]], *, turned: bool
) -> tuple[Array, Array]:
    """Stations are matched by the column that has most of them."""
    text = cells.text.T if turned else cells.text
    best: list[list[int]] = []
    for column in range(min(text.shape[1], 100)):
        rows_of: dict[str, list[int]] = {}
        for row, cell in enumerate(
            text[header + 1 :, column].tolist() if column not in axes.values() else [], header + 1
        ):
            rows_of.setdefault(station_key(cell), []).append(row)
        for spellings in names:
            matches = [rows_of.get(station_key(name), []) if name else [] for name in spellings]
            best = max(best, matches, key=lambda found: sum(map(bool, found)))
    if not best:
        raise DataError(
            Text("{file} lists none of the stations ({names}).", file=cells.label, names=listing(names[0], 3)),
            ("coordinates",),
            code="no_station_listed",
            remedy=Text("Spell them as in the data."),
        )
    rows = np.array([row for found in best for row in found])
    station = np.repeat(np.arange(len(best)), list(map(len, best)))
    angles = np.full((2, len(best)), np.nan)
    for known, (axis, column) in zip(angles, axes.items(), strict=True):

        def place(at: int, column: int = column) -> str:
            return cells.place(column, rows[at]) if turned else cells.place(rows[at], column)

        parts = angle_columns(text[rows], text[header].tolist(), column)
        read = read_angles(*whole_angles(text[rows][:, parts]), axis, text[header, column], cells.label, place)
        known[station] = read
        if (differs := np.abs(known[station] - read) > 0.01).any():
            at = int(differs.argmax())
            raise DataError(
                Text("{station} is listed twice, in different places.", station=names[0][station[at]]),
                code="station_listed_twice",
                file=cells.label,
                place=place(at),
                remedy=Text("Remove one."),
            )
    return angles[0], angles[1]
