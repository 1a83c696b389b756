"""A model's regression at one station, zone or grid point, examined from its saved diagnostics."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.given_names import named, with_units
from seasonal.messages import Text
from seasonal.models.method import Method
from seasonal.models.predictors import Design
from seasonal.models.registry import get_method
from seasonal.outlook.locations import Place, find_place, place_at
from seasonal.results.folder import Results
from seasonal.results.regression_record import RegressionDiagnostics
from seasonal.verification.diagnostics.regression import examine
from seasonal.verification.regression_record import Family

_FAMILIES: dict[str, Family] = {"logistic": "binomial", "poisson": "poisson", "gamma": "gamma"}


def has_regression(results: Results, model: str | None = None) -> bool:
    """Whether the model is a regression on a few predictors, with a place at which it can be examined."""
    saved, method = results.diagnostics(model), get_method(results.run.models[model or results.models[0]].method)
    return {"design", "response"} <= set(saved.data_vars) and bool(_examinable(saved, method).any())


def _response(saved: xr.Dataset, method: Method) -> xr.DataArray:
    """What the regression is of, by year and point."""
    if method.regression == "logistic":
        return saved["category"]
    return saved["response"].where(saved["response"] > 0) if method.regression == "gamma" else saved["response"]


def _examinable(saved: xr.Dataset, method: Method) -> xr.DataArray:
    """The points whose values vary, and have years to spare."""
    response = _response(saved, method)
    terms = (saved["coefficient"] != 0).sum("term") if method.screens else saved.sizes["term"]
    varying = response.fillna(-np.inf).max("year") > response.fillna(np.inf).min("year")
    return varying & (response.count("year") >= terms + 3)


def diagnose_regression(
    results: Results,
    model: str | None = None,
    place: Place | str | tuple[float, float] | None = None,
    *,
    level: float = 0.95,
) -> RegressionDiagnostics:
    """The tables and residuals of the final fit at a place; by default, at the first that can be examined."""
    model = model or results.models[0]
    if not has_regression(results, model):
        raise DataError(
            Text("The model '{model}' is not a regression on a few predictors that can be examined.", model=model),
            code="not_a_regression",
        )
    saved, method = results.diagnostics(model), get_method(results.run.models[model].method)
    examinable = _examinable(saved, method)
    place = place_at(examinable, int(examinable.values.argmax())) if place is None else find_place(examinable, place)
    if not place.select(examinable):
        raise DataError(
            Text("{name} has no regression: its data are too few, or constant.", name=place.name),
            code="no_regression_at_place",
            remedy=Text("Choose another place."),
        )
    y, years = place.select(_response(saved, method)).values.astype(float), saved["year"].values
    used = np.ones(saved.sizes["term"], bool)
    if method.screens:
        used = place.select(saved["coefficient"]).values != 0
    mean, spread = saved["design_mean"].values[used], saved["design_spread"].values[used]
    train = mean + spread * saved["design"].values[:, used]
    new = mean + spread * saved["new_design"].values[:, used] if "new_design" in saved else train[:0]
    design = Design(train, new, tuple(str(name) for name in saved["term"].values[used]))
    new_years = saved["forecast_year"].values if len(new) else None
    family, seed = _FAMILIES.get(method.regression, "gaussian"), results.run.seed
    regressions = tuple(
        examine(design, values, years, family=family, subject=subject, new_years=new_years, level=level, seed=seed)
        for subject, values in _predictands(results, method, y).items()
    )
    notes = _notes(results, method, place.select(saved["response"]).values, used)
    return RegressionDiagnostics(model, place, regressions, notes)


def _predictands(results: Results, method: Method, y: Array) -> dict[str, Array]:
    if method.regression != "logistic":
        predictand = results.run.predictand
        units = predictand.units if not _is_transformed(results, method) else ""
        return {with_units(named(predictand.name), units): y}
    events = {Text("Below normal"): y == 0, Text("Above normal"): y == 2}
    events = {name: np.where(np.isnan(y), np.nan, event) for name, event in events.items()}
    # Where a third of the years are dry, nothing is below normal.
    return {name: event for name, event in events.items() if np.nanstd(event) > 0}


def _is_transformed(results: Results, method: Method) -> bool:
    return results.project.predictand.transform != "none" and not (method.classifier or method.raw)


def _notes(results: Results, method: Method, y: Array, used: Array) -> tuple[str, ...]:
    predictand = results.project.predictand
    fitted_by = Text("plain maximum likelihood") if method.regression in _FAMILIES else Text("least squares")
    notes = [
        Text(
            "These tables describe the fit to the training years, which flatters it: skill is shown by the hindcasts, "
            "and the forecast that is issued takes its width from cross-validated errors."
        )
    ]
    if used.any():
        notes.append(
            Text("A coefficient is the change for one unit of a series, or one standard deviation of another term.")
        )
    if used.any() and method.regression != "least_squares":
        notes.append(
            Text(
                "The model's predictors are fitted again here by {method}, so the coefficients may differ from the "
                "model's own.",
                method=fitted_by,
            )
        )
    if used.any() and method.screens:
        notes.append(
            Text(
                "The predictors were picked for their fit to these same years, so the p-values are too small and the "
                "intervals too narrow."
            )
        )
    if method.regression == "logistic":
        notes.append(
            Text("An event happens or it does not, so its residuals lie in two bands and are not meant to be normal.")
        )
    if not used.any():
        notes.append(Text("No predictor was chosen for this place."))
    if _is_transformed(results, method):
        notes.append(Text("Values are on the scale of the '{name}' transformation.", name=predictand.transform))
    if predictand.detrend and not (method.classifier or method.raw):
        notes.append(Text("The trend was taken out of the values."))
    if np.isnan(y).any():
        notes.append(Text("Years without an observation are left out: {count}.", count=np.isnan(y).sum()))
    if method.regression == "gamma" and (y <= 0).any():
        notes.append(
            Text("A gamma regression needs values above zero. Years left out for that: {count}.", count=(y <= 0).sum())
        )
    return tuple(notes)
