"""Features break where they meet, so every method runs with a seeded draw of the others. SEASONAL_ROUNDS draws more."""

import os
import random

import numpy as np
import pytest

import seasonal
from seasonal.figures.canvas import to_bytes
from seasonal.models.registry import all_methods
from seasonal.workflow.products import model_figures
from tests.fields import climate, settings

ROUNDS = int(os.environ.get("SEASONAL_ROUNDS", "1"))
ZONES = [
    None,
    None,
    {"method": "cluster", "count": 2},
    {"method": "cluster", "count": 2, "index": "standardised"},
    {"index": "mean"},
]
CATEGORIES = [{}, {"quantiles": [0.2, 0.8]}, {"thresholds": [250, 330]}, {"climatology": [1991, 2004]}]
VALIDATIONS = [
    {"window": 3},
    {"scheme": "retroactive", "initial_years": 12, "step": 3},
    {"scheme": "retroactive", "initial_years": 13, "step": 2, "nested": False},
]


def draw_project(method, draw):
    data, file = climate(17, seed=draw.randrange(100)), draw.choice(["grid", "stations"])
    rain = data[file].values.reshape(17, 12, -1)
    if draw.random() < 0.6:
        rain[3, 10, 1] = rain[14, 9, 4] = data["sst"].values[30, 1, 2] = np.nan
    if draw.random() < 0.5:
        rain[::2, :, 2] = rain[:, :, 5] = 0
    zones = draw.choice(ZONES)
    standardised = bool(zones) and zones.get("index") == "standardised" and not all_methods()[method].non_negative
    zones = zones if standardised or not zones or "index" not in zones else zones | {"index": "mean"}
    predictand = {
        "transform": draw.choice(["none", "empirical"] + ([] if standardised else ["log", "sqrt", "box-cox", "gamma"])),
        "detrend": draw.random() < 0.3,
        "fill": draw.choice(["mean", "median", "neighbours"]),
    }
    predictors = [{"file": "sst", "season": "Jul", "lags": draw.choice([[0], [0, 1]]), "detrend": draw.random() < 0.3}]
    predictors += draw.choice([[], [{"file": "sst", "name": "box", "season": "Aug", "index": "box"}]])
    tables = {
        "predictors": predictors,
        "zones": zones,
        "categories": draw.choice(CATEGORIES[:2] if standardised else CATEGORIES),
        "validation": draw.choice(VALIDATIONS) | {"goodness": draw.choice(["mse", "pearson", "spearman", "kendall"])},
    }
    return settings(file, method, predictand=predictand, **tables), data


@pytest.mark.filterwarnings("error::RuntimeWarning", "error:constrained_layout")
@pytest.mark.parametrize("turn", range(ROUNDS))
@pytest.mark.parametrize("method", all_methods())
def test_a_method_with_a_draw_of_the_other_features(method, turn, tmp_path):
    draw = random.Random(f"{method} {turn}")
    project, data = draw_project(method, draw)
    results = seasonal.forecast(project, data)
    rains = np.nanmax(data[project["predictand"]["file"]].values.reshape(17 * 12, -1), axis=0) > 0
    hindcast, forecast = results.hindcast().isel(year=-1), results.forecast().sel(year=2008)
    for issued in (hindcast, forecast):
        total = issued.probability.sum("category", skipna=False).values.ravel()
        # No odds are issued for a place where it never rains, unless the limits are fixed amounts.
        by_place = issued is forecast and len(total) == len(rains) and "thresholds" not in project["categories"]
        np.testing.assert_allclose(total, np.where(rains, 1, np.nan) if by_place else 1)
        assert "predicted" not in issued or (issued.lower <= issued.upper).all()
    assert np.isfinite(results.record["models"][method]["scores"]["rpss"])

    # Figures are slow, so each method draws one of its diagnostics and one other figure.
    entries = model_figures(results, method)
    for own in (True, False):
        entry = draw.choice([entry for entry in entries if (entry.section == "diagnostics") == own])
        assert to_bytes(entry.draw(None), dpi=30).startswith(b"\x89PNG")
