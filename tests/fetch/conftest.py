import datetime
import threading
import time

import pytest

from seasonal.fetch import hosts, jobs, line
from tests.fetch.server import Server

CATALOGUE = """
[index]
url = "{url}/index.data"
retries = 1
pause = 0

[sst]
url = "{url}/sst.nc"
variable = "sst"
retries = 1
pause = 0

[rain]
kind = "monthly"
url = "{url}/rain/chirps-v3.0.{{year}}.{{month}}.tif"
first_year = {first_year}
missing = [-9999]
units = "mm"
retries = 1
pause = 0

[model]
kind = "model"
url = "{url}/hindcasts/"
forecast_url = "{url}/forecasts/"
field = "precip"
retries = 1
pause = 0
"""


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """Every test here has an empty cache, and a catalogue with no address but this server's. It is November 2024."""
    with Server() as server:
        (tmp_path / "catalogue.toml").write_text(CATALOGUE.format(url=server.url, first_year=2020))
        monkeypatch.setenv("SEASONAL_CATALOGUE", str(tmp_path / "catalogue.toml"))
        monkeypatch.setenv("SEASONAL_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr("seasonal.fetch.calendar.today", lambda: server.today)
        # No token of the person who runs the tests is ever read.
        monkeypatch.setattr("seasonal.fetch.catalogue.overrides_file", lambda: tmp_path / "settings" / "mine.toml")
        monkeypatch.setenv("CDSAPI_RC", str(tmp_path / "cdsapirc"))
        monkeypatch.delenv("CDSAPI_KEY", raising=False)
        server.today = datetime.date(2024, 11, 25)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()


class Clock:
    """Stands for the `time` module, so that waiting takes no time."""

    def __init__(self):
        self.now = 1.7e9

    def time(self):
        return self.now

    monotonic = time

    def sleep(self, seconds):
        self.now += max(seconds, 1e-6)

    def __getattr__(self, name):
        return getattr(time, name)


@pytest.fixture(autouse=True)
def clock(server, monkeypatch):
    server.clock = Clock()
    monkeypatch.setattr(hosts, "_turns", {})
    for module in (hosts, jobs, line):
        monkeypatch.setattr(module, "time", server.clock)
    return server.clock
