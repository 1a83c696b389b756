"""The pool of predictors that a screening method chooses from, with those derived from it (Wilks 7.3.2)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from seasonal.arrays import Array
from seasonal.errors import ProjectError
from seasonal.findings import Finding, listing
from seasonal.messages import Text
from seasonal.models import eofs
from seasonal.models.features.lagged_eofs import ReductionSettings, lagged, reduce, unreduced
from seasonal.models.fold import Fold
from seasonal.models.method import fit_note
from seasonal.models.predictors import YEAR, Design, PredictorBlock, joined, standard_design
from seasonal.settings import OneOrMany, setting

_LARGEST_POOL = 2000


class PoolSettings(ReductionSettings):
    x_modes: int = setting(5, "The number of EOFs of each field to choose from.", ge=1, le=100)
    screen: Literal["modes", "points"] = setting(
        "modes", "Choose among a field's EOFs, or among its own points or series, one by one."
    )
    powers: Annotated[tuple[Annotated[float, Field(ge=-4, le=6)], ...], OneOrMany] = setting(
        (), "Also offer these powers of each predictor, such as [2, 0.5, -1].", advanced=True
    )
    logarithms: bool = setting(False, "Also offer the logarithm of each series that is never negative.", advanced=True)
    products: bool = setting(False, "Also offer the product of each pair of predictors.", advanced=True)
    thresholds: Annotated[tuple[float, ...], OneOrMany] = setting(
        (), "Also offer whether each predictor is above these values, such as [-0.5, 0.5].", advanced=True
    )
    harmonics: Annotated[tuple[Annotated[float, Field(ge=2)], ...], OneOrMany] = setting(
        (), "Also offer the sine and cosine of cycles with these periods, in years.", advanced=True
    )
    year: bool = setting(False, "Also offer the year, for a trend.", advanced=True)


def _one_by_one(block: PredictorBlock) -> PredictorBlock:
    numbered = tuple(f"{block.name} {number + 1}" for number in range(block.values.shape[1]))
    return replace(block, is_field=False, labels=block.labels or numbered)


def _refuse_beyond(size: int) -> None:
    if size > _LARGEST_POOL:
        raise ProjectError(
            Text("{size:,} predictors are too many to screen; the most is {most:,}.", size=size, most=_LARGEST_POOL),
            code="too_many_predictors",
            remedy=Text("Use screen = 'modes', a smaller domain, or fewer derived predictors."),
        )


def _of_one(settings: PoolSettings, name: str, own: Array, standard: Array, years: int) -> Iterator[tuple[str, Array]]:
    """What derives from one predictor, given in its own units and standardised."""
    seen = own[:years]
    for threshold in settings.thresholds:
        yield f"{name} > {threshold:g}", (own > threshold) * 1.0
    for power in settings.powers:
        # Whole powers are of the anomaly: the square of a sea temperature itself is almost a copy of it.
        if power > 1 and power.is_integer():
            yield f"{name}^{power:g}", standard**power
    if seen.min() >= 0 and seen.max() > 0:
        # A series with zeros is raised by its least positive value. A new year is held to the lowest that was seen.
        held = np.maximum(own, seen.min())
        positive = held + (0 if seen.min() > 0 else seen[seen > 0].min())
        if settings.logarithms:
            yield f"log {name}", np.log(positive)
        for power in filter(_needs_positive, settings.powers):
            yield f"{name}^{power:g}", (held if power > 0 else positive) ** power


def _needs_positive(power: float) -> bool:
    return power < 0 or not power.is_integer()


def _of_time(settings: PoolSettings, fold: Fold) -> Iterator[tuple[str, Array]]:
    time = np.concatenate([fold.years, fold.new_years]) * 1.0
    if settings.year and all(block.group != YEAR for block in fold.predictors.blocks):
        yield "year", time
    for period in settings.harmonics:
        # Rounded, so that the sine of a two-year cycle is the zero that it should be.
        yield f"cos, {period:g} years", np.cos(2 * np.pi * time / period).round(9)
        yield f"sin, {period:g} years", np.sin(2 * np.pi * time / period).round(9)


def candidate_pool(settings: PoolSettings, fold: Fold) -> tuple[Design, tuple[Finding, ...]]:
    """Every candidate predictor, standardised, and notes for the user."""
    years, reduced = len(fold.y), {} if settings.reduction == "eof" else lagged(fold.predictors)
    # A table whose series have names is screened by name, however many they are.
    blocks = [_one_by_one(b) if b.labels or settings.screen == "points" else b for b in fold.predictors.blocks]
    base = reduce(fold.predictors.only(blocks), settings.reduction, settings.x_modes)
    size, standard = len(base.names), base.rows
    _refuse_beyond(size + settings.products * size * (size - 1) // 2)
    # The series come first in a design. A principal component has no units but its standard deviation.
    own = np.concatenate([standard[:, :0], *(b.values for b in blocks if not b.is_field and b.group not in reduced)], 1)
    own = np.concatenate([own, standard[:, own.shape[1] :]], axis=1)
    terms = list(_of_time(settings, fold))
    for number, name in enumerate(base.names):
        terms += _of_one(settings, name, own[:, number], standard[:, number], years)
    if settings.products:
        pairs = combinations(range(size), 2)
        terms += [(f"{base.names[i]} × {base.names[j]}", standard[:, i] * standard[:, j]) for i, j in pairs]
    derived = {name: values for name, values in terms if eofs.varies(values[:years])}
    _refuse_beyond(size + len(derived))
    notes = unreduced(settings.reduction, fold)
    signed = [name for name, lowest in zip(base.names, own[:years].min(0), strict=True) if lowest < 0]
    if signed and (settings.logarithms or any(map(_needs_positive, settings.powers))):
        cause = Text(
            "Logarithms, roots and negative powers are not taken of {names}: some values are negative.",
            names=listing(signed),
        )
        notes += (fit_note(cause, code="derived_term_undefined"),)
    if not derived:
        return base, notes
    return joined([base, standard_design(np.column_stack(list(derived.values())), list(derived), years)]), notes
