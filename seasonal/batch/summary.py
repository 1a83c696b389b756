"""The table and the figure of a batch's skill by season and lead."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from seasonal.batch.jobs import Job
from seasonal.errors import InputError
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.own_files import remove_own, replacing_own
from seasonal.results.folder import open_results
from seasonal.results.standing import standing_of
from seasonal.spreadsheet import as_text
from seasonal.verification.catalogue import HEADLINE

TABLE = "skill.csv"
FIGURE = "skill.png"
_COLUMNS = (
    "job",
    "series",
    "season",
    "lead",
    "model",
    "status",
    "has_skill",
    "optimistic",
    *HEADLINE,
    "error",
    "skill_source",
)
_PANELS_PER_FIGURE = 6


@dataclass(frozen=True)
class JobOutcome:
    job: Job
    status: Literal["done", "up to date", "failed"]
    error: str = ""


def is_summary(path: Path) -> bool:
    """Whether a batch wrote this table, even if a spreadsheet has saved it again since."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.readline(100).replace(";", ",").replace('"', "").startswith(",".join(_COLUMNS[:4]))


def write_summary(outcomes: Sequence[JobOutcome], out: Path, told: list[Finding]) -> None:
    """`told` gains a finding for each file of the user's that was set aside."""
    rows = [row for outcome in outcomes for row in _rows(outcome, out)]
    try:
        # The mark at the start tells Excel that the file is UTF-8.
        with replacing_own(out / TABLE, told) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.DictWriter(file, _COLUMNS)
            writer.writeheader()
            writer.writerows({key: _cell(value) for key, value in row.items()} for row in rows)
        _draw(rows, out, told)
    except OSError as error:
        raise InputError(
            Text("The summary cannot be written in {file} ({reason}).", file=out, reason=error.strerror),
            code="summary_not_written",
            remedy=Text(
                "Close {table} and {figure} in other programs and run the batch again: the finished jobs are kept.",
                table=TABLE,
                figure=FIGURE,
            ),
        ) from error


def _rows(outcome: JobOutcome, out: Path) -> Iterator[dict[str, Any]]:
    job = outcome.job
    row = {"job": job.name, "series": job.series, "season": job.season, "lead": job.lead}
    if outcome.status == "failed":
        # Its folder may hold results from before the change that it failed on. They are not this job's skill.
        yield row | {"status": "failed", "error": outcome.error.partition("\n")[0]}
        return
    results = open_results(out / job.name)
    row |= {"season": results.season, "status": "ok"}
    # The run's own lead is the shortest of all, which a synchronous predictor would make the same for every job.
    row["lead"] = results.run.lead if job.lead is None else job.lead
    for name, model in results.run.models.items():
        scores = {score: model.scores.get(score) for score in HEADLINE}
        yield row | {
            "model": name,
            "has_skill": model.has_skill,
            "skill_source": standing_of(results, name).source,
            "optimistic": model.optimistic,
            **scores,
        }


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return round(value, 6)
    return as_text(value) if isinstance(value, str) else value


def _draw(rows: Sequence[dict[str, Any]], out: Path, told: list[Finding]) -> None:
    from seasonal.figures.batch import JobSkill, skill_by_season_and_lead
    from seasonal.figures.canvas import to_bytes

    panels: dict[str, list[JobSkill]] = {}
    for row in rows:
        if row["status"] == "ok":
            title = f"{row['series']}: {row['model']}{' (optimistic)' if row['optimistic'] else ''}"
            if title not in panels:
                lost = [other for other in rows if other["status"] == "failed" and other["series"] == row["series"]]
                panels[title] = [JobSkill(job["season"], job["lead"], failed=True) for job in lost]
            panels[title].append(JobSkill(row["season"], row["lead"], row["rpss"], row["has_skill"]))
    first = out / FIGURE
    for stale in [first, *out.glob(f"{first.stem}-page[0-9]*.png")]:
        remove_own(stale)
    titles = list(panels)
    for page, start in enumerate(range(0, len(titles), _PANELS_PER_FIGURE), 1):
        figure = skill_by_season_and_lead({title: panels[title] for title in titles[start:][:_PANELS_PER_FIGURE]})
        with replacing_own(first if page == 1 else first.with_stem(f"{first.stem}-page{page}"), told) as draft:
            draft.write_bytes(to_bytes(figure))
