import random

import pytest

from seasonal.errors import Cancelled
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
