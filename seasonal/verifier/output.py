"""The folder that `seasonal verify --out` writes."""

import csv
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from seasonal.atomic import flush, safe_names
from seasonal.errors import InputError
from seasonal.progress import Progress
from seasonal.results.netcdf import write_dataset
from seasonal.spreadsheet import as_text
from seasonal.verifier.result import Verification
from seasonal.version import __version__

RECORD = "verify.json"


def _written(out: Path) -> list[str] | None:
    """The files that an earlier verification put in the folder; None if it is not one of ours."""
    try:
        record = json.loads((out / RECORD).read_text(encoding="utf-8"))
        return [str(name) for name in record["files"]] if "forecasts" in record else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def check_folder(out: Path) -> None:
    if out.exists() and _written(out) is None and (not out.is_dir() or any(out.iterdir())):
        raise InputError(
            f"{out} exists and is not a folder that `seasonal verify` wrote, so it is left alone. "
            "Choose a new or an empty folder for --out.",
            ("out",),
        )


def write(verification: Verification, out: Path, figures: bool, progress: Progress) -> None:
    """Everything is made in a temporary sibling first, so that a failure or a cancellation leaves `out` as it was."""
    out = out.resolve()
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{out.name}.", dir=out.parent) as scratch:
            draft = Path(scratch) / "draft"
            draft.mkdir()
            _fill(verification, draft, figures, progress)
            progress.check()
            check_folder(out)
            _move(draft, out)
    except OSError as error:
        raise InputError(
            f"{out}: the scores cannot be written ({error.strerror or error}). Close any of its files that are open, "
            "or choose another folder.",
            ("out",),
        ) from None


def _files(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def _move(draft: Path, out: Path) -> None:
    """Replace our earlier files and no others."""
    new = _files(draft)
    for name in new:
        flush(draft / name)
    if not out.exists():
        draft.rename(out)
        return
    stale = set(_written(out) or ()).intersection(_files(out)).difference(new)
    for name in sorted(new, key=lambda name: name == RECORD):
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        (draft / name).replace(out / name)
    for name in stale:
        if (out / name).resolve().is_relative_to(out):
            (out / name).unlink()


def _fill(verification: Verification, draft: Path, figures: bool, progress: Progress) -> None:
    folders = safe_names(each.name for each in verification.forecasts)
    entries = {}
    for each in verification.forecasts:
        folder, assessment = draft / folders[each.name], each.assessment
        folder.mkdir()
        for name, dataset in (("cases", each.cases), ("skill", each.skill), ("verification", assessment.summary)):
            write_dataset(dataset, folder / f"{name}.nc")
        entries[each.name] = {
            "folder": folder.name,
            "years": each.years,
            "points": each.points,
            "thresholds": each.thresholds,
            "scores": assessment.scores,
            "verdict": assessment.verdict,
            "has_skill": assessment.has_skill,
        }
    _write_scores(verification, draft / "scores.csv")
    if figures:
        _draw(verification, draft, folders, progress)
    record = {
        "version": __version__,
        "season": str(verification.observed.season or "") or None,
        "forecasts": entries,
        "comparison": verification.comparison,
        "findings": [asdict(finding) for finding in verification.findings],
        "files": _files(draft),
    }
    (draft / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")


def _draw(verification: Verification, draft: Path, folders: dict[str, str], progress: Progress) -> None:
    from seasonal.figures.canvas import save
    from seasonal.figures.verification import model_comparison

    drawings = {
        draft / folders[each.name] / "figures" / f"{name}.png": draw
        for each in verification.forecasts
        for name, draw in verification.figures(each).items()
    }
    for done, (path, draw) in enumerate(drawings.items()):
        progress.step(done / len(drawings), "Drawing")
        save(draw(), path)
    if verification.comparison is not None and verification.comparison["best"] is not None:
        save(model_comparison(verification.comparison), draft / "comparison.png")


def _write_scores(verification: Verification, path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        table = csv.writer(stream)
        table.writerow(["forecast", "region", "score", "value", "lower", "upper"])
        for each in verification.forecasts:
            summary = each.assessment.summary
            numbers = np.stack([summary[part].values for part in ("value", "lower", "upper")], axis=-1)
            for region, rows in zip(summary["region"].values.tolist(), numbers, strict=True):
                for score, row in zip(summary["score"].values.tolist(), rows, strict=True):
                    if np.isfinite(row[0]):
                        cells = [f"{value:.6g}" if np.isfinite(value) else "" for value in row]
                        table.writerow([as_text(each.name), as_text(region), score, *cells])
