"""Roll a project on to a later month."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal.atomic import free_name, replacing, safe_name
from seasonal.errors import DataError, Key, ProjectError
from seasonal.findings import Finding, note, warning
from seasonal.issuing.carried_over import carried_over
from seasonal.issuing.next_triggers import moved_triggers
from seasonal.issuing.next_update import moved_predictor, moved_update, season_move
from seasonal.messages import Text
from seasonal.prepare.model_sets import is_set
from seasonal.project.editing import changed
from seasonal.project.files import parse_project, parse_toml
from seasonal.project.schema import Project
from seasonal.project.update import period_of
from seasonal.results.folder import Results, open_results
from seasonal.results.history import history_folder
from seasonal.results.issued import issued_for
from seasonal.seasons import MONTHS, Season, month_number
from seasonal.workflow import default_output

_TITLES: tuple[Key, ...] = (("title",), ("maps", "title"), ("bulletin", "title"))


@dataclass(frozen=True)
class Rolled:
    """`text` is the new project file. `before` and `after` are the targets, such as "JFM 2020" or "JFM"."""

    text: str
    before: str
    after: str
    findings: tuple[Finding, ...]


def rolled(text: str, project_file: Path, months: int = 1) -> Rolled:
    """Move the target, the predictors and the forecast year, and retire what was said of one forecast alone."""
    project = parse_project(parse_toml(text, project_file.name), project_file.name)
    if not months:
        raise ProjectError(
            Text("The project cannot move by no months."), code="no_months", remedy=Text("Give 1 or more.")
        )
    season = Season.parse(project.predictand.season) if project.predictand.season else None
    if season is None and months % 12:
        raise ProjectError(
            Text("the predictand names no season, so there is none to move on."),
            ("predictand", "season"),
            code="no_season_to_move",
            file=project_file.name,
            remedy=Text('Give it one, such as season = "JFM"; or move on a whole year, with --months 12.'),
        )
    move = season_move(project, months)
    new, year = season and season.shifted(move), project.forecast.year
    years = ((season.first - 1 if season else 0) + move) // 12
    changes: dict[Key, Any] = {("predictand", "season"): str(new)} if new != season else {}
    if year is not None:
        changes["forecast", "year"] = year + years
    before, after = _label(season, year), _label(new, None if year is None else year + years)
    findings: list[Finding] = []
    changes |= _moved_sources(project, project_file.parent, months, findings) | _retired(project, findings)
    changes |= _retitled(project, (season, new), years, findings)
    findings += carried_over(project, season, new)
    changes |= moved_triggers(project, move, years, findings) | moved_update(project, months, findings)
    if (period := period_of(project)) is not None:
        # The results name the whole period, which for an SPI is longer than the season.
        season, new, year = period.whole, period.whole.shifted(move), year and year + period.shift
        years = (season.first - 1 + move) // 12
        before, after = (
            Text(
                "{target}, observed until {month}",
                target=target,
                month=MONTHS[(period.observed.months[-1] - 1 + step) % 12],
            )
            for target, step in ((before, 0), (after, months))
        )
    last = _last_results(project_file)
    if year is None and last is not None and last.target and last.season == season:
        year = last.run.forecast_years[-1]
    if project.consensus is not None:
        # Any override written from now on is for the new season, even if its words are those of an earlier one.
        changes["consensus", "season"] = None if year is None else _label(new, year + years)
    moved = changed(text, changes)
    if project.consensus is not None and "consensus" not in parse_toml(moved, project_file.name):
        moved = f"{moved.rstrip()}\n\n[consensus]\n"  # the outlook is still to be issued by zone
    parse_project(parse_toml(moved, project_file.name), project_file.name)
    return Rolled(moved, before, after, (*findings, *_reminders(project, project_file, last, move)))


def keep_project(text: str, project_file: Path, target: str) -> Path:
    """Save the project as it was, with its overrides and advice, in the history folder."""
    folder = history_folder(default_output(project_file))
    path = free_name(folder / f"{project_file.stem}_{safe_name(target.replace(',', '').replace(' ', '_'))}.toml")
    with replacing(path) as draft:
        folder.mkdir(exist_ok=True)
        draft.write_text(text, encoding="utf-8")
    return path


def _label(season: Season | None, year: int | None) -> str:
    return season.label(year) if season and year else str(season or year or "")


def _moved_sources(project: Project, folder: Path, months: int, findings: list[Finding]) -> dict[Key, Any]:
    changes: dict[Key, Any] = {}
    for at, predictor in enumerate(project.predictors):
        name = predictor.name or predictor.file or predictor.source or ""
        if predictor.season and months % 12:
            old = Season.parse(predictor.season)
            new = moved_predictor(project, old, months, synchronous=predictor.synchronous or is_set(predictor, folder))
            changes["predictors", at, "season"] = str(new)
            cause = Text("{before} becomes {after}.", before=old, after=new)
            findings.append(note(name, cause, code="predictor_moved"))
        if predictor.start_month and (start := month_number(predictor.start_month)) and months % 12:
            changes["predictors", at, "start_month"] = MONTHS[(start - 1 + months) % 12]
        if predictor.file and (
            predictor.forecast_file or is_set(predictor, folder) or (not predictor.season and months % 12)
        ):
            cause = Text("Its files may hold only the season that was forecast last.")
            remedy = Text("Name the new month's files, or put them in the place of these.")
            findings.append(warning(name, cause, code="files_not_moved", remedy=remedy))
    return changes


def _retired(project: Project, findings: list[Finding]) -> dict[Key, Any]:
    count = len(project.consensus.overrides) if project.consensus else 0
    spent: list[tuple[Key, object, str]] = [
        (("consensus", "overrides"), count, Text("Overrides retired: {count}.", count=count)),
        (("judgements",), project.judgements, Text("Judgements retired: {count}.", count=len(project.judgements))),
        (("maps", "issue_date"), project.maps.issue_date, Text("The date of issue is retired.")),
        (("bulletin", "text"), project.bulletin.text, Text("The advice is retired.")),
    ]
    findings += [note(str(key[0]), cause, code="retired") for key, given, cause in spent if given]
    return {key: None for key, given, _ in spent if given}


def _retitled(
    project: Project, seasons: tuple[Season | None, Season | None], years: int, findings: list[Finding]
) -> dict[Key, Any]:
    """A title that names the season in the usual way moves with it. Any other that may name it is pointed out."""
    old, new = seasons
    changes: dict[Key, Any] = {}
    for key, title in zip(_TITLES, (project.title, project.maps.title, project.bulletin.title), strict=True):
        if not title:
            continue
        rest = title
        if old and new:
            spellings = "|".join(map(re.escape, (str(old), project.predictand.season or "")))
            pattern = rf"\b(?:{spellings})\b(?: (\d{{4}})(?:/\d\d)?\b)?"
            changes[key] = re.sub(
                pattern, lambda found: _label(new, int(found[1]) + years if found[1] else None), title
            )
            rest = re.sub(pattern, "", title)
        if re.search(r"\b\d{4}\b", rest) or any(month_number(word) for word in re.findall(r"\w+", rest)):
            cause = Text("The title '{title}' may still name the last season.", title=changes.get(key, title))
            findings.append(warning(str(key[0]), cause, code="title_not_moved", remedy=Text("Change it if so.")))
    return changes


def _last_results(project_file: Path) -> Results | None:
    try:
        return open_results(default_output(project_file))
    except DataError:
        return None


def _reminders(project: Project, project_file: Path, last: Results | None, move: int) -> list[Finding]:
    findings = []
    if move and project.zones is not None and project.zones.method:
        cause = Text("The zones are drawn from the data, and will be drawn again for the new season.")
        remedy = Text(
            "To keep the last ones, freeze them before you run: in the app's Data step, or with `seasonal zones`."
        )
        findings.append(note("zones", cause, code="zones_redrawn", remedy=remedy))
    if last and last.target and all(one.results.target_name != last.target_name for one in issued_for(project_file)):
        cause = Text("{season} has not been issued. The next run moves it to the history.", season=last.target)
        findings.append(note(last.path.name, cause, code="not_issued"))
    return findings
