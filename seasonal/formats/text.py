"""Decode a text file, however it was saved."""

import codecs
import re
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from seasonal.errors import DataError
from seasonal.findings import Finding, note, warning
from seasonal.formats.limits import read_bytes
from seasonal.messages import Text

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "cp850", "mac_roman")  # Windows, DOS and classic Mac: the three kinds of CSV that Excel saves
_OTHER_ALPHABETS = ("cp1251", "cp1256", "cp1253", "cp874", "gb18030")
_WESTERN_LETTERS = frozenset("áàâãäçéèêëíîïñóôõöúùûüÁÂÃÇÉÈÊÍÎÑÓÔÕÚ°º’–\xa0")
_UNLIKELY = re.compile("\ufffd|[a-z][À-Þ]|ç[b-df-np-tv-z]|[^aeiou][ïë]|[ãõ][^oes ]|[a-z][°º][a-z]|[a-z]\xa0[a-z]")
_WEB_PAGE = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype\s+html|html|head|body|title|h1|error)\b", re.I | re.S
)
_NUMBER_IN_CELL = re.compile(r"<(?:td|(?:ss:)?data)\b[^<>]{0,500}>\s*(?:<[^<>]{0,500}>\s*){0,4}-?\d[\d.,]*\s*<", re.I)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE = 8192


@dataclass(frozen=True)
class Decoded:
    """`text` has no byte-order mark, and its lines end in a line feed. `findings` tell of a guessed encoding."""

    text: str
    encoding: str
    findings: tuple[Finding, ...] = ()


def is_markup(text: str) -> bool:
    """Whether this is a table of numbers in HTML or XML, as web sites write their "Excel" files."""
    return text[:_SAMPLE].lstrip().startswith("<") and len(list(islice(_NUMBER_IN_CELL.finditer(text), 6))) == 6


def read_text(path: Path, encoding: str | None = None) -> str:
    return decode_file(path, encoding).text


def decode_file(path: Path, encoding: str | None = None) -> Decoded:
    """The text of a file, gzipped or not. Refuses one that is empty, binary or a web page."""
    data = read_bytes(path)
    encoding = encoding or _marked_encoding(data)
    if encoding is None and not _is_utf8(data):
        text, encoding = _guess(data)
        guessed = True
    else:
        encoding, guessed = encoding or "utf-8", False
        text = _decode(data, encoding, path)
    # DOS programs end a file with Ctrl-Z, and joined files keep the byte-order mark of each part.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _check_is_data(text, path)
    if not guessed:
        return Decoded(text, encoding)
    found = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    word = found[0] if found else ""
    cause = Text("The text is not UTF-8 and is read as {encoding}.", encoding=encoding)
    return Decoded(
        text,
        encoding,
        (
            (note if encoding in _WESTERN else warning)(
                path.name,
                cause,
                code="encoding_guessed",
                remedy=Text("If '{word}' is misspelt, set `encoding`.", word=word),
            ),
        ),
    )


def _decode(data: bytes, encoding: str, path: Path) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(
            Text("the text is not valid {encoding}.", encoding=encoding),
            ("encoding",),
            code="wrong_encoding",
            file=path.name,
            place=Text("line {line}", line=line),
            remedy=Text("Save the file as UTF-8, or set `encoding`."),
        ) from None


def _guess(data: bytes) -> tuple[str, str]:
    """The text and its encoding. A file that two programs have added to may be UTF-8 only in part."""
    text = data.decode("utf-8", "surrogateescape")
    if re.search(r"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", text) and not re.search("[\u0180-\u1fff]", text):
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return text.translate(strays), "utf-8 mixed with cp1252"
    encoding = _code_page(data)
    return data.decode(encoding, "replace"), encoding


def _marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 3 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode("utf-8"))
    except UnicodeDecodeError:
        return False


def _code_page(data: bytes) -> str:
    """A table has too few words for a general detector, which is asked only about alphabets other than Latin."""
    unusual = data.translate(None, bytes(range(128)))[:_SAMPLE]
    if sum(map(len, re.findall(rb"[\x80-\xff]{4,}", data[: 64 * _SAMPLE])[:_SAMPLE])) > len(unusual) / 2:
        from charset_normalizer import from_bytes

        foreign = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]{2,}", data[: 64 * _SAMPLE]))
        best = from_bytes(b" ".join(foreign), cp_isolation=list(_OTHER_ALPHABETS)).best()
        if best is not None:
            return best.encoding

    words = b" ".join(re.findall(rb"[A-Za-z]?[\x80-\xff]+[A-Za-z]?", data)[:_SAMPLE])

    def plausible(encoding: str) -> int:
        text = words.decode(encoding, "replace")
        return sum(letter in _WESTERN_LETTERS for letter in text) - len(_UNLIKELY.findall(text))

    return max(_WESTERN, key=plausible)


def _check_is_data(text: str, path: Path) -> None:
    head = text[:_SAMPLE]
    if not text or text.isspace():
        raise DataError(
            Text("{file} is empty.", file=path.name), code="empty_file", remedy=Text("Save or download it again.")
        )
    if _WEB_PAGE.match(head) and not is_markup(text):
        title = re.search(r"<(?:title|h1|message)[^>]*>\s*([^<]{1,100})", head, re.I)
        cause = (
            Text("{file} is an HTML web page ('{title}'), not data.", file=path.name, title=" ".join(title[1].split()))
            if title
            else Text("{file} is an HTML web page, not data.", file=path.name)
        )
        raise DataError(
            cause,
            code="web_page",
            remedy=Text("A server's error or login page was probably saved in place of the file: download it again."),
        )
    if len(_CONTROL.findall(head)) > len(head) / 100:
        raise DataError(
            Text("{file} is neither text nor a format that can be read.", file=path.name),
            code="unknown_format",
            remedy=Text("Use CSV, a workbook, NetCDF, CPT, GRIB or GeoTIFF; if it is one of these, it is damaged."),
        )
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise DataError(
            Text("the file has zero bytes, so it is damaged."),
            code="zero_bytes",
            file=path.name,
            place=Text("line {line}", line=line),
            remedy=Text("Copy it again."),
        )
