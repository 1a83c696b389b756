"""Settings that were chosen for one season, and stay as they are when a project moves on to another."""

from collections.abc import Iterator

from seasonal.findings import Finding, listing, warning
from seasonal.messages import Text
from seasonal.project.schema import Project
from seasonal.seasons import Season


def carried_over(project: Project, old: Season | None, new: Season | None) -> Iterator[Finding]:
    """Only the forecaster knows why a year was left out, or what an amount was for, so neither is changed."""
    if old is None or new is None or old == new:
        return
    if years := sorted(set(project.training.exclude)):
        cause = Text(
            "The years left out were {before}, and are now {after}.",
            before=listing(map(old.label, years)),
            after=listing(map(new.label, years)),
        )
        remedy = Text("Change `exclude` if the reason does not hold for these seasons.")
        yield warning("training", cause, code="excluded_not_moved", remedy=remedy)
    categories = project.categories
    if categories.thresholds or any(one.thresholds for one in categories.sets):
        cause = Text("The `thresholds` of the categories are amounts that were chosen for {season}.", season=old)
        remedy = Text("Check that they suit {season}.", season=new)
        yield warning("categories", cause, code="thresholds_not_moved", remedy=remedy)
