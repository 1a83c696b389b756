"""Weather roulette (Hagedorn and Smith 2009): what is won by betting as the forecasts say, at climatology's odds."""

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import NamedArrays, ratio


def winnings(ignorance: Array, cases: Array) -> NamedArrays:
    """`(year,)` series, from a region's yearly sums of the `(forecast and reference, year)` ignorance and of its cases.

    Each year is one round, however many places it has, and the capital grows by the geometric mean of their returns.
    The rate so far is the steady one that would have given the same profit.
    """
    bits = ratio(ignorance[1] - ignorance[0], cases)
    rounds, won = np.cumsum(np.isfinite(bits)), np.nancumsum(bits)
    return {
        "cumulative_profit": np.where(rounds > 0, 2**won - 1, np.nan),
        "interest_rate_so_far": 2 ** ratio(won, rounds) - 1,
    }
