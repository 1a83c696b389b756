"""The number of predictors by Hasselmann's test on a fold's training years, in place of the inner cross-validation."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.error_variance import student_t
from seasonal.models.features.designs import DesignSettings, designs_to_try
from seasonal.models.features.lagged_eofs import reduces
from seasonal.models.fold import Fold
from seasonal.models.method import CountedSettings, Diagnostic, Fit, Method, choices, fit_note, shortfall
from seasonal.models.registry import get_method
from seasonal.models.selection.hasselmann import NestedTest

_NONE_PASSES = fit_note(
    Text("No number of predictors passes Hasselmann's test, so none is used and the forecast is climatology."),
    code="none_significant",
)


def _sequence(settings: CountedSettings, fold: Fold) -> list[tuple[int | None, Array]]:
    """The nested `(year, term)` designs, each with its `x_modes`; None for the first few series alone."""
    predictors, room = fold.predictors, max(fold.inner.fewest - 2, 1)
    reduced = isinstance(settings, DesignSettings) and reduces(settings.reduction, fold)
    if not isinstance(settings, DesignSettings) or (settings.joint_modes and not reduced):
        scores = predictors.components(choices(settings.x_modes, room)[-1], settings.scale).train
        return [(count, scores[:, :count]) for count in choices(settings.x_modes, scores.shape[1])]
    series = predictors.series().train[:, : 0 if reduced else room]
    tried = designs_to_try(settings, fold)
    with_modes = [
        (one["x_modes"], design.train) for one, design in zip(tried.options, tried.designs, strict=True) if one
    ]
    return [*((None, series[:, : count + 1]) for count in range(series.shape[1])), *with_modes]


def _test(designs: list[Array], fold: Fold) -> NestedTest:
    y = eofs.standardise(fold.y, len(fold.y))
    gram = (y * fold.point_weights) @ y.T / (len(y) - 1)
    fitted = np.array([(x @ np.linalg.pinv(x, rcond=1e-9) * gram).sum() for x in designs])
    # A constant predictor fits nothing, and one that fits every year leaves nothing to test.
    terms = np.clip([np.linalg.matrix_rank(x, rtol=1e-9) for x in designs], 1, len(y) - 2)
    return NestedTest.of(terms, fitted, gram)


def _without_predictors(method: Method, settings: CountedSettings, fold: Fold) -> Fit:
    if method.classifier:
        return Fit(np.repeat(fold.reference[None], len(fold.new_years), axis=0))
    if method.raw:
        return get_method("climatology").forecast(settings, fold)
    means, inner = fold.splits.mean @ fold.y, len(fold.inner)
    return Fit(student_t(means[inner:], means[:inner], fold, 0))


def forecast_by_test(method: Method, settings: CountedSettings, fold: Fold) -> Fit:
    """The method's forecast from the predictors that the test keeps. It searches its other settings as usual."""
    counts, designs = zip(*_sequence(settings, fold), strict=True)
    test = _test(list(designs), fold)
    if (index := test.choice()) is None:
        fit, kept = replace(_without_predictors(method, settings, fold), notes=(_NONE_PASSES,)), 0
    elif counts[index] is None:
        kept = designs[index].shape[1]
        fit = method.forecast(settings, replace(fold, first_series=kept))
    else:
        kept = designs[index].shape[1]
        fit = method.forecast(settings.model_copy(update={"x_modes": counts[index]}), fold)
    explained = dict(fit.explained)
    if fold.explain:
        coords = {"number_of_predictors": [x.shape[1] for x in designs], "test": ("rho squared", "95% limit of chance")}
        values = np.column_stack([test.rho_squared, test.critical])
        explained["nested_test"] = Diagnostic(
            values, tuple(coords), "Hasselmann's test of the first predictors", coords
        )
    cut = () if counts[-1] is None else shortfall("x_modes", settings.x_modes, range(counts[-1] + 1))
    return replace(fit, chosen={**fit.chosen, "predictors_kept": kept}, explained=explained, notes=fit.notes + cut)
