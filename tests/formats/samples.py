"""Made-up grids, and ways to damage a file."""

import numpy as np
import pandas as pd
import xarray as xr
from hypothesis import strategies as st


def monthly_grid(start="2000-01", steps=24, lat=(-1.0, 0.0, 1.0), lon=(30.0, 31.0, 32.0, 33.0), freq="MS"):
    values = np.random.default_rng(1).uniform(0, 50, (steps, len(lat), len(lon))).round(2)
    coords = {"time": pd.date_range(start, periods=steps, freq=freq), "lat": list(lat), "lon": list(lon)}
    return xr.DataArray(values, coords, ("time", "lat", "lon"), "rain", {"units": "mm"})


def days(record, coordinate="time"):
    return record.values[coordinate].values.astype("datetime64[D]").astype(str).tolist()


def told(record):
    return " ".join(finding.message for finding in record.findings)


@st.composite
def damaged(draw, content):
    """The bytes cut short, or with some replaced, removed or repeated."""
    at = draw(st.integers(0, len(content) - 1))
    span = draw(st.integers(1, 12))
    filler = draw(st.one_of(st.binary(min_size=span, max_size=span), st.sampled_from([b"\xff" * span, b"9" * span])))
    head, tail = content[:at], content[at + span :]
    return draw(st.sampled_from([head, head + filler + tail, head + tail, content[: at + span] + content[at:]]))
