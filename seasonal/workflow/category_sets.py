"""A model's further sets of categories, as datasets. The sets follow one another along `category` and `boundary`."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.prepare.inputs import Field, Inputs
from seasonal.progress import Progress
from seasonal.project.category_sets import CategorySet
from seasonal.results.category_sets import SET_FILES, set_coordinates
from seasonal.validation.category_sets import read_sets
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.hindcast import Hindcast
from seasonal.validation.training_data import TrainingData
from seasonal.verification import bootstrap
from seasonal.verification.category_sets import SetScores, observed_categories, score_set
from seasonal.verification.scores.probabilistic import MURPHY_BINS
from seasonal.workflow.further import FurtherProduct, ProductFiles, ValidatedModel
from seasonal.workflow.setup import RunSetup

# Each variable's dimensions before the points, its long name, and its units if they are not the predictand's.
_VARIABLES: dict[str, tuple[tuple[str, ...], str, str | None]] = {
    "observed": (("year",), "Observed value", None),
    "observed_category": (("year", "set"), "Observed category, from 1 for the lowest", "1"),
    "probability": (("year", "category"), "Forecast probability", "1"),
    "threshold": (("year", "boundary"), "Category limit", None),
    "climatological_probability": (("year", "category"), "Climatological probability", "1"),
    "reference_probability": (("year", "category"), "Probability from the observed months plus climatology", "1"),
    "rpss": (("set",), "Ranked probability skill score", "1"),
    "brier_skill": (("category",), "Brier skill score", "1"),
    "roc_area": (("category",), "ROC area", "1"),
    "events": (("category",), "Number of years observed in the category", "1"),
    "cases": (("set",), "Number of forecasts scored", "1"),
    "reliability": (("category",), "Reliability term of the Brier score", "1"),
    "mean_probability": (("category",), "Mean forecast probability", "1"),
    "observed_frequency": (("category",), "Observed frequency", "1"),
    "bin_share": (("category", "bin"), "Share of the forecasts in the bin", "1"),
    "bin_probability": (("category", "bin"), "Mean forecast probability in the bin", "1"),
    "bin_frequency": (("category", "bin"), "Observed frequency in the bin", "1"),
}
_ROC = ("roc_area", "roc_area_lower", "roc_area_upper")


def forecast_of_sets(data: TrainingData, inputs: Inputs, final: FoldForecast) -> xr.Dataset:
    arrays = {name.removeprefix("set_"): values for name, values in read_sets(data, final).items()}
    return _on_points(arrays, inputs.predictand, data.categories.sets).assign_coords(year=inputs.forecast_years)


def hindcasts_of_sets(hindcast: Hindcast, inputs: Inputs, area: Array, seed: int | None) -> dict[str, xr.Dataset]:
    """The parts hindcast, skill and verification. `area` weights the points, and a `seed` asks for intervals."""
    sets, years = hindcast.data.categories.sets, hindcast.data.training_years
    arrays = {name.removeprefix("set_"): values for name, values in hindcast.parts.items() if name.startswith("set_")}
    observed, categories, scores = hindcast.parts["observed"], [], []
    reference = arrays.get("reference_probability", arrays["climatological_probability"])
    for own, limits in _slices(sets):
        category = observed_categories(observed, arrays["threshold"][:, limits])
        scores.append(score_set(arrays["probability"][:, own], reference[:, own], category, area, years, seed))
        categories.append(np.where(category >= 0, category + 1, np.nan).astype(observed.dtype))
    arrays = {"observed": observed, "observed_category": np.stack(categories, axis=1), **arrays}
    dated = _on_points(arrays, inputs.predictand, sets).assign_coords(year=years)
    span = np.arange(inputs.span[0], inputs.span[1] + 1)
    parts = {
        "hindcast": dated if len(span) == len(years) else dated.reindex(year=span),
        "skill": _on_points(_joined([one.points for one in scores]), inputs.predictand, sets),
        "verification": _pooled(scores, sets),
    }
    if "reference_probability" not in arrays:
        return parts
    # A ROC area has no reference, so it would count the months that were already observed as skill.
    return {part: data.drop_vars(_ROC, errors="ignore") for part, data in parts.items()}


def _slices(sets: Sequence[CategorySet]) -> Iterator[tuple[slice, slice]]:
    """Where each set's categories and limits lie."""
    start = 0
    for number, chosen in enumerate(sets):
        yield slice(start, start + chosen.size), slice(start - number, start - number + chosen.size - 1)
        start += chosen.size


def _joined(each: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    return {
        name: (np.stack if _VARIABLES[name][0] == ("set",) else np.concatenate)([one[name] for one in each])
        for name in each[0]
    }


def _on_points(arrays: Mapping[str, Array], predictand: Field, sets: Sequence[CategorySet]) -> xr.Dataset:
    variables = {}
    for name, values in arrays.items():
        dims, title, units = _VARIABLES[name]
        variables[name] = predictand.points.variable(values, dims)
        variables[name].attrs = {"long_name": title, "units": units or predictand.units}
    about = {"predictand": predictand.name, "season": str(predictand.season or "")}
    return xr.Dataset(variables, {**predictand.points.used.coords, **set_coordinates(sets)}, about)


def _pooled(scores: Sequence[SetScores], sets: Sequence[CategorySet]) -> xr.Dataset:
    binned = [{f"bin_{name}": values for name, values in one.bins.items()} for one in scores]
    variables = {
        name: (_VARIABLES[name][0], values, {"long_name": _VARIABLES[name][1], "units": "1"})
        for name, values in (_joined([one.pooled for one in scores]) | _joined(binned)).items()
    }
    for side, end in enumerate(("lower", "upper")):
        for name, values in _joined([{k: v[side] for k, v in one.intervals.items()} for one in scores]).items():
            dims, title, _ = _VARIABLES[name]
            variables[f"{name}_{end}"] = dims, values, {"long_name": f"{title}: {end} limit", "units": "1"}
    coords = {**set_coordinates(sets), "bin": np.linspace(0, 1, MURPHY_BINS)}
    return xr.Dataset(variables, coords, {"confidence": bootstrap.CONFIDENCE} if scores[0].intervals else {})


def sets_product(job: RunSetup) -> FurtherProduct:
    def make(model: ValidatedModel, _progress: Progress) -> ProductFiles:
        seed = job.data.seed if job.options.resample else None
        parts = hindcasts_of_sets(model.hindcast, job.inputs, model.cases.area, seed)
        if len(job.inputs.forecast_years):
            parts["forecast"] = forecast_of_sets(job.data, job.inputs, model.final)
        return ProductFiles({SET_FILES[part]: dataset for part, dataset in parts.items()})

    return FurtherProduct(make, lambda _rows, forecast: read_sets(job.data, forecast))
