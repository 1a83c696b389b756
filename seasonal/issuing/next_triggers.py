"""What becomes of the rules for early action when a project moves to another season."""

from typing import Any

from seasonal.errors import Key
from seasonal.findings import Finding, note, warning
from seasonal.messages import Text
from seasonal.project.schema import Project


def moved_triggers(project: Project, months: int, years: int, findings: list[Finding]) -> dict[Key, Any]:
    """The edits for a move of `months`, which takes the season's first month `years` on.

    A bad year goes by its season's first month, so it changes when that month crosses New Year.
    """
    changes: dict[Key, Any] = {}
    shift = years - round(months / 12)
    for at, rule in enumerate(project.triggers if months % 12 else ()):
        if rule.bad_years and shift:
            changes["triggers", at, "bad_years"] = [year + shift for year in rule.bad_years]
            cause = Text("The season now starts in another year, so each bad year is moved by {shift:+d}.", shift=shift)
            findings.append(note(rule.name, cause, code="bad_years_moved"))
        if rule.bad_years or rule.amount is not None:
            cause = Text("Its amount or its bad years were chosen for another season.")
            findings.append(
                warning(rule.name, cause, code="trigger_not_moved", remedy=Text("Check that they still hold."))
            )
    return changes
