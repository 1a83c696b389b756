"""The cells of the tables in HTML, or in Excel's XML of 2003: what many web sites save under the name .xls."""

from html.parser import HTMLParser
from pathlib import Path

from seasonal.formats import limits
from seasonal.formats.tables.cells import Cells, gather
from seasonal.formats.text import Decoded
from seasonal.messages import Text

_WIDEST_SPAN = 1000
_TITLES = ("caption", "p", "div", "h1", "h2", "h3", "h4")


class _Rows(HTMLParser):
    """A merged cell has its text in its first place, as on a sheet. A title outside the tables is a row of one cell."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.rows: list[list[str]] = []
        self._label, self._size = label, 0
        self._covered: dict[int, int] = {}  # for a column, the last row that a cell from above reaches
        self._open: int | None = None
        self._in_cell = self._hidden = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        numbers = {
            key: min(int(text), _WIDEST_SPAN) for key, text in given.items() if text.isdecimal() and len(text) < 9
        }
        tag = tag.rpartition(":")[2]
        self._hidden = tag in ("script", "style")
        if tag in ("tr", "row"):
            self.rows.append([])
            self._open, self._in_cell = None, False
        elif tag in ("td", "th", "cell") and self.rows:
            row = self.rows[-1]
            before = len(row)
            while self._covered.get(len(row), 0) >= len(self.rows) or len(row) < numbers.get("index", 0) - 1:
                row.append("")
            self._open, self._in_cell = len(row), True
            row += [""] * max(numbers.get("colspan", 1), numbers.get("mergeacross", 0) + 1)
            if (down := max(numbers.get("rowspan", 1) - 1, numbers.get("mergedown", 0))) > 0:
                self._covered |= dict.fromkeys(range(self._open, len(row)), len(self.rows) + down)
            self._size += len(row) - before
            limits.check_cells(1, len(row), self._label)
            limits.check_cells(self._size, 1, self._label)
        elif tag in _TITLES and not self._in_cell:
            self.rows.append([""])
            self._open = 0
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag, self._hidden = tag.rpartition(":")[2], False
        if tag in ("td", "th", "cell", "tr", "row", "table") or (tag in _TITLES and not self._in_cell):
            self._open, self._in_cell = None, False
        if tag == "table":
            self._covered = {}

    def handle_data(self, data: str) -> None:
        if self._open is not None and not self._hidden:
            self.rows[-1][self._open] += data


def markup_cells(decoded: Decoded, path: Path) -> Cells:
    parser = _Rows(path.name)
    parser.feed(decoded.text.replace("<![", "<!"))  # Excel's conditional sections, which the parser may not know
    parser.close()
    width = max(map(len, parser.rows), default=0)
    limits.check_cells(len(parser.rows), width, path.name)
    rows = ([" ".join(cell.split()) for cell in row] + [""] * (width - len(row)) for row in parser.rows)
    understood: dict[str, str] = {Text("Encoding"): decoded.encoding, Text("Saved as"): Text("a web page's table")}
    return Cells(*gather(enumerate(rows, 1), path.name), path, understood=understood, findings=decoded.findings)
