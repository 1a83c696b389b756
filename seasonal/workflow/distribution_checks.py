"""Check the products that are read from a forecast's distribution: further categories, and the ensemble."""

from collections.abc import Iterator

import numpy as np

from seasonal.errors import InputError, ProjectError
from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.outlook.ensemble import check_ensemble
from seasonal.prepare.inputs import Inputs
from seasonal.project.category_sets import CategorySet
from seasonal.project.schema import Project
from seasonal.results.category_sets import no_distribution
from seasonal.validation.climatology import climatology_rows
from seasonal.validation.members import members_of

_FEWEST_YEARS_IN_CATEGORY = 3


def has_distribution(model: ModelSettings, project: Project) -> bool:
    """False for a classifier, and for a combination that pools one."""
    return not any(get_method(one.method).classifier for one in (model, *members_of(model, project.models)))


def check_distribution_products(project: Project, inputs: Inputs) -> Iterator[Finding]:
    sets, forecast = project.categories.sets, project.forecast
    lacking = [model.name for model in project.models if not has_distribution(model, project)]
    if len(lacking) == len(project.models):
        key = ("categories", "sets") if sets else ("forecast", "ensemble")
        raise _of_setting(no_distribution(lacking[0]), key)
    for name in lacking:
        fault = no_distribution(name)
        yield warning(name, fault.cause, code=fault.code, remedy=Text("Only the other models give them."))
    for position, chosen in enumerate(sets):
        yield from (_check_amounts if chosen.thresholds else _check_quantiles)(chosen, position, project, inputs)
    if forecast.ensemble:
        points = inputs.predictand.points.used.size * len(inputs.forecast_years)
        try:
            check_ensemble(forecast.ensemble, forecast.ensemble_order, points)
        except InputError as error:
            raise _of_setting(error, ("forecast", "ensemble")) from None


def _of_setting(error: InputError, key: tuple[str, str]) -> ProjectError:
    return ProjectError(error.cause, key, code=error.code, place="[{}], {}".format(*key), remedy=error.remedy)


def _check_amounts(chosen: CategorySet, position: int, project: Project, inputs: Inputs) -> Iterator[Finding]:
    field = inputs.predictand
    lowest, highest = float(np.nanmin(field.values)), float(np.nanmax(field.values))
    if not (outside := [limit for limit in chosen.thresholds if not lowest < limit <= highest]):
        return
    cause = Text(
        "The values run from {lowest:.4g} to {highest:.4g} {units}, so no season has been on the far side of {limits}.",
        lowest=lowest,
        highest=highest,
        units=field.units,
        limits=listing(f"{limit:g}" for limit in outside),
    )
    remedy = Text("Check that the thresholds are in the predictand's units.")
    if len(outside) < len(chosen.thresholds):
        yield warning(chosen.name, cause, code="thresholds_outside", remedy=remedy)
    else:
        key, place = ("categories", "sets", position, "thresholds"), f"[[categories.sets]] {position + 1}, thresholds"
        raise ProjectError(cause, key, code="thresholds_outside", place=place, remedy=remedy)


def _check_quantiles(chosen: CategorySet, position: int, project: Project, inputs: Inputs) -> Iterator[Finding]:
    seen = np.union1d(inputs.years, np.setdiff1d(inputs.normal_years, inputs.forecast_years[-1:]))
    inside = climatology_rows(seen, project.categories)
    count = len(seen) if inside is None else int(inside.sum())
    shares = np.diff([0, *chosen.levels, 1]) * count + 1e-9
    if min(shares[0], shares[-1]) < 0.5:
        raise ProjectError(
            Text("a climatology of {count} years cannot give a limit so far out.", count=count),
            ("categories", "sets", position, "quantiles"),
            code="quantile_beyond_record",
            place=f"[[categories.sets]] {position + 1}, quantiles",
            remedy=Text(
                "Give quantiles from {least:g} to {most:g}.",
                least=np.ceil(500 / count) / 1000,
                most=1 - np.ceil(500 / count) / 1000,
            ),
        )
    if shares.min() < _FEWEST_YEARS_IN_CATEGORY:
        cause = Text(
            "Its narrowest category holds only about {share:.1f} of the climatology's {count} years, so its limits and "
            "its scores are very uncertain.",
            share=shares.min(),
            count=count,
        )
        yield warning(chosen.name, cause, code="narrow_category", remedy=Text("Wider categories are safer."))
