"""When a server may next be asked. A request to stay away is kept in the cache, so that later fetches obey it too."""

import datetime
import threading
import time
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit

from seasonal.atomic import replacing, safe_name
from seasonal.fetch.cache import cache_folder

_LONGEST_ABSENCE = 24 * 3600.0  # a wrong clock, here or there, must not close a server for ever
_turns: dict[str, float] = {}
_taking = threading.Lock()


def host_of(url: str) -> str:
    return urlsplit(url).netloc.rpartition("@")[2]


def take_turn(url: str, pause: float) -> float:
    """The seconds to wait, so that this request comes `pause` after the last one to the same server."""
    with _taking:
        now = time.monotonic()
        turn = _turns[host_of(url)] = max(now, _turns.get(host_of(url), -pause) + pause)
    return turn - now


def absence_file(url: str) -> Path:
    return cache_folder() / ".waiting" / f"{safe_name(host_of(url))}.txt"


def stay_away(url: str, seconds: float) -> None:
    path = absence_file(url)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft:
        draft.write_text(str(time.time() + min(seconds, _LONGEST_ABSENCE)), encoding="ascii")


def absence(url: str) -> float:
    """The seconds for which the server must still be left alone."""
    try:
        left = float(absence_file(url).read_text(encoding="ascii")) - time.time()
    except (OSError, ValueError):
        return 0.0
    return left if 0 < left <= _LONGEST_ABSENCE else 0.0


def retry_after(text: str) -> float | None:
    """The seconds in a `Retry-After` header, which holds a number or a date."""
    if text.strip().isdecimal():
        return float(text)
    try:
        moment = parsedate_to_datetime(text)
    except ValueError:
        return None
    return max(moment.replace(tzinfo=moment.tzinfo or datetime.UTC).timestamp() - time.time(), 0.0)
