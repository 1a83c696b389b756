"""What becomes of `[update]` when a project moves on: the same season with one more month observed, while it lasts."""

from typing import Any

from seasonal.errors import Key
from seasonal.findings import Finding, note, warning
from seasonal.messages import Text
from seasonal.project.schema import Project
from seasonal.project.update import period_of
from seasonal.seasons import MONTHS, Season


def season_move(project: Project, months: int) -> int:
    """The months by which the season moves. One that is under way stays for as long as it has a month to forecast."""
    if (period := period_of(project)) is None:
        return months
    length, left = Season.parse(project.predictand.season or "").length, period.rest.length
    return 0 if left < length and 0 < left - months < length else months


def moved_update(project: Project, months: int, findings: list[Finding]) -> dict[Key, Any]:
    if project.update is None or (period := period_of(project)) is None:
        return {}
    changes: dict[Key, Any] = {}
    if months % 12:
        before, after = (MONTHS[period.rest.shifted(step - 1).first - 1] for step in (0, months))
        changes["update", "observed_until"] = str(after)
        cause = Text("The last observed month was {before}, and is now {after}.", before=before, after=after)
        findings.append(note("update", cause, code="observed_month_moved"))
    if season_move(project, months):
        cause = Text("The new season is also taken to be under way.")
        findings.append(note("update", cause, code="still_an_update", remedy=Text("If it is not, remove [update].")))
    if project.update.file:
        cause = Text("{file} must now hold the new month too.", file=project.update.file)
        findings.append(warning("update", cause, code="files_not_moved", remedy=Text("Add it, or name a newer file.")))
    return changes


def moved_predictor(project: Project, season: Season, months: int, *, synchronous: bool) -> Season:
    """A model's forecast of a season that stays still ends with it."""
    if synchronous and not season_move(project, months) and (period := period_of(project)) and season == period.rest:
        return Season(season.shifted(months).first, season.length - months)
    return season.shifted(months)
