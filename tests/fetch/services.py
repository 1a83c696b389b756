"""Loopback copies of the providers' services, with made-up values in their layouts."""

import gzip
import json
import re
import tomllib
from functools import partial

import numpy as np
import pandas as pd
import tomlkit
import xarray as xr

from seasonal.fetch.catalogue import BUILT_IN
from tests.fetch.published import publish_listing, signal

TOKEN = "00000000-made-up-token-0000"
NMME = "/International/nmme/netcdf/"
CONSTRAINTS = "/api/catalogue/v1/collections/seasonal-monthly-single-levels/constraints.json"


def loopback_catalogue(server, path, **changes):
    """The built-in catalogue, with this server in the place of every host. `changes` are for every entry."""
    tables = tomllib.loads(re.sub(r"https://[^/\"]+", server.url, BUILT_IN.read_text(encoding="utf-8")))
    assert all(url.startswith(server.url) for one in tables.values() for key, url in one.items() if key.endswith("url"))
    tables = {name: table | changes for name, table in tables.items()}
    path.write_text(tomlkit.dumps(tables), encoding="utf-8")
    return {name: table["url"].removeprefix(server.url) for name, table in tables.items()}


def classic(dataset, **options):
    return bytes(dataset.to_netcdf(engine="scipy", **options))


def degrees(lat, lon, names=("lat", "lon")):
    units = ({"units": "degrees_north"}, {"units": "degrees_east"})
    return {name: (name, np.float32(axis), unit) for name, axis, unit in zip(names, (lat, lon), units, strict=True)}


def ersst_month(year, month, step=2, revision=0.0):
    lat, lon = np.arange(-88, 89, step), np.arange(0, 360, step)
    noise = np.random.default_rng([year, month]).normal(0, 0.3, (1, 1, lat.size, lon.size))
    sst = np.float32(28 * np.cos(np.radians(lat))[:, None] + signal(year) + noise + revision)
    dims, units = ("time", "lev", "lat", "lon"), {"units": "degree_C"}
    time = ("time", [0.0], {"units": f"minutes since {year}-{month:02d}-15 00:00"})
    coords = {"time": time, "lev": ("lev", [0.0], {"units": "meters"}), **degrees(lat, lon)}
    return classic(xr.Dataset({"sst": (dims, sst, units), "ssta": (dims, np.float32(noise), units)}, coords))


def rain_month(name, year, month, packed=False):
    """As TAMSAT and GPCC have it: one step, dated the first of the month."""
    values = np.full((1, 4, 4), 100.0 + year - 2000 + month, "float32")
    values[0, 0, 0] = -999
    field = (("time", "lat", "lon"), values, {"long_name": "precipitation", "_FillValue": np.float32(-999)})
    time = ("time", [0.0], {"units": f"days since {year}-{month:02d}-01 0:0:0"})
    content = classic(xr.Dataset({name: field}, {"time": time, **degrees([3, 2, 1, 0], [36, 37, 38, 39])}))
    return gzip.compress(content) if packed else content


def model_rain(model, year, shape):
    """In mm/day: the year's signal, as this model sees it."""
    random = np.random.default_rng([year, *model.encode()])
    return 6 + signal(year) + random.normal(0, 0.5) + random.normal(0, 0.3, shape)


def nmme_file(model, year, start=9, step=1, version=0, **options):
    lat, lon = np.arange(90, -91, -step), np.arange(0, 360, step)
    first, months = 12 * (year - 1960) + start - 1, {"units": "months since 1960-01-01 12:00:00"}
    values = np.float32((model_rain(model, year, (9, lat.size, lon.size)) + version) / 86400)
    about = {"long_name": f"{model} prate {year}{start:02d} ensemble mean forecast", "units": "mm/s"}
    coords = degrees(lat, lon) | {
        "target": ("target", np.float32(first + np.arange(9)), months | {"long_name": "Forecast target month"}),
        "initial_time": ("initial_time", np.float32([first]), months | {"long_name": "forecast initial time"}),
    }
    return classic(xr.Dataset({"fcst": (("target", "lat", "lon"), values, about)}, coords), **options)


def publish_nmme(server, year, models, **options):
    """The folder of September of `year`. `models` has the years of each."""
    folder = f"{NMME}sep{year}ic/"
    publish_listing(server, NMME, dict.fromkeys(["aug2099ic/", "sep2001ic/", f"sep{year}ic/"], b""))
    publish_listing(server, folder, {f"{model}/": b"" for model in models})
    for model, years in models.items():
        files = {f"{model}.prate.{y}09.ENSMEAN.fcst.nc": partial(nmme_file, model, y, **options) for y in years}
        publish_listing(server, f"{folder}{model}/", files | {f"{model}.tmp2m.{year}09.ENSMEAN.fcst.nc": b""})


class Copernicus:
    """The queue of the Climate Data Store. A job is ready when it has been asked about `polls` times."""

    def __init__(self, server, systems=(), members=3):
        self.server, self.members, server.service = server, members, self
        self.jobs, self.asked, self.tokens = {}, [], {}
        self.polls, self.room, self.licensed, self.failing = 2, 99, True, ()
        self.offer(dict(systems))

    def offer(self, systems):
        """`systems` has the years of each centre and system."""
        shared = {"variable": ["total_precipitation"], "product_type": ["monthly_mean"], "month": ["09"]}
        blocks = [
            {"originating_centre": [centre], "system": [system], "year": list(map(str, years))}
            | {"leadtime_month": list("123456"), **shared}
            for (centre, system), years in systems.items()
        ]
        self.server.files[CONSTRAINTS] = json.dumps(blocks).encode()

    def __call__(self, request):
        body = request.rfile.read(int(request.headers["Content-Length"] or 0))
        self.tokens[request.path] = token = request.headers["PRIVATE-TOKEN"]
        if request.path.startswith("/api/download/"):
            return 200, self.result(self.jobs.pop(request.path.rpartition("/")[2])["inputs"])
        status, answer = self.answer(request.path.removeprefix("/api/retrieve/v1/").split("/"), body, token)
        return status, json.dumps(answer).encode()

    def answer(self, path, body, token):
        if token != TOKEN:
            return 401, {"title": "Authentication failed", "detail": f"{token} is not valid"}
        if not self.licensed:
            return 403, {"title": "required licences not accepted"}
        if path[0] == "processes":
            if len(self.jobs) >= self.room:
                return 400, {"title": "Number of queued requests for this dataset is temporarily limited."}
            self.asked.append(inputs := json.loads(body)["inputs"])
            self.jobs[number := f"job-{len(self.asked)}"] = {"inputs": inputs, "polls": 0}
            return 201, {"jobID": number, "status": "accepted"}
        if (job := self.jobs.get(path[1])) is None:
            return 404, {"title": "job not found"}
        failed = job["inputs"].get("originating_centre") in self.failing
        if path[-1] == "results":
            if failed:
                return 400, {"title": "The job has failed", "traceback": f"MARS returned no data for {token}"}
            return 200, {"asset": {"value": {"href": f"{self.server.url}/api/download/{path[1]}"}}}
        job["polls"] += 1
        return 200, {"status": "running" if job["polls"] < self.polls else "failed" if failed else "successful"}

    def result(self, inputs):
        north, west, south, east = inputs["area"]
        space = degrees(np.arange(north, south - 1, -1), np.arange(west, east + 1), ("latitude", "longitude"))
        shape = tuple(len(axis[1]) for axis in space.values())
        dates = pd.to_datetime([f"{year}-{month}-01" for year in inputs["year"] for month in inputs["month"]])
        if "system" not in inputs:
            values = np.array([np.full(shape, 290 + date.year - 2000 + date.month / 10) for date in dates], "float32")
            field = (("valid_time", *space), values, {"units": "K", "long_name": "2 metre temperature"})
            return classic(xr.Dataset({"t2m": field}, {"valid_time": dates, **space}))
        leads, model = np.int32(inputs["leadtime_month"]), inputs["originating_centre"] + inputs["system"]
        rain = np.stack([model_rain(model, date.year, (self.members, leads.size, *shape)) for date in dates], 1)
        # The systems that start on several days give their nominal start another name.
        start = "indexing_time" if inputs["originating_centre"] == "ukmo" else "forecast_reference_time"
        about = {"units": "m s**-1", "long_name": "Mean total precipitation rate"}
        field = (("number", start, "forecastMonth", *space), np.float32(rain / 86_400_000), about)
        coords = {"number": np.arange(self.members, dtype="int32"), start: dates, "forecastMonth": leads, **space}
        return classic(xr.Dataset({"tprate": field}, coords))
