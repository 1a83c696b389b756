"""How often a trigger claims value on made-up data, and how often it acts.

python -m benchmarks.triggers [TRIALS]
"""

import sys

import numpy as np

from seasonal.arrays import Array
from seasonal.models.predictors import PredictorBlock
from seasonal.models.registry import get_method
from seasonal.project.schema import Validation
from seasonal.project.triggers import Trigger
from seasonal.validation.training_data import TrainingData, Treatment
from seasonal.validation.triggers import event_chances, happened, passes
from seasonal.verification.triggers import skill_source

YEARS = 40
RULE = Trigger(one_year_in=5, act_one_year_in=4)
# Each case's method, and its correlation, persistence from year to year, and trend in deviations over the record.
CASES = {
    "noise": ("mlr", 0.0, 0.0, 0.0),
    "noise, auto": ("auto", 0.0, 0.0, 0.0),
    "persistent noise": ("mlr", 0.0, 0.5, 0.0),
    "noise on a shared trend": ("mlr", 0.0, 0.0, 3.0),
    "correlation 0.7": ("mlr", 0.7, 0.0, 0.0),
}


def _noise(rng: np.random.Generator, persistence: float) -> Array:
    values = rng.normal(size=YEARS)
    for year in range(1, YEARS):
        values[year] = persistence * values[year - 1] + np.sqrt(1 - persistence**2) * values[year]
    return values


def trial(seed: int, method: str, correlation: float, persistence: float, trend: float) -> tuple[bool, float]:
    """Whether value is claimed, and the share of years with an action."""
    rng, years = np.random.default_rng(seed), 1981 + np.arange(YEARS)
    x, line = _noise(rng, persistence), np.linspace(0, trend, YEARS)
    y = 300 * np.exp(0.25 * (correlation * x + np.sqrt(1 - correlation**2) * _noise(rng, persistence) - line))
    block = PredictorBlock("index", "index", (x + line)[:, None], np.ones(1), False, ("index",))
    data = TrainingData(
        years, y[:, None], np.ones(1), (block,), (Treatment(),), zero_bound=True, validation=Validation()
    )
    fit = event_chances(data, get_method(method).settings(name=method, method=method), RULE, threads=1)
    acted = passes(fit.chance, fit.levels(RULE))[:-1]
    return skill_source(years, acted, happened(RULE, years, y, fit.limit[:-1])) == "predictors", acted.mean()


def main() -> None:
    trials = int(sys.argv[1]) if sys.argv[1:] else 100
    for name, case in CASES.items():
        claimed, acted = np.mean([trial(seed, *case) for seed in range(trials)], axis=0)
        print(
            f"{name:25} value claimed in {claimed:4.0%} of {trials} records; acted in {acted:.0%} of years", flush=True
        )


if __name__ == "__main__":
    main()
