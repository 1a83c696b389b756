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

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.diagnostics import explain_coupled, explain_modes
from seasonal.models.fold import Fold
from seasonal.models.method import CountedSettings, Fit, Range, Scale, choices, shortfall
from seasonal.models.selection.linear import Candidate, select_by_weights
from seasonal.settings import setting

# The `(split, year, mode)` weights and `(split, mode)` leverages of the first 1, 2, ... coupled modes.
_Sums = Sequence[Array]


class CoupledSettings(CountedSettings):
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

    def candidates(self, pairs: list[tuple[int, int]], counts: range) -> list[Candidate]:
        """For each pair of x and y modes, in their order, every number of coupled modes that it allows."""
        if self.x_size is None:
            found: dict[tuple[int, int], _Sums] = {}
            for y_modes in {ky for _, ky in pairs}:
                found |= self._with_white_predictor([kx for kx, ky in pairs if ky == y_modes], y_modes, counts[-1])
        else:
            found = {pair: self._with_any_predictor(*pair, counts[-1]) for pair in pairs}
        return [
            Candidate(
                {"x_modes": kx, "y_modes": ky, "modes": k}, found[kx, ky][0][..., k - 1], kx, found[kx, ky][1][:, k - 1]
            )
            for kx, ky in pairs
            for k in range(counts[0], min(counts[-1], kx, ky) + 1)
        ]

    def _with_white_predictor(self, x_counts: list[int], y_modes: int, most: int) -> dict[tuple[int, int], _Sums]:
        """B is then S, and C S S' = inv(Dy) R R' Dy C. R comes from one small eigenproblem for all the x modes."""
        size = np.ones((1, y_modes, 1)) if self.y_size is None else self.y_size[:, :y_modes, None]
        columns = np.moveaxis(self.cross[:, :y_modes] * size, 2, 0)
        last = np.array(x_counts) - 1
        squares, left = np.linalg.eigh((columns[..., None] * columns[..., None, :]).cumsum(0)[last])
        squares, left = squares[..., : -most - 1 : -1], left[..., : -most - 1 : -1]
        along = (columns * self.x.target.T[: len(columns), :, None]).cumsum(0)[last][..., None, :] @ left
        weights = self.y.series[:, :, :y_modes] @ (left * along / size).cumsum(-1)
        leverage = (along[..., 0, :] ** 2 / np.maximum(squares, 1e-14 * squares[..., :1] + 1e-300)).cumsum(-1)
        return {(x_modes, y_modes): sums for x_modes, *sums in zip(x_counts, weights, leverage, strict=True)}

    def _with_any_predictor(self, x_modes: int, y_modes: int, most: int) -> _Sums:
        basis = self.vectors(x_modes, y_modes)[0][:, :, :most]
        # MCA's variates are correlated; an orthonormal basis of each leading set makes the regression a sum.
        basis = np.linalg.qr(basis)[0]
        # B' u is `(split, 1, mode)`; each variate's part of w is `(split, year, mode)`, and they add up.
        scores = self.x.target[:, None, :x_modes] @ basis
        steps = self.y.series[:, :, :y_modes] @ (self.cross[:, :y_modes, :x_modes] @ basis * scores)
        return steps.cumsum(2), (scores[:, 0] ** 2).cumsum(1)


def forecast_coupled(settings: CoupledSettings, fold: Fold, *, whiten_x: bool, whiten_y: bool) -> Fit:
    x = fold.predictors.modes(settings.scale)
    y = fold.modes(settings.scale)
    # With more modes on the two sides than the years have freedom, some canonical correlations are 1 by construction.
    freedom = fold.inner.fewest - 1
    x_counts = choices(settings.x_modes, min(x.rank, freedom - 1))
    y_counts = choices(settings.y_modes, min(y.rank, freedom - x_counts[0]))
    cross = y.series[:, :, : y_counts[-1]].transpose(0, 2, 1) @ x.series[:, :, : x_counts[-1]]
    sides = _Sides(x, y, cross, None if whiten_x else x.singular, None if whiten_y else y.singular)
    pairs = [(kx, ky) for kx in x_counts for ky in y_counts if kx + ky <= freedom]
    counts = choices(settings.modes, max(min(pair) for pair in pairs))
    candidates = sides.candidates(pairs, counts)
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
