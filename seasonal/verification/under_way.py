"""Scoring a season under way, so that what was already observed never passes for skill. See `whole_or_rest`."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.verification.accumulate import Accumulated
from seasonal.verification.moments import NamedArrays
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.whole_or_rest import OF_THE_WHOLE

_CATEGORIES = ("probability", "threshold", "climatological_probability")
_VALUES = ("observed", "predicted", "lower", "upper", "climatological_mean", "no_signal")
_DIAGRAMS = ("bin_", "mean_probability", "observed_frequency", "cumulative_profit", "interest_rate_so_far")


def mixed(whole: NamedArrays, rest: NamedArrays) -> NamedArrays:
    """Scores, or diagrams' data, each from the forecast that it is to be of."""
    return rest | {name: part for name, part in whole.items() if name in OF_THE_WHOLE or name.startswith(_DIAGRAMS)}


def beside(whole: Accumulated, rest: Accumulated) -> Accumulated:
    """With the rest's own point scores. A category that the observed months have ruled out is not emptied by ties."""
    return replace(whole, points=mixed(whole.points, rest.points), not_degenerate=rest.not_degenerate)


def rest_pairs(cases: ForecastPairs) -> ForecastPairs:
    """The forecasts of the months that were still to come, beside what then happened."""
    parts = cases.parts

    def alone(whole: Array) -> Array:
        """Rounding must not move a value off a category limit, or part the rainless seasons."""
        values, slack = (whole - parts["so_far"]) / parts["rest_share"], 1e-6 * np.abs(whole) / parts["rest_share"]
        for mark in (0, *parts["rest_threshold"].swapaxes(0, 1)):
            values = np.where(np.abs(values - mark) <= slack, mark, values)
        return values

    own = {name: alone(parts[name]) for name in _VALUES if name in parts}
    own |= {name: parts[f"rest_{name}"] for name in _CATEGORIES}
    own |= {name: parts[name] for name in ("forecast_threshold",) if name in parts}
    return ForecastPairs.of(
        cases.years, own, cases.area, level=cases.level, leave_out=cases.leave_out, likeness=cases.likeness
    )


def with_rest(cases: ForecastPairs) -> NamedArrays:
    """Their parts, with those of a season under way. Where it had not begun, the rest is all of it."""
    parts = cases.parts
    whole = {f"rest_{name}": parts[name] for name in _CATEGORIES}
    return whole | {"so_far": np.zeros_like(cases.observed), "rest_share": np.ones_like(cases.observed)} | parts


def worded(sentences: list[str], *, disowned: bool) -> list[str]:
    """The verdict, with what the forecasts are measured against. If they are `disowned`, what is known still holds."""
    first = Text(
        "The forecast of the months still to come has not been shown to add to what is already observed, so rely on "
        "the odds from the observed months alone."
    )
    meaning = Text(
        "The season is under way, so the usual odds and climatology here mean the observed months plus climatology for "
        "the rest. What was already known counts for no skill. Correlations, ROC areas and hits are those of the "
        "model's forecast of the rest alone."
    )
    return [first if disowned else sentences[0], meaning, *sentences[1:]]
