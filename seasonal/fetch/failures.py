"""The ways in which a download fails. None is a fault in the user's input, so the command line exits with 1."""

from seasonal.errors import SeasonalError
from seasonal.messages import Text

_WEB_PAGE = (b"<!doctype", b"<html", b"<head", b"<body", b"<!--", b"<?xml", b"<script", b"<meta")


class FetchError(SeasonalError):
    """Something could not be fetched. `status` and `said` are the server's answer, if it gave one."""

    status = 0
    said = b""


class Unreachable(FetchError):
    """The server does not answer, or refuses: other files on it would fare no better."""


class NotFound(FetchError):
    """The server has no such file."""


class BadDownload(FetchError):
    """What came is not the data."""


def refuse_web_page(start: bytes, url: str) -> None:
    """`start` is the beginning of what should be a data file."""
    if start[:512].removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(_WEB_PAGE):
        raise BadDownload(
            Text("{file} gave a web page, not data.", file=url),
            code="download_is_web_page",
            remedy=Text("Open the address in a browser: the network may want a sign-in, or the file may have moved."),
        )
