"""What a project may ask of each model besides its tercile forecast."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import xarray as xr

from seasonal.findings import Finding
from seasonal.models.method import ModelSettings
from seasonal.progress import Progress
from seasonal.results.triggers import model_of
from seasonal.validation.fitting import FoldForecast
from seasonal.validation.hindcast import FoldReader, Hindcast
from seasonal.verification.pairs import ForecastPairs
from seasonal.workflow.setup import RunSetup


@dataclass(frozen=True)
class ValidatedModel:
    """A model's hindcasts, the pairs that they are scored as, and its fit to all the training years."""

    hindcast: Hindcast
    cases: ForecastPairs
    final: FoldForecast


@dataclass(frozen=True)
class ProductFiles:
    """`datasets` are by their names in the model's folder, which `results.manifest.MODEL_FILES` must list."""

    datasets: Mapping[str, xr.Dataset]
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class FurtherProduct:
    """`read_fold` takes from each fold's distribution what `make` will need, since the distributions are not kept."""

    make: Callable[[ValidatedModel, Progress], ProductFiles]
    read_fold: FoldReader | None = None


def further_products(job: RunSetup, model: ModelSettings) -> list[FurtherProduct]:
    """Those that the project asks for. Each one's code is loaded only then."""
    products: list[FurtherProduct] = []
    if any(model_of(rule, job.project) == model.name for rule in job.project.triggers):
        from seasonal.workflow.triggers import trigger_files

        products.append(FurtherProduct(partial(trigger_files, job, model)))
    if job.inputs.under_way is not None:
        from seasonal.workflow.update import update_product

        products.append(update_product(job.inputs, job.inputs.under_way))
    if job.project.categories.sets:
        from seasonal.workflow.category_sets import sets_product
        from seasonal.workflow.distribution_checks import has_distribution

        products += [sets_product(job)] if has_distribution(model, job.project) else []
    return products
