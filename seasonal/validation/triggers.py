"""A trigger's chance, limit and level in each year, all three learnt without that year.

The model is fitted to the area's own series. The level that a year is held to cannot come from the other years'
hindcasts, since their models learnt from that year. So each fold makes hindcasts of its own training years.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import PredictorBlock
from seasonal.prepare.zones.indices import RegionalIndex, zone_means
from seasonal.progress import SILENT, Progress
from seasonal.project.schema import Categories
from seasonal.project.triggers import Trigger
from seasonal.threads import worker_threads
from seasonal.validation.climatology import learn_climatology
from seasonal.validation.fitting import forecast_fold
from seasonal.validation.fold_data import visible_normal_rows
from seasonal.validation.folds import FEWEST_TO_LEARN_FROM, FoldRows, final_rows, outer_folds
from seasonal.validation.hindcast import by_presence
from seasonal.validation.training_data import TrainingData
from seasonal.validation.under_way import whole_values

# A fold's own hindcasts withhold a run of years at a time. With this many, they are nearly as sharp as its forecast.
_RUNS = 7
# Chances that are closer than this are equal, so that rounding never releases money.
_TIE = 1e-4


@dataclass(frozen=True)
class EventChances:
    """Arrays have a row for each training year, and a last one for the year to forecast. NaN is no forecast.

    `observed` is the area's value, and `usual` the chance of the event with no forecast. `inner` is `(row, training
    year)`: the chances that a row's fold gave to its own training years. In a season that is under way, `so_far`
    has the chances that its observed months and climatology give without a forecast.
    """

    observed: Array
    limit: Array
    usual: Array
    chance: Array
    inner: Array
    so_far: "EventChances | None" = None

    def levels(self, rule: Trigger) -> Array:
        """For each row, the chance that its fold's hindcasts pass as often as the user can act."""
        levels = np.full(len(self.chance), np.nan)
        for row in np.flatnonzero(np.isfinite(self.inner).any(1)):
            share = 1 / rule.act_one_year_in if rule.act_one_year_in else self.usual[row]
            levels[row] = np.nanquantile(self.inner[row], 1 - share, method="hazen")
        # An event that is already certain triggers, however often that has happened.
        return np.minimum(levels, 1 - 10 * _TIE)


def passes(chance: Array, level: Array) -> Array:
    """A chance that only equals the level does not trigger: a model that never changes its odds never acts."""
    return chance > level + _TIE


def happened(rule: Trigger, years: Array, observed: Array, limit: Array) -> Array:
    """Whether each year had the event."""
    return np.isin(years, rule.bad_years) if rule.bad_years else is_beyond(rule, observed, limit)


def is_beyond(rule: Trigger, observed: Array, limit: Array) -> Array:
    """A value on the limit counts as above it."""
    return observed < limit if rule.event == "below" else observed >= limit


def area_values(data: TrainingData) -> Array:
    """Each training year's value of `area_data`, which is of the whole season where one is under way."""
    return whole_values(data, np.arange(len(data.y)))[:, 0]


def events_on_record(data: TrainingData, rule: Trigger) -> Array:
    """`happened` in the years that have a value, with a limit from them all. It is for checks, and is never scored."""
    known = np.isfinite(area_values(data))
    values, years = area_values(data)[known, None], data.training_years[known]
    categories = _categories(data.categories, rule, values[:, 0], years)
    limits = learn_climatology(values, years, categories, zero_bound=data.zero_bound).threshold
    return happened(rule, years, values[:, 0], limits[_side(rule)])


def _side(rule: Trigger) -> int:
    """Which of the categories, and of their limits, is the event's."""
    return 0 if rule.event == "below" else -1


def area_data(data: TrainingData, weights: Array) -> TrainingData:
    """The data with the area's mean as the one predictand. `weights` is `(point,)`, and adds to one."""
    points, count = np.flatnonzero(weights), len(data.y)
    shares, restated = weights[None, points], data.predictand_for_fold
    beyond = [data.normal_values[:, points]] if data.normal_values is not None and len(data.normal_years) else []
    values = np.vstack([data.y[:, points], *beyond])

    def index(own: Array) -> RegionalIndex:
        return RegionalIndex(own, shares, standardised=False, zero_bound=data.zero_bound)

    def series(train: Array) -> Array:
        return index(values if restated is None else restated(train)[:, points])(train)

    # Where the points have gaps, each fold learns again what a missing one usually adds.
    is_fixed = restated is None and np.isfinite(values).all()
    whole = values @ shares.T if is_fixed else series(np.arange(count))
    return replace(
        data,
        y=whole[:count],
        area=np.ones(1),
        blocks=tuple(_linked(block, weights) for block in data.blocks),
        history=None if data.history is None else zone_means(data.history[..., points], shares),
        neighbourhoods=None,
        normal_values=whole[count:],
        predictand_for_fold=None if is_fixed else series,
        under_way=data.under_way and data.under_way.over(lambda so_far: index(so_far[:, points])),
        memo={},
        member_forecasts={},
    )


def _linked(block: PredictorBlock, weights: Array) -> PredictorBlock:
    """A dynamical model's value for the area is the mean of its values at the area's points."""
    links = {}
    for how, (index, weight) in block.links.items():
        summed = np.bincount(index.ravel(), (weight * weights[:, None]).ravel())
        links[how] = np.flatnonzero(summed)[None], summed[summed != 0][None]
    return replace(block, links=links)


def event_chances(
    data: TrainingData, model: ModelSettings, rule: Trigger, threads: int | None = None, progress: Progress = SILENT
) -> EventChances:
    """`data` are those of `area_data`. Only the rule's event matters here, and not how often it may act."""
    count, final = len(data.y), final_rows(data)
    folds = by_presence(data, outer_folds(data.training_years, data.validation))
    folds.append(FoldRows(final.train, final.new[-1:]))
    observed = np.append(area_values(data), np.nan)
    numbers = np.full((4, count + 1), np.nan)
    inner, message = np.full((2, count + 1, count), np.nan), Text("Testing {name}", name=rule.name)
    with worker_threads(threads) as pool:
        answers = pool.map(partial(_fold_chances, data, model, rule, progress), folds)
        for done, (rows, (forecast, hindcasts)) in enumerate(zip(folds, answers, strict=True), 1):
            at = rows.new if done < len(folds) else np.array([count])
            observed[at] = np.append(whole_values(data, rows.train), np.nan)[at]
            numbers[:, at], inner[:, at] = forecast, hindcasts[:, None]
            progress.step(done / len(folds), message)
    if len(data.years) == count:  # with no year to forecast, the rule still has a limit and a level
        numbers[2:, count] = np.nan
    limit, usual, chance, reference = numbers
    so_far = None if data.under_way is None else EventChances(observed, limit, usual, reference, inner[1])
    return EventChances(observed, limit, usual, chance, inner[0], so_far)


def _fold_chances(
    data: TrainingData, model: ModelSettings, rule: Trigger, progress: Progress, rows: FoldRows
) -> tuple[Array, Array]:
    """The new years' limit, usual chance, chance, and chance without a forecast, `(4, new year)`.

    With them come the last two in the fold's own hindcasts, `(2, training year)`.
    """
    hindcasts = np.full((2, len(data.y)), np.nan)
    values = whole_values(data, rows.train)[rows.train, 0]
    known = np.isfinite(values)
    if known.sum() < FEWEST_TO_LEARN_FROM:
        return np.full((4, len(rows.new)), np.nan), hindcasts
    categories = _categories(data.categories, rule, values[known], data.years[rows.train[known]])
    inside = replace(_without_withheld_normals(data, rows), categories=categories, member_forecasts={})
    side = _side(rule)

    def forecast(part: FoldRows) -> Array:
        made = forecast_fold(inside, model, part, progress=progress)
        chance = made.probability[:, side, 0] + (np.nan if made.absent else 0)
        climate = made.climatology
        reference = np.nan if made.joined is None else made.joined.reference_probability[:, side, 0] + 0 * chance
        return np.array(np.broadcast_arrays(climate.threshold[side], climate.probability[side], chance, reference))

    for part in by_presence(data, _runs(rows.train)):
        hindcasts[:, part.new] = forecast(part)[2:]
    return forecast(rows), hindcasts


def _runs(train: Array) -> list[FoldRows]:
    """A fold with few years withholds fewer at a time."""
    longest = max(len(train) - FEWEST_TO_LEARN_FROM, 1)
    runs = np.array_split(train, max(_RUNS, -(-len(train) // longest)))
    return [FoldRows(np.setdiff1d(train, run), run) for run in runs]


def _without_withheld_normals(data: TrainingData, rows: FoldRows) -> TrainingData:
    """The normal years beyond the training years include some that the fold withholds, and its hindcasts must too."""
    seen = visible_normal_rows(data, rows)
    if seen.all() or data.normal_values is None:
        return data
    kept, restated = np.append(np.ones(len(data.y), bool), seen), data.predictand_for_fold
    cut: Callable[[Array], Array] | None = restated and (lambda train: restated(train)[kept])
    return replace(
        data,
        normal_years=data.normal_years[seen],
        normal_values=data.normal_values[seen],
        predictand_for_fold=cut,
        under_way=data.under_way and data.under_way.in_rows(np.append(np.ones(len(data.years), bool), seen)),
    )


def _categories(usual: Categories, rule: Trigger, values: Array, years: Array) -> Categories:
    """Categories of which the event is an outer one, so that a classifier can forecast it. The others halve the rest.

    `values` are those of the fold's training `years`. A list of bad years gives the event its share of them.
    """
    is_below = rule.event == "below"
    if rule.amount is None:
        share = rule.event_share or max(float(np.isin(years, rule.bad_years).mean()), 0.5 / len(years))
        share = min(share, 1 - 0.5 / len(years))
        quantiles = (share, (1 + share) / 2) if is_below else ((1 - share) / 2, 1 - share)
        return usual.model_copy(update={"quantiles": quantiles, "thresholds": None})
    rest = values[values > rule.amount] if is_below else values[values < rule.amount]
    other = float(np.median(rest)) if len(rest) else rule.amount + (1 if is_below else -1)
    return usual.model_copy(update={"quantiles": None, "thresholds": tuple(sorted((rule.amount, other)))})
