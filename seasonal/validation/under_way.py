"""A season under way: a fold's forecast of the rest, joined to the months that are already observed.

The whole is `so_far + share * rest`, where `share` is 1 for a total. Its category limits are learnt from the fold's
training years. Its reference is the same sum with a climatological forecast of the rest, so that what was already known
earns no skill.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.models.distributions import Distribution, category_probabilities, quantiles
from seasonal.models.method import ModelSettings
from seasonal.models.quadrature import crps_and_variance, tabulated
from seasonal.models.registry import get_method
from seasonal.models.transforms import fit_gamma
from seasonal.statistics import shares_between
from seasonal.validation.climatology import Climatology, learn_climatology
from seasonal.validation.fitting import LEAST_PROBABILITY, FoldForecast, to_physical_units
from seasonal.validation.fold_data import predictand_values, prepare_fold, visible_normal_rows
from seasonal.validation.folds import FoldRows
from seasonal.validation.training_data import TrainingData


@dataclass(frozen=True)
class _Sum:
    """`so_far + share * rest`. It is NaN where `so_far`, `(year, point)`, is."""

    rest: Distribution
    so_far: Array
    share: Array

    @property
    def centre(self) -> Array:
        return self.so_far + self.share * self.rest.centre

    def cdf(self, value: Array) -> Array:
        needed = (value - self.so_far) / self.share
        return np.where(np.isnan(needed), np.nan, self.rest.cdf(np.nan_to_num(needed)))

    def quantile(self, level: float) -> Array:
        return self.so_far + self.share * self.rest.quantile(level)

    def quantiles(self, levels: Sequence[float]) -> Array:
        return self.so_far + self.share * quantiles(self.rest, levels)


@dataclass(frozen=True)
class _Constant:
    centre: Array

    def cdf(self, value: Array) -> Array:
        return (self.centre < value) * 1.0

    def quantile(self, level: float) -> Array:
        return self.centre


@dataclass(frozen=True)
class JoinedForecast:
    """What a joined `FoldForecast` was made of. `so_far` is `(new year, point)`, and `share` `(new year, 1)`.

    `reference` and its `(new year, category, point)` probabilities are of the observed months plus climatology.
    """

    so_far: Array
    share: Array
    rest: FoldForecast
    reference: Distribution
    reference_probability: Array
    spi: bool

    @property
    def reference_mean(self) -> Array:
        return self.so_far + self.share * self.rest.climatology.mean

    @property
    def parts(self) -> dict[str, Array]:
        """The `(new year, ..., point)` arrays by which the forecast months can be scored alone."""
        climatology, count = self.rest.climatology, len(self.so_far)
        return {
            "so_far": self.so_far,
            "rest_share": np.broadcast_to(self.share, self.so_far.shape),
            "rest_probability": self.rest.probability,
            "rest_threshold": np.repeat(climatology.threshold[None], count, axis=0),
            "rest_climatological_probability": np.repeat(climatology.probability[None], count, axis=0),
        }

    def hindcast_parts(self, whole: FoldForecast, parts: dict[str, Array]) -> dict[str, Array]:
        """What replaces, or is added to, a fold's `parts` of hindcast.nc."""
        own = self.parts | {"climatological_probability": self.reference_probability}
        if "predicted" in parts:
            own["climatological_mean"] = self.reference_mean
            own["no_signal"] = self.so_far + self.share * self.rest.no_signal
        if "crps" in parts:
            own["climatological_crps"] = crps_and_variance(tabulated(self.reference), parts["observed"])[0]
        if self.spi:
            sources = {"observed_spi": parts["observed"], "spi": parts.get("predicted")}
            own |= {name: spi_of(values, whole.climatology) for name, values in sources.items() if values is not None}
        return own


def spi_of(values: Array, climatology: Climatology) -> Array:
    """The standardised precipitation index of `(..., point)` amounts, by a gamma distribution of the normal years."""
    climate = climatology.sample.ordered
    varies = np.fmax.reduce(climate) > climate[0]
    return np.where(np.isfinite(values) & varies, fit_gamma(climate).scores(np.nan_to_num(values)), np.nan)


def rest_alone(data: TrainingData) -> TrainingData:
    """The months still to come, as an ordinary season. Limits that are amounts are of the whole, so it has terciles."""
    if data.under_way is None:
        return data
    return replace(data, under_way=None, categories=data.categories.model_copy(update={"thresholds": None}))


def known_parts(data: TrainingData, train: Array) -> dict[str, Array]:
    """The training years' parts of hindcast.nc that need no forecast, as a fold with the rows `train` defines them."""
    rest = predictand_values(data, train)
    if data.under_way is None:
        return {"observed": rest}
    so_far, share = (part[: len(rest)] for part in data.under_way.parts(train))
    return {"observed": so_far + share * rest, "so_far": so_far, "rest_share": np.broadcast_to(share, rest.shape)}


def whole_values(data: TrainingData, train: Array) -> Array:
    """As `predictand_values`, but of the whole season where it is under way."""
    return known_parts(data, train)["observed"]


def joined_forecast(data: TrainingData, rows: FoldRows, rest: FoldForecast, *, gives_values: bool) -> FoldForecast:
    """The forecast of the whole season, from the fold's forecast of its `rest`."""
    assert data.under_way is not None
    so_far, share = data.under_way.parts(rows.train)
    climatology = _whole_climatology(data, rows, so_far, share)
    so_far, share = so_far[rows.new], share[rows.new]
    reference = _Sum(_climatological(rest_alone(data), rows), so_far, share)
    # Rain cannot be taken back, so a limit that the observed months have reached is passed for certain.
    is_open = (so_far[:, None] < climatology.threshold) | (not data.zero_bound)
    widths = np.diff(climatology.threshold, axis=0)[None] > 0
    possible = np.concatenate([is_open[:, :1], is_open[:, 1:] & widths, np.ones_like(is_open[:, :1])], axis=1)

    def issued(probability: Array) -> Array:
        probability = np.where(possible, np.maximum(probability, LEAST_PROBABILITY), 0)
        return np.where(np.isnan(so_far[:, None]), np.nan, probability / probability.sum(1, keepdims=True))

    usual = category_probabilities(reference, climatology.threshold)
    distribution: Distribution | None
    if rest.distribution is None:
        distribution = reference if gives_values and rest.climatology.is_constant else None
        probability = _tilted(usual, rest.climatology.probability, rest.probability)
    else:
        distribution = _Sum(rest.distribution, so_far, share)
        probability = category_probabilities(distribution, climatology.threshold)
    return replace(
        rest,
        distribution=distribution,
        probability=issued(probability),
        climatology=climatology,
        no_signal=climatology.mean,
        trend_probability=issued(_tilted(usual, rest.climatology.probability, rest.trend_probability)),
        joined=JoinedForecast(so_far, share, rest, reference, issued(usual), data.under_way.spi),
    )


def _whole_climatology(data: TrainingData, rows: FoldRows, so_far: Array, share: Array) -> Climatology:
    values, years = whole_values(data, rows.train)[rows.train], data.years[rows.train]
    if (seen := visible_normal_rows(data, rows)).any() and data.normal_values is not None:
        restated, beyond = data.predictand_for_fold, slice(len(data.years), None)
        others = data.normal_values if restated is None else restated(rows.train)[len(data.y) :]
        others = so_far[beyond] + share[beyond] * others
        values, years = np.concatenate([values, others[seen]]), np.concatenate([years, data.normal_years[seen]])
    return learn_climatology(values, years, data.categories, zero_bound=data.zero_bound)


def _climatological(data: TrainingData, rows: FoldRows) -> Distribution:
    """The forecast of the method `climatology`, whose tails let a new year break the record."""
    model = ModelSettings(method="climatology")
    prepared = prepare_fold(replace(data, blocks=(), treatments=()), model, rows)
    if not prepared.varying.any():
        return _Constant(np.repeat(prepared.climatology.mean[None], len(rows.new), axis=0))
    fit = get_method(model.method).forecast(model, prepared.fold)
    distribution = to_physical_units(fit, prepared, zero_bound=data.zero_bound, calibrated=True).distribution
    assert distribution is not None
    return distribution


def _tilted(reference: Array, usual: Array, forecast: Array) -> Array:
    """The `reference` probabilities of the whole, had the rest's categories the `forecast` odds for their `usual` ones.

    All are `(..., category, point)`. The rest's climatology is shifted in normal scores: at each of its own limits by
    as much as the forecast asks, linearly between them, and by the nearer limit's shift beyond.
    """

    def scores(probability: Array) -> Array:
        return special.ndtri(np.clip(probability.cumsum(-2)[..., :2, :], LEAST_PROBABILITY, 1 - LEAST_PROBABILITY))

    at, limits = scores(reference), scores(usual)
    lower, upper = np.split(scores(forecast) - limits, 2, axis=1)
    between = np.clip((at - limits[0]) / np.maximum(limits[1] - limits[0], 1e-9), 0, 1)
    below = special.ndtr(at + lower + between * (upper - lower))
    return shares_between(below[:, 0], below[:, 1], axis=1)
