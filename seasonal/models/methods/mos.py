"""Model output statistics: a dynamical model's value at each point, corrected by that point's record."""

from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import ProjectError, suggestion
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.eofs import NEGLIGIBLE, standardise, varies
from seasonal.models.error_variance import student_t
from seasonal.models.families.classifiers import observed
from seasonal.models.families.composites import split_years
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, fit_note
from seasonal.models.predictors import PredictorBlock
from seasonal.models.selection.shrinkage import ShrunkSettings, select_by_values
from seasonal.models.splits import Splits
from seasonal.settings import setting

# How much the Kalman filter's coefficients may wander in a year: variances, as shares of the error variance.
_DRIFTS = (0.0, 0.001, 0.004, 0.016, 0.064)
# Within these ratios of observed to modelled, a difference is a bias; beyond them, it is another unit. An ensemble's
# mean varies much less than the weather does.
_PLAUSIBLE_MEANS = (0.4, 2.5)
_PLAUSIBLE_SPREADS = (1 / 3, 8.0)
# The largest bias, in observed standard deviations.
_PLAUSIBLE_OFFSET = 20.0


class MosSettings(ShrunkSettings):
    correction: Literal["regression", "mean", "mean_variance", "kalman", "perfect_prog"] = setting(
        "regression", "Regress on the model; match its mean, or mean and variance; adapt yearly; or use perfect prog."
    )
    interpolation: Literal["bilinear", "nearest"] = setting("bilinear", "How the model is carried to each point.")
    observed: str = setting(
        "", "For perfect prog: the predictor that holds the observations of the model's variable.", advanced=True
    )
    drift: float | None = setting(
        None, "For the Kalman filter: how fast the correction may change. Default: searched.", advanced=True, ge=0, le=1
    )


def _collocated(block: PredictorBlock, settings: MosSettings) -> Array:
    index, weight = block.links[settings.interpolation]
    return sum((block.values[:, one] * share for one, share in zip(index.T, weight.T, strict=True)), np.zeros(1))


def _blocks(settings: MosSettings, fold: Fold) -> tuple[PredictorBlock, PredictorBlock | None, list[Finding]]:
    """The model, the observed field for perfect prog, and a note of any predictor that is not used."""
    blocks, analysis = [block for block in fold.predictors.blocks if block.links], None
    if settings.correction == "perfect_prog":
        groups = list(dict.fromkeys(block.group for block in blocks))
        if len(groups) < 2:
            raise ProjectError(
                Text("perfect prog needs two predictors: a model's forecasts, and the same variable observed."),
                code="perfect_prog_needs_two",
            )
        if settings.observed not in groups:
            raise ProjectError(
                Text("for perfect prog, `observed` must name the predictor that holds the observations."),
                code="unknown_predictor",
                remedy=suggestion(settings.observed, groups),
            )
        analysis = next(block for block in blocks if block.group == settings.observed)
        blocks = [block for block in blocks if block.group != settings.observed]
    note = fit_note(
        Text("Only {name} is corrected.", name=blocks[0].name),
        code="predictor_unused",
        remedy=Text("To pool several models, give each its own 'mos' in a 'combination'."),
    )
    return blocks[0], analysis, [note] if len(blocks) > 1 else []


def _in_units_of(truth: Array, x: Array, name: str) -> tuple[Array, list[Finding]]:
    """The model's `(row, point)` values; rescaled, with a note, if they are plainly not in the units of `truth`."""
    model = x[: len(truth)]
    if not (alive := varies(model) & varies(truth)).any():
        return x, []
    model, truth = model[:, alive], truth[:, alive]
    # Rainfall starts from a true zero, so its means tell the unit; a temperature varies too little beside its mean.
    if all(side.min() >= 0 and np.median(side.std(0) / side.mean(0)) > 0.1 for side in (model, truth)):
        factor, (low, high) = float(truth.mean() / model.mean()), _PLAUSIBLE_MEANS
    else:
        factor, (low, high) = float(np.median(truth.std(0) / model.std(0))), _PLAUSIBLE_SPREADS
    if not low <= factor <= high:
        note = fit_note(
            Text(
                "{name} seems to be in other units, so it was multiplied by {factor:.3g} and moved to the observed "
                "mean.",
                name=name,
                factor=factor,
            ),
            code="model_rescaled",
        )
        return (x - model.mean()) * factor + truth.mean(), [note]
    if abs(truth.mean() - model.mean()) > _PLAUSIBLE_OFFSET * np.median(truth.std(0)):
        note = fit_note(
            Text(
                "{name} seems to count from another zero, as kelvin do, so it was moved to the observed mean.",
                name=name,
            ),
            code="model_rescaled",
        )
        return x - model.mean() + truth.mean(), [note]
    return x, []


def _correct(correction: str, x: Array, learnt_on: Array, y: Array, splits: Splits) -> tuple[Array, Array]:
    """Each split's `(split, point)` forecast anomaly and slope. `learnt_on` is the model too, but for perfect prog."""
    mean, centre, y = splits.mean, learnt_on.mean(0), y - y.mean(0)
    train = (learnt_on - centre) * varies(learnt_on)
    variance = mean @ train**2 - (mean @ train) ** 2
    variance = np.where(variance > NEGLIGIBLE * (train**2).mean(0), variance, np.inf)
    if correction == "mean":
        slope = np.ones(variance.shape)
    elif correction == "mean_variance":
        slope = np.sqrt(np.maximum(mean @ y**2 - (mean @ y) ** 2, 0) / variance)
    else:
        slope = (mean @ (train * y) - (mean @ train) * (mean @ y)) / variance
    return slope * (x[splits.target] - mean @ learnt_on), slope


def _filter(drift: float, x: Array, fold: Fold) -> tuple[Array, Array]:
    """As `_correct`, with an intercept and slope that take a random walk, filtered through a split's earlier years.

    Both start at zero, which is climatology. The filter works on standardised values, with an error variance of one.
    """
    years, known = len(fold.y), observed(fold)
    y, scores = standardise(fold.y, years), standardise(x, years)
    rows = np.stack([np.ones(x.shape), scores], axis=1)
    states = np.zeros((years + 1, *rows.shape[1:]))
    # The mean is known from all the years; the slope is a correlation, and seldom above a half.
    covariance = np.diag([1 / years, 0.25])[:, :, None]
    for year, elapsed in enumerate(np.diff(fold.years, prepend=fold.years[0])):
        covariance = covariance + drift * elapsed * np.eye(2)[:, :, None]
        shared = (covariance * rows[year]).sum(1)
        gain = known[year] * shared / (1 + (shared * rows[year]).sum(0))
        states[year + 1] = states[year] + gain * (y[year] - (states[year] * rows[year]).sum(0))
        covariance = covariance - gain[:, None] * shared
    earlier = fold.splits.train & (fold.years < split_years(fold)[:, None])
    state = states[(earlier * np.arange(1, years + 1)).max(1)] * fold.y.std(0, ddof=1)
    x_spread = np.where(varies(x[:years]), x[:years].std(0, ddof=1), np.inf)
    return (state * rows[fold.splits.target]).sum(1), state[:, 1] / x_spread


def forecast(settings: MosSettings, fold: Fold) -> Fit:
    block, analysis, notes = _blocks(settings, fold)
    x, years, inner = _collocated(block, settings), len(fold.y), len(fold.inner)
    truth = fold.y if analysis is None else _collocated(analysis, settings)[:years]
    if settings.correction in ("mean", "perfect_prog"):
        x, remarks = _in_units_of(truth, x, block.name)
        notes += remarks
    learnt_on, mean = x[:years] if analysis is None else truth, fold.splits.mean @ fold.y
    options: list[dict[str, float]] = [{}]
    if settings.correction == "kalman":
        options = [{"drift": drift} for drift in (_DRIFTS if settings.drift is None else (settings.drift,))]
    # The other corrections are defined by taking the model's anomaly whole.
    is_searched = settings.correction in ("regression", "kalman")
    shrinkages = settings.shrinkages if is_searched else (settings.shrinkage or 0.0,)

    def signal(index: int, points: Array | slice) -> tuple[Array, Array]:
        if settings.correction == "kalman":
            return _filter(options[index]["drift"], x[:, points], fold.at_points(points))
        return _correct(settings.correction, x[:, points], learnt_on[:, points], fold.y[:, points], fold.splits)

    def hindcasts(index: int, points: Array) -> list[Array]:
        anomaly = signal(index, points)[0][:inner]
        return [mean[:inner, points] + (1 - shrinkage) * anomaly for shrinkage in shrinkages]

    choice = select_by_values(options, shrinkages, hindcasts, fold)
    anomaly, slope = signal(choice.index, slice(None))
    predicted, kept = mean + (1 - choice.shrinkage) * anomaly, 1 - choice.shrinkage
    leverage = 1 / years + (kept * standardise(x, years)[years:]) ** 2 / (years - 1)
    distribution = student_t(predicted[inner:].copy(), predicted[:inner], fold, 1, leverage)
    explained = choice.explained
    if fold.explain:
        explained["model_slope"] = Diagnostic(kept * slope[-1], ("point",), f"Change per unit of {block.name}")
        explained["model_value"] = Diagnostic(x[:years], ("year", "point"), f"{block.name} at each point")
    return Fit(distribution, choice.chosen, explained, tuple(notes))


METHOD = Method(
    "Model output statistics: a dynamical model's forecast for each point, corrected by that point's record.",
    "Dynamical models and ensembles",
    MosSettings,
    forecast,
    needs=frozenset({"collocation"}),
    cost=0.01,
)
