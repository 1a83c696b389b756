"""One download over HTTP, with time-outs, retries and resumption."""

import json
import re
import ssl
import time
from dataclasses import dataclass
from http.client import HTTPException, HTTPResponse, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.request import Request, build_opener

from seasonal.fetch.failures import BadDownload, NotFound, Unreachable
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.version import __version__

_CHUNK = 1 << 16
_WORTH_RETRYING = (408, 416, 425, 429, 500, 502, 503, 504)


class _FileChanged(ConnectionError):
    """The rest of a download belongs to another state of the file, so it must start again."""


@dataclass(frozen=True)
class Validators:
    """What a server says to tell one state of a file from another."""

    etag: str = ""
    modified: str = ""

    @property
    def for_resuming(self) -> str:
        """What `If-Range` may carry: a weak tag does not promise the same bytes."""
        return self.etag if self.etag and not self.etag.startswith("W/") else self.modified


def download(
    url: str, target: Path, *, held: Validators | None, timeout: float, retries: int, label: str, progress: Progress
) -> Validators | None:
    """Bring `url` to `target`, carrying on from what an earlier call left there. None if `held` is still current.

    It gives up after `retries` further tries in a row that get no further, so a line that keeps dropping gets there.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    furthest, fruitless = _size(target), 0
    while True:
        try:
            return _attempt(url, target, held, timeout, label, progress)
        except HTTPError as error:
            error.close()
            cause: str = Text("the server answered {status} {reason}", status=error.code, reason=error.reason)
            if error.code == 304:
                discard(target)
                return None
            if error.code in (404, 410):
                raise NotFound(
                    Text("{cause}.", cause=cause),
                    code="not_on_server",
                    file=url,
                    remedy=Text("If the file has moved, give its address in the catalogue."),
                ) from error
            if error.code not in _WORTH_RETRYING:
                raise Unreachable(
                    Text("{cause}.", cause=cause),
                    code="server_refused",
                    file=url,
                    remedy=Text("Check the address in a browser."),
                ) from error
            if error.code == 416:
                discard(target)
        except (URLError, HTTPException, ConnectionError, TimeoutError, ssl.SSLError) as error:
            cause = _explain(error, timeout)
        fruitless = 0 if _size(target) > furthest else fruitless + 1
        furthest = max(furthest, _size(target))
        if fruitless > retries:
            raise Unreachable(
                Text("{cause}.", cause=cause),
                code="server_unreachable",
                file=url,
                remedy=Text("Check the connection and fetch again: it carries on where it stopped."),
            )
        _pause(min(2.0**fruitless - 2, 30), Text("{task}: {cause}; trying again", task=label, cause=cause), progress)


def discard(target: Path) -> None:
    """Forget a download, so that the next starts afresh."""
    _resume_note(target).unlink(missing_ok=True)
    target.unlink(missing_ok=True)


def _attempt(
    url: str, target: Path, held: Validators | None, timeout: float, label: str, progress: Progress
) -> Validators:
    headers = {"User-Agent": f"seasonal/{__version__}"}
    begun = _begun_validators(url, target)
    start = _size(target) if begun.for_resuming else 0
    if start:
        headers |= {"Range": f"bytes={start}-", "If-Range": begun.for_resuming}
    elif held is not None:
        conditions = {"If-None-Match": held.etag, "If-Modified-Since": held.modified}
        headers |= {key: value for key, value in conditions.items() if value}
    progress.step(0.0, label)
    with build_opener().open(Request(url, headers=headers), timeout=timeout) as response:
        validators = Validators(response.headers.get("ETag", ""), response.headers.get("Last-Modified", ""))
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() else None
        if response.status == 206:
            span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
            # Some servers ignore If-Range, and would splice a new file to the start of an old one.
            if span is None or int(span[1]) != start or validators.for_resuming not in ("", begun.for_resuming):
                discard(target)
                raise _FileChanged
            validators, total = begun, int(span[2])
        elif response.status == 200:
            target.write_bytes(b"")
            _resume_note(target).write_text(json.dumps([url, validators.etag, validators.modified]), encoding="utf-8")
        else:
            raise BadDownload(
                Text("the server answered {status} and sent no file.", status=response.status),
                code="no_file_sent",
                file=url,
                remedy=Text("Try again later."),
            )
        _receive(response, target, total, label, progress)
    return validators


def _receive(response: HTTPResponse, target: Path, total: int | None, label: str, progress: Progress) -> None:
    with target.open("ab") as file:
        while chunk := response.read1(_CHUNK):
            file.write(chunk)
            progress.step(min(file.tell() / total, 1.0) if total else 0.0, label)
        if total is not None and file.tell() < total:
            raise IncompleteRead(b"")


def _explain(error: Exception, timeout: float) -> str:
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, TimeoutError):
        return Text("no answer for {seconds:g} s", seconds=timeout)
    if isinstance(reason, _FileChanged):
        return Text("the file changed while it was being downloaded")
    if isinstance(reason, IncompleteRead):
        return Text("the connection was cut")
    if isinstance(reason, ssl.SSLCertVerificationError):
        return Text("the server's certificate is not trusted (check this computer's date and its certificates)")
    return str(getattr(reason, "strerror", None) or reason)


def _pause(seconds: float, message: str, progress: Progress) -> None:
    progress.step(0.0, message)
    until = time.monotonic() + seconds
    while time.monotonic() < until:
        time.sleep(0.1)
        progress.check()


def _resume_note(target: Path) -> Path:
    return target.with_name(f"resume-{target.name}.json")


def _begun_validators(url: str, target: Path) -> Validators:
    try:
        begun_url, etag, modified = json.loads(_resume_note(target).read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return Validators()
    return Validators(etag, modified) if begun_url == url else Validators()


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0
