"""Read cells as numbers: decimal commas, thousands, and the marks for a missing value and a trace of rain."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, listing, note, warning
from seasonal.formats.tables.cells import BATCH, Cells
from seasonal.messages import Text
from seasonal.project.reading import Reading

_MISSING = re.compile(
    r"n[./]?[ad]\.?|<na>|-?nan|null|none|m|miss|missing|no ?data|manquante?|lacune|s[./]?d\.?|sin datos?|sem dados?"
    r"|falha|#n/[ad]|#div/0!|#(value|valeur|valor|ref|num)!|[.?*/x_]+|\\n|…"
)
_DASH = re.compile(r"[-–—−]+")
_TRACE = re.compile(r"(t|tr|trc|traces?|trazas?|tra[çc]os?|ip|inap)\.?|< ?0[.,]\d+")
_PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?(?:\d{1,2}|0\d\d))?")
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 and 1.234: a fraction or a thousand
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(?P<gap>[., '’])\d{3}(?:(?P=gap)\d{3})*(?:(?!(?P=gap))[.,]\d+)?")
_ESTIMATE = re.compile(r"[*~]\s?(.+)|(.+?)\s?(?:\*{1,2}|[#?e]|est\.?|\(e\))", re.I)
_DRESSING = re.compile(r"^(?:'|=\"?)|\"$|\s*(?:mm|%|°C)$|[\u200b\u200e\u200f]")


@dataclass(frozen=True)
class Numbers:
    """`values` is `(row, column)`, with NaN where missing. `decimal` is the mark that the cells use."""

    values: Array
    decimal: str
    findings: tuple[Finding, ...]


def parse_number(text: str, decimal: str = ".") -> float | None:
    """None if the text is no number. `decimal` decides only the likes of 1,234 and 1.234, which could be either."""
    if decimal == "." and _PLAIN.fullmatch(text):
        return float(text)
    text = _bare(text)
    if _EITHER.fullmatch(text):
        text = text.replace("." if decimal == "," else ",", "")
    elif grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped["gap"], "")
    text = text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def is_number(text: str) -> bool:
    return parse_number(text) is not None


def is_value(text: str) -> bool:
    """Whether the text belongs in a column of numbers."""
    return is_number(text) or _mark(text) is not None


def read_numbers(cells: Cells, rows: Sequence[int] | Array, columns: Sequence[int], reading: Reading) -> Numbers:
    """The cells at these rows and columns. Any text that is neither a number nor a known mark is refused."""
    rows = np.asarray(rows, dtype=np.intp)
    block = cells.text[:, _as_slice(np.asarray(columns, dtype=np.intp))][_as_slice(rows)].ravel()

    def place(at: int) -> str:
        return cells.place(rows[at // len(columns)], columns[at % len(columns)])

    decimal, findings = (reading.decimal, []) if reading.decimal else _decimal(block, cells, place)
    declared = {flag.strip().casefold() for flag in reading.missing if isinstance(flag, str)}
    traces = {code.strip().casefold() for code in reading.trace if isinstance(code, str)}

    def kind(word: str) -> str | None:
        lower = word.casefold()
        return "missing" if not word or lower in declared else "trace" if lower in traces else _mark(word)

    values = np.empty(block.size)
    marks: Counter[str] = Counter()
    for start in range(0, block.size, BATCH):
        batch = block[start : start + BATCH]
        values[start : start + BATCH], unread = _plain_numbers(batch, decimal)
        words = batch[unread].tolist()
        known = {word: parse_number(word, decimal) for word in dict.fromkeys(words)}
        odd = [word for word, number in known.items() if number is None]
        counts = Counter(words) if any(odd) else Counter()
        for word in odd:
            mark = kind(word)
            if mark is None:
                raise DataError(
                    Text("'{word}' is not a number.", word=word[:40]),
                    ("missing",),
                    code="not_a_number",
                    file=cells.label,
                    place=place(start + unread[words.index(word)]),
                    remedy=Text(
                        "Correct it, or list it under `missing` or `trace` if it marks a missing value or a trace."
                    ),
                )
            known[word] = _estimate(word, decimal) if mark == "estimate" else 0.0 if mark == "trace" else math.nan
            marks[word] += counts[word]
        values[start + unread] = list(map(known.__getitem__, words))
    findings += _told_marks(marks, kind, cells.label)
    return Numbers(values.reshape(len(rows), len(columns)), decimal, tuple(findings))


def _as_slice(places: Array) -> Array | slice:
    """Text is slow to copy cell by cell."""
    return slice(places[0], places[-1] + 1) if places.size and np.all(np.diff(places) == 1) else places


def _plain_numbers(cells: Array, decimal: str) -> tuple[Array, Array]:
    """The cells that are only digits, a decimal mark and a sign, read all at once; and the places of the others."""
    values = np.full(len(cells), np.nan)
    letters = "0123456789-" + decimal
    plain = (cells != "") & (cells != "-")
    words = (cells if plain.all() else cells[plain]).tolist()
    if "".join(words).encode().translate(None, letters.encode()):
        plain &= np.strings.lstrip(cells, letters) == ""
        words = cells[plain].tolist()
    if decimal != "." and words:
        words = " ".join(words).replace(",", ".").split(" ")
    try:
        values[plain] = np.fromiter(map(float, words), float, len(words))
    except ValueError:
        return values, np.arange(len(cells))
    return values, np.flatnonzero(~plain)


def _bare(text: str) -> str:
    """Without the spelling that spreadsheets and typists add."""
    if text.isascii() and text[-1:].isdigit() and text[0] not in "'=":
        return text
    text = _DRESSING.sub("", unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-"))
    return "-" + text[:-1] if text.endswith("-") else text


def _mark(text: str) -> str | None:
    lower = text.casefold()
    if not lower or _MISSING.fullmatch(lower):
        return "missing"
    if _estimate(text) is not None:
        return "estimate"
    return "dash" if _DASH.fullmatch(lower) else "trace" if _TRACE.fullmatch(lower) else None


def _estimate(text: str, decimal: str = ".") -> float | None:
    """The number in "30.4*" or "30.4 E"."""
    found = _ESTIMATE.fullmatch(text)
    return parse_number(found[1] or found[2], decimal) if found else None


def _told_marks(marks: Counter[str], kind: Callable[[str], str | None], label: str) -> list[Finding]:
    kinds: dict[str | None, list[str]] = {}
    for word, count in marks.items():
        if word:
            kinds.setdefault(kind(word), []).append(f"'{word}' ({count})")
    findings = []
    if found := listing(kinds.get("missing", ())):
        findings.append(note(label, Text("Read as missing: {marks}.", marks=found), code="marks_read_as_missing"))
    if found := listing(kinds.get("trace", ())):
        findings.append(note(label, Text("Traces are read as zero: {marks}.", marks=found), code="traces_read_as_zero"))
    if found := listing(kinds.get("estimate", ())):
        cause = Text("Numbers that are marked, as estimates are, are read without their marks: {marks}.", marks=found)
        remedy = Text("List under `missing` any that should not be used.")
        findings.append(warning(label, cause, code="marked_numbers", remedy=remedy))
    if found := listing(kinds.get("dash", ())):
        findings.append(
            warning(
                label,
                Text("Dashes are read as missing: {marks}.", marks=found),
                code="dashes_read_as_missing",
                remedy=Text("If they mean 'no rain', write 0 in their place."),
            )
        )
    return findings


def _decimal(block: Array, cells: Cells, place: Callable[[int], str]) -> tuple[str, list[Finding]]:
    """The decimal mark, from the cells that leave no doubt."""
    having = {",": np.flatnonzero(np.strings.find(block, ",") >= 0)}
    if not having[","].size and cells.separator in (",", " ", None):
        return ".", []
    having["."] = np.flatnonzero(np.strings.find(block, ".") >= 0)
    sure = {mark: next((int(at) for at in places if _shows(block[at], mark)), None) for mark, places in having.items()}
    shown = [mark for mark, at in sure.items() if at is not None]
    if len(shown) == 1:
        return shown[0], []
    doubt = next((int(at) for places in having.values() for at in places if _EITHER.fullmatch(_bare(block[at]))), None)
    if doubt is not None and not shown:
        # Whole numbers of three digits beside 1,234 suggest thousands; without them, all have three decimals.
        wholes = np.strings.isdecimal(block) & (np.strings.str_len(block) == 3)
        if not (having[","].size and having["."].size) and not wholes.any():
            mark = "," if having[","].size else "."
            cause = Text("'{cell}' and its like are read as having three decimals.", cell=block[doubt])
            return mark, [warning(cells.label, cause, code="three_decimals", remedy=Text("If not, set `decimal`."))]
    if doubt is not None:
        raise DataError(
            Text(
                "'{cell}' could have a decimal mark or a thousands separator, and the other numbers do not settle it.",
                cell=block[doubt],
            ),
            ("decimal",),
            code="decimal_mark_unclear",
            file=cells.label,
            place=place(doubt),
            remedy=Text('Set decimal = "." or decimal = ",".'),
        )
    if not shown:
        return ".", []
    rarer = sure[min(having, key=lambda mark: having[mark].size)] or 0
    cause = Text(
        "Both decimal points and decimal commas are used, and both are read as such: see {file}, {place}.",
        file=cells.label,
        place=place(rarer),
    )
    return ".", [warning(cells.label, cause, code="decimal_marks_mixed")]


def _shows(text: str, mark: str) -> bool:
    """Whether this number can only have `mark` for its decimal mark."""
    bare = _bare(text)
    last = bare.count(mark) == 1 and bare.rfind(mark) == max(bare.rfind("."), bare.rfind(","))
    return last and not _EITHER.fullmatch(bare) and is_number(bare)
