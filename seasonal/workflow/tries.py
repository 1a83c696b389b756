"""The runs that were tried for a project: what changed from one to the next, and how much of the best is luck."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

from seasonal.exploration.luck import Luck, agreement, best_by_luck
from seasonal.language import spoken, tr
from seasonal.messages import Text, joined
from seasonal.outlook.locations import latitude_name, longitude_name
from seasonal.progress import SILENT, Progress
from seasonal.project.domain import Domain
from seasonal.results.folder import Results
from seasonal.results.freshness import PRODUCTS
from seasonal.results.history import KeptRun, kept_runs
from seasonal.results.restoring import written_tables


@dataclass(frozen=True)
class Try:
    """One model of one run. `number` counts the runs from the oldest, and `kept` is None for the present one."""

    number: int
    results: Results
    model: str
    kept: KeptRun | None
    changes: str
    correlation: float


@dataclass(frozen=True)
class Tries:
    """`rows` come newest first. `verdict` says how the best compares with luck."""

    rows: tuple[Try, ...]
    luck: Luck
    verdict: str


def _value(name: str, value: Any) -> str:
    if name in ("domain", "minus"):
        box = Domain(**value)
        across = "" if box.width == 360 else f", {longitude_name(box.west)}–{longitude_name(box.east)}"
        return f"{latitude_name(box.south)}–{latitude_name(box.north)}{across}"
    return PureWindowsPath(value).name if name.endswith("file") else str(value)


def _settings(results: Results) -> Iterator[tuple[str, str]]:
    for table, content in written_tables(results.project).items():
        if table in ("format", "title", *PRODUCTS):
            continue
        entries = content if isinstance(content, list) else [content]
        for number, entry in enumerate(entries, 1):
            stem = {"predictors": "predictor", "models": "model"}.get(table, table) + f" {number}" * (number > 1)
            for name, value in entry.items() if isinstance(entry, dict) else [("", entry)]:
                if (table, name, value) != ("models", "name", isinstance(entry, dict) and entry.get("method")):
                    yield f"{stem} {name}".strip(), _value(name, value)


def what_changed(before: Results | None, after: Results) -> Text:
    """The settings of `after` that differ; for a first run, those that say most about it."""
    old, new = dict(_settings(before)) if before else {}, dict(_settings(after))
    names = [name for name in {**new, **old} if old.get(name) != new.get(name)]
    if before is None:
        names = [name for name in reversed(names) if name.endswith((" season", " domain", " index"))]
    changes = [
        Text("{where}: {what}", where=_label(name), what=new[name])
        if name in new
        else Text("{setting}: not set", setting=_label(name))
        for name in names
    ]
    if before and not changes:
        same = [file.sha256 for file in before.run.inputs] == [file.sha256 for file in after.run.inputs]
        return Text("The same settings") if same else Text("The data")
    return joined(changes, "; ")


def _verdict(luck: Luck, count: int, lost: int) -> Text:
    numbers = {"count": count, "usual": luck.usual, "rare": luck.rare, "best": luck.best}
    parts = [
        Text(
            "Tries for this season: {count}. With no skill, the best of them would have a correlation of about "
            "{usual:z.2f} by luck, and over {rare:z.2f} one time in twenty. Your best is {best:z.2f}.",
            **numbers,
        ),
        Text("That is more than luck explains.") if luck.best > luck.rare else Text("Luck could explain that."),
        Text("Boxes and months that you only looked at are tries too, and are not counted."),
        Text("Nor are {count} older runs that are no longer kept.", count=lost) if lost else "",
    ]
    return joined(parts)


def tries(present: Results, out: Path, progress: Progress = SILENT) -> Tries:
    """The `present` results and the history of the results folder `out`. A run that was restored is listed once."""
    history = kept_runs(out)
    runs: dict[tuple[str, str], tuple[Results, KeptRun | None]] = {}
    for results, kept in [*((kept.results, kept) for kept in reversed(history)), (present, None)]:
        runs[results.run.created, repr(dict(_settings(results)))] = results, kept
    rows, rivals, before = [], [], None
    for number, (results, kept) in enumerate(sorted(runs.values(), key=lambda run: run[0].run.created), 1):
        changes = what_changed(before, results)
        for model in results.models:
            progress.check()
            # Results of their own, so that no hindcast stays in memory.
            found = agreement(Results(results.path, results.record).hindcast(model))
            rows.append(Try(number, results, model, kept, changes, found.correlation))
            if results.target == present.target:
                rivals.append(found)
        before = results
    luck = best_by_luck(rivals, present.run.seed)
    lost = max((kept.order for kept in history), default=0) - len(history)
    return Tries(tuple(sorted(rows, key=lambda row: -row.number)), luck, _verdict(luck, len(rivals), lost))


def _label(name: str) -> str:
    """A table and its key, in the words of the app's forms."""
    return name if spoken() == "en" else " / ".join(tr(word.replace("_", " ").capitalize()) for word in name.split())
