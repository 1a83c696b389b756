import errno
import random
import ssl
from http.client import HTTPResponse
from itertools import pairwise

import pytest
import truststore

from seasonal.errors import Cancelled
from seasonal.fetch import line
from seasonal.fetch.catalogue import DataSet
from seasonal.fetch.download import download
from seasonal.fetch.failures import NotFound, Unreachable
from seasonal.fetch.line import Line
from seasonal.progress import SILENT, Progress

BODY = random.Random(0).randbytes(400_000)


@pytest.fixture
def target(tmp_path):
    return tmp_path / "incoming" / "file"


@pytest.fixture
def get(server, target):
    server.files["/file"] = BODY

    def get(held=None, progress=SILENT, retries=1, timeout=5, **settings):
        url = f"{server.url}/file"
        data_set = DataSet("file", "A file", url, timeout=timeout, retries=retries, **settings)
        return download(url, target, Line(data_set, "file", progress), held)

    return get


def test_progress_rises_to_the_end(get, target):
    fractions = []
    get(progress=Progress(lambda fraction, _: fractions.append(fraction)))
    assert target.read_bytes() == BODY
    assert fractions == sorted(fractions) and fractions[-1] == 1 and len(set(fractions)) > 3


def test_a_line_that_keeps_dropping_sends_no_byte_twice(get, server, target):
    server.faults["/file"] = ["cut"] * 5
    get()
    assert target.read_bytes() == BODY
    assert sum(sent for *_, sent in server.log) == len(BODY)


@pytest.mark.parametrize("lacking", ["ranges", "tags"])
def test_a_server_that_cannot_resume_starts_again(get, server, target, lacking):
    setattr(server, lacking, False)
    server.faults["/file"] = ["cut"]
    get()
    assert target.read_bytes() == BODY


def test_cuts_that_get_no_further_end_the_download(get, server):
    server.ranges = False
    server.faults["/file"] = ["cut"] * 9
    with pytest.raises(Unreachable, match="the connection was cut"):
        get()
    assert len(server.log) == 3


def test_a_cancelled_download_is_resumed_by_the_next(get, server, target):
    with pytest.raises(Cancelled):
        get(progress=Progress(cancelled=lambda: target.exists() and target.stat().st_size > 0))
    had = target.stat().st_size
    get()
    assert target.read_bytes() == BODY
    assert server.log[-1] == ("/file", 206, len(BODY) - had)


@pytest.mark.parametrize("heeds_if_range", [True, False])
def test_a_file_revised_between_tries_is_never_spliced(get, server, target, heeds_if_range):
    server.heeds_if_range = heeds_if_range
    server.faults["/file"] = ["cut", 503]
    with pytest.raises(Unreachable, match="503"):
        get(retries=0)
    server.files["/file"] = BODY[::-1]
    get()
    assert target.read_bytes() == BODY[::-1]


def test_a_whole_file_left_by_a_kill_is_fetched_afresh(get, server, target):
    get()
    get()
    assert [status for _, status, _ in server.log] == [200, 416, 200]
    assert target.read_bytes() == BODY


def test_an_unchanged_file_is_not_sent_again(get, server, target):
    validators = get()
    target.unlink()
    assert get(held=validators) is None
    assert server.log[-1] == ("/file", 304, 0)


def test_a_silent_server_times_out(get, server):
    server.faults["/file"] = ["stall"] * 2
    with pytest.raises(Unreachable, match=r"no answer for 0\.1 s"):
        get(timeout=0.1)


def test_a_busy_server_is_asked_again(get, server, target):
    server.faults["/file"] = [503]
    get()
    assert target.read_bytes() == BODY


@pytest.mark.parametrize(("status", "failure"), [(404, NotFound), (403, Unreachable)])
def test_a_refusal_is_not_retried(get, server, status, failure):
    server.faults["/file"] = [status]
    with pytest.raises(failure, match=str(status)):
        get()
    assert len(server.log) == 1


def test_requests_to_one_server_are_paced(get, server, target):
    for _ in range(3):
        get(pause=2)
        target.unlink()
    assert all(later - earlier >= 1.999 for earlier, later in pairwise(server.times))


@pytest.mark.parametrize(
    ("status", "header", "seconds"),
    [(429, "120", 120), (503, "Tue, 14 Nov 2023 22:18:20 GMT", 300), (429, "", 30), (429, "soon", 30)],
)
def test_a_request_to_wait_is_obeyed(get, server, target, status, header, seconds):
    server.faults["/file"] = [(status, {"Retry-After": header})]
    get()
    assert server.times[1] - server.times[0] == pytest.approx(seconds, abs=1) and target.read_bytes() == BODY


@pytest.mark.parametrize("fault", [403, (429, {"Retry-After": "14400"})])
def test_a_server_that_bans_is_left_alone_by_later_fetches(get, server, clock, target, fault):
    server.faults["/file"] = [fault]
    for _ in range(2):
        with pytest.raises(Unreachable) as refusal:
            get(ban_hours=4)
        assert (refusal.value.code, len(server.log)) == ("server_closed", 1)
        clock.sleep(2 * 3600 - 1)
    get()
    assert server.times[1] - server.times[0] >= 4 * 3600 and target.read_bytes() == BODY


def test_a_network_that_is_lost_midway_is_tried_again(get, target, monkeypatch):
    read, faults = HTTPResponse.read1, [None, OSError(errno.ENETUNREACH, "Network is unreachable")]

    def lose(response, size):
        if faults and (fault := faults.pop(0)):
            raise fault
        return read(response, size)

    monkeypatch.setattr(HTTPResponse, "read1", lose)
    get()
    assert target.read_bytes() == BODY and not faults


def test_certificates_are_the_systems_and_are_checked():
    context = line._system_certificates()
    assert isinstance(context, truststore.SSLContext)
    assert context.verify_mode == ssl.CERT_REQUIRED and context.check_hostname
