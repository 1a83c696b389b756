"""Analogues: the past years whose predictors were most like those of the year to forecast."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.models.families.composites import Composite, CompositeSettings, explain_years, forecast_from
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, choices, shortfall
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import ShrunkDesignSettings
from seasonal.settings import setting

_SIZES_TRIED = 4


class AnalogueSettings(CompositeSettings, ShrunkDesignSettings):
    analogues: Range = setting(10, "The number of analogue years, or a range to search.")
    distance: Literal["mahalanobis", "euclidean"] = setting(
        "mahalanobis", "Mahalanobis distance over the indices and leading EOFs, or Euclidean over every point."
    )


def _mahalanobis_products(design: Design) -> Array:
    rows = design.rows
    return rows @ np.linalg.pinv(design.train.T @ design.train, rcond=1e-9) @ rows.T


def _nearest_first(products: Array, fold: Fold) -> Array:
    """Each split's `(split, rank)` training rows by distance from its target, from `(row, row)` inner products."""
    years, splits = len(fold.y), fold.splits
    distance = np.diag(products)[:years] - 2 * products[splits.target, :years]
    return np.argsort(np.where(splits.train, distance, np.inf), axis=1, kind="stable")


def forecast(settings: AnalogueSettings, fold: Fold) -> Fit:
    sizes = choices(settings.analogues, fold.inner.fewest - 1)
    notes = shortfall("analogues", settings.analogues, sizes)
    spaces: list[tuple[Mapping[str, Any], Array]]
    if settings.distance == "euclidean":
        spaces = [({}, fold.predictors.without_inner_folds().gram(settings.scale)[0])]
    else:
        tried = designs_to_try(settings, fold)
        spaces = list(zip(tried.options, map(_mahalanobis_products, tried.designs), strict=True))
        notes += tried.notes
    composites, orders = [], []
    for option, products in spaces:
        order = _nearest_first(products, fold)
        for size in np.unique(np.geomspace(sizes[0], sizes[-1], _SIZES_TRIED).round().astype(int)).tolist():
            composites.append(Composite({**option, "analogues": size}, order.argsort(1) < size))
            orders.append(order[len(fold.inner) :, :size])
    fit, choice = forecast_from(composites, settings.shrinkages, fold, counted=settings.probabilities == "counted")
    years = fold.years[orders[choice.index]]
    explained = dict(choice.explained)
    if settings.distance == "mahalanobis":
        explained |= tried.explain(choice.index * len(spaces) // len(composites), fold)
    return replace(
        fit,
        chosen={**fit.chosen, "analogue_years": dict(zip(map(str, fold.new_years), years.tolist(), strict=True))},
        explained=explained | explain_years(years, "Analogue years, nearest first", fold),
        notes=notes,
    )


METHOD = Method(
    "Analogue years: what followed the past years whose predictors were most alike.",
    "Analogues",
    AnalogueSettings,
    forecast,
    cost=0.03,
)
