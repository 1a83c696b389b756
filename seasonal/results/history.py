"""The history of a results folder: the runs that later runs replaced, each still a whole results folder.

A forecast that a run for another season or year replaced, or whose season has since been observed, is kept until the
user removes it. Of the other runs only the latest are kept.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from seasonal.atomic import free_name, rename, safe_name
from seasonal.errors import DataError, InputError, suggestion
from seasonal.findings import Finding, note
from seasonal.locking import lock_folder
from seasonal.messages import Text
from seasonal.results.folder import Results, amend_record, open_results
from seasonal.results.manifest import files_in, files_of_run, remove_ours, unchanged
from seasonal.results.record import relative

MOST_RUNS = 10
MOST_BYTES = 500_000_000
MARK = ".kept"
_SUFFIX = "_history"

Why = Literal["other_season", "observed", "replaced"]


@dataclass(frozen=True)
class KeptRun:
    """`results.run` has its date, settings and scores. `order` rises with each run kept, and `size` is in bytes."""

    results: Results
    why: Why
    order: int
    size: int

    @property
    def name(self) -> str:
        return self.results.path.name

    @property
    def lasting(self) -> bool:
        """Whether it stays until the user removes it."""
        return self.why != "replaced"


def history_folder(out: Path) -> Path:
    out = out.resolve()
    return out.with_name(out.name + _SUFFIX)


def is_kept(folder: Path) -> bool:
    return folder.parent.name.endswith(_SUFFIX) and (folder / MARK).is_file()


def kept_runs(out: Path) -> list[KeptRun]:
    """The history of the results folder `out`, with the run that was replaced last first."""
    return sorted(_readable(history_folder(out)), key=lambda kept: -kept.order)


def _readable(history: Path) -> Iterator[KeptRun]:
    for mark in history.glob(f"*/{MARK}"):
        # What cannot be read is neither listed nor pruned.
        with suppress(OSError, ValueError, KeyError, TypeError, DataError):
            facts, results = json.loads(mark.read_text(encoding="utf-8")), open_results(mark.parent)
            if results.run and not mark.parent.is_symlink():
                yield KeptRun(results, facts["why"], int(facts["order"]), int(facts["size"]))


def find_run(out: Path, name: str) -> KeptRun:
    runs = {kept.name: kept for kept in kept_runs(out)}
    if (found := runs.get(Path(name).name)) is None:
        raise InputError(
            Text("there is no run '{name}'.", name=name),
            code="unknown_run",
            file=str(history_folder(out)),
            remedy=suggestion(name, runs) if runs else Text("No run has been replaced yet."),
        )
    return found


def is_over(results: Results, moment: datetime) -> bool:
    """Whether the last season that the run forecast had ended by then."""
    year = results.run.forecast_years[-1]
    return 12 * moment.year + moment.month - 1 >= (results.season.end(year) if results.season else 12 * year + 12)


def why_keep(previous: Path, out: Path) -> Why | None:
    """Why the run in `previous` should outlive the one in `out`; None if it holds nothing that the other does not."""
    try:
        old, new = open_results(previous), open_results(out)
        if _is_restyled(old, new):
            return None
    except DataError:
        return "replaced"
    if old.run.forecast_years:
        is_other = old.season != new.season or not set(old.run.forecast_years) <= set(new.run.forecast_years)
        if is_other or old.target_name != new.target_name:
            is_there = any(kept.lasting and _is_restyled(old, kept.results, wholly=True) for kept in kept_runs(out))
            return None if is_there else "other_season"
        if _observed_since(old, new):
            return "observed"
    is_same = all(getattr(old.run, key) == getattr(new.run, key) for key in ("settings", "inputs", "versions"))
    has_more = (previous / "report.html").is_file() and not (out / "report.html").is_file()
    # Arrays from a program are not among the inputs, so the scores must agree too.
    scores = [{name: model.scores for name, model in each.run.models.items()} for each in (old, new)]
    return None if is_same and old.run.inputs and scores[0] == scores[1] and not has_more else "replaced"


def _is_restyled(old: Results, new: Results, *, wholly: bool = False) -> bool:
    """Whether they are one run; `wholly`, with the same maps, bulletin and consensus too."""
    keys = ("created", "models", "inputs", "forecast_years", "predictand", *(["settings"] if wholly else []))
    return all(getattr(old.run, key) == getattr(new.run, key) for key in keys)


def _observed_since(old: Results, new: Results) -> bool:
    """The season has ended since the old run; or it is over, and the data have grown or been revised since."""
    if not is_over(old, datetime.now(UTC)):
        return False
    now = {file.path: file.sha256 for file in new.run.inputs}
    revised = any(now.get(file.path, file.sha256) != file.sha256 for file in old.run.inputs)
    grown = old.run.settings["predictand"] == new.run.settings["predictand"] and (
        old.run.settings["predictors"] == new.run.settings["predictors"] and old.run.inputs != new.run.inputs
    )
    learnt = old.run.forecast_years[-1] in set(new.run.training_years) - set(old.run.training_years)
    return revised or grown or learnt or not is_over(old, datetime.fromisoformat(old.run.created))


def keep(previous: Path, out: Path, why: Why) -> list[Finding]:
    """Move `previous`, which was `out`, into the history, and drop the oldest runs that do not last."""
    old: Results | None = None
    name = "damaged"
    with suppress(DataError, ValueError):
        opened = open_results(previous)
        made = datetime.fromisoformat(opened.run.created).astimezone()
        old, name = opened, safe_name(f"{opened.target_name or 'run'}_{made:%Y-%m-%d_%H%M%S}")
    history_folder(out).mkdir(exist_ok=True)
    target = free_name(history_folder(out) / name, is_folder=True)
    size = sum((previous / file).stat().st_size for file in files_in(previous))
    facts = {"why": why, "order": max((kept.order for kept in kept_runs(out)), default=0) + 1, "size": size}
    (previous / MARK).write_text(json.dumps(facts), encoding="utf-8")
    rename(previous, target)
    # The run is safe by now, and the next one tries again to prune.
    with suppress(OSError):
        if old is not None:
            amend_record(target, {"project": {"folder": relative((out / old.run.project.folder).resolve(), target)}})
        prune(out)
    if old is None or why == "replaced":
        return []
    cause = (
        Text("The earlier forecast, for {season}, was moved to {folder}.", season=old.target, folder=target)
        if why == "other_season"
        else Text(
            "The earlier forecast for {season} was made before the latest observations, and was moved to {folder}.",
            season=old.target,
            folder=target,
        )
    )
    return [note(out.name, cause, code="forecast_kept")]


def prune(out: Path, most: int = MOST_RUNS) -> list[KeptRun]:
    """Of the runs that do not last, remove all but the latest `most`, and those over the limit of size."""
    removed, total = [], 0
    for count, kept in enumerate(kept for kept in kept_runs(out) if not kept.lasting):
        total += kept.size
        if count >= most or (count and total > MOST_BYTES):
            remove(kept)
            removed.append(kept)
    return removed


def tidy(out: Path, names: Iterable[str], most: int | None) -> list[KeptRun]:
    """At the user's word, remove the runs of these names, and with `most`, prune. Returns what was removed."""
    out, chosen = out.resolve(), list({Path(name).name: find_run(out, name) for name in names}.values())
    if not chosen and most is None:
        return []
    with lock_folder(out, out.with_name(f".{out.name}.lock")):
        for kept in chosen:
            remove(kept)
        return chosen + ([] if most is None else prune(out, most))


def remove(kept: KeptRun) -> None:
    """Delete a run's files. Any that the user has added or edited stay."""
    folder = kept.results.path
    remove_ours(folder, unchanged(folder, files_of_run(folder)) | {MARK})
