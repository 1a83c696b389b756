"""The classical diagnostics of one regression on its training years (Wilks 7.2 and 7.6)."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.messages import Text
from seasonal.models.predictors import Design
from seasonal.models.solvers import glm
from seasonal.verification.regression_record import Cell, DiagnosticTable, Family, Regression

_RESAMPLES = 1000
_DRAWS = 20_000
_LIKELIHOODS: dict[str, glm.Family] = {"binomial": glm.Ordinal(), "poisson": glm.Poisson(), "gamma": glm.Gamma()}
# Log odds beyond this mean that the predictors separate the events, and the estimates are on their way to infinity.
_SEPARATED = 20


@dataclass(frozen=True)
class _Estimate:
    """`dof` is that of the tests: infinite where the dispersion is known and not estimated."""

    coefficients: Array
    covariance: Array
    mean: Array
    leverage: Array
    dispersion: float
    dof: float


def examine(
    design: Design,
    y: Array,
    years: Array,
    *,
    family: Family = "gaussian",
    subject: str = "",
    new_years: Array | None = None,
    level: float = 0.95,
    seed: int = 0,
) -> Regression:
    """Regress `(year,)` values on the design, by least squares or by maximum likelihood with a logit or log link.

    Years where `y` is NaN are left out. `new_years` go with the rows of `design.new`.
    """
    known = np.isfinite(y)
    x, y, years = _with_constant(design.train[known]), y[known], years[known]
    kept = [term for term in range(x.shape[1]) if _rank(x[:, : term + 1]) > _rank(x[:, :term])]
    if len(y) < len(kept) + 2:
        raise DataError(
            Text(
                "{years} years are too few to examine a regression on {predictors} predictors.",
                years=len(y),
                predictors=x.shape[1] - 1,
            ),
            code="too_few_years_to_examine",
        )
    if np.ptp(y) == 0:
        raise DataError(
            Text("every year has the same value, so there is no regression to examine."),
            code="constant_predictand",
            remedy=Text("Choose another place."),
        )
    every = (Text("Constant"), *design.names)
    x, new, names = x[:, kept], _with_constant(design.new)[:, kept], [every[term] for term in kept]
    rng, estimate = np.random.default_rng(seed), _estimate(x, y, family)
    deviances = _deviances(y, x @ estimate.coefficients, family)
    raw = np.sign(y - estimate.mean) * np.sqrt(deviances)
    residuals = raw / np.sqrt(estimate.dispersion * np.maximum(1 - estimate.leverage, 1e-12))
    serial = _durbin_watson(raw, x, years, rng)
    analysis = _variance_table(x, y, deviances.sum()) if family == "gaussian" else None
    notes = [
        Text("{name} adds nothing to the predictors before it, and is left out.", name=name)
        for name in every
        if name not in names
    ]
    return Regression(
        subject=subject,
        family=family,
        analysis=analysis or _deviance_table(x, y, names, family, estimate),
        coefficients=_coefficient_table(x, y, names, family, estimate, level, rng),
        statistics=_statistics_table(x, y, family, estimate, serial),
        forecast=_forecast_table(new, [] if new_years is None else new_years.tolist(), family, estimate, level, rng),
        years=years,
        fitted=estimate.mean,
        residuals=residuals,
        normal_scores=special.ndtri((residuals.argsort().argsort() + 0.5) / len(y)),
        notes=(*notes, *_doubts(x, family, estimate, serial[1])),
    )


def _with_constant(x: Array) -> Array:
    return np.column_stack([np.ones(len(x)), x])


def _rank(x: Array) -> int:
    return int(np.linalg.matrix_rank(x / np.maximum(np.abs(x).max(0), 1e-300), rtol=1e-6)) if x.size else 0


def _mean(linear: Array, family: Family) -> Array:
    if family == "gaussian":
        return linear
    linear = np.clip(linear, -30, 30)
    return special.expit(linear) if family == "binomial" else np.exp(linear)


def _slope_and_variance(mean: Array, family: Family) -> tuple[Array, Array]:
    """The rate at which the mean follows the linear predictor, and the variance at a dispersion of one."""
    slope = np.ones_like(mean) if family == "gaussian" else mean * (1 - mean) if family == "binomial" else mean
    return slope, slope**2 if family == "gamma" else slope


def _deviances(y: Array, linear: Array, family: Family) -> Array:
    if family == "gaussian":
        return (y - linear) ** 2
    return np.maximum(_LIKELIHOODS[family].terms(linear[None, :, None], y[:, None])[0][:, 0], 0)


def _solve(x: Array, y: Array, family: Family, counts: Array) -> Array:
    """`(sample, term)` coefficients, for samples that hold each year `counts` times."""
    if family == "gaussian":
        return (np.linalg.pinv((x.T * counts[:, None, :]) @ x, hermitian=True) @ ((counts * y) @ x)[:, :, None])[
            :, :, 0
        ]
    fit = glm.fit_glm(_LIKELIHOODS[family], x[:, 1:], np.repeat(y[:, None], len(counts), axis=1), counts.T)
    return np.concatenate([fit.intercepts, fit.slopes]).T


def _estimate(x: Array, y: Array, family: Family) -> _Estimate:
    coefficients = _solve(x, y, family, np.ones((1, len(y))))[0]
    mean, free = _mean(x @ coefficients, family), len(y) - x.shape[1]
    slope, variance = _slope_and_variance(mean, family)
    weighted = x * (slope / np.sqrt(variance))[:, None]
    inverse = np.linalg.pinv(weighted.T @ weighted, hermitian=True)
    pearson = max(float(((y - mean) ** 2 / variance).sum() / free), 1e-100)
    # Counts of wet days come in spells, so they often vary more than a Poisson distribution allows.
    fixed = family == "binomial" or (family == "poisson" and pearson <= 1)
    dispersion = 1.0 if fixed else pearson
    leverage = ((weighted @ inverse) * weighted).sum(1)
    return _Estimate(coefficients, inverse * dispersion, mean, leverage, dispersion, np.inf if fixed else free)


def _deviance(x: Array, y: Array, family: Family) -> float:
    return float(_deviances(y, x @ _estimate(x, y, family).coefficients, family).sum())


def _row(label: str, *numbers: float | None) -> tuple[Cell, ...]:
    plain = (n if n is None or type(n) is int else float(n) if np.isfinite(n) else None for n in numbers)
    return (label, *plain)


def _variance_table(x: Array, y: Array, errors: float) -> DiagnosticTable:
    total, slopes, free = len(y) * y.var(), x.shape[1] - 1, len(y) - x.shape[1]
    rows = [_row(Text("Total"), len(y) - 1, total, total / (len(y) - 1), None, None)]
    if slopes:
        explained = max(total - errors, 0)
        ratio = explained / slopes / max(errors / free, 1e-100)
        rows.append(
            _row(Text("Regression"), slopes, explained, explained / slopes, ratio, special.fdtrc(slopes, free, ratio))
        )
    rows.append(_row(Text("Residual"), free, errors, errors / free, None, None))
    return DiagnosticTable(
        Text("Analysis of variance"),
        (Text("Source"), Text("df"), Text("Sum of squares"), Text("Mean square"), "F", "p"),
        tuple(rows),
    )


def _two_sided(ratio: Array | float, dof: float) -> Array:
    return 2 * (special.ndtr(-np.abs(ratio)) if np.isinf(dof) else special.stdtr(dof, -np.abs(ratio)))


def _reach(level: float, dof: float) -> float:
    """The half-width of an interval, in standard errors."""
    return float(special.ndtri((1 + level) / 2) if np.isinf(dof) else special.stdtrit(dof, (1 + level) / 2))


def _deviance_table(x: Array, y: Array, names: list[str], family: Family, estimate: _Estimate) -> DiagnosticTable:
    """Each predictor's likelihood-ratio test, given those before it."""
    left = [_deviance(x[:, : count + 1], y, family) for count in range(len(names))]
    rows = [_row(names[0], len(y) - 1, left[0], None, None)]
    for term in range(1, len(names)):
        fall = max(left[term - 1] - left[term], 0)
        chance = float(_two_sided(np.sqrt(fall / estimate.dispersion), estimate.dof))
        rows.append(_row(f"+ {names[term]}", len(y) - 1 - term, left[term], fall, chance))
    return DiagnosticTable(
        Text("Analysis of deviance"),
        (Text("Model"), Text("Residual df"), Text("Residual deviance"), Text("Reduction"), "p"),
        tuple(rows),
    )


def _inflation(x: Array) -> Array:
    """`(slope,)`: how many times its likeness to the other predictors multiplies a slope's variance."""
    return np.diag(np.linalg.inv(np.corrcoef(x[:, 1:].T))) if x.shape[1] > 2 else np.ones(x.shape[1] - 1)


def _coefficient_table(
    x: Array, y: Array, names: list[str], family: Family, estimate: _Estimate, level: float, rng: np.random.Generator
) -> DiagnosticTable:
    value, error = estimate.coefficients, np.sqrt(np.maximum(np.diag(estimate.covariance), 1e-200))
    resampled = _solve(x, y, family, rng.multinomial(len(y), np.full(len(y), 1 / len(y)), _RESAMPLES))
    low, high = np.quantile(resampled, [(1 - level) / 2, (1 + level) / 2], axis=0)
    reach, share = _reach(level, estimate.dof) * error, level * 100
    columns = {
        Text("Coefficient"): value,
        Text("Standard error"): error,
        "z" if np.isinf(estimate.dof) else "t": value / error,
        "p": _two_sided(value / error, estimate.dof),
        Text("Lower {share:g}%", share=share): value - reach,
        Text("Upper {share:g}%", share=share): value + reach,
        Text("Bootstrap lower"): low,
        Text("Bootstrap upper"): high,
        Text("Variance inflation"): [None, *_inflation(x)],
    }
    rows = tuple(_row(*cells) for cells in zip(names, *columns.values(), strict=True))
    return DiagnosticTable(Text("Coefficients"), (Text("Term"), *columns), rows)


def _durbin_watson(residuals: Array, x: Array, years: Array, rng: np.random.Generator) -> tuple[float, float]:
    """The statistic over consecutive years, and the chance of one as small from independent errors.

    That chance depends on the predictors, so it is simulated for them; the printed tables can only bracket it.
    """
    consecutive = np.diff(years) == 1
    if not consecutive.any() or not residuals.any():
        return np.nan, np.nan
    noise = rng.normal(size=(len(years), _DRAWS))
    series = np.column_stack([residuals, noise - x @ (np.linalg.pinv(x) @ noise)])
    values = (np.diff(series, axis=0)[consecutive] ** 2).mean(0) * (len(years) - 1) / (series**2).sum(0)
    return float(values[0]), float((values <= values[0]).mean())


def _statistics_table(
    x: Array, y: Array, family: Family, estimate: _Estimate, serial: tuple[float, float]
) -> DiagnosticTable:
    left, total = _deviance(x, y, family), _deviance(x[:, :1], y, family)
    values: dict[str, float] = {Text("Years"): len(y)}
    if family == "gaussian":
        values["R²"] = 1 - left / total
        values[Text("Adjusted R²")] = 1 - estimate.dispersion / y.var(ddof=1)
        values[Text("Residual standard deviation")] = np.sqrt(estimate.dispersion)
    else:
        values[Text("Share of the deviance explained")] = 1 - left / total
        values |= (
            {Text("Log-likelihood"): -left / 2} if family == "binomial" else {Text("Dispersion"): estimate.dispersion}
        )
    values["Durbin-Watson"], values[Text("p of Durbin-Watson")] = serial
    return DiagnosticTable(
        Text("Fit to the training years"),
        (Text("Statistic"), Text("Value")),
        tuple(_row(*pair) for pair in values.items()),
    )


def _outcomes(linear: float, error: float, family: Family, estimate: _Estimate, rng: np.random.Generator) -> Array:
    """Draws of a Poisson or gamma predictand, with the sampling error of its mean."""
    mean = _mean(linear + error * rng.standard_t(min(estimate.dof, 1e6), _DRAWS), family)
    dispersion = estimate.dispersion
    if family == "gamma":
        return rng.gamma(1 / dispersion, mean * dispersion)
    return rng.poisson(rng.gamma(mean / (dispersion - 1), dispersion - 1) if dispersion > 1 else mean)


def _forecast_table(
    new: Array, years: list[int], family: Family, estimate: _Estimate, level: float, rng: np.random.Generator
) -> DiagnosticTable:
    reach, rows = _reach(level, estimate.dof), []
    for year, terms in zip(years, new[: len(years)], strict=True):
        linear, variance = terms @ estimate.coefficients, max(terms @ estimate.covariance @ terms, 0)
        cells = [*_mean(linear + np.array([0, -reach, reach]) * np.sqrt(variance), family)]
        if family == "gaussian":
            cells += [*linear + np.array([-reach, reach]) * np.sqrt(variance + estimate.dispersion)]
        elif family != "binomial":
            draws = _outcomes(linear, np.sqrt(variance), family, estimate, rng)
            cells += [*np.quantile(draws, [(1 - level) / 2, (1 + level) / 2])]
        rows.append(_row(str(year), *cells))
    columns: tuple[str, ...] = (Text("Year"), Text("Fitted value"), Text("Confidence lower"), Text("Confidence upper"))
    if family != "binomial":
        columns += (Text("Prediction lower"), Text("Prediction upper"))
    return DiagnosticTable(Text("Forecast, with {share:g}% intervals", share=level * 100), columns, tuple(rows))


def _doubts(x: Array, family: Family, estimate: _Estimate, serial_p: float) -> list[str]:
    doubts: list[str] = []
    if family == "binomial" and np.abs(x @ estimate.coefficients).max() > _SEPARATED:
        doubts.append(
            Text(
                "The predictors separate the years with the event from the rest, so the coefficients have no finite "
                "estimate and their intervals mean nothing."
            )
        )
    if (_inflation(x) > 10).any():
        doubts.append(
            Text(
                "Some predictors are nearly copies of the others (variance inflation above 10), so their separate "
                "coefficients cannot be trusted."
            )
        )
    if serial_p < 0.05:
        doubts.append(
            Text(
                "The residuals persist from year to year (Durbin-Watson), so the intervals are too narrow. "
                "A trend may be missing."
            )
        )
    return doubts
