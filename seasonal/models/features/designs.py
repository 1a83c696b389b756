"""The designs that a method tries: every series, with more and more modes of each field."""

from dataclasses import dataclass

from seasonal.findings import Finding
from seasonal.models.diagnostics import explain_components
from seasonal.models.features.lagged_eofs import ReductionSettings, reduce, reduces, unreduced
from seasonal.models.fold import Fold
from seasonal.models.method import CountedSettings, Diagnostic, choices, shortfall
from seasonal.models.predictors import Design


class DesignSettings(CountedSettings, ReductionSettings):
    """For a method that takes every series, and the leading modes of each field."""


@dataclass(frozen=True)
class Designs:
    """The designs to try, the `options` that give them, and a note if the data allow fewer than were asked for."""

    settings: DesignSettings
    options: tuple[dict[str, int], ...]
    designs: tuple[Design, ...]
    notes: tuple[Finding, ...]

    def explain(self, number: int, fold: Fold) -> dict[str, Diagnostic]:
        """The EOFs behind one of the designs."""
        if fold.first_series or reduces(self.settings.reduction, fold):
            return {}
        return explain_components(fold, self.options[number].get("x_modes", 1), self.settings.scale)


def designs_to_try(settings: DesignSettings, fold: Fold, room: int | None = None) -> Designs:
    """One design for each number of modes that adds a term. Beyond the first, none has more than `room` terms.

    By default that leaves the shortest inner fold two years more than there are terms.
    """
    predictors, notes = fold.predictors, unreduced(settings.reduction, fold)
    if fold.first_series:
        series, kept = predictors.series(), slice(fold.first_series)
        return Designs(
            settings, ({},), (Design(series.train[:, kept], series.new[:, kept], series.names[kept]),), notes
        )
    if not predictors.fields() and not reduces(settings.reduction, fold):
        return Designs(settings, ({},), (predictors.series(),), notes)
    room = fold.inner.fewest - 2 if room is None else room
    found: dict[int, Design] = {}
    for count in range(1, choices(settings.x_modes, len(fold.y))[-1] + 1):
        design = reduce(predictors, settings.reduction, count, settings.scale)
        if found and not len(found[count - 1].names) < len(design.names) <= room:
            break
        found[count] = design
    counts = choices(settings.x_modes, len(found))
    notes += shortfall("x_modes", settings.x_modes, counts)
    return Designs(settings, tuple({"x_modes": k} for k in counts), tuple(found[k] for k in counts), notes)
