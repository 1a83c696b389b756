"""How often the verdict claims skill on noise, and how often the 80% intervals hold a planted signal's observations.

    python benchmarks/honesty.py [--sets 200] [--only ROW]...

Every data set goes through the real preparation, validation and scoring. The exit code is 1 if the verdict claims
skill significantly more than 5% of the time, or if its intervals cover outside 75-85% with a signal, or
if the weak signal is found less than 40% of the time.
"""

import argparse
import sys
import time
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from scipy import ndimage, signal, stats

from seasonal.arrays import Array
from seasonal.project.files import parse_project
from seasonal.validation.hindcast import validate
from seasonal.validation.likeness import likeness
from seasonal.verification.assess import Assessment, assess
from seasonal.workflow.checks import check
from seasonal.workflow.evaluation import cases_of
from seasonal.workflow.training_data import training_data

YEARS = np.arange(1991, 2021)
PREDICTOR, PREDICTAND = (8, 12), (5, 6)
CCA = {"method": "cca", "x_modes": [1, 8], "y_modes": [1, 6], "modes": [1, 3]}
AUTO = {"method": "auto"}


@dataclass(frozen=True)
class Trial:
    """`planted` is the correlation of a shared mode with every point; `trend` a rise in standard deviations.

    `share` is the part of `--sets` that the trial gets.
    """

    title: str
    model: dict[str, Any] = field(default_factory=lambda: CCA)
    share: float = 1.0
    nested: bool = True
    planted: float = 0.0
    persistence: float = 0.0
    trend: float = 0.0
    skewed: bool = False
    transform: str = "none"
    shape: tuple[int, int] = PREDICTAND


TRIALS = {
    "noise": Trial("Noise, CCA"),
    "non-nested": Trial("The same noise, CCA, not nested", nested=False),
    "auto": Trial("The same noise, auto", AUTO),
    "classifier": Trial("The same noise, discriminant analysis", {"method": "lda"}, share=0.5),
    "drift": Trial(
        "Skewed, persistent noise with a shared trend, auto", AUTO, share=0.5, persistence=0.4, trend=1.5, skewed=True
    ),
    "persistent": Trial("Persistent noise at one point, MLR", {"method": "mlr"}, persistence=0.5, shape=(1, 1)),
    "station": Trial("Noise at one point, auto", AUTO, share=0.5, shape=(1, 1)),
    **{
        name: Trial(f"Skewed noise, {name} transformation, auto", AUTO, share=0.5, skewed=True, transform=name)
        for name in ("log", "sqrt", "box-cox", "gamma", "empirical")
    },
    "signal": Trial("Planted signal, CCA", share=0.2, planted=0.55),
    "signal-auto": Trial("The same signal, auto", AUTO, share=0.2, planted=0.55),
    "weak": Trial("A weak signal, auto", AUTO, share=0.5, planted=0.35),
}


def noise(rng: np.random.Generator, shape: tuple[int, int], trial: Trial) -> Array:
    """`(year, lat, lon)` values of unit variance, whose neighbours correlate at about 0.8."""
    white = rng.normal(size=(len(YEARS) + 10, *shape))
    smooth = ndimage.gaussian_filter(white, (0, 1.1, 1.1), mode="wrap")
    red = signal.lfilter([1], [1, -trial.persistence], smooth, axis=0)[10:]
    return red / red.std() + trial.trend * np.linspace(-0.5, 0.5, len(YEARS))[:, None, None]


def data_set(seed: int, trial: Trial) -> dict[str, xr.DataArray]:
    rng = np.random.default_rng(seed)
    x, y = noise(rng, PREDICTOR, trial), noise(rng, trial.shape, trial)
    mode = rng.normal(size=(len(YEARS), 1, 1))
    if trial.planted:
        x += mode * np.cos(np.linspace(0, np.pi, PREDICTOR[1]))
        y = trial.planted * mode + np.sqrt(1 - trial.planted**2) * y
    return {"x": on_grid(x, "07"), "y": on_grid(np.exp(y / 2) if trial.skewed else y, "10")}


def on_grid(values: Array, month: str) -> xr.DataArray:
    dates = np.array([f"{year}-{month}-01" for year in YEARS], "datetime64[s]")
    return xr.DataArray(
        values, [("time", dates), *((name, np.arange(values.shape[k]) * 2.0) for k, name in ((1, "lat"), (2, "lon")))]
    )


def outcome(seed: int, trial: Trial) -> Assessment:
    settings = {
        "predictand": {"file": "y", "season": "Oct", "transform": trial.transform},
        "predictors": [{"file": "x", "season": "Jul"}],
        "validation": {"nested": trial.nested},
        "models": [{"name": "model", **trial.model}],
    }
    project = parse_project(settings, "benchmark")
    inputs, model = check(project, Path(), arrays=data_set(seed, trial)), project.models[0]
    data, points = training_data(project, inputs), inputs.predictand.points
    cases = replace(cases_of(validate(data, model, level=0.8, threads=1)[0]), likeness=likeness(data, model))
    lat, lon = points.coordinate("lat"), points.coordinate("lon")
    return assess(cases, resample=True, seed=seed, optimistic=not trial.nested, lat=lat, lon=lon)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sets", type=int, default=200, help="data sets in each of the main trials")
    parser.add_argument("--only", action="append", choices=TRIALS)
    options = parser.parse_args()
    print(
        "| data and model | sets | claims skill | claims a trend | any point marked | RPSS | signal correlation | "
        "80% coverage | CPU s |"
    )
    print("|---|---|---|---|---|---|---|---|---|")
    honest = True
    for trial in (TRIALS[name] for name in options.only or TRIALS):
        began, sets = time.process_time(), max(1, round(trial.share * options.sets))
        results = [outcome(seed, trial) for seed in range(sets)]
        claims = sum(bool(result.has_skill) for result in results)
        trends = sum(result.skill_source == "trend" for result in results)
        marks = "pearson_significant" if "pearson" in results[0].scores else "rpss_significant"
        marked = np.mean([(result.point_scores[marks] == 1).any() for result in results])
        rpss, pearson, coverage = (
            np.nanmean([r.scores[name] for r in results]) if name in results[0].scores else np.nan
            for name in ("rpss", "signal_correlation", "coverage")
        )
        print(
            f"| {trial.title} | {sets} | {claims / sets:.1%} | {trends / sets:.1%} | {marked:.1%} | {rpss:.3f} "
            f"| {pearson:.2f} | {coverage:.1%} | {time.process_time() - began:.0f} |",
            flush=True,
        )
        if trial.planted:
            honest &= 0.75 <= coverage <= 0.85 and claims >= 0.4 * sets
        else:
            honest &= stats.binomtest(claims, sets, 0.05, alternative="greater").pvalue > 0.05
    return 0 if honest else 1


if __name__ == "__main__":
    sys.exit(main())
