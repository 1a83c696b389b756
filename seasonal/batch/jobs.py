"""Turn projects, and the seasons, leads and predictands to run them over, into jobs."""

import itertools
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal.atomic import safe_names
from seasonal.errors import InputError, ProjectError
from seasonal.fetch import list_sources
from seasonal.messages import Text
from seasonal.prepare.model_sets import is_set
from seasonal.project.files import load_project, parse_project, project_path
from seasonal.project.schema import Project
from seasonal.project.update import as_rest, period_of
from seasonal.seasons import MONTHS, Season, pair

LONGEST_LEAD = 11


@dataclass(frozen=True)
class Sweep:
    """What to vary. Every combination is run; what is left empty stays as the project has it.

    `predictands` are data files, relative to the working folder, or the names of sources.
    """

    seasons: tuple[Season, ...] = ()
    leads: tuple[int, ...] = ()
    predictands: tuple[str, ...] = ()


@dataclass(frozen=True)
class Job:
    """One run. `name` is its results folder inside the batch's, and `series` that of its project and predictand.

    `tables` are the project's, as plain data that any process can be sent; paths in them are relative to `folder`.
    A job that could not be made has none, and says why in `fault`.
    """

    name: str
    series: str
    folder: Path
    tables: dict[str, Any] | None = None
    season: Season | None = None
    lead: int | None = None
    fault: str = ""


def plan(paths: Sequence[Path], sweep: Sweep) -> list[Job]:
    if not all(0 <= lead <= LONGEST_LEAD for lead in sweep.leads):
        raise InputError(
            Text("A lead time is a number of months from 0 to {most}.", most=LONGEST_LEAD), code="lead_out_of_range"
        )
    files = [_project_file(path) for path in paths]
    jobs = []
    for file, label in _labels(files).items():
        try:
            project = load_project(file)
        except InputError as error:
            if len(set(files)) == 1:
                raise
            jobs.append(Job(label, label, file.parent, fault=error.text))
            continue
        jobs += plan_project(project, file.parent, label, sweep, file.name)
    return jobs


def plan_project(project: Project, folder: Path, label: str, sweep: Sweep, source: str = "project") -> list[Job]:
    """The jobs of one project, whose paths are relative to `folder`. Messages call it `source`."""
    predictands = _labels([Path(text).absolute() for text in sweep.predictands])
    jobs = []
    for predictand, season, lead in itertools.product(
        sweep.predictands or [None], sweep.seasons or [None], sweep.leads or [None]
    ):
        series = label if predictand is None else f"{label}/{predictands[Path(predictand).absolute()]}"
        parts = [str(season) if season else "", "" if lead is None else f"lead{lead}"]
        name = f"{series}/{'_'.join(filter(None, parts)) or 'results'}"
        try:
            varied = parse_project(_vary(project, folder, predictand, season, lead), source)
            jobs.append(Job(name, series, folder, _tables(varied), _target(varied), lead))
        except InputError as error:
            jobs.append(Job(name, series, folder, None, season, lead, error.text))
    return list({job.name: job for job in jobs}.values())


def _project_file(path: Path) -> Path:
    with suppress(ProjectError):  # reported as this project's failure when it is loaded
        path = project_path(path)
    return Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow a link away from the project's data


def _labels(files: Sequence[Path]) -> dict[Path, str]:
    """A short folder name for each file: its stem, with its folder's name where the stem does not tell them apart."""
    distinct = list(dict.fromkeys(files))
    stems = [file.stem.casefold() for file in distinct]
    texts: dict[Path, str] = {}
    for file in distinct:
        if file.stem == "project" or "*" in file.name:
            text = file.parent.name
        else:
            text = file.stem if stems.count(file.stem.casefold()) == 1 else f"{file.parent.name}_{file.stem}"
        while text in texts.values():
            text += "_"
        texts[file] = text
    names = safe_names(texts.values())
    return {file: names[text] for file, text in texts.items()}


def _tables(project: Project) -> dict[str, Any]:
    # What the user left unsaid stays unsaid: some defaults depend on other settings.
    return project.model_dump(mode="json", exclude_unset=True)


def _target(project: Project) -> Season | None:
    return Season.parse(project.predictand.season) if project.predictand.season else None


def _vary(
    project: Project, folder: Path, predictand: str | None, season: Season | None, lead: int | None
) -> dict[str, Any]:
    tables = _tables(project)
    if predictand is not None:
        is_source = predictand.lower() in {data_set.name.lower() for data_set in list_sources()}
        origin = {"source": predictand} if is_source else {"file": str(Path(predictand).absolute())}
        kept = {key: value for key, value in tables["predictand"].items() if key not in ("file", "source", "name")}
        tables["predictand"] = kept | origin
    before = _target(project)
    if predictand is not None or season not in (None, before):
        # A forecaster's judgement is of the project's own forecast alone.
        (tables.get("consensus") or {}).pop("overrides", None)
        tables.pop("judgements", None)
        # So is a trigger's amount, or its list of bad years.
        if project.triggers:
            rules = zip(tables["triggers"], project.triggers, strict=True)
            tables["triggers"] = [table for table, rule in rules if rule.event_share]
    if season is not None:
        tables["predictand"]["season"] = str(season)
        for predictor, table in zip(project.predictors, tables["predictors"], strict=True):
            if (predictor.synchronous or is_set(predictor, folder)) and predictor.season and before:
                own = Season.parse(predictor.season)
                table["season"] = str(season if own == before else own.shifted(season.first - before.first))
    target = season or before
    if (period := period_of(project)) is not None and target and before:
        # The observed months move with the season, and the lead is counted to the first month after them.
        target = period.rest.shifted(target.first - before.first)
        tables["update"]["observed_until"] = str(MONTHS[target.shifted(-1).first - 1])
    if lead is not None:
        _set_lead(as_rest(project), folder, tables["predictors"], target, lead)
    return tables


def _set_lead(project: Project, folder: Path, tables: list[dict[str, Any]], target: Season | None, lead: int) -> None:
    """Move the predictors together, so that the latest ends `lead` months before the target starts."""
    lagged = {
        number: table.season
        for number, table in enumerate(project.predictors)
        if not (table.synchronous or is_set(table, folder))
    }
    seasons = {number: Season.parse(text) for number, text in lagged.items() if text}
    if not lagged:
        raise ProjectError(
            Text("Every predictor is synchronous, so there is no lead time to vary."),
            code="no_lead_to_vary",
            remedy=Text("Leave out --leads."),
        )
    if target is None or len(seasons) < len(lagged):
        raise ProjectError(
            Text("To vary the lead time, give the predictand and each predictor a season."), code="leads_need_seasons"
        )
    leads = {number: pair(season, _target(project) or target).lead for number, season in seasons.items()}
    for number, season in seasons.items():
        own_lead = lead + leads[number] - min(leads.values())
        if own_lead > LONGEST_LEAD:
            raise ProjectError(
                Text(
                    "At a lead of {lead} months, predictor {number} would be {own_lead} months ahead, and the most "
                    "is {most}.",
                    lead=lead,
                    number=number + 1,
                    own_lead=own_lead,
                    most=LONGEST_LEAD,
                ),
                code="lead_too_long",
                remedy=Text("Use shorter leads."),
            )
        tables[number]["season"] = str(season.shifted(pair(season, target).lead - own_lead))
