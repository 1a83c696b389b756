"""Requests to the Copernicus Climate Data Store, which wait in its queue. A later fetch takes up the same ones."""

import hashlib
import json
import re
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urljoin, urlsplit

from seasonal.atomic import replacing
from seasonal.errors import InputError
from seasonal.fetch.download import discard, download
from seasonal.fetch.failures import BadDownload, FetchError, NotFound, Unreachable
from seasonal.fetch.line import Line
from seasonal.fetch.token import find_token, token_remedy
from seasonal.messages import Text

_WAITING = ("accepted", "running")
_QUEUE_IS_FULL = re.compile(r"queued|queue is full|temporarily limited", re.IGNORECASE)
_LONGEST_PAUSE = 60.0
_MOST_SUBMISSIONS = 3


@dataclass(frozen=True)
class QueuedJob:
    """What to ask for, and what to do with the file that comes."""

    name: str
    inputs: Mapping[str, Any]
    take: Callable[[Path], object]


class _Full(Exception):
    """The user has too many requests in the queue."""


class Queue:
    """The number of each request is kept in `folder` until its file has been taken. The token is not."""

    def __init__(self, folder: Path, line: Line) -> None:
        self.folder, self.line, self.data_set = folder, line, line.data_set
        self._token = _token_for(self.data_set.url, self.data_set.name)
        self._lost: dict[Path, int] = {}

    def work(self, jobs: Sequence[QueuedJob]) -> dict[str, FetchError]:
        """Submit all the jobs, and take each file when it is ready. Gives the failures, by the jobs' names."""
        self.folder.mkdir(parents=True, exist_ok=True)
        failures: dict[str, FetchError] = {}
        waiting, pause = list(jobs), 1.0
        until = time.monotonic() + 60 * self.data_set.queue_minutes
        while waiting:
            may_submit = True
            for job in list(waiting):
                line = self.line.part(len(jobs) - len(waiting), len(jobs))
                try:
                    if not (may_submit or self._ticket(job).exists()) or not self._advance(job, line):
                        continue
                except _Full:
                    may_submit = False
                    continue
                except BadDownload as error:
                    failures[job.name] = error
                self._ticket(job).unlink(missing_ok=True)
                waiting.remove(job)
            if waiting and time.monotonic() >= until:
                raise FetchError(
                    Text("Requests still in the queue at Copernicus: {count}.", count=len(waiting)),
                    code="still_queued",
                    remedy=Text("Fetch again later: they keep their place."),
                )
            if waiting:
                message = Text("Requests in the queue at Copernicus: {count}", count=len(waiting))
                self.line.part(len(jobs) - len(waiting), len(jobs)).wait(pause, message)
                pause = min(1.5 * pause, _LONGEST_PAUSE)
        return failures

    def _advance(self, job: QueuedJob, line: Line) -> bool:
        """True once the job's file is taken."""
        ticket = self._ticket(job)
        if not ticket.exists():
            self._submit(job)
        number = ticket.read_text(encoding="ascii", errors="ignore")
        arrival = ticket.with_suffix(".nc")
        try:
            status = self._call(f"jobs/{number}").get("status")
            if status in _WAITING:
                return False
            if status in ("dismissed", "deleted"):
                return self._forget(ticket)
            if status != "successful":
                ticket.unlink()  # whatever is said of the cause, the next fetch must ask afresh
            results = self._call(f"jobs/{number}/results")  # for a job that failed, this is refused with the cause
            download(self._address_in(results), arrival, line)  # without the token, since this is another server
        except NotFound:
            return self._forget(ticket)  # results are kept for a few days only
        except _Full:
            ticket.unlink(missing_ok=True)
            raise
        try:
            job.take(arrival)
        finally:
            discard(arrival)
        return True

    def _submit(self, job: QueuedJob) -> None:
        answer = self._call(f"processes/{self.data_set.collection}/execution", {"inputs": job.inputs})
        if not re.fullmatch(r"[\w-]+", number := str(answer.get("jobID", "")), re.ASCII):
            raise self._not_understood()
        with replacing(self._ticket(job)) as draft:
            draft.write_text(number, encoding="ascii")

    def _forget(self, ticket: Path) -> bool:
        ticket.unlink(missing_ok=True)
        self._lost[ticket] = self._lost.get(ticket, 0) + 1
        if self._lost[ticket] == _MOST_SUBMISSIONS:
            raise BadDownload(
                Text("Copernicus lost this request each time."), code="request_lost", remedy=Text("Try again later.")
            )
        return False

    def _ticket(self, job: QueuedJob) -> Path:
        asked = json.dumps([self.data_set.url, self.data_set.collection, job.inputs], sort_keys=True)
        return self.folder / f"request-{hashlib.sha256(asked.encode()).hexdigest()[:16]}.txt"

    def _address_in(self, results: Mapping[str, Any]) -> str:
        try:
            address = urljoin(self.data_set.url, results["asset"]["value"]["href"])
        except (LookupError, TypeError):
            raise self._not_understood() from None
        if urlsplit(address).scheme not in ("http", "https"):
            raise self._not_understood()
        return address

    def _call(self, path: str, body: object = None) -> dict[str, Any]:
        url = f"{self.data_set.url.rstrip('/')}/retrieve/v1/{path}"
        sent = None if body is None else json.dumps(body).encode()

        def attempt() -> bytes:
            headers = {"Content-Type": "application/json"} if sent else {}
            with self.line.ask(url, headers, sent, {"PRIVATE-TOKEN": self._token}) as response:
                return b"".join(self.line.chunks(response))

        try:
            answer = _object_in(self.line.persist(url, attempt))
        except Unreachable as error:
            raise self._refusal(error, submitting=sent is not None) from None
        if not answer:
            raise self._not_understood()
        return answer

    def _refusal(self, error: Unreachable, *, submitting: bool) -> Exception:
        said = _object_in(error.said)
        reason = " ".join(str(said[key]) for key in ("title", "detail", "traceback") if said.get(key))
        reason = " ".join(reason.replace(self._token, "…").split())[:400]
        if error.status == 401:
            return InputError(
                Text("Copernicus does not accept your token."), code="token_refused", remedy=token_remedy()
            )
        if _QUEUE_IS_FULL.search(reason) or (submitting and error.status == 429):
            return _Full()
        if error.status == 403 and re.search("licen[cs]e|terms", reason, re.IGNORECASE):
            page = urljoin(self.data_set.url, f"/datasets/{self.data_set.collection}?tab=download")
            return InputError(
                Text("You have not accepted the licence of this data set."),
                code="licence_not_accepted",
                remedy=Text("Sign in at {page}, accept it at the foot of the form, and fetch again.", page=page),
            )
        if error.status == 403 and not submitting and reason:  # the request was made with another user's token
            return NotFound(error.cause, code="not_on_server")
        if reason:
            return BadDownload(Text("Copernicus refused the request: {reason}", reason=reason), code="request_refused")
        return error

    def _not_understood(self) -> Unreachable:
        return Unreachable(
            Text("the answer is not that of the Climate Data Store."),
            code="answer_not_understood",
            file=self.data_set.url,
            remedy=Text("Open the address in a browser: the network may want a sign-in."),
        )


def _object_in(body: bytes) -> dict[str, Any]:
    try:
        answer = json.loads(body)
    except ValueError:
        return {}
    return answer if isinstance(answer, dict) else {}


def _token_for(url: str, source: str) -> str:
    address = urlsplit(url)
    if address.scheme != "https" and address.hostname not in ("127.0.0.1", "::1", "localhost"):
        raise InputError(
            Text("a token is never sent without encryption."),
            code="token_needs_https",
            file=url,
            remedy=Text("Give an address that starts with https:// in the catalogue."),
        )
    if token := find_token():
        return token
    raise InputError(
        Text("The source '{source}' needs a free account with Copernicus.", source=source),
        code="token_missing",
        remedy=token_remedy(),
    )
