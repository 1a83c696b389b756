"""Hasselmann's (1979) tests of the regressions on the first 1, 2, ... EOFs, and their skill in withheld years."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.models.selection.hasselmann import NestedTest
from seasonal.verification.moments import centred, ratio

_MEANINGS = {
    "rho_squared": "Squared length of the coefficients in units of their sampling error, averaged over the points",
    "rho_squared_critical": "The value that rho squared exceeds 5% of the time with no predictability",
    "rho_squared_p_value": "Chance of so large a rho squared with no predictability",
    "fitted_skill": "Share of the variance explained in the years fitted",
    "artificial_skill": "The part of the fitted skill that is expected from sampling alone",
    "expected_forecast_skill": "Fitted skill less twice the artificial skill",
    "forecast_skill": "Mean square skill score of the coefficients in withheld years",
}


def nested_sequence(scores: Array, y: Array, area: Array, years: Array, window: int) -> xr.Dataset:
    """The tests for `(year, mode)` EOF amplitudes and a `(year, point)` predictand, on the dimension `eofs`.

    Points are standardised and weighted by `area`; a gap counts as its point's mean. The withheld years are the
    `window` centred on each. The sequence stops where too few years would be left to fit it.
    """
    known = np.isfinite(scores).all(axis=1) & np.isfinite(y).any(axis=1)
    scores, years, count = scores[known], years[known], int(known.sum())
    gram = _gram(y if known.all() else y[known], area)
    basis, triangle = np.linalg.qr(np.column_stack([np.ones(count), scores]))
    size = np.abs(np.diag(triangle))[1:]
    independent = int(np.cumprod(size > 1e-9 * size.max(initial=0)).sum())
    basis = basis[:, 1 : 1 + max(0, min(independent, count - window - 3))]
    eofs = np.arange(1, basis.shape[1] + 1)
    test = NestedTest.of(eofs, np.cumsum(np.einsum("iq,ij,jq->q", basis, gram, basis)), gram)
    variables = {
        "rho_squared": test.rho_squared,
        "rho_squared_critical": test.critical,
        "rho_squared_p_value": test.p_value,
        "fitted_skill": test.fitted_skill,
        "artificial_skill": test.artificial_skill,
        "expected_forecast_skill": test.expected_forecast_skill,
        "forecast_skill": _withheld_skill(basis, gram, years, window),
    }
    return xr.Dataset(
        {name: ("eofs", values, {"long_name": _MEANINGS[name], "units": "1"}) for name, values in variables.items()},
        {"eofs": ("eofs", eofs, {"long_name": "Number of predictor EOFs"})},
    )


def _gram(y: Array, area: Array) -> Array:
    """The `(year, year)` products of the standardised predictand, with a trace of one."""
    gram = np.zeros((len(y), len(y)))
    for start in range(0, y.shape[1], 4096):
        part = y[:, start : start + 4096]
        departure, spread = centred(part, np.isfinite(part))
        gram += (departure * np.nan_to_num(ratio(area[start : start + 4096], spread**2))) @ departure.T
    return ratio(gram, np.trace(gram))


def _withheld_skill(basis: Array, gram: Array, years: Array, window: int) -> Array:
    count, modes = basis.shape
    loss = np.zeros(modes + 1)
    design = np.column_stack([np.ones(count), basis])
    for row, year in enumerate(years if modes else ()):
        train = np.abs(years - year) > window // 2
        q, r = np.linalg.qr(design[train])
        # Each further EOF adds one orthogonal term to the weights on the training years.
        error = np.zeros((count, modes + 1))
        error[train] = np.cumsum(q * np.linalg.lstsq(r.T, design[row])[0], axis=1)
        error[row] = -1
        loss += np.einsum("iq,ij,jq->q", error, gram, error)
    return 1 - ratio(loss[1:], loss[0])
