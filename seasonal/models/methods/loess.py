"""Local polynomial regression (Wilks 7.7.1)."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.error_variance import student_t
from seasonal.models.features.designs import DesignSettings, designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method
from seasonal.models.predictors import Design
from seasonal.models.selection.inner_cv import DampedSettings, select_by_refit
from seasonal.models.splits import Splits
from seasonal.settings import setting

_SPANS = (1.0, 0.75, 0.5)


class LoessSettings(DesignSettings, DampedSettings):
    span: float | None = setting(
        None, "The share of the years, nearest first, in each local fit. Default: searched from 0.5 to 1.", gt=0, le=1
    )
    degree: int = setting(1, "1 for local straight lines, 2 for local parabolas, 0 for local means.", ge=0, le=2)


def _year_weights(design: Design, splits: Splits, span: float, degree: int) -> Array:
    """`(split, year)`: the weights that give the local polynomial's value at each target."""
    offsets = design.train - design.rows[splits.target, None]
    local = np.concatenate([np.ones((*splits.train.shape, 1)), *(offsets ** (d + 1) for d in range(degree))], axis=2)
    distance = np.where(splits.train, np.linalg.norm(offsets, axis=2), np.inf)
    seen = splits.train.sum(1)
    # A fit with hardly more years than coefficients would swing wildly.
    near = np.minimum(np.maximum((span * seen + 1e-9).astype(int), 2 * local.shape[2] + 1), seen)
    reach = np.sort(distance, axis=1)[np.arange(len(splits)), near - 1, None] * (1 + 1e-9) + 1e-9
    root = np.maximum(1 - (distance / reach) ** 3, 0) ** 1.5
    # The constant is taken out first, so that it is still fitted where the nearest years cannot give a slope.
    mean = root**2 / (root**2).sum(1, keepdims=True)
    middle = mean[:, None, :] @ local
    slopes = np.linalg.pinv(root[:, :, None] * (local - middle).round(12), rcond=1e-6) * root[:, None, :]
    return mean - (middle @ slopes)[:, 0]


def forecast(settings: LoessSettings, fold: Fold) -> Fit:
    search = designs_to_try(settings, fold)
    spans = _SPANS if settings.span is None else (settings.span,)
    candidates = [(number, span) for number in range(len(search.designs)) for span in spans]
    weights = np.array([_year_weights(search.designs[n], fold.splits, span, settings.degree) for n, span in candidates])
    labels = [{**search.options[number], "span": span} for number, span in candidates]
    choice, centre, hindcasts = select_by_refit(
        labels, lambda points: weights @ fold.y[:, points], fold, damp=settings.damp
    )
    # The spread grows for a year whose fit leans on fewer years than a hindcast's did.
    anomalies = (weights[choice.index] - fold.splits.mean) * choice.chosen.get("damping", 1)
    leverage, inner, years = (anomalies**2).sum(1), len(fold.inner), len(fold.y)
    terms = min(float(leverage[:inner].mean()) * years, years / 3)
    distribution = student_t(centre, hindcasts, fold, terms, 1 / years + leverage[inner:])
    explained = choice.explained | search.explain(candidates[choice.index][0], fold)
    return Fit(distribution, choice.chosen, explained, search.notes)


METHOD = Method(
    "Local regression: a line through the years whose predictors were most like this year's.",
    "Other regressions",
    LoessSettings,
    forecast,
)
