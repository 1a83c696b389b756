"""Download only some parts of a file, into a copy that has holes in the place of the rest."""

import io
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, BinaryIO
from urllib.error import HTTPError

from seasonal.fetch.download import Validators, part_sent
from seasonal.fetch.failures import refuse_web_page
from seasonal.fetch.line import Interrupted, Line
from seasonal.messages import Text

Span = tuple[int, int]  # the first byte, and the one after the last

_HEAD = 4096
_READ_AHEAD = 32768
# Requests are paced, so a gap is downloaded if that saves one and costs about a second on a slow line.
_GAP = 65536
_MOST_REQUESTS = 16
_LARGEST = 1 << 28
_HOLE = b"\xff"  # not a number, in floats of any size: a hole can never pass for a value


class NoParts(Exception):
    """This file must be downloaded whole. With `ever`, so must the others on its server."""

    def __init__(self, *, ever: bool = False) -> None:
        self.ever = ever


class _Unchanged(Exception):
    pass


class RemoteFile(io.RawIOBase):
    """A file on a server. Reading it downloads what is read into `copy`, the file at `path`."""

    def __init__(self, url: str, line: Line, path: Path, copy: BinaryIO) -> None:
        self.url, self.line, self.path, self.copy = url, line, path, copy
        self.size, self.validators = 0, Validators()
        self._held: list[Span] = []
        self._at = self._requests = 0

    def begin(self, held: Validators | None) -> None:
        self._get(0, _HEAD, held.conditions if held else {})

    def load(self, spans: Iterable[Span]) -> None:
        """Download these bytes, in few requests."""
        runs = _merged((span for span in spans if not self._has(span)), _GAP)
        if self._requests + len(runs) > _MOST_REQUESTS:
            runs = [(runs[0][0], runs[-1][1])]
        for number, (start, stop) in enumerate(runs):
            self.line.progress.step(number / len(runs), self.line.label)
            self._get(start, stop, {})
        self.copy.flush()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        self._at = offset + (0, self._at, self.size)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        view = memoryview(buffer).cast("B")
        stop = min(self._at + len(view), self.size)
        if stop <= self._at:
            return 0
        if not self._has((self._at, stop)):
            self._get(self._at, max(stop, self._at + _READ_AHEAD), {})
        self.copy.seek(self._at)
        count = stop - self._at
        view[:count] = self.copy.read(count)
        self._at = stop
        return count

    def _has(self, span: Span) -> bool:
        return any(start <= span[0] and span[1] <= stop for start, stop in self._held)

    def _get(self, start: int, stop: int, conditions: dict[str, str]) -> None:
        self._requests += 1
        if self._requests > _MOST_REQUESTS + 1 or 0 < self.size <= start:
            raise NoParts
        reached = start

        def attempt() -> None:
            nonlocal reached
            end = min(stop, self.size or stop)
            headers = {"Range": f"bytes={reached}-{end - 1}", **({} if self.size else conditions)}
            try:
                with self.line.ask(self.url, headers) as response:
                    if response.status == 200:  # a sign-in page does not show that the server ignores ranges
                        refuse_web_page(next(self.line.chunks(response), b""), self.url)
                    self._check(part_sent(response), Validators.of(response), reached)
                    self.copy.seek(reached)
                    for chunk in self.line.chunks(response):
                        reached += self.copy.write(chunk)
            except HTTPError as error:
                if error.code not in (304, 416):
                    raise
                error.close()
                raise _Unchanged if error.code == 304 else NoParts from None
            if reached < min(stop, self.size):
                raise Interrupted(Text("the connection was cut"))

        self.line.persist(self.url, attempt, lambda: reached)
        self._held = _merged([*self._held, (start, reached)], 0)

    def _check(self, part: tuple[int, int] | None, validators: Validators, start: int) -> None:
        """Every part must be of one state of the file."""
        if part is None or part[0] != start:
            raise NoParts(ever=True)
        if not self.size:
            if not validators.for_resuming or not 0 < part[1] <= _LARGEST:
                raise NoParts(ever=True)
            self.size, self.validators = part[1], validators
            self.copy.write(_HOLE * self.size)
        elif (part[1], validators) != (self.size, self.validators):
            raise NoParts


def download_parts(
    url: str, target: Path, line: Line, held: Validators | None, load: Callable[[RemoteFile], None]
) -> Validators | None:
    """Bring what `load` asks for to `target`. None if `held` is still current. Raises `NoParts` if it cannot."""
    target.parent.mkdir(parents=True, exist_ok=True)
    line.progress.step(0.0, line.label)
    with target.open("w+b") as copy, RemoteFile(url, line, target, copy) as remote:
        try:
            remote.begin(held)
        except _Unchanged:
            return None
        load(remote)
        return remote.validators


def _merged(spans: Iterable[Span], gap: int) -> list[Span]:
    runs: list[Span] = []
    for start, stop in sorted(spans):
        if runs and start <= runs[-1][1] + gap:
            runs[-1] = (runs[-1][0], max(stop, runs[-1][1]))
        else:
            runs.append((start, stop))
    return runs
