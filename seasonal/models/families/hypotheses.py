"""What the default model believes before it sees the predictand: the regressions that it averages, and their priors."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.method import ModelSettings
from seasonal.models.predictors import Predictors, StandardIndices
from seasonal.settings import setting

# The variances of the signal and of the trend, as multiples of the noise's, and their prior probabilities.
SIGNALS = np.array([0, 0.06, 0.125, 0.25, 0.5, 1, 2, 4, 16])
TRENDS = np.array([0, 0.03, 0.125, 0.5, 2, 8])
_SIGNAL_PRIOR = np.array([0.1, *[0.127] * 7, 0.011])
_TREND_PRIOR = np.array([0.75, 0.05, 0.05, 0.05, 0.05, 0.05])
# A dynamical model was built to forecast this season, so it seldom has no signal at all.
_MODEL_SIGNAL_PRIOR = np.array([0.02, 0.05, 0.15, 0.25, 0.25, 0.15, 0.08, 0.04, 0.01])
# A field's EOF is expected to matter as this power of its variance. Ridge regression has 1; but large patterns, such as
# El Niño, are both better sampled and further-reaching than their variance says.
_FIELD_POWERS = (1.5, 2.0)
# A region often answers to one pattern above all, so each of the leading EOFs is also tried with half of the signal.
_FAVOURED = 5
# The scaling of a field's points, and whether the predictors' own trend (mostly the sea's warming) is first taken out.
_TREATMENTS = (("correlation", True), ("covariance", True), ("correlation", False))
# A dynamical model's trend is part of its forecast.
_MODEL_TREATMENTS = (("correlation", False), ("covariance", False))
# The prior of the standard indices, where the predictors cover them all. Of it: the first index alone, the first with
# each other, each other alone, and all together.
_INDEX_PRIOR = 0.6
_INDEX_SETS = (0.45, 0.3, 0.05, 0.2)
# The prior of a level that wanders, and the years in which it forgets where it was.
_DRIFT_PRIOR = 0.05
_DRIFT_YEARS = 10.0


class AutoSettings(ModelSettings):
    trend: bool = setting(True, "Let a linear trend play a part, as far as the data support one.", advanced=True)
    skewed: bool = setting(True, "Model the square root of a predictand that is bounded at zero.", advanced=True)
    indices: bool = setting(True, "Also try El Niño and the other standard indices of a field of SST.", advanced=True)
    local: bool = setting(True, "Weigh the evidence within about 600 km, not over the whole domain.", advanced=True)
    smooth: bool = setting(True, "Keep the signal to the predictand's large patterns.", advanced=True)
    drift: bool = setting(True, "Let wet or dry decades carry on, as far as the data support that.", advanced=True)
    dynamical: bool = setting(True, "Expect a signal from a dynamical model, and keep its trend.", advanced=True)


@dataclass(frozen=True)
class Basis:
    """Regressions on one set of `modes`. `spectra`, `(spectrum, mode)`, are the ways to share a signal among them.

    `prior` is `(spectrum, signal, trend)`. `groups` are the predictors that the modes come from.
    """

    modes: eofs.Modes
    spectra: Array
    prior: Array
    groups: tuple[str, ...]


def bases(settings: AutoSettings, fold: Fold, time: Array) -> list[Basis]:
    """`time` is the standardised training and new years."""
    predictors, years = fold.predictors.without_inner_folds(), len(fold.y)
    detrend = np.eye(len(time))
    if settings.trend:
        detrend[:, :years] -= np.outer(time, time[:years]) / years

    def is_model(view: Predictors) -> bool:
        return settings.dynamical and all(block.is_model for block in view.blocks)

    def basis(gram: Array, share: float, view: Predictors, groups: tuple[str, ...], spectra: bool = False) -> Basis:
        modes = eofs.decompose_whole(gram, years)
        shares = _spectra(modes, of_field=bool(view.fields()), favoured=spectra)
        signal = _MODEL_SIGNAL_PRIOR if is_model(view) else _SIGNAL_PRIOR
        prior = np.outer(signal, _TREND_PRIOR if settings.trend else TRENDS == 0) * share / len(shares)
        return Basis(modes, shares, np.repeat(prior[None], len(shares), axis=0), groups)

    indices = predictors.indices() if settings.indices else None
    seas = tuple(dict.fromkeys(block.group for block in predictors.blocks if block.indices is not None))
    index_share = 0.0 if indices is None else _INDEX_PRIOR * indices.prior.sum() * len(seas) / len(predictors.groups)
    found, views = [], predictors.views()
    grams = _Grams(predictors, {})
    for view in views:
        treatments = _MODEL_TREATMENTS if is_model(view) else _TREATMENTS
        for scale, detrended in treatments:
            # Series may have any units, so they are always standardised.
            gram = grams.of(view, scale if view.fields() else "correlation")
            share = (1 - index_share) / len(views) / len(treatments)
            found.append(basis(detrend @ gram @ detrend.T if detrended else gram, share, view, view.groups, True))
    kernels = [] if indices is None else [_kernel(one, years) for one in (detrend @ indices.values).T]
    if indices is not None:
        of_seas = predictors.only([block for block in predictors.blocks if block.group in seas])
        for weights, share in _index_sets(indices):
            found.append(basis(np.tensordot(weights, kernels, 1), index_share * share, of_seas, seas))
    if settings.trend and settings.drift:
        level = _wandering_level(np.concatenate([fold.years, fold.new_years]), years)
        share = _DRIFT_PRIOR / (1 + bool(kernels))
        found += [basis(level + kernel, share, predictors, ()) for kernel in (0, *kernels[:1])]
    return found


@dataclass(frozen=True)
class _Grams:
    """A view's Gram matrix is the sum of its blocks', so each block's points are touched once."""

    predictors: Predictors
    known: dict[tuple[str, str], Array]

    def of(self, view: Predictors, scale: str) -> Array:
        for block in view.blocks:
            if (block.name, scale) not in self.known:
                self.known[block.name, scale] = self.predictors.only([block]).whole_gram(scale)
        return np.sum([self.known[block.name, scale] for block in view.blocks], axis=0)


def _spectra(modes: eofs.Modes, *, of_field: bool, favoured: bool) -> Array:
    """`(spectrum, mode)`. Without `favoured`, each mode simply has the share of its variance."""
    variance = (modes.singular[-1] / max(modes.singular[-1, 0], 1e-300)) ** 2
    smooth = variance ** np.array(_FIELD_POWERS if of_field and favoured else (1.0,))[:, None]
    smooth /= np.maximum(smooth.sum(1, keepdims=True), 1)
    if not favoured:
        return smooth
    return np.concatenate([smooth, (smooth[0] + np.eye(len(variance))[: min(_FAVOURED, modes.rank)]) / 2])


def _kernel(series: Array, years: int) -> Array:
    """The products of a centred series, with a trace of one over the training years."""
    return np.outer(series, series) / max(float(series[:years] @ series[:years]), 1e-300)


def _index_sets(indices: StandardIndices) -> Iterator[tuple[Array, float]]:
    """Each set's `(index,)` shares of the signal, and its prior."""
    first, *others = np.eye(len(indices.names))
    if not others:
        yield first, 1.0
        return
    alone, paired, other_alone, together = _INDEX_SETS
    yield first, alone
    for other in others:
        yield first + other, paired / len(others)
        yield other, other_alone / len(others)
    yield first * len(others) / 2 + np.sum(others, axis=0), together


def _wandering_level(calendar: Array, years: int) -> Array:
    """The covariance of a first-order autoregression, about the training years' mean, with a trace of one."""
    centring = np.eye(len(calendar))
    centring[:, :years] -= 1 / years
    kernel = centring @ np.exp(-np.abs(calendar[:, None] - calendar) / _DRIFT_YEARS) @ centring.T
    return kernel / np.trace(kernel[:years, :years])
