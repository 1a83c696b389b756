"""A model's regression at one station, zone or grid point, examined from its saved diagnostics."""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.models.predictors import Design
from seasonal.models.registry import get_method
from seasonal.outlook.place import Place, find_place, place_at
from seasonal.results.folder import Results
from seasonal.validation.climate import categorise, learn_climate
from seasonal.verification.regression import Family, Regression, examine

_FAMILIES: dict[str, Family] = {"logistic": "binomial", "poisson": "poisson", "gamma": "gamma"}
_LEAST_SQUARES = ("mlr", "pcr", "stepwise", "reep", "lim")
# These give each point its own few of the predictors, and the others a coefficient of zero.
_SCREENING = ("stepwise", "lasso")


@dataclass(frozen=True)
class RegressionDiagnostics:
    """There is one regression, or two for a method that gives probabilities: of below normal, and of above normal.

    `notes` say how to read them; each regression has its own as well.
    """

    model: str
    place: Place
    regressions: tuple[Regression, ...]
    notes: tuple[str, ...]


def has_regression(results: Results, model: str | None = None) -> bool:
    """Whether `diagnose_regression` can examine this model."""
    return {"design", "response"} <= set(results.diagnostics(model).data_vars)


def diagnose_regression(
    results: Results,
    model: str | None = None,
    place: Place | str | tuple[float, float] | None = None,
    *,
    level: float = 0.95,
) -> RegressionDiagnostics:
    """The tables and residuals of the final fit at a place; by default, at the first that has data."""
    model = model or results.models[0]
    if not has_regression(results, model):
        raise DataError(f"The model '{model}' is not a regression on a few predictors, so it has no regression tables.")
    saved, method = results.diagnostics(model), results.record["models"][model]["method"]
    if place is None:
        place = place_at(saved["response"], int(saved["response"].notnull().any("year").values.argmax()))
    place = find_place(saved["response"], place)
    y, years = place.select(saved["response"]).values.astype(float), saved["year"].values
    if np.isnan(y).all():
        raise DataError(f"{place.name} has no regression: its data are missing or constant. Choose another place.")
    used = np.ones(saved.sizes["term"], bool)
    if method in _SCREENING:
        used = place.select(saved["coefficient"]).values != 0
    train = saved["design"].values[:, used].astype(float)
    new = saved["new_design"].values[:, used].astype(float) if "new_design" in saved else train[:0]
    design = Design(train, new, tuple(str(name) for name in saved["term"].values[used]))
    new_years = saved["forecast_year"].values if len(new) else None
    family, seed = _FAMILIES.get(method, "gaussian"), results.record["seed"]
    try:
        regressions = tuple(
            examine(design, values, years, family=family, subject=subject, new_years=new_years, level=level, seed=seed)
            for subject, values in _predictands(results, method, y, years).items()
        )
    except DataError as error:
        raise DataError(f"{place.name}: {error}") from None
    return RegressionDiagnostics(model, place, regressions, _notes(results, method, y, used))


def _predictands(results: Results, method: str, y: Array, years: Array) -> dict[str, Array]:
    if not get_method(method).classifier:
        predictand = results.record["predictand"]
        units = f" ({predictand['units']})" if predictand["units"] and not _is_transformed(results, method) else ""
        return {predictand["name"] + units: np.where(y > 0, y, np.nan) if method == "gamma" else y}
    category = categorise(y[:, None], learn_climate(y[:, None], years, results.project.categories).threshold)[:, 0]
    events = {"Below normal": category == 0, "Above normal": category == 2}
    events = {name: np.where(np.isnan(y), np.nan, event) for name, event in events.items()}
    # Where a third of the years are dry, nothing is below normal.
    return {name: event for name, event in events.items() if np.nanstd(event) > 0} or events


def _is_transformed(results: Results, method: str) -> bool:
    entry = get_method(method)
    return results.project.predictand.transform != "none" and not (entry.classifier or entry.raw)


def _notes(results: Results, method: str, y: Array, used: Array) -> tuple[str, ...]:
    entry, predictand = get_method(method), results.project.predictand
    fitted_by = "plain maximum likelihood" if method in _FAMILIES else "least squares"
    notes = {
        "These tables describe the fit to the training years, which flatters it: skill is shown by the hindcasts, and "
        "the forecast that is issued takes its width from cross-validated errors.": True,
        "A coefficient is the change for one standard deviation of its predictor.": used.any(),
        f"The model's predictors are fitted again here by {fitted_by}, so the coefficients may differ from the "
        "model's own.": method not in _LEAST_SQUARES and used.any(),
        "The predictors were picked for their fit to these same years, so the p-values are too small and the "
        "intervals too narrow.": method in _SCREENING and used.any(),
        "No predictor was chosen for this place.": not used.any(),
        f"Values are on the scale of the '{predictand.transform}' transformation.": _is_transformed(results, method),
        "The trend was taken out of the values.": predictand.detrend and not (entry.classifier or entry.raw),
        f"Years without an observation are left out: {np.isnan(y).sum()}.": np.isnan(y).any(),
        f"A gamma regression needs values above zero. Years left out for that: {(y <= 0).sum()}.": method == "gamma"
        and (y <= 0).any(),
    }
    return tuple(text for text, holds in notes.items() if holds)
