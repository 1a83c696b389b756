"""What a fold learns before a method runs. This is the only place where rows are cut out, so it is where leaks stop."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.models.eofs import varies
from seasonal.models.features.field_screening import screened
from seasonal.models.fold import Fold, Rules
from seasonal.models.method import Method, ModelSettings
from seasonal.models.predictors import YEAR, PredictorBlock, Predictors
from seasonal.models.registry import get_method
from seasonal.models.splits import Splits
from seasonal.models.transforms import Transform, fit_transform
from seasonal.monthly_values import Months
from seasonal.statistics import categorise
from seasonal.validation.climatology import Climatology, climatology_rows, learn_climatology
from seasonal.validation.folds import FEWEST_TO_LEARN_FROM, FoldRows, inner_folds
from seasonal.validation.gaps import fill_gaps
from seasonal.validation.training_data import TrainingData


@dataclass(frozen=True)
class PreparedFold:
    """The `fold` that a method sees, and what is needed to take its forecast back to the predictand's units.

    `varying`, `(point,)`, marks the points that are in the fold; the others are constant in its training years.
    `trend` is the `(training and new year, varying point)` line that was taken off the transformed values.
    `filled` has every point's training values without gaps. `normal` marks the training years that are in the normal
    period, and is None if the two are the same.
    """

    fold: Fold
    climatology: Climatology
    varying: Array
    transform: Transform | None
    trend: Array | None
    filled: Array
    normal: Array | None

    @property
    def points(self) -> Array | slice:
        return _index(self.varying)


def _index(varying: Array) -> Array | slice:
    """A slice copies nothing."""
    return slice(None) if varying.all() else varying


def predictand_values(data: TrainingData, train: Array) -> Array:
    """All the `(training year, point)` values, as a fold that learns from the rows `train` defines them."""
    return data.y if data.predictand_for_fold is None else data.predictand_for_fold(train)[: len(data.y)]


def prepare_fold(data: TrainingData, model: ModelSettings, rows: FoldRows, inner: Splits | None = None) -> PreparedFold:
    """Learn the climatology from `rows.train`; then fill, transform and detrend those years, in that order."""
    method, treatment, years = get_method(model.method), data.treatment, data.years[rows.train]
    observed = predictand_values(data, rows.train)[rows.train]
    climatology, normal = _climatology(data, rows, observed)
    filled = fill_gaps(observed, len(years), treatment.fill)
    if data.zero_bound and filled is not observed:
        filled = np.maximum(filled, 0)
    pools = "members" in method.needs
    varying = np.ones(filled.shape[1], bool) if pools else varies(filled)
    points, as_it_is = _index(varying), method.classifier or method.raw or pools

    y, transform, trend = filled[:, points], None, None
    if treatment.transform != "none" and not as_it_is and varying.any():
        transform = fit_transform(treatment.transform, y)
        y = transform.scores(y)
    if treatment.detrend and not as_it_is:
        trend = _trend(y, data.years[np.concatenate([rows.train, rows.new])])
        y = y - trend[: len(years)]

    splits = inner_folds(years, data.validation) if inner is None else inner
    predictors = fold_predictors(data, model, rows, splits, points, with_year=treatment.detrend and as_it_is)
    least = {block.name: one.screen for block, one in zip(data.blocks, data.treatments, strict=True) if one.screen}
    if least and varying.any() and "collocation" not in method.needs:
        own, area = inner_folds(years, data.validation), data.area[points]
        blocks = (screened(b, y, area, years, own, least[b.name]) if b.name in least else b for b in predictors.blocks)
        predictors = replace(predictors, blocks=tuple(blocks), memo={})
    gaps = np.zeros(1, bool) if filled is observed else np.isnan(observed[:, points])
    fold = Fold(
        years=years,
        new_years=data.years[rows.new],
        y=y,
        known=~gaps if gaps.any() else None,
        zero_bound=data.zero_bound and transform is None and trend is None,
        area=data.area[points],
        category=categorise(filled[:, points], *climatology.threshold[:, points]),
        reference=climatology.probability[:, points],
        predictors=predictors,
        inner=splits,
        rules=Rules(**{name: getattr(data.validation, name) for name in Rules.__dataclass_fields__}),
        history=_history(data, method, rows, points),
        months=_months(data, predictors, rows) if "months" in method.needs else {},
        neighbourhoods=None if data.neighbourhoods is None else data.neighbourhoods[:, points],
        seed=data.seed,
    )
    return PreparedFold(fold, climatology, varying, transform, trend, filled, normal)


def visible_normal_rows(data: TrainingData, rows: FoldRows) -> Array:
    """Which of the normal years outside the training years a fold may see: none that its validation would withhold."""
    years, new = data.normal_years, data.years[rows.new]
    if len(rows.train) == len(data.y):
        return years != new[-1]
    if data.validation.scheme == "retroactive":
        return years < new.min()
    return (np.abs(years[:, None] - new) > data.validation.window // 2).all(1)


def _climatology(data: TrainingData, rows: FoldRows, observed: Array) -> tuple[Climatology, Array | None]:
    """The fold's climatology, and `PreparedFold.normal`."""
    years, seen = data.years[rows.train], visible_normal_rows(data, rows)
    if seen.any() and data.normal_values is not None:
        restated = data.predictand_for_fold
        others = data.normal_values if restated is None else restated(rows.train)[len(data.y) :]
        observed, years = np.concatenate([observed, others[seen]]), np.concatenate([years, data.normal_years[seen]])
    inside = climatology_rows(years, data.categories)
    normal = np.ones(len(years), bool) if inside is None else inside
    climatology = learn_climatology(observed, years, data.categories, zero_bound=data.zero_bound)
    return climatology, None if normal.all() and not seen.any() else normal[: len(rows.train)]


def present_blocks(data: TrainingData, model: ModelSettings, rows: FoldRows) -> list[int]:
    """The numbers of the model's predictors, less optional ones that lack the last new year or have too few others."""
    numbers = []
    for number, (block, treatment) in enumerate(zip(data.blocks, data.treatments, strict=True)):
        if model.predictors and block.group not in model.predictors:
            continue
        has = np.asarray(np.isfinite(block.values).any(1)) if treatment.optional else None
        if has is None or (has[rows.new[-1]] and has[rows.train].sum() >= FEWEST_TO_LEARN_FROM):
            numbers.append(number)
    return numbers


def _trend(values: Array, years: Array) -> Array:
    """The straight line through `values`, the first of `years`, at all of `years`; zero in mid-training."""
    time = years - years[: len(values)].mean()
    return time[:, None] * (time[: len(values)] @ values / (time[: len(values)] ** 2).sum())


def fold_predictors(
    data: TrainingData,
    model: ModelSettings,
    rows: FoldRows,
    inner: Splits,
    points: Array | slice = slice(None),
    *,
    with_year: bool = False,
) -> Predictors:
    """The model's predictors in the fold's rows, filled and detrended by its training years."""
    seen, count = np.concatenate([rows.train, rows.new]), len(rows.train)
    blocks = []
    for number in present_blocks(data, model, rows):
        block, treatment = data.blocks[number], data.treatments[number]
        values = fill_gaps(block.values[seen], count, treatment.fill)
        if treatment.detrend:
            values = values - _trend(values[:count], data.years[seen])
        links = {how: (index[points], weight[points]) for how, (index, weight) in block.links.items()}
        blocks.append(replace(block, values=values, links=links))
    if with_year:
        blocks.append(PredictorBlock(YEAR, YEAR, data.years[seen, None] * 1.0, np.ones(1), False, ("year",)))
    # The decompositions of a long record take much memory, so only a permutation test keeps them.
    keep = data.validation.permutations > 0
    memo = data.memo.setdefault((rows.train.tobytes(), rows.new.tobytes()), {}) if keep else {}
    return Predictors(tuple(blocks), inner.with_new_years(len(rows.new)), data.validation.balance_fields, memo)


def _history(data: TrainingData, method: Method, rows: FoldRows, points: Array | slice) -> Array | None:
    if data.history is None or "history" not in method.needs:
        return None
    history = data.history[np.concatenate([rows.train, rows.new])][:, :, points]
    return fill_gaps(history.reshape(len(history), -1), len(rows.train), "mean").reshape(history.shape)


def _months(data: TrainingData, predictors: Predictors, rows: FoldRows) -> dict[str, Months]:
    detrend = {block.group: one.detrend for block, one in zip(data.blocks, data.treatments, strict=True)}
    return {
        group: months.cut(rows.train, data.years[rows.train], detrend=detrend[group])
        for group, months in data.months.items()
        if group in predictors.groups
    }
