"""Analogues: the past years whose predictors were most like those of the year to forecast."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text
from seasonal.models.families.composites import Composite, CompositeSettings, explain_years, forecast_from
from seasonal.models.features.designs import designs_to_try
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, choices, fit_note, shortfall
from seasonal.models.predictors import Design
from seasonal.models.selection.shrinkage import ShrunkDesignSettings
from seasonal.settings import OneOrMany, setting

_SIZES_TRIED = 4


class AnalogueSettings(CompositeSettings, ShrunkDesignSettings):
    analogues: Range = setting(10, "The number of analogue years, or a range to search.")
    distance: Literal["mahalanobis", "euclidean"] = setting(
        "mahalanobis", "Mahalanobis distance over the indices and leading EOFs, or Euclidean over every point."
    )
    picked: dict[str, Annotated[tuple[int, ...], OneOrMany]] = setting(
        {}, "For a forecast year, the analogue years that you choose in place of the nearest.", advanced=True
    )

    @model_validator(mode="after")
    def _counts_predictors(self) -> Self:
        if self.selection == "hasselmann" and (self.distance == "euclidean" or self.picked):
            raise ValueError(
                Text("Hasselmann's test cannot go with the Euclidean distance or with picked years; remove `selection`")
            )
        return self

    def __hash__(self) -> int:
        # A fold's forecasts are kept under their model's settings, and a dictionary has no hash.
        return hash(self.model_dump_json())


def _mahalanobis_products(design: Design) -> Array:
    rows = design.rows
    return rows @ np.linalg.pinv(design.train.T @ design.train, rcond=1e-9) @ rows.T


def _nearest_first(products: Array, fold: Fold) -> Array:
    """Each split's `(split, rank)` training rows by distance from its target, from `(row, row)` inner products."""
    years, splits = len(fold.y), fold.splits
    distance = np.diag(products)[:years] - 2 * products[splits.target, :years]
    return np.argsort(np.where(splits.train, distance, np.inf), axis=1, kind="stable")


def _picked_rows(settings: AnalogueSettings, fold: Fold) -> dict[int, Array]:
    """For each new year that has picks, their training rows. A hindcast has none: they were made with hindsight."""
    rows = {}
    for number, year in enumerate(fold.new_years.tolist() if fold.explain else []):
        if (years := settings.picked.get(str(year))) and year not in fold.years:
            if absent := sorted(set(years) - set(fold.years.tolist())):
                raise ProjectError(
                    Text(
                        "the analogues picked for {year} must be training years, and {years} is not.",
                        year=year,
                        years=listing(absent),
                    ),
                    code="unknown_year",
                    remedy=Text("Pick years from {first} to {last}.", first=fold.years[0], last=fold.years[-1]),
                )
            rows[number] = np.flatnonzero(np.isin(fold.years, years))
    return rows


def _notes_on_picks(settings: AnalogueSettings, picked: Mapping[int, Array], fold: Fold) -> tuple[Finding, ...]:
    used, notes = [str(fold.new_years[number]) for number in picked], []
    if used:
        cause = Text(
            "The analogues for {years} were picked by hand. The skill shown is that of the nearest years, and says "
            "nothing of the years that were picked.",
            years=listing(used),
        )
        notes.append(warning("", cause, code="analogues_picked"))
    if fold.explain and (idle := [year for year in settings.picked if year not in used]):
        cause = Text(
            "The analogues picked for {years} were not used, as no such year is forecast.", years=listing(idle)
        )
        notes.append(fit_note(cause, code="picks_unused"))
    return tuple(notes)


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
    composites, orders, picked = [], [], _picked_rows(settings, fold)
    for option, products in spaces:
        order = _nearest_first(products, fold)
        for size in np.unique(np.geomspace(sizes[0], sizes[-1], _SIZES_TRIED).round().astype(int)).tolist():
            members = order.argsort(1) < size
            for number, rows in picked.items():
                members[len(fold.inner) + number] = np.isin(np.arange(len(fold.y)), rows)
            composites.append(Composite({**option, "analogues": size}, members))
            orders.append([row[members[at, row]] for at, row in enumerate(order) if at >= len(fold.inner)])
    fit, choice = forecast_from(composites, settings.shrinkages, fold, counted=settings.probabilities == "counted")
    years = [fold.years[rows].tolist() for rows in orders[choice.index]]
    most = max(map(len, years))
    table = np.array([[*row, *[np.nan] * (most - len(row))] for row in years])
    explained = dict(choice.explained)
    if settings.distance == "mahalanobis":
        explained |= tried.explain(choice.index * len(spaces) // len(composites), fold)
    return replace(
        fit,
        chosen={**fit.chosen, "analogue_years": dict(zip(map(str, fold.new_years), years, strict=True))},
        explained=explained | explain_years(table, "Analogue years, nearest first", fold),
        notes=notes + _notes_on_picks(settings, picked, fold),
    )


METHOD = Method(
    "Analogue years: what followed the past years whose predictors were most alike.",
    "Analogues",
    AnalogueSettings,
    forecast,
    cost=0.03,
)
