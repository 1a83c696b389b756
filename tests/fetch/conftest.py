import threading

import pytest

from tests.fetch.server import Server

CATALOGUE = """
[index]
url = "{url}/index.data"
retries = 1

[sst]
url = "{url}/sst.nc"
variable = "sst"
retries = 1

[rain]
kind = "monthly"
url = "{url}/rain/chirps-v3.0.{{year}}.{{month}}.tif"
first_year = {first_year}
missing = [-9999]
units = "mm"
retries = 1

[model]
kind = "model"
url = "{url}/hindcasts/"
forecast_url = "{url}/forecasts/"
field = "precip"
retries = 1
"""


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    """Every test here has an empty cache, and a catalogue with no address but this server's. It is November 2024."""
    with Server() as server:
        (tmp_path / "catalogue.toml").write_text(CATALOGUE.format(url=server.url, first_year=2020))
        monkeypatch.setenv("SEASONAL_CATALOGUE", str(tmp_path / "catalogue.toml"))
        monkeypatch.setenv("SEASONAL_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        for module in ("cache", "locating", "updating"):
            monkeypatch.setattr(f"seasonal.fetch.{module}.this_month", lambda: 12 * 2024 + 10)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.closing.set()
        server.shutdown()
