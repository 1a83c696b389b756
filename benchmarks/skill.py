"""The default model's skill beside that of a CCA with CPT's conventions, for any folder of projects.

    python -m benchmarks.skill FOLDER [--set KEY=VALUE]... [--alone]

Each project keeps its own data and validation. The CCA searches 8 x 6 x 3 modes inside each fold, once for each
predictor, and their probabilities are averaged. `--set` changes a setting of `auto`, to measure what that part gains,
and `--alone` leaves the CCA out.
"""

import argparse
import tomllib
from pathlib import Path
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.project.files import parse_project
from seasonal.statistics import categorise, ranked_probability_score
from seasonal.validation.hindcast import validate
from seasonal.workflow.checks import check
from seasonal.workflow.training_data import training_data

CCA = {"method": "cca", "x_modes": [1, 8], "y_modes": [1, 6], "modes": [1, 3]}


def rpss(probability: Array, parts: dict[str, Array], area: Array) -> float:
    """In percent, pooled over the points that have three categories."""
    usual, (lower, upper) = parts["climatological_probability"], parts["threshold"].swapaxes(0, 1)
    happened = categorise(parts["observed"], lower, upper)
    scored = np.isfinite(parts["observed"] + probability[:, 0]) & (usual.min(1) > 0)
    ours, theirs = (
        np.where(scored, ranked_probability_score(p, happened), 0).sum(0) @ area for p in (probability, usual)
    )
    return float(100 * (1 - ours / theirs))


def scores(path: Path, settings: dict[str, Any], *, alone: bool) -> tuple[float, float]:
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    ours = parse_project(tables | {"models": [{"method": "auto", **settings}]})
    inputs = check(ours, path.parent)
    data = training_data(ours, inputs)
    parts = validate(data, ours.models[0])[0].parts
    if alone:
        return rpss(parts["probability"], parts, data.area), np.nan
    models = [
        CCA | {"name": name, "predictors": [name]} for name in dict.fromkeys(one.group for one in inputs.predictors)
    ]
    validation = tables.get("validation", {}) | {"nested": True}
    cpt = parse_project(tables | {"conventions": "cpt", "validation": validation, "models": models})
    each = [validate(training_data(cpt, inputs), model)[0].parts["probability"] for model in cpt.models]
    known = np.isfinite(each).sum(0)
    mean = np.nansum(each, axis=0) / np.where(known > 0, known, np.nan)
    return rpss(parts["probability"], parts, data.area), rpss(mean, parts, data.area)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--alone", action="store_true")
    options = parser.parse_args()
    print("| case | `auto` | CCA |\n|---|---|---|")
    rows = []
    for path in sorted(options.folder.glob("*.toml")):
        rows.append(scores(path, tomllib.loads("\n".join(options.set)), alone=options.alone))
        print(f"| {path.stem} | {rows[-1][0]:z.1f} | {rows[-1][1]:z.1f} |", flush=True)
    ours, theirs = np.array(rows).T
    print(f"| mean | {ours.mean():z.2f} | {theirs.mean():z.2f} |\n| worst | {ours.min():z.1f} | {theirs.min():z.1f} |")
    if options.alone:
        return
    error = (ours - theirs).std(ddof=1) / np.sqrt(len(rows)) if len(rows) > 1 else np.nan
    print(
        f"\nAhead in {(ours > theirs).sum()} of {len(rows)}, "
        f"by {(ours - theirs).mean():.1f} ± {error:.1f} (standard error)."
    )


if __name__ == "__main__":
    main()
