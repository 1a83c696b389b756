import json
from dataclasses import replace

import numpy as np
import pytest

from seasonal.verification.assess import assess
from seasonal.verification.comparison import compare
from tests.verification.made_up import cases_of, gaussian_cases


def test_models_are_ranked_with_paired_intervals():
    made = gaussian_cases(points=20)
    jitter = 0.01 * np.random.default_rng(1).normal(size=made.observed.shape)
    models = {
        "weak": replace(cases_of(0.5 * made.predicted, made.observed, 0.8), predicted=None),
        "good": cases_of(made.predicted, made.observed, 0.8),
        "twin": cases_of(made.predicted + jitter, made.observed, 0.8),
    }
    found = json.loads(json.dumps(compare(models, resample=True, seed=0).model_dump(), allow_nan=False))
    best, second, weak = found["models"]
    assert (weak["name"], weak["worse"], second["worse"], weak["scores"]["rmse"]) == ("weak", True, False, None)
    assert np.ptp(second["difference_interval"]) < 0.1 * np.ptp(second["intervals"]["rpss"])
    assert best["share_best"] + second["share_best"] == pytest.approx(1)
    assert "flattered" in found["warning"]
    alone = assess(models[best["name"]], resample=False, seed=0).scores
    assert best["scores"] == pytest.approx({name: alone[name] for name in best["scores"]})


def test_only_shared_years_count():
    made = gaussian_cases()
    predicted = made.predicted[10:].copy()
    predicted[3] = np.nan
    late = replace(cases_of(predicted, made.observed[10:]), years=made.years[10:])
    found = compare({"all": cases_of(made.predicted, made.observed), "late": late}, resample=False, seed=0).model_dump()
    assert len(found["years"]) == 19
    assert found["models"][1]["difference"] == pytest.approx(0)
    assert found["models"][1]["worse"] is None
    apart = compare({"all": made, "late": replace(late, years=late.years + 50)}, resample=True, seed=0).model_dump()
    assert apart["best"] is None
