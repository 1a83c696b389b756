"""Damped persistence: the latest standardised anomaly carries on into the season."""

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.eofs import standardise
from seasonal.models.error_variance import student_t
from seasonal.models.families.composites import split_years
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, choices, fit_note
from seasonal.models.selection.shrinkage import ShrunkSettings, select_by_values
from seasonal.settings import setting

_NO_HISTORY = fit_note(
    Text(
        "The predictand's file has no months from just before the forecast is issued, so the same season of the "
        "nearest "
        "earlier training year persists instead. A hindcast cannot use a withheld year for this."
    ),
    code="no_earlier_months",
)


class PersistenceSettings(ShrunkSettings):
    months: Range = setting((1, 3), "The number of latest months whose anomaly persists, or a range to search.")


def _earlier_season(fold: Fold) -> tuple[Array, Array]:
    """Each split's `(split, point)` anomaly in an earlier training year, and the `(split, 1)` times it is damped.

    The inner folds look as far back as the new year must, so that the damping is learnt for that gap.
    """
    inner, age = len(fold.inner), split_years(fold)[:, None] - fold.years
    ahead = age[inner:][age[inner:] > 0]
    gap = ahead.min() if ahead.size else 1
    # A training year next to an inner fold's target may serve: it is the predictor, and nothing is learnt from it.
    age = np.where(age >= gap, age, np.inf)
    found = np.isfinite(age.min(1, keepdims=True))
    anomaly = (fold.y[age.argmin(1)] - fold.splits.mean @ fold.y) * found
    return anomaly, np.where(found, age.min(1, keepdims=True) / gap, 1)


def forecast(settings: PersistenceSettings, fold: Fold) -> Fit:
    inner, years, splits = len(fold.inner), len(fold.y), fold.splits
    notes: tuple[Finding, ...] = ()
    options: list[dict[str, int]]
    if fold.history is None:
        anomaly, steps = _earlier_season(fold)
        options, anomalies, notes = [{}], [anomaly], (_NO_HISTORY,)
    else:
        counts = choices(settings.months, fold.history.shape[1])
        options, steps, anomalies = [{"months": count} for count in counts], np.ones((len(splits), 1)), []
        for count in counts:
            latest = standardise(fold.history[:, :count].mean(1), years) * fold.y.std(0, ddof=1)
            anomalies.append(latest[splits.target] - splits.mean @ latest[:years])
        if counts[-1] < np.max(settings.months):
            cause = Text(
                "The predictand's file has only {count} of the months before the forecast is issued.", count=counts[-1]
            )
            notes = (fit_note(cause, code="few_earlier_months"),)
    mean = splits.mean @ fold.y

    def predictions(index: int, shrinkage: float, points: Array | slice) -> Array:
        return mean[:, points] + (1 - shrinkage) ** steps * anomalies[index][:, points]

    choice = select_by_values(
        options,
        settings.shrinkages,
        lambda index, points: [predictions(index, one, points)[:inner] for one in settings.shrinkages],
        fold,
    )
    predicted = predictions(choice.index, choice.shrinkage, slice(None))
    return Fit(student_t(predicted[inner:].copy(), predicted[:inner], fold, 1), choice.chosen, choice.explained, notes)


METHOD = Method(
    "Persistence: the predictand's latest anomaly carries on, damped as far as the past years advise.",
    "Baselines",
    PersistenceSettings,
    forecast,
    needs=frozenset({"history"}),
    cost=0.01,
    ignores_predictors=True,
)
