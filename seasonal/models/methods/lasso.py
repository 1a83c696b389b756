"""The lasso: least squares with a penalty that sets weak slopes to zero (Wilks 7.5.2)."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.screening import Scaled, explain_screening, predict, spread
from seasonal.models.features.candidates import PoolSettings, candidate_pool
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.selection.inner_cv import at_each, inner_blocks, select_by_refit
from seasonal.models.solvers.fista import minimise
from seasonal.settings import setting

_PENALTIES = (1.0, 0.55, 0.4, 0.3, 0.2, 0.12, 0.06, 0.02)
_PROFILE = tuple(float(f"{10 ** (-power / 10):.3g}") for power in range(21))


class LassoSettings(PoolSettings):
    penalty: float | None = setting(
        None,
        "The correlation with the errors that a predictor needs in order to enter. Default: searched from 0.02 to 1.",
        gt=0,
        le=1,
    )


def _slopes(x: Scaled, y: Array, penalties: tuple[float, ...], fold: Fold) -> Array:
    """`(penalty, term, point)` slopes for `(year, point)` values of unit length."""
    cross = x.values.T @ y
    every = np.repeat(penalties, y.shape[1])
    target = np.tile(cross, len(penalties))
    # Where no correlation reaches the penalty, every slope is zero.
    live, slopes = np.abs(target).max(0) > every + 1e-12, np.zeros(target.shape)
    slopes[:, live] = minimise(x.values, target[:, live], every[live], progress=fold.progress)
    return slopes.reshape(len(cross), len(penalties), -1).transpose(1, 0, 2)


def _field_slopes(x: Scaled, y: Scaled, penalties: tuple[float, ...], fold: Fold) -> Array:
    size = 8 * len(penalties) * len(x.mean)
    return fold.in_parts(lambda part: _slopes(x, y.values[:, part], penalties, fold), size)


def forecast(settings: LassoSettings, fold: Fold) -> Fit:
    (design, notes), every = candidate_pool(settings, fold), inner_blocks(fold)
    penalties = _PENALTIES if settings.penalty is None else (settings.penalty,)
    parts, used = [], []
    for one in every:
        x, y = Scaled.of(design.train[one.train]), Scaled.of(fold.y[one.train])
        slopes = _field_slopes(x, y, penalties, fold)
        parts.append(predict(slopes, x, y, design, one))
        used.append((slopes != 0) @ fold.point_weights)
    choice, centre, hindcasts = select_by_refit([{"penalty": penalty} for penalty in penalties], at_each(parts), fold)
    slopes, frequency = slopes[choice.index], np.mean(used[:-1], axis=0)[choice.index]
    explained = choice.explained | explain_screening(design, slopes, frequency, settings.x_modes, fold)
    if fold.explain:
        profile = _slopes(x, Scaled.of(y.values @ fold.point_weights[:, None]).values, _PROFILE, fold)[:, :, 0]
        coords = {"penalty": _PROFILE, "term": design.names}
        explained["coefficient_path"] = Diagnostic(
            profile, ("penalty", "term"), "Lasso profile for the area mean", coords
        )
    return Fit(spread(centre, hindcasts, slopes, fold), choice.chosen, explained, notes)


METHOD = Method(
    "The lasso: a regression that shrinks its slopes and drops the weak predictors.",
    "Other regressions",
    LassoSettings,
    forecast,
    cost=0.1,
    screens=True,
)
