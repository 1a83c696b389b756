"""Requests over a slow and broken line: paced, timed out and tried again. Nothing else opens a connection."""

import ssl
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from http.client import HTTPException, HTTPResponse, IncompleteRead
from typing import Self, TypeVar
from urllib.error import HTTPError, URLError
from urllib.request import HTTPSHandler, Request, build_opener

import truststore

from seasonal.fetch import hosts
from seasonal.fetch.catalogue import DataSet
from seasonal.fetch.failures import FetchError, NotFound, Unreachable
from seasonal.messages import Text
from seasonal.progress import SILENT, Progress
from seasonal.version import __version__

Answer = TypeVar("Answer")

_CHUNK = 1 << 16
_WORTH_RETRYING = (408, 416, 425, 429, 500, 502, 503, 504)
_LONGEST_WAIT = 900.0
_AFTER_TOO_MANY = 30.0


class Interrupted(Exception):
    """The network failed. It is no `OSError`, so that it is never taken for a fault of the disk."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause


@dataclass(frozen=True)
class Line:
    """How the server of a data set is to be asked, and who is told of the progress."""

    data_set: DataSet
    label: str = ""
    progress: Progress = SILENT

    def part(self, number: int, count: int, label: str = "") -> Self:
        """For one of `count` equal pieces of work."""
        progress = self.progress.part(number / count, (number + 1) / count)
        return replace(self, label=label or self.label, progress=progress)

    def persist(self, url: str, attempt: Callable[[], Answer], got: Callable[[], int] = int) -> Answer:
        """Repeat `attempt` until it succeeds, or until `retries` further tries in a row add nothing to `got()`."""
        furthest, fruitless = got(), 0
        while True:
            status = 0
            try:
                return attempt()
            except HTTPError as error:
                with error:
                    status, cause = error.code, self._heed(url, error, fruitless)
            except Interrupted as error:
                cause = error.cause
            fruitless = 0 if got() > furthest else fruitless + 1
            furthest = max(furthest, got())
            if fruitless > self.data_set.retries:
                remedy = Text("Check the connection and fetch again: it carries on where it stopped.")
                failure = Unreachable(Text("{cause}.", cause=cause), code="server_unreachable", file=url, remedy=remedy)
                failure.status = status
                raise failure
            again = Text("{task}: {cause}; trying again", task=self.label, cause=cause)
            self.wait(min(2.0**fruitless - 2, 30), again)

    @contextmanager
    def ask(
        self, url: str, headers: Mapping[str, str], body: bytes | None = None, secrets: Mapping[str, str] | None = None
    ) -> Iterator[HTTPResponse]:
        """One request, for use inside `persist`. `secrets` are headers that do not follow a redirection."""
        self._await_turn(url)
        request = Request(url, body, {"User-Agent": f"seasonal/{__version__}", **headers})
        for name, value in (secrets or {}).items():
            request.add_unredirected_header(name, value)
        opener = build_opener(HTTPSHandler(context=_system_certificates()))
        with self._network():
            response = opener.open(request, timeout=self.data_set.timeout)
        with response:
            yield response

    def chunks(self, response: HTTPResponse) -> Iterator[bytes]:
        """The body as it arrives."""
        while True:
            self.progress.check()
            with self._network():
                chunk = response.read1(_CHUNK)
                if not chunk and response.length:
                    raise IncompleteRead(b"")
            if not chunk:
                return
            yield chunk

    def wait(self, seconds: float, message: str) -> None:
        self.progress.step(0.0, message)
        self._sleep(seconds)

    def _sleep(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            time.sleep(min(left, 0.1))
            self.progress.check()

    def _await_turn(self, url: str) -> None:
        host, away = hosts.host_of(url), hosts.absence(url)
        if away > _LONGEST_WAIT:
            raise _closed(url, away)
        if away:
            self.wait(away, Text("{host} asks for a pause of {seconds:.0f} s", host=host, seconds=away))
        self._sleep(hosts.take_turn(url, self.data_set.pause))

    def _heed(self, url: str, error: HTTPError, fruitless: int) -> str:
        """Note any request to stay away. Raises if another try is useless, and otherwise gives the cause."""
        cause = Text("the server answered {status} {reason}", status=error.code, reason=error.reason)
        away = hosts.retry_after(error.headers.get("Retry-After", ""))
        if away is None and error.code == 429:
            away = min(_AFTER_TOO_MANY * 2**fruitless, _LONGEST_WAIT)
        if away is None and error.code == 403:
            away = 3600 * self.data_set.ban_hours
        if away:
            hosts.stay_away(url, away)
            if away > _LONGEST_WAIT:
                raise _closed(url, hosts.absence(url)) from error
        if error.code in _WORTH_RETRYING or (away and error.code == 403):
            return cause
        failure: FetchError
        if error.code in (404, 410):
            remedy = Text("If the file has moved, give its address in the catalogue.")
            failure = NotFound(Text("{cause}.", cause=cause), code="not_on_server", file=url, remedy=remedy)
        else:
            remedy = Text("Check the address in a browser.")
            failure = Unreachable(Text("{cause}.", cause=cause), code="server_refused", file=url, remedy=remedy)
        failure.status = error.code
        with suppress(OSError, HTTPException):
            failure.said = error.read(_CHUNK)
        raise failure from error

    @contextmanager
    def _network(self) -> Iterator[None]:
        try:
            yield
        except HTTPError:
            raise
        except (OSError, HTTPException) as error:
            raise Interrupted(_explain(error, self.data_set.timeout)) from error


@cache
def _system_certificates() -> ssl.SSLContext:
    """An office that inspects its traffic adds its own certificate to the system's, and not to Python's."""
    return truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


def _closed(url: str, seconds: float) -> Unreachable:
    return Unreachable(
        Text(
            "{host} refuses this computer's requests for now, and asking again may prolong that. "
            "It will not be asked before {time}.",
            host=hosts.host_of(url),
            time=time.strftime("%Y-%m-%d %H:%M", time.localtime(time.time() + seconds + 59)),
        ),
        code="server_closed",
        remedy=Text(
            "Fetch again after that: it carries on where it stopped. On another network, you may delete {path}.",
            path=hosts.absence_file(url),
        ),
    )


def _explain(error: Exception, timeout: float) -> str:
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, TimeoutError):
        return Text("no answer for {seconds:g} s", seconds=timeout)
    if isinstance(reason, IncompleteRead):
        return Text("the connection was cut")
    if isinstance(reason, ssl.SSLCertVerificationError):
        return Text("the server's certificate is not trusted (check this computer's date and its certificates)")
    return Text("the network failed ({reason})", reason=str(getattr(reason, "strerror", None) or reason))
