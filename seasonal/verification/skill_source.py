"""Where the skill comes from, and where it may be trusted."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from seasonal.arrays import Array
from seasonal.statistics import false_discovery_marks, ranked_probability_score
from seasonal.verification.accumulate import Outcomes, blocks
from seasonal.verification.field_test import FieldTest, RegionalTest
from seasonal.verification.moments import ratio
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.significance import SIGNIFICANCE

SkillSource = Literal["predictors", "trend", "none"]

# A trend is a second chance to claim something, so it must pass a harder test.
_TREND_SIGNIFICANCE = 0.01
# Skill in regions that make up this share of the domain is called skill in the domain.
_EVERYWHERE = 0.85
# A gain over climatology that is smaller than this changes no decision.
_LEAST_SKILL = 0.005


@dataclass(frozen=True)
class Attribution:
    """`trusted`, `(point,)`, marks the regions in which the `source` has shown skill.

    `skill` and `over_trend` are the skill scores there, or in the whole domain if there is no such region.
    """

    source: SkillSource
    trusted: Array
    everywhere: bool
    skill: float
    over_trend: float


def _losses(cases: ForecastPairs) -> Array:
    """`(3, point)`: the summed losses of the forecasts, of climatology, and of a trend alone.

    The loss is the RPS, or the squared error where there are no probabilities. With no trend's forecast it is NaN.
    """
    losses = np.full((3, len(cases.area)), np.nan)
    if not np.isfinite(cases.probability).any() and cases.predicted is not None and cases.reference_value is not None:
        squares = (np.array([cases.predicted, cases.reference_value]) - cases.observed) ** 2
        losses[:2] = np.where(np.isfinite(squares.sum(0)), squares, 0).sum(1)
        return losses
    for block in blocks(cases):
        outcomes = Outcomes.of(cases, block)
        happened, valid = outcomes.occurred.argmax(axis=0), outcomes.valid
        for row, chances in enumerate((cases.probability, cases.reference_probability, cases.trend_probability)):
            if chances is not None:
                losses[row, block] = np.where(valid, ranked_probability_score(chances[..., block], happened), 0).sum(0)
    return losses


def attribute(cases: ForecastPairs, regions: Array, test: FieldTest, search_p: float | None) -> Attribution:
    """A source needs a test that it passes, and a region in which the hindcasts bear it out by their own scores.

    `search_p`, from repeating the whole search, takes the place of the signal's p-value. It cannot tell a trend from a
    signal, so where the trend is significant the signal must pass its own test too.
    """
    losses = _losses(cases)
    own, climatology, trend = losses @ regions.T
    skill, trend_skill = 1 - ratio(own, climatology), 1 - ratio(trend, climatology)
    has_trend = test.trend.p_value <= _TREND_SIGNIFICANCE
    p_value = test.signal.p_value
    if search_p is not None:
        p_value = max(search_p, p_value) if has_trend else search_p
    members = regions > 0
    source: SkillSource = "none"
    trusted = np.zeros(len(cases.area), bool)
    if p_value <= SIGNIFICANCE:
        # Where there is no trend, its forecast is climatology with noise, and beating that or not says nothing.
        beats_trend = ~(own >= trend) | (test.trend.own > SIGNIFICANCE)
        passed = _passed(test.signal)
        passed[0] |= search_p is not None
        trusted = _trusted(regions, passed & (skill > _LEAST_SKILL) & beats_trend, losses)
        source = "predictors" if trusted.any() else source
    if source == "none" and has_trend:
        trusted = _trusted(regions, _passed(test.trend) & (skill > _LEAST_SKILL) & ~(skill < trend_skill / 2), losses)
        source = "trend" if trusted.any() else source
    everywhere = bool(regions[0] @ trusted >= _EVERYWHERE * regions[0].sum()) and source != "none"
    trusted = members[0] if everywhere else trusted & members[0]
    own, climatology, trend = losses @ (regions[0] * trusted if trusted.any() else regions[0])
    return Attribution(source, trusted, everywhere, float(1 - ratio(own, climatology)), float(1 - ratio(own, trend)))


def _passed(test: RegionalTest) -> Array:
    """Once the field has passed, its regions are named under control of false discoveries; the best always is."""
    return false_discovery_marks(test.own, SIGNIFICANCE) | (test.own <= min(test.own.min(), SIGNIFICANCE))


def _trusted(regions: Array, good: Array, losses: Array) -> Array:
    """The points of the good regions, less those that are there only for the sake of their neighbours.

    A region that holds both good and failed parts counts only in the good ones. Where a good region overlaps a failed
    one, the overlap is kept if its own skill is a fair part of the rest's.
    """
    members = regions > 0
    shared = members.astype(np.float32) @ members.T.astype(np.float32)
    size = np.diag(shared)
    holds = (shared == size) & (size < size[:, None])
    trusted = np.asarray(members[good & ~(holds[:, good].any(1) & holds[:, ~good].any(1))].any(0))
    own, climatology = losses[:2] @ (regions * trusted).T
    skill = 1 - ratio(own, climatology)
    return trusted & ~members[~good & (skill < skill[0] / 3)].any(0)
