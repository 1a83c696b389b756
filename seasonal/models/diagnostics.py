"""The diagnostics that several methods share, under the names that the figures know. Empty unless `fold.explain`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from seasonal.arrays import Array
from seasonal.models import eofs
from seasonal.models.fold import Fold
from seasonal.models.method import Diagnostic
from seasonal.models.predictors import Design

_SCREE = 15
_GOODNESS = {
    "mse": "Mean-square skill",
    "pearson": "Pearson correlation",
    "spearman": "Spearman correlation",
    "kendall": "Kendall's tau",
}


def explain_search(
    candidates: Sequence[Mapping[str, Any]], goodness: Array, fold: Fold, title: str | None = None
) -> dict[str, Diagnostic]:
    """The goodness of every candidate. `title` names it, where it is not the project's measure."""
    if not fold.explain:
        return {}
    labels = [", ".join(f"{key}={value}" for key, value in candidate.items()) for candidate in candidates]
    title = title or _GOODNESS[fold.rules.goodness]
    return {"goodness": Diagnostic(goodness, ("candidate",), title, {"candidate": labels})}


def explain_modes(side: str, modes: eofs.Modes, count: int, fold: Fold) -> dict[str, Diagnostic]:
    """The scree, and the first `count` maps and series of the last split. `side` is "x" or "y"."""
    if not fold.explain:
        return {}
    values, points, owner = _side(side, fold)
    variance = modes.singular[-1] ** 2
    share = variance[variance > 0][: max(_SCREE, count)] / max(variance.sum(), 1e-300)
    series = modes.series[-1, :, :count] * np.sqrt(len(fold.y) - 1)
    maps = eofs.correlation_maps(series, values)
    signs = eofs.stable_signs(maps)
    mode, rank = f"{side}_mode", f"{side}_rank"
    numbers = {mode: np.arange(1, count + 1)}
    return {
        f"{side}_variance": Diagnostic(
            share, (rank,), f"Share of the {owner} variance", {rank: np.arange(1, len(share) + 1)}
        ),
        f"{side}_eof": Diagnostic(maps * signs[:, None], (mode, points), f"EOF of the {owner} values", numbers),
        f"{side}_pc": Diagnostic(series * signs, ("year", mode), f"Principal component of the {owner} values", numbers),
    }


def explain_components(fold: Fold, count: int, scale: str = "correlation") -> dict[str, Diagnostic]:
    """The EOFs behind `predictors.design(count)`: those of its first field, if it has one."""
    fields = fold.predictors.fields()
    if not fold.explain or not fields:
        return {}
    modes = fields[0].without_inner_folds().modes(scale)
    return explain_modes("x", modes, max(1, min(count, modes.rank)), fold)


def explain_coupled(x_series: Array, y_series: Array, fold: Fold) -> dict[str, Diagnostic]:
    """Pairs of `(year, mode)` variates, their correlations, and each one's correlation with its own field."""
    years = len(fold.y)
    series = {"x": eofs.standardise(x_series, years), "y": eofs.standardise(y_series, years)}
    signs = eofs.stable_signs(eofs.correlation_maps(series["x"], fold.predictors.values))
    numbers = {"mode": np.arange(1, len(signs) + 1)}
    correlation = (series["x"] * series["y"]).sum(0) / (years - 1)
    explained = {"coupled_correlation": Diagnostic(correlation, ("mode",), "Correlation of the variates", numbers)}
    for side, variates in series.items():
        values, points, owner = _side(side, fold)
        maps = eofs.correlation_maps(variates * signs, values)
        explained[f"{side}_pattern"] = Diagnostic(
            maps, ("mode", points), f"Coupled pattern in the {owner} values", numbers
        )
        explained[f"{side}_variate"] = Diagnostic(variates * signs, ("year", "mode"), f"The {owner} variate", numbers)
    return explained


def explain_regression(design: Design, fold: Fold, slopes: Array | None = None) -> dict[str, Diagnostic]:
    """The design, and its `(term, point)` slopes: by least squares unless they are given.

    The fold's `y` goes with them, so that any point's regression can be examined later.
    """
    if not fold.explain:
        return {}
    if slopes is None:
        slopes = np.linalg.pinv(design.train) @ (fold.y - fold.y.mean(0))
    terms = {"term": design.names}
    response = fold.y if fold.known is None else np.where(fold.known, fold.y, np.nan)
    # The series' own mean and spread undo the standardisation; components and derived terms stay as they are.
    own = {
        label: (column.mean(), column.std(ddof=1) or 1.0)
        for block in fold.predictors.blocks
        for label, column in zip(block.labels, block.values[: len(fold.y)].T, strict=False)
    }
    mean, spread = np.reshape([own.get(name, (0.0, 1.0)) for name in design.names], (-1, 2)).T
    return {
        "design_mean": Diagnostic(mean, ("term",), "Mean of each predictor", terms),
        "design_spread": Diagnostic(spread, ("term",), "Standard deviation of each predictor", terms),
        "coefficient": Diagnostic(slopes, ("term", "point"), "Change per standard deviation of the predictor", terms),
        "design": Diagnostic(design.train, ("year", "term"), "Standardised predictors", terms),
        "new_design": Diagnostic(
            design.new, ("forecast_year", "term"), "Standardised predictors of the forecast", terms
        ),
        "response": Diagnostic(response, ("year", "point"), "The predictand as fitted"),
    }


def _side(side: str, fold: Fold) -> tuple[Array, str, str]:
    return (fold.predictors.values, "x_point", "predictor's") if side == "x" else (fold.y, "point", "predictand's")
