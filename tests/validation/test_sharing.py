from dataclasses import replace

import numpy as np
import pytest

from seasonal.models import eofs, shared_eofs
from seasonal.validation.hindcast import validate
from tests.problems import field, model, problem

YEARS = 1981 + np.arange(20)
CCA = {"x_modes": (1, 3), "y_modes": (1, 2), "modes": (1, 2)}


def fields():
    rng = np.random.default_rng(3)
    signal = rng.normal(size=(len(YEARS), 2))
    x, y = (signal @ rng.normal(size=(2, points)) + rng.normal(size=(len(YEARS), points)) for points in (300, 6))
    y[:, 0] = np.where(YEARS == 1990, 5, 0)  # constant in some folds
    return 300 + x, y


def hindcast(x, y, scale="correlation"):
    case = problem(y, replace(field(x), links={}), years=YEARS, validation={"window": 3})
    return validate(case, model("cca", scale=scale, **CCA))[0].parts["probability"]


@pytest.mark.parametrize("scale", ["correlation", "covariance"])
def test_shared_eofs_halve_the_decompositions_and_change_nothing(scale, monkeypatch):
    counts, plain = [], eofs.eigenvectors
    monkeypatch.setattr(eofs, "eigenvectors", lambda gram, train: counts.append(len(train)) or plain(gram, train))
    shared, together = hindcast(*fields(), scale), sum(counts)
    monkeypatch.setattr(shared_eofs, "_MOST_BYTES", 0)
    np.testing.assert_allclose(shared, hindcast(*fields(), scale), atol=1e-10)
    assert together < 0.6 * (sum(counts) - together)


def test_a_few_gaps_leave_the_rest_to_be_shared(monkeypatch):
    x, y = fields()
    y[[2, 11], [1, 4]] = np.nan
    widths, plain = [], eofs.gram_matrices
    monkeypatch.setattr(
        eofs, "gram_matrices", lambda values, *rest: widths.append(values.shape[1]) or plain(values, *rest)
    )
    shared = hindcast(x, y)
    assert widths.count(2) == len(YEARS)
    monkeypatch.setattr(shared_eofs, "_MOST_BYTES", 0)
    np.testing.assert_allclose(shared, hindcast(x, y), atol=1e-10)


@pytest.mark.parametrize("row", [0, 9, 19])
def test_not_even_rounding_carries_a_withheld_year_into_shared_eofs(row):
    x, y = fields()
    before, withheld = hindcast(x, y), np.abs(np.arange(len(YEARS)) - row) <= 1
    y[withheld] += 1e9
    x[withheld & (YEARS[row] != YEARS)] *= 1e6
    np.testing.assert_array_equal(hindcast(x, y)[row], before[row])
