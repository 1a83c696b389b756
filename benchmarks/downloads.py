"""Requests and bytes, as a loopback server counts them. Its files have the providers' layouts and sizes.

python -m benchmarks.downloads kenya
python -m benchmarks.downloads models [FOLDER]

No real host is asked, and all values are made up. Requests are not paced here.
"""

import datetime
import gzip
import os
import sys
import tempfile
import threading
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
import rasterio
import shapely
import xarray as xr

from seasonal.cli import main as command
from seasonal.examples import copy_example
from seasonal.fetch import calendar, download_sizes, fetch, project_requests
from seasonal.project.files import load_project
from tests.fetch import services
from tests.fetch.published import geotiff, signal
from tests.fetch.server import Server

AFRICA_AND_ARABIA = shapely.Polygon(
    [
        *((-17, 15), (-16, 24), (-9, 40), (10, 37), (20, 31), (34, 31), (27, 40), (55, 40), (55, 17), (44, 12)),
        *(
            (51, 11),
            (47, 4),
            (39, -5),
            (41, -15),
            (35, -24),
            (28, -34),
            (18, -35),
            (12, -17),
            (13, -9),
            (9, 4),
            (-8, 4),
        ),
    ]
)
NMME = ("CFSv2", "CanESM5", "GEM5.2_NEMO", "NASA_GEOS5v2", "NCAR_CCSM4", "NCAR_CESM1")
C3S = (("ecmwf", "51"), ("meteo_france", "9"), ("dwd", "22"), ("ukmo", "610"))
MODELS = """title = "Kenya rainfall from ten models (made-up data)"
predictand = { source = "gpcc", season = "OND", domain = { south = -5, north = 5.5, west = 33.5, east = 42 } }
predictors = [
    { source = "nmme-models-precip", season = "OND", domain = { south = -10, north = 10, west = 28, east = 48 } },
    { source = "c3s-precip", season = "OND", domain = { south = -10, north = 10, west = 28, east = 48 } },
]
"""


def chirps(folder: Path) -> bytes:
    """Africa at 0.05 degrees: one row to a strip, with the directory at the end."""
    lon, lat = np.meshgrid(np.arange(-19.975, 55, 0.05), np.arange(39.975, -40, -0.05))
    rain = np.random.default_rng(0).gamma(2, 40, lon.shape)
    values = np.where(shapely.contains_xy(AFRICA_AND_ARABIA, lon, lat), rain, -9999).astype("float32")
    (path := folder / "chirps.tif").write_bytes(geotiff(values, 0.05, -20, 40, blockysize=1))
    with rasterio.open(path, "r+") as file:
        file.update_tags(TIFFTAG_SOFTWARE="a longer directory is written again, after the rows")
    return path.read_bytes()


def ersst(year: int, month: int) -> bytes:
    return services.ersst_month(year, month).ljust(168_286, b"\0")


def gpcc(year: int, month: int) -> bytes:
    rain = np.float32(90 + 20 * signal(year) + np.random.default_rng([year, month]).normal(0, 25, (1, 40, 40))).clip(0)
    time = ("time", [0.0], {"units": f"days since {year}-{month:02d}-01"})
    coords = {"time": time, **services.degrees(np.arange(19.5, -20, -1), np.arange(20.5, 60))}
    field = (("time", "lat", "lon"), rain, {"long_name": "precipitation"})
    return gzip.compress(services.classic(xr.Dataset({"p": field}, coords)), mtime=0)


def publish(server: Server, path: str, make: object, day: datetime.date) -> None:
    """Every month that is over on this day, which becomes today."""
    calendar.today = lambda: day
    for year, month in (divmod(month, 12) for month in range(12 * 1980, calendar.this_month())):
        content = partial(make, year, month + 1) if callable(make) else make
        server.files[path.format(year=year, month=f"{month + 1:02d}")] = content


def count(server: Server, title: str, project: Path, parts: dict[str, str]) -> None:
    requests = project_requests(load_project(project))
    announced = {size.source: size.megabytes for size in download_sizes(requests)}
    server.log.clear()
    fetch(requests)
    for source, part in parts.items():
        asked, sent = server.traffic(part)
        print(f"| {title} | {source} | {asked:,} | {sent:,} | {announced[source]:.1f} MB |", flush=True)


def seasonal(*arguments: object) -> None:
    try:
        command(list(map(str, arguments)))
    except SystemExit as end:
        if end.code:
            raise


def kenya(server: Server, paths: dict[str, str], folder: Path) -> None:
    project, rain = copy_example("kenya_short_rains", folder / "kenya"), chirps(folder)
    print(f"A CHIRPS file has {len(rain):,} bytes.")
    days = {"First time": (2026, 8, 25), "A month later": (2026, 9, 25), "A year later": (2027, 9, 25)}
    for title, day in days.items():
        publish(server, paths["chirps-africa"], rain, datetime.date(*day))
        publish(server, paths["ersst"], ersst, datetime.date(*day))
        count(server, title, project, {"chirps-africa": "chirps", "ersst": "ersst"})


def models(server: Server, paths: dict[str, str], folder: Path) -> None:
    (project := folder / "project.toml").write_text(MODELS, encoding="utf-8")
    publish(server, paths["gpcc"], gpcc, datetime.date(2026, 9, 25))
    services.nmme_file = lru_cache(2)(services.nmme_file)
    services.publish_nmme(server, 2026, dict.fromkeys(NMME, range(1991, 2027)))
    services.Copernicus(server, dict.fromkeys(C3S, (*range(1993, 2017), 2026)), members=25)
    for title in ("First time", "Again"):
        count(server, title, project, {"nmme-models-precip": "/nmme/", "c3s-precip": "/api/"})
    seasonal("run", project)
    seasonal("issue", project)


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary, Server() as server:
        folder = Path(sys.argv[2] if sys.argv[2:] else temporary)
        folder.mkdir(exist_ok=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        paths = services.loopback_catalogue(server, catalogue := Path(temporary, "catalogue.toml"), pause=0)
        os.environ.update(SEASONAL_CATALOGUE=str(catalogue), SEASONAL_CACHE=str(folder / "cache"))
        os.environ.update(CDSAPI_KEY=services.TOKEN, no_proxy="127.0.0.1")
        print("| fetch | source | requests | bytes | announced |\n|---|---|---|---|---|")
        {"kenya": kenya, "models": models}[sys.argv[1]](server, paths, folder)


if __name__ == "__main__":
    main()
