"""What a method is: its settings, its registry entry, and what it gives back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator

from seasonal.arrays import Array
from seasonal.findings import Finding, note
from seasonal.messages import Text
from seasonal.models.distributions import Distribution
from seasonal.models.error_variance import NoSignal
from seasonal.models.fold import Fold
from seasonal.settings import OneOrMany, Settings, setting

GROUPS = (
    "Start here",
    "Patterns",
    "Probabilities",
    "Analogues",
    "Dynamical models and ensembles",
    "Baselines",
    "Other regressions",
    "Machine learning",
    "Time series",
)


def _count_or_range(value: Any) -> Any:
    ends = list(value) if isinstance(value, list | tuple) else [value, value]
    if len(ends) != 2 or any(type(end) is not int for end in ends) or not 1 <= ends[0] <= ends[1] <= 1000:
        raise ValueError(Text("give one whole number from 1 to 1000, or a range to search, such as [1, 5]"))
    return tuple(ends) if isinstance(value, list | tuple) else value


# One number, or the first and last of a range to search inside each fold.
Range = Annotated[int | tuple[int, int], BeforeValidator(_count_or_range)]
Scale = Literal["correlation", "covariance"]


def choices(asked: Range, most: int) -> range:
    """The numbers to try, cut down to `most`."""
    first, last = (asked, asked) if isinstance(asked, int) else asked
    most = max(most, 1)
    return range(min(first, most), min(last, most) + 1)


def fit_note(cause: Text, *, code: str, remedy: str = "") -> Finding:
    """What a fit has to tell the user. The run names the model as its source."""
    return note("", cause, code=code, remedy=remedy)


def shortfall(key: str, asked: Range, tried: range) -> tuple[Finding, ...]:
    """A note for the user if the data do not allow all that was asked for."""
    last = asked if isinstance(asked, int) else asked[1]
    if tried[-1] >= last:
        return ()
    cause = Text(
        "{key} goes up to {last}, but the years and points allow only {most}, so no more were tried.",
        key=key,
        last=last,
        most=tried[-1],
    )
    return (fit_note(cause, code="range_cut"),)


class ModelSettings(Settings):
    """The keys that every `[[models]]` table has. Each method adds its own in a subclass."""

    name: str = setting("", "The model's name in the results. Default: its method.")
    method: str = setting("auto", "The statistical method.")
    predictors: Annotated[tuple[str, ...], OneOrMany] = setting(
        (), "The names of the predictors to use. Default: all.", advanced=True
    )


class CountedSettings(ModelSettings):
    """For a method that takes the first few of its predictors in a fixed order.

    With `joint_modes` those are the EOFs of all the predictors together, and not the series and each field's EOFs.
    """

    joint_modes: ClassVar[bool] = False

    x_modes: Range = setting((1, 3), "The number of EOFs taken from each field, or a range to search.")
    selection: Literal["cross-validation", "hasselmann"] = setting(
        "cross-validation", "How the number of predictors is chosen: by cross-validation, or by Hasselmann's test."
    )
    scale: Scale = setting("correlation", "How a field's points are scaled before the EOFs.", advanced=True)


@dataclass(frozen=True)
class Diagnostic:
    """One array that explains a fit, saved in diagnostics.nc.

    These `dims` are understood, and need no `coords`: "point" (the predictand's; it must come last), "x_point" (the
    points of all the fold's predictors, side by side; last too), "year" and "forecast_year".
    """

    values: Array
    dims: tuple[str, ...]
    title: str
    coords: Mapping[str, Sequence[Any] | Array] = field(default_factory=dict)


@dataclass(frozen=True)
class Fit:
    """A method's forecast of a fold's new years.

    `prediction` is a distribution of `fold.y`, or a classifier's `(year, category, point)` probabilities.
    `chosen` is what was selected, in plain Python values; a key that is also a setting must be a valid value for it.
    `explained` is needed only if `fold.explain` is set. `notes` tell the user of anything that was cut or replaced.
    `probability` replaces a distribution's category probabilities, unless a trend has to be added back to it.
    `no_signal` is what the distribution is read against; one that `error_variance.student_t` made needs none.
    """

    prediction: Distribution | Array
    chosen: Mapping[str, Any] = field(default_factory=dict)
    explained: Mapping[str, Diagnostic] = field(default_factory=dict)
    notes: tuple[Finding, ...] = ()
    probability: Array | None = None
    no_signal: NoSignal | None = None


@dataclass(frozen=True)
class Method:
    """A registry entry. `forecast(settings, fold)` learns from the fold's training years and predicts its new years.

    A `classifier` gives category probabilities alone. A `raw` method has its own distribution for the untransformed
    values, so the predictand's transformation is not applied to it; both kinds meet a trend as one more predictor, the
    year. `non_negative` methods refuse a predictand with negative values. `needs` asks for the optional parts of a
    `Fold`. `cost` is a rough number of seconds for each fold and thousand points, where that is enough to warn about.

    `regression` says how the design that a fit saves is examined at a place; "other" is for a fit that is not by
    least squares or maximum likelihood. A method that `screens` gives the predictors that it leaves out a zero slope.
    One that `ignores_predictors` forecasts from the predictand's own past. `check(settings, values)` may refuse
    the model's `(year, point)` predictors before anything is fitted.
    """

    summary: str
    group: str
    settings: type[ModelSettings]
    forecast: Callable[[Any, Fold], Fit]
    classifier: bool = False
    raw: bool = False
    non_negative: bool = False
    needs: frozenset[Literal["history", "months", "collocation", "members"]] = frozenset()
    cost: float = 0.0
    regression: Literal["least_squares", "logistic", "poisson", "gamma", "other"] = "other"
    screens: bool = False
    ignores_predictors: bool = False
    check: Callable[[Any, Sequence[Array]], None] | None = None

    def fit(self, settings: ModelSettings, fold: Fold) -> Fit:
        """`forecast`, after Hasselmann's test has chosen the number of predictors if the settings ask for that."""
        if isinstance(settings, CountedSettings) and settings.selection == "hasselmann":
            from seasonal.models.selection.by_test import forecast_by_test

            return forecast_by_test(self, settings, fold)
        return self.forecast(settings, fold)
