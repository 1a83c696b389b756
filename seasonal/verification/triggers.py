"""How a rule for early action did: its four outcomes, their rates, the test against chance, and its economic value."""

from dataclasses import dataclass
from math import comb
from typing import Self

import numpy as np
from scipy import special

from seasonal.arrays import Array
from seasonal.verification.bootstrap import CONFIDENCE
from seasonal.verification.significance import widening

COST_LOSS = np.arange(1, 100) / 100
SIGNIFICANCE = 0.05
_DRAWS = 4000
_TAIL = (1 - CONFIDENCE) / 2


def outcome_numbers(acted: Array, happened: Array) -> Array:
    """0 for acted rightly, 1 for acted in vain, 2 for missed and 3 for rightly quiet."""
    return 2 * ~acted + ~happened


@dataclass(frozen=True)
class ActionTable:
    """The years of each outcome: a, b, c and d of a 2 x 2 contingency table."""

    rightly: int
    in_vain: int
    missed: int
    quiet: int

    @classmethod
    def of(cls, acted: Array, happened: Array) -> Self:
        return cls(*np.bincount(outcome_numbers(acted, happened), minlength=4).tolist())

    @property
    def counts(self) -> Array:
        return np.array([self.rightly, self.in_vain, self.missed, self.quiet])

    def rates(self) -> dict[str, tuple[int, int]]:
        """Each rate as so many years of so many."""
        a, b, c, d = self.counts.tolist()
        return {
            "hit_rate": (a, a + c),
            "false_alarm_ratio": (b, a + b),
            "false_alarm_rate": (b, b + d),
            "action_rate": (a + b, a + b + c + d),
            "event_rate": (a + c, a + b + c + d),
        }

    def chances_of_hits(self) -> Array:
        """The chance of 0, 1, 2... right actions, had as many actions been taken in years drawn at random."""
        a, b, c, d = self.counts.tolist()
        ways = comb(a + b + c + d, a + b)
        return np.array([comb(a + c, hits) * comb(b + d, a + b - hits) / ways for hits in range(a + b + 1)])


def p_value(*periods: ActionTable) -> float:
    """Fisher's exact test, one-sided. Of several periods, the actions are shuffled only within each."""
    chances = np.ones(1)
    for table in periods:
        chances = np.convolve(chances, table.chances_of_hits())
    return min(float(chances[sum(table.rightly for table in periods) :].sum()), 1.0)


def p_value_of_record(years: Array, acted: Array, happened: Array) -> float:
    """`p_value`, weakened by Bartlett's factor where both the actions and the events come in runs of years."""
    adjacent = np.flatnonzero(np.diff(years) == 1)
    series = (one - one.mean() for one in (acted, happened))
    lagged = [max(one[adjacent] @ one[adjacent + 1], 0) / max(one @ one, 1e-12) for one in series]
    exact = p_value(ActionTable.of(acted, happened))
    return max(exact, float(special.ndtr(special.ndtri(exact) / widening(np.prod(lagged, keepdims=True))[0])))


def exact_interval(count: int, total: int) -> tuple[float, float, float]:
    """A proportion, with Clopper and Pearson's limits."""
    if not total:
        return np.nan, np.nan, np.nan
    lower = special.betaincinv(count, total - count + 1, _TAIL) if count else 0.0
    upper = special.betaincinv(count + 1, total - count, 1 - _TAIL) if count < total else 1.0
    return count / total, float(lower), float(upper)


def economic_value(counts: Array, cost_loss: Array) -> Array:
    """The share of a perfect forecast's saving that the rule saves (Richardson 2000; Wilks 2001).

    The saving is over the cheaper of always acting and never acting. `counts` is `(..., 4)` and the result
    `(..., ratio)`; it is NaN if the event always or never happened.
    """
    a, b, c, _ = np.moveaxis(counts / counts.sum(-1, keepdims=True), -1, 0)[..., None]
    without, perfect, expense = np.minimum(cost_loss, a + c), cost_loss * (a + c), cost_loss * (a + b) + c
    return (without - expense) / np.where(without - perfect > 1e-12, without - perfect, np.nan)


def value_interval(table: ActionTable, cost_loss: Array, seed: int) -> Array:
    """The value with its lower and upper limit, `(3, ratio)`.

    Resampled years would never show a miss to a rule that has had none. The tables are drawn instead from Dirichlet
    distributions with one more year of each wrong outcome, or of each right one, as Clopper and Pearson's limits are.
    """
    value, rng, wrong = economic_value(table.counts, cost_loss), np.random.default_rng(seed), np.array([0, 1, 1, 0])
    lower, upper = (
        np.quantile(economic_value(rng.gamma(table.counts + more, size=(_DRAWS, 4)), cost_loss), level, axis=0)
        for more, level in ((wrong, _TAIL), (1 - wrong, 1 - _TAIL))
    )
    return np.where(np.isnan(value), np.nan, [value, lower, upper])


def has_trend(years: Array, happened: Array) -> bool:
    """Whether the events gather at one end of the record, by a two-sided test of their correlation with the year."""
    if happened.all() or not happened.any():
        return False
    score = np.corrcoef(years, happened)[0, 1] * np.sqrt(len(years) - 1)
    return bool(2 * special.ndtr(-abs(score)) <= SIGNIFICANCE)


def skill_source(years: Array, acted: Array, happened: Array) -> str:
    """ "predictors", "trend" or "none". A rule that only follows a trend cannot tell apart the years of one period."""
    if p_value_of_record(years, acted, happened) > SIGNIFICANCE:
        return "none"
    periods = [ActionTable.of(acted[rows], happened[rows]) for rows in np.array_split(np.arange(len(years)), 4)]
    return "trend" if has_trend(years, happened) and p_value(*periods) > SIGNIFICANCE else "predictors"
