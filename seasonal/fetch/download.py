"""The download of one whole file, which carries on from where an earlier one stopped."""

import json
import re
from dataclasses import dataclass
from http.client import HTTPResponse
from pathlib import Path
from typing import Self
from urllib.error import HTTPError

from seasonal.fetch.failures import BadDownload
from seasonal.fetch.line import Interrupted, Line
from seasonal.messages import Text


@dataclass(frozen=True)
class Validators:
    """What a server says to tell one state of a file from another."""

    etag: str = ""
    modified: str = ""

    @classmethod
    def of(cls, response: HTTPResponse) -> Self:
        return cls(response.headers.get("ETag", ""), response.headers.get("Last-Modified", ""))

    @property
    def for_resuming(self) -> str:
        """What `If-Range` may carry: a weak tag does not promise the same bytes."""
        return self.etag if self.etag and not self.etag.startswith("W/") else self.modified

    @property
    def conditions(self) -> dict[str, str]:
        """The headers that ask for the file only if it has changed."""
        headers = {"If-None-Match": self.etag, "If-Modified-Since": self.modified}
        return {key: value for key, value in headers.items() if value}


def download(url: str, target: Path, line: Line, held: Validators | None = None) -> Validators | None:
    """Bring `url` to `target`, carrying on from what an earlier call left there. None if `held` is still current."""

    def attempt() -> Validators | None:
        try:
            return _attempt(url, target, held, line)
        except HTTPError as error:
            if error.code in (304, 416):
                discard(target)
            if error.code != 304:
                raise
            error.close()
            return None

    target.parent.mkdir(parents=True, exist_ok=True)
    return line.persist(url, attempt, lambda: _size(target))


def page_text(url: str, line: Line) -> str:
    """A small page, such as a folder's list of files."""

    def attempt() -> bytes:
        with line.ask(url, {}) as response:
            return b"".join(line.chunks(response))

    line.progress.step(0.0, line.label)
    return line.persist(url, attempt).decode("utf-8", errors="replace")


def discard(target: Path) -> None:
    """Forget a download, so that the next starts afresh."""
    _resume_note(target).unlink(missing_ok=True)
    target.unlink(missing_ok=True)


def part_sent(response: HTTPResponse) -> tuple[int, int] | None:
    """Where the part in the answer starts, and the size of the whole file."""
    span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", response.headers.get("Content-Range", ""))
    return (int(span[1]), int(span[2])) if span and response.status == 206 else None


def _attempt(url: str, target: Path, held: Validators | None, line: Line) -> Validators:
    begun = _begun_validators(url, target)
    start = _size(target) if begun.for_resuming else 0
    headers = held.conditions if held else {}
    if start:
        headers = {"Range": f"bytes={start}-", "If-Range": begun.for_resuming}
    line.progress.step(0.0, line.label)
    with line.ask(url, headers) as response:
        validators, total = Validators.of(response), response.length
        if response.status == 206:
            part = part_sent(response)
            # Some servers ignore If-Range, and would splice a new file to the start of an old one.
            if part is None or part[0] != start or validators.for_resuming not in ("", begun.for_resuming):
                discard(target)
                raise Interrupted(Text("the file changed while it was being downloaded"))
            validators, total = begun, part[1]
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
        with target.open("ab") as file:
            for chunk in line.chunks(response):
                file.write(chunk)
                line.progress.step(min(file.tell() / total, 1.0) if total else 0.0, line.label)
            if total is not None and file.tell() < total:
                raise Interrupted(Text("the connection was cut"))
    return validators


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
