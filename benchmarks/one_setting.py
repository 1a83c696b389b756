"""The RPSS of some methods with one setting given and with its default, on noise and on a folder of projects.

    python -m benchmarks.one_setting FOLDER shrinkage=0 lad robust

The projects' own models are ignored, and their points are thinned. The noise is twelve cases of skewed values.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from seasonal.arrays import Array
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock
from seasonal.models.registry import get_method
from seasonal.project.files import parse_project, parse_toml, read_project_text
from seasonal.project.schema import Validation
from seasonal.validation.hindcast import validate
from seasonal.validation.training_data import TrainingData, Treatment
from seasonal.workflow.checks import check
from seasonal.workflow.training_data import training_data


def noise(seed: int) -> TrainingData:
    rng = np.random.default_rng(seed)
    y = rng.gamma(4, 25, (40, 1)) / 2 + rng.gamma(4, 25, (40, 20))
    x = rng.normal(size=(40, 5)) @ rng.normal(size=(5, 30)) + rng.normal(size=(40, 30))
    field = PredictorBlock("sst", "sst", x, np.ones(30), is_field=True)
    validation = Validation(scheme="retroactive", initial_years=20, step=4)
    return TrainingData(
        1981 + np.arange(40), y, np.ones(20), (field,), (Treatment(),), zero_bound=True, validation=validation
    )


def thinned(path: Path) -> TrainingData:
    project = parse_project(parse_toml(read_project_text(path), path.name))
    data = training_data(project, check(project, path.parent))
    kept = slice(None, None, max(1, len(data.area) // 150))
    return replace(data, y=data.y[:, kept], area=data.area[kept], neighbourhoods=None, normal_values=None)


def rpss(data: TrainingData, model: ModelSettings) -> float:
    parts = validate(data, model)[0].parts
    scored = np.isfinite(parts["probability"][:, 0]) & np.isfinite(parts["observed"])
    happened = parts["observed"][:, None] < parts["threshold"]
    ours, theirs = (
        (((parts[name].cumsum(1)[:, :2] - happened) ** 2).sum(1) * data.area)[scored].sum()
        for name in ("probability", "climatological_probability")
    )
    return float(100 * (1 - ours / theirs))


def show(name: str, scores: Sequence[float] | Array) -> None:
    print(f"| {name} |", *(f"{score:z.1f} |" for score in scores), flush=True)


def main(folder: str, setting: str, *methods: str) -> None:
    given = parse_toml(setting, "the setting")
    tables = [{"name": f"{m} {keys or ''}".strip(), "method": m, **keys} for m in methods for keys in (given, {})]
    models = [get_method(table["method"]).settings(**table) for table in tables]
    print("| case |", *(f"{model.name} |" for model in models), "\n" + "|---" * (len(models) + 1) + "|")
    show("noise", np.mean([[rpss(noise(seed), model) for model in models] for seed in range(12)], axis=0))
    rows = []
    for path in sorted(Path(folder).glob("*.toml")):
        data = thinned(path)
        rows.append([rpss(data, model) for model in models])
        show(path.stem, rows[-1])
    show("mean", np.mean(rows, axis=0))


if __name__ == "__main__":
    main(*sys.argv[1:])
