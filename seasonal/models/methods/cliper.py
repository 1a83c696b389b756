"""Climatology and persistence: an autoregression on the predictand's own past (Mason and Baddour 7.4.2)."""

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.error_variance import student_t
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, Range, choices, fit_note, shortfall
from seasonal.models.selection.inner_cv import DampedSettings, at_each, inner_blocks, select_by_refit
from seasonal.settings import setting

_NO_MONTHS = fit_note(
    Text(
        "The predictand's file does not have the months before the forecast is issued, so the season is forecast from "
        "its own value in the latest earlier training year."
    ),
    code="no_earlier_months",
)


class CliperSettings(DampedSettings):
    months: Range = setting((1, 3), "The number of the predictand's latest months to use, or a range to search.")


def _from_months(settings: CliperSettings, history: Array, fold: Fold) -> Fit:
    counts = choices(settings.months, min(history.shape[1], fold.inner.fewest // 3))
    x = eofs.standardise(history[:, : counts[-1]].reshape(len(history), -1), len(fold.y))
    x = x.reshape(len(history), counts[-1], -1).transpose(2, 0, 1)
    parts = []
    for one in inner_blocks(fold):
        fold.progress.check()
        seen, y = np.flatnonzero(one.train), fold.y[one.train]
        anomalies = x - x[:, seen].mean(1, keepdims=True)
        # The ridge steadies a month of the dry season that has had rain only once or twice.
        among = anomalies[:, seen].mT @ anomalies[:, seen] + 0.5 * np.eye(counts[-1])
        cross = anomalies[:, seen].mT @ y.T[:, :, None]
        slopes = [np.linalg.solve(among[:, :count, :count], cross[:, :count]) for count in counts]
        # Nor may such a month's next downpour carry the forecast far outside anything that was seen.
        new = np.clip(anomalies[:, one.targets], -4, 4)
        parts.append(y.mean(0) + np.array([(new[:, :, : slope.shape[1]] @ slope)[:, :, 0].T for slope in slopes]))
    choice, centre, hindcasts = select_by_refit(
        [{"months": count} for count in counts], at_each(parts), fold, damp=settings.damp
    )
    explained, count = dict(choice.explained), counts[choice.index]
    if fold.explain:
        values = slopes[choice.index][:, :, 0].T * choice.chosen.get("damping", 1)
        title, coords = "Change per standard deviation of an earlier month", {"months_back": np.arange(1, count + 1)}
        explained["autoregression"] = Diagnostic(values, ("months_back", "point"), title, coords)
    distribution = student_t(centre, hindcasts, fold, count)
    return Fit(distribution, choice.chosen, explained, shortfall("months", settings.months, counts))


def _from_years(fold: Fold) -> Fit:
    """A first-order autoregression with one coefficient for all points: the latest anomaly fades year by year."""
    splits, y = fold.splits, eofs.standardise(fold.y, len(fold.y))
    gram, follows = (y * fold.point_weights) @ y.T, np.flatnonzero(np.diff(fold.years) == 1)
    weights, targets = splits.mean, np.concatenate([fold.years, fold.new_years])[splits.target]
    for split, (train, target) in enumerate(zip(splits.train, targets, strict=True)):
        centring = np.eye(len(y)) - weights[split]
        centred, pairs = centring @ gram @ centring.T, follows[train[follows] & train[follows + 1]]
        memory = float(centred[pairs, pairs + 1].sum() / max(np.diag(centred)[train].sum(), 1e-12))
        if (earlier := np.flatnonzero(train & (fold.years < target))).size:
            weights[split] += memory ** int(target - fold.years[earlier[-1]]) * centring[earlier[-1]]
    predicted, inner = weights @ fold.y, len(fold.inner)
    distribution = student_t(predicted[inner:].copy(), predicted[:inner], fold, 1)
    return Fit(distribution, {"year_to_year_correlation": round(memory, 2)}, notes=(_NO_MONTHS,))


def forecast(settings: CliperSettings, fold: Fold) -> Fit:
    return _from_years(fold) if fold.history is None else _from_months(settings, fold.history, fold)


METHOD = Method(
    "Climatology and persistence: each point on its own latest months. It ignores the predictors.",
    "Time series",
    CliperSettings,
    forecast,
    needs=frozenset({"history"}),
    ignores_predictors=True,
)
