"""The one solver of CCA, MCA and redundancy analysis.

Each takes the singular vectors of the cross-products of the two sides' principal components. They differ only in which
side is whitened first: both (CCA), the predictor (RDA) or neither (MCA). The predictand's components are then
regressed on the leading predictor variates (Mason and Baddour 7.4.2; Bretherton et al. 1992).

In one split, let Tx, (year, kx), and Ty, (year, ky), be the two sides' unit-length principal components, and u, (kx,),
the new year's scores. Dx and Dy are diagonal: a side's singular values, or ones if it is whitened. Then

    C = Ty' Tx                      (ky, kx)    the correlations
    Dy C Dx = R diag(mu) S'                     their singular value decomposition
    B = an orthonormal basis of the first k columns of Dx S     (kx, k)
    w = Ty C B B' u                 (year,)     weights on the training years

and the forecast anomaly at every point is w' Y. For CCA, mu are the canonical correlations.
"""

from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_coupled, explain_modes
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, ModelSettings, Range, Scale, choices, shortfall
from seasonal.models.selection.linear import Candidate, select_by_weights
from seasonal.settings import setting


class CoupledSettings(ModelSettings):
    x_modes: Range = setting((1, 5), "The number of predictor EOFs, or a range to search.")
    y_modes: Range = setting((1, 5), "The number of predictand EOFs, or a range to search.")
    modes: Range = setting((1, 3), "The number of coupled modes, or a range to search.")
    scale: Scale = setting("correlation", "How points are scaled before the EOFs.", advanced=True)


@dataclass(frozen=True)
class _Sides:
    """`cross` is the `(split, y mode, x mode)` correlations. Each `size` is what multiplies a side's unit series."""

    x: eofs.Modes
    y: eofs.Modes
    cross: Array
    x_size: Array | None
    y_size: Array | None

    def vectors(self, x_modes: int, y_modes: int) -> tuple[Array, Array]:
        """The variates as `(split, x mode, mode)` and `(split, y mode, mode)` combinations of the unit series."""
        x_size = 1.0 if self.x_size is None else self.x_size[:, None, :x_modes]
        y_size = 1.0 if self.y_size is None else self.y_size[:, :y_modes, None]
        left, _, right = np.linalg.svd(self.cross[:, :y_modes, :x_modes] * x_size * y_size, full_matrices=False)
        return (right * x_size).transpose(0, 2, 1), left * y_size

    def candidates(self, x_modes: int, y_modes: int, counts: range) -> list[Candidate]:
        basis = self.vectors(x_modes, y_modes)[0][:, :, : counts[-1]]
        if self.x_size is not None:
            # MCA's variates are correlated; an orthonormal basis of each leading set makes the regression a sum.
            basis = np.linalg.qr(basis)[0]
        # B' u is `(split, 1, mode)`; each variate's part of w is `(split, year, mode)`, and they add up.
        scores = self.x.target[:, None, :x_modes] @ basis
        steps = self.y.series[:, :, :y_modes] @ (self.cross[:, :y_modes, :x_modes] @ basis * scores)
        weights, leverage = steps.cumsum(2), (scores[:, 0] ** 2).cumsum(1)
        return [
            Candidate(
                {"x_modes": x_modes, "y_modes": y_modes, "modes": k}, weights[..., k - 1], x_modes, leverage[:, k - 1]
            )
            for k in counts
        ]


def forecast_coupled(settings: CoupledSettings, fold: Fold, *, whiten_x: bool, whiten_y: bool) -> Fit:
    x = fold.predictors.modes(settings.scale)
    y = eofs.decompose(eofs.gram_matrices(fold.y, fold.area, fold.splits, settings.scale), fold.splits)
    # With more modes on the two sides than the years have freedom, some canonical correlations are 1 by construction.
    freedom = fold.inner.fewest - 1
    x_counts = choices(settings.x_modes, min(x.rank, freedom - 1))
    y_counts = choices(settings.y_modes, min(y.rank, freedom - x_counts[0]))
    cross = y.series[:, :, : y_counts[-1]].transpose(0, 2, 1) @ x.series[:, :, : x_counts[-1]]
    sides = _Sides(x, y, cross, None if whiten_x else x.singular, None if whiten_y else y.singular)
    pairs = [(kx, ky) for kx in x_counts for ky in y_counts if kx + ky <= freedom]
    counts = choices(settings.modes, max(min(pair) for pair in pairs))
    candidates = [
        candidate
        for kx, ky in pairs
        if min(kx, ky) >= counts[0]
        for candidate in sides.candidates(kx, ky, range(counts[0], min(counts[-1], kx, ky) + 1))
    ]
    damping = fold.area if fold.rules.damp_patterns and whiten_y else None
    choice, distribution = select_by_weights(candidates, fold, damping)
    explained = choice.explained
    if fold.explain:
        kx, ky, count = choice.chosen.values()
        x_vectors, y_vectors = (vectors[-1, :, :count] for vectors in sides.vectors(kx, ky))
        explained |= explain_modes("x", x, kx, fold) | explain_modes("y", y, ky, fold)
        explained |= explain_coupled(x.series[-1, :, :kx] @ x_vectors, y.series[-1, :, :ky] @ y_vectors, fold)
    tried = {"x_modes": x_counts, "y_modes": y_counts, "modes": counts}
    notes = tuple(text for key, numbers in tried.items() for text in shortfall(key, getattr(settings, key), numbers))
    return Fit(distribution, choice.chosen, explained, notes)
