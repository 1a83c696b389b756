"""The default: an average of ridge regressions, weighted by their evidence.

Thirty years cannot tell which of a hundred candidates is best, and a search that picks one is overconfident wherever
there is little signal. So nothing is picked. Every amount of signal and of trend, none included, keeps a weight, and
the disagreement between them widens the forecast. `families.hypotheses` lists them.

In each neighbourhood the predictand's anomalies are written as Z A: unit-length principal components Z, (year, mode),
times loadings A, (mode, point). Mode m holds the share f_m of the variance. `solvers.bayesian_ridge` gives every
hypothesis h an evidence L_hm, a mean and a variance for every mode. The neighbourhood is worth 1 / sum(f^2) independent
series, so mode m has g_m = f_m / sum(f^2) votes in the evidence of the whole, and makes up the rest of one vote itself:

    w_hm ~ prior_h * exp(temper * (sum_j g_j L_hj + max(1 - g_m, 0) L_hm))
    mean_m = sum_h w_hm mean_hm
    variance_m = sum_h w_hm (variance_hm + (mean_hm - mean_m)^2)

Mode m then keeps the share (f_m / f_1)^(1/4) of its signal, and those after the fifth keep none. The forecast at point
p is Student's t with n - 1 degrees of freedom, centre sum_m mean_m A_mp and squared scale sum_m variance_m A_mp^2, both
averaged over the neighbourhoods that hold the point. This is Bayesian model averaging (Hoeting et al. 1999), with a
tempered likelihood.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array, runs
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_modes
from seasonal.models.distributions import StudentT
from seasonal.models.error_variance import NoSignal
from seasonal.models.families.hypotheses import SIGNALS, TRENDS, AutoSettings, Basis, bases
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method
from seasonal.models.solvers.bayesian_ridge import Ridges
from seasonal.models.transforms import Power, Transformed

# No hypothesis is true and years are not independent, so each counts for half of its evidence.
_TEMPER = 0.5
# A signal from far away is large in scale, so the predictand's small patterns are mostly local noise.
_MOST_MODES = 5
_SMOOTHING = 0.25
# Neighbouring points repeat each other, so this many describe a neighbourhood.
_POINTS_POOLED = 600
_POINTS_AT_ONCE = 512
# A neighbourhood that counts for less than this share of a point's nearest plays no part in its forecast.
_LEAST_BLEND = 0.01


@dataclass(frozen=True)
class _Squared(Transformed):
    """The square of a Student-t variable. The user asked for no transformation, so the value issued is the mean."""

    base: StudentT
    transform: Power

    @property
    def centre(self) -> Array:
        root, spread = self.base.centre / 2 + 1, np.maximum(self.base.scale / 2, 1e-100)
        score = np.clip(root / spread, -30, 30)
        density = np.exp(-(score**2) / 2) / np.sqrt(2 * np.pi)
        return self.transform.unit * ((root**2 + spread**2) * special.ndtr(score) + root * spread * density)


@dataclass(frozen=True)
class _LocalModes:
    """Every neighbourhood's modes, side by side: `series` is `(year, mode)`, and the others are `(mode,)`.

    `home` is a mode's row of `reach`, the `(neighbourhood, point)` weights. `kept` is the share of its signal that is
    kept, and `importance` its share of the whole domain's variance.
    """

    series: Array
    home: Array
    votes: Array
    kept: Array
    importance: Array
    reach: Array

    def at_points(self, unit: Array, linear: Array, quadratic: Array) -> tuple[Array, Array]:
        """`(row, mode)` multiples of the loadings on `(year, point)` values and of their squares: `(row, point)`."""
        sums = []
        for part in runs(unit.shape[1], _POINTS_AT_ONCE):
            within = self.reach[:, part].any(1)
            blend = self.reach[within, part].astype(float) ** 2
            blend *= blend >= _LEAST_BLEND * blend.max(0)
            blend /= blend.sum(0)
            row = within.cumsum() - 1
            near = np.flatnonzero((within & blend.any(1)[row])[self.home])
            loadings = self.series[:, near].T @ unit[:, part]
            weighted = blend[row[self.home[near]]]
            weighted *= loadings
            loadings *= weighted
            sums.append((linear[:, near] @ weighted, quadratic[:, near] @ loadings))
        first, second = (np.concatenate(side, axis=1) for side in zip(*sums, strict=True))
        return first, second


def _local_modes(settings: AutoSettings, unit: Array, fold: Fold) -> _LocalModes:
    whole = not settings.local or fold.neighbourhoods is None
    reach = np.ones((1, unit.shape[1])) if whole or fold.neighbourhoods is None else fold.neighbourhoods
    point_weights, grams, sizes, homes = fold.point_weights, [], [], []
    for number, weights in enumerate(reach):
        if len(inside := np.flatnonzero(weights > 0)):
            points = slice(None) if whole else inside[:: -(-len(inside) // _POINTS_POOLED)]
            share = weights[points] * point_weights[points]
            scaled = unit[:, points] * np.sqrt(share / share.sum())
            grams.append(scaled @ scaled.T)
            sizes.append(weights.take(inside) @ point_weights.take(inside))
            homes.append(number)
    variance, series = eofs.eigenvectors(np.array(grams), np.ones((len(grams), len(unit)), bool))
    home, mode = np.nonzero(variance[:, : _MOST_MODES if settings.smooth else None])
    own = variance[home, mode]
    kept, importance = (own / variance[home, 0]) ** (_SMOOTHING * settings.smooth), np.array(sizes)[home] * own
    votes = own / (variance**2).sum(1)[home]
    reach = reach if len(homes) == len(reach) else reach[homes]
    return _LocalModes(series[home, :, mode].T, home, votes, kept, importance / importance.sum(), reach)


def _weights(ridges: list[Ridges], found: list[Basis], modes: _LocalModes) -> list[Array]:
    """Each basis's `(signal, trend, mode)` posterior weights."""
    evidence = np.concatenate([one.evidence for one in ridges])
    rows, at_home = evidence.reshape(-1, len(modes.home)), modes.home[:, None] == np.arange(len(modes.reach))
    pooled = (rows @ (at_home * modes.votes[:, None])).take(modes.home, axis=1).reshape(evidence.shape)
    evidence *= np.maximum(1 - modes.votes, 0)
    evidence += pooled
    evidence -= evidence.max((0, 1))
    evidence *= _TEMPER
    weights = np.exp(np.maximum(evidence, -600, out=evidence), out=evidence)
    weights *= np.concatenate([basis.prior.reshape(-1, len(TRENDS), 1) for basis in found])
    weights /= weights.sum((0, 1))
    return np.split(weights, np.cumsum([len(one.evidence) for one in ridges])[:-1])


def forecast(settings: AutoSettings, fold: Fold) -> Fit:
    years = len(fold.y)
    root = Power(np.array(0.5), np.array(0.0), fold.y.mean(0)) if settings.skewed and fold.zero_bound else None
    y = fold.y if root is None else root.scores(fold.y)
    unit = np.subtract(y, mean := y.mean(0), out=None if root is None else y)
    unit /= (length := np.sqrt(np.einsum("yp,yp->p", unit, unit)))
    modes = _local_modes(settings, unit, fold)

    time = (np.concatenate([fold.years, fold.new_years]) - fold.years.mean()) / fold.years.std()
    found = bases(settings, fold, time)
    ridges = [
        Ridges(
            one.modes, time, modes.series, (years * one.spectra[:, None] * SIGNALS[:, None]).reshape(-1, years), TRENDS
        )
        for one in found
    ]
    weights = _weights(ridges, found, modes)
    each = [one.moments(own) for one, own in zip(ridges, weights, strict=True)]
    centre, square, noise = (np.sum(part, axis=0) for part in zip(*each, strict=True))

    # What a mode explains is taken off the variance of a forecast with no signal, as far as its signal is kept.
    flat, explains = (1 + 1 / years) / (years - 1), modes.kept * (2 - modes.kept)
    changes = np.vstack([square - centre**2 - flat, noise - 1]) * explains
    anomaly, change = modes.at_points(unit, centre * modes.kept, changes)
    # A filled value lies at the mean, and must not make the spread look smaller than it is.
    width = length * (1.0 if fold.known is None else np.sqrt((years - 1) / np.maximum(fold.known.sum(0) - 1, 1)))
    student = StudentT(mean + length * anomaly, width * np.sqrt(np.maximum(flat + change[:-1], 1e-12)), years - 1)
    null = StudentT(mean[None], (width * np.sqrt(flat))[None], years - 1)

    def signal() -> Array:
        fitted = np.sum([one.fitted(own) for one, own in zip(ridges, weights, strict=True)], axis=0) * modes.kept
        return modes.at_points(unit, fitted[fold.inner.target], changes[:0])[0] / np.sqrt(flat)

    beliefs = [
        (own @ modes.importance).reshape(basis.prior.shape).sum(0) for own, basis in zip(weights, found, strict=True)
    ]
    return Fit(
        student if root is None else _Squared(student, root),
        dict(_chosen(beliefs, found, fold)),
        _explain(np.sum(beliefs, axis=0), unit, fold),
        no_signal=NoSignal(null if root is None else _Squared(null, root), 1 + change[-1], signal),
    )


def _chosen(beliefs: list[Array], found: list[Basis], fold: Fold) -> Iterator[tuple[str, float | dict[str, float]]]:
    """`beliefs` are each basis's `(signal, trend)` weights over the whole domain."""
    whole = np.sum(beliefs, axis=0)
    yield "signal_weight", round(float(whole[1:].sum()), 2)
    yield "trend_weight", round(float(whole[:, 1:].sum()), 2)
    credit = dict.fromkeys(fold.predictors.groups, 1e-300)
    for belief, basis in zip(beliefs, found, strict=True):
        for group in basis.groups:
            credit[group] += float(belief[1:].sum()) / len(basis.groups)
    if len(credit) > 1:
        yield "predictor_weights", {group: round(share / sum(credit.values()), 3) for group, share in credit.items()}


def _explain(belief: Array, unit: Array, fold: Fold) -> dict[str, Diagnostic]:
    if not fold.explain:
        return {}
    x_modes = fold.predictors.without_inner_folds().modes()
    modes = eofs.decompose_whole((unit * fold.point_weights) @ unit.T, len(unit))
    labels = {"signal": ["no signal", *(f"{signal / (1 + signal):.0%} of the variance" for signal in SIGNALS[1:])]}
    return {
        "signal_weight": Diagnostic(belief.sum(1), ("signal",), "Weight given to each strength of signal", labels),
        **(explain_modes("x", x_modes, max(1, min(3, x_modes.rank)), fold) if fold.predictors.fields() else {}),
        **(explain_modes("y", modes, min(2, modes.rank), fold) if modes.rank > 1 else {}),
    }


METHOD = Method(
    "The default: ridge regressions and a trend, averaged by their evidence. It needs no settings.",
    "Start here",
    AutoSettings,
    forecast,
)
