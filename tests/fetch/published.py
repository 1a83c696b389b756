"""Made-up files, laid out as the providers lay theirs out. It is November 2024."""

import numpy as np
import pandas as pd
import xarray as xr
from rasterio.io import MemoryFile
from rasterio.transform import Affine


def signal(year):
    return np.random.default_rng(year).normal()


def psl_index(last="2024-10", changes=None):
    values = {month: signal(month.year) + month.month / 100 for month in pd.period_range("2000-01", last, freq="M")}
    values |= {pd.Period(month): value for month, value in (changes or {}).items()}
    rows = [
        f" {year}"
        + "".join(f"{values.get(pd.Period(year=year, month=m, freq='M'), -99.99):8.2f}" for m in range(1, 13))
        for year in range(2000, 2025)
    ]
    return "\n".join([" 2000 2024", *rows, "  -99.99", "  An index", ""]).encode()


def sst(path):
    time = pd.date_range("2000-01", "2024-10", freq="MS")
    values = 27 + np.array([signal(year) for year in time.year])[:, None, None]
    values = values + np.random.default_rng(0).normal(0, 0.2, (len(time), 3, 4))
    lat = ("lat", [2.0, 0, -2], {"units": "degrees_north"})
    lon = ("lon", [200.0, 202, 204, 206], {"units": "degrees_east"})
    field = (("time", "lat", "lon"), values, {"units": "degC"})
    xr.Dataset({"sst": field}, {"time": time, "lat": lat, "lon": lon}).to_netcdf(path)
    return path.read_bytes()


def rain_values(year, month):
    """Half-degree cells from 5 N to 5 S and 30 E to 40 E, north first; the last column is sea."""
    values = 100 + 20 * signal(year) + np.random.default_rng([year, month]).normal(0, 5, (20, 20))
    values[:, -1] = -9999
    return values.astype("float32")


def geotiff(values, step=0.5, west=30, north=5, **options):
    height, width = values.shape
    layout = {"width": width, "height": height, "count": 1, "dtype": "float32", "compress": "lzw", **options}
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", crs="EPSG:4326", transform=Affine(step, 0, west, 0, -step, north), **layout
        ) as file:
            file.write(values, 1)
        return memory.read()


def rain_path(year, month):
    return f"/rain/chirps-v3.0.{year}.{month:02d}.tif"


def publish_rain(server, years, months):
    for year in years:
        for month in months:
            server.files[rain_path(year, month)] = geotiff(rain_values(year, month))


def cpt_forecasts(years):
    lines = ["xmlns:cpt=http://iri.columbia.edu/CPT/v10/", "cpt:nfields=1"]
    for year in years:
        lines += [
            f"cpt:field=prate, cpt:S={year}-09-01T00:00, cpt:T={year}-10/12, cpt:nrow=2, cpt:ncol=2, cpt:row=Y, "
            "cpt:col=X, cpt:units=mm/day, cpt:missing=-999.",
            "\t30\t31",
            f"1\t{year / 1000}\t2",
            "0\t3\t4",
        ]
    return "\n".join([*lines, ""]).encode()


def publish_listing(server, folder, files):
    server.files |= {f"{folder}{name}": contents for name, contents in files.items()}
    server.files[folder] = f"<html>{''.join(f'<a href={name!r}>{name}</a>' for name in files)}</html>".encode()
