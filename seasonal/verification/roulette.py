"""Weather roulette (Hagedorn and Smith 2009): what is won by betting as the forecasts say, at climatology's odds."""

import numpy as np

from seasonal.arrays import Array
from seasonal.verification.moments import NamedArrays, ratio


def winnings(ignorance: Array, cases: Array) -> NamedArrays:
    """`(year,)` series, from a region's yearly sums of the `(forecast and reference, year)` ignorance and of its cases.

    Each year is one round, in which the capital grows by the geometric mean of its places' returns. The rate so far is
    the score of all the cases until then, so it ends at the region's `effective_interest_rate`.
    """
    bits = ignorance[1] - ignorance[0]
    so_far = ratio(np.cumsum(bits), np.cumsum(cases))
    capital = 2 ** np.cumsum(np.nan_to_num(ratio(bits, cases)))
    return {"cumulative_profit": np.where(np.isnan(so_far), np.nan, capital - 1), "interest_rate_so_far": 2**so_far - 1}
