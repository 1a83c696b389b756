"""The default: an average of ridge regressions, weighted by their evidence.

Thirty years cannot tell which of a hundred candidates is best, and a search that picks one is overconfident wherever
there is little signal. So nothing is picked. Every amount of signal and of trend, none included, keeps a weight, and
the disagreement between them widens the forecast.

The predictand's anomalies are written as Z A: unit-length principal components Z, (year, mode), times loadings A,
(mode, point). Mode m holds the share f_m of the variance. `solvers.bayesian_ridge` gives every hypothesis h an evidence
L_hm, a mean and a variance for every mode. The field is worth 1 / sum(f^2) independent series, so mode m has
g_m = f_m / sum(f^2) votes in the evidence of the whole, and makes up the rest of one vote for itself:

    w_hm ~ prior_h * exp(temper * (sum_j g_j L_hj + max(1 - g_m, 0) L_hm))
    mean_m = sum_h w_hm mean_hm
    variance_m = sum_h w_hm (variance_hm + (mean_hm - mean_m)^2)

The forecast at point p is Student's t with n - 1 degrees of freedom, centre sum_m mean_m A_mp and squared scale
sum_m variance_m A_mp^2. This is Bayesian model averaging (Hoeting et al. 1999), with a tempered likelihood.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_modes
from seasonal.models.distributions import StudentT
from seasonal.models.error_variance import NoSignal
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic, Fit, Method, ModelSettings
from seasonal.models.solvers.bayesian_ridge import Posterior, posterior
from seasonal.models.transforms import Power, Transformed
from seasonal.settings import setting

# The variances of the signal and of the trend, as multiples of the noise's, and their prior probabilities.
_SIGNALS = np.array([0, 0.06, 0.125, 0.25, 0.5, 1, 2, 4, 16])
_SIGNAL_PRIOR = np.array([0.1, *[0.127] * 7, 0.011])
_TRENDS = np.array([0, 0.03, 0.125, 0.5, 2, 8])
_TREND_PRIOR = np.array([0.75, 0.05, 0.05, 0.05, 0.05, 0.05])
# A field's EOF is expected to matter as this power of its variance. Ridge regression has 1; but large patterns, such as
# El Niño, are both better sampled and further-reaching than their variance says.
_FIELD_POWERS = (1.5, 2.0)
# A region often answers to one pattern above all, so each of the leading EOFs is also tried with half of the signal.
_FAVOURED = 5
# The scaling of a field's points, and whether the predictors' own trend (mostly the sea's warming) is first taken out.
_TREATMENTS = (("correlation", True), ("covariance", True), ("correlation", False))
# No hypothesis is true and years are not independent, so each counts for half of its evidence.
_TEMPER = 0.5


class AutoSettings(ModelSettings):
    trend: bool = setting(True, "Let a linear trend play a part, as far as the data support one.", advanced=True)
    skewed: bool = setting(True, "Model the square root of a predictand that is bounded at zero.", advanced=True)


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


def _spectra(modes: eofs.Modes, *, of_field: bool) -> Array:
    """`(spectrum, mode)`: the ways in which a signal may be shared among the EOFs. Each series is there on purpose."""
    variance = (modes.singular[-1] / max(modes.singular[-1, 0], 1e-300)) ** 2
    smooth = variance ** np.array(_FIELD_POWERS if of_field else (1.0,))[:, None]
    smooth /= np.maximum(smooth.sum(1, keepdims=True), 1)
    favoured = np.eye(len(variance))[: min(_FAVOURED, modes.rank)]
    return np.concatenate([smooth, (smooth[0] + favoured) / 2])


def _hypotheses(settings: AutoSettings, fold: Fold, series: Array) -> tuple[Posterior, Array]:
    """Every hypothesis's regression of the `(year, mode)` series, and its `(spectrum, signal, trend)` prior."""
    years = len(fold.y)
    time = (np.concatenate([fold.years, fold.new_years]) - fold.years.mean()) / fold.years.std()
    detrend = np.eye(len(time))
    if settings.trend:
        detrend[:, :years] -= np.outer(time, time[:years]) / years
    prior = np.outer(_SIGNAL_PRIOR, _TREND_PRIOR if settings.trend else _TRENDS == 0)
    parts, priors = [], []
    for view in fold.predictors.without_inner_folds().views():
        of_field = bool(view.fields())
        grams = {"correlation": view.gram("correlation")}
        # Series may have any units, so they are always standardised.
        grams["covariance"] = view.gram("covariance") if of_field else grams["correlation"]
        for scale, detrended in _TREATMENTS:
            modes = eofs.decompose(detrend @ grams[scale] @ detrend.T if detrended else grams[scale], view.splits)
            spectra = _spectra(modes, of_field=of_field)
            signals = (years * spectra[:, None, :] * _SIGNALS[:, None]).reshape(-1, years)
            parts.append(posterior(modes, time, series, signals, _TRENDS))
            priors += [prior / len(spectra)] * len(spectra)
    joined = (np.concatenate([getattr(part, name) for part in parts]) for name in ("evidence", "mean", "variance"))
    return Posterior(*joined), np.array(priors)


def _weights(evidence: Array, share: Array, prior: Array) -> Array:
    """`(hypothesis, mode)`. A mode counts its own evidence, and that of the whole field at its effective size."""
    votes = share / (share**2).sum()
    pooled = (evidence @ votes)[:, None] + evidence * np.maximum(1 - votes, 0)
    weights = prior[:, None] * np.exp(np.maximum(_TEMPER * (pooled - pooled.max(0)), -600))
    return weights / weights.sum(0)


def forecast(settings: AutoSettings, fold: Fold) -> Fit:
    years = len(fold.y)
    root = Power(np.array(0.5), np.array(0.0), fold.y.mean(0)) if settings.skewed and fold.zero_bound else None
    y = fold.y if root is None else root.scores(fold.y)
    mean = y.mean(0)
    anomalies = y - mean
    scaled = anomalies * np.sqrt(fold.point_weights / np.einsum("yp,yp->p", anomalies, anomalies))
    splits = fold.predictors.without_inner_folds().splits
    modes = eofs.decompose(np.repeat((scaled @ scaled.T)[None], len(splits), axis=0), splits)
    series, share = modes.series[-1, :, : modes.rank], modes.singular[-1, : modes.rank] ** 2

    fits, prior = _hypotheses(settings, fold, series)
    weights = _weights(fits.evidence, share, prior.ravel())
    centre = np.einsum("hm,hnm->nm", weights, fits.mean)
    variance = np.einsum("hm,hnm->nm", weights, fits.variance + (fits.mean - centre) ** 2)
    loadings = series.T @ anomalies
    # A filled value lies at the mean, and must not make the spread look smaller than it is.
    known = 1.0 if fold.known is None else (years - 1) / np.maximum(fold.known.sum(0) - 1, 1)
    student = StudentT(mean + centre @ loadings, np.sqrt(variance @ loadings**2 * known), years - 1)

    belief = (weights @ share).reshape(prior.shape).sum(0)
    chosen = {"signal_weight": round(float(belief[1:].sum()), 2), "trend_weight": round(float(belief[:, 1:].sum()), 2)}
    flat = StudentT(mean[None], np.sqrt((1 + 1 / years) / (years - 1) * (loadings**2).sum(0) * known)[None], years - 1)
    share_left = (variance @ loadings**2)[0] * known / flat.scale[0] ** 2
    null = NoSignal(
        flat if root is None else _Squared(flat, root), share_left, lambda: 0 * anomalies[fold.inner.target]
    )
    return Fit(
        student if root is None else _Squared(student, root), chosen, _explain(belief, modes, fold), no_signal=null
    )


def _explain(belief: Array, modes: eofs.Modes, fold: Fold) -> dict[str, Diagnostic]:
    if not fold.explain:
        return {}
    x_modes = fold.predictors.without_inner_folds().modes()
    labels = {"signal": ["no signal", *(f"{signal / (1 + signal):.0%} of the variance" for signal in _SIGNALS[1:])]}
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
