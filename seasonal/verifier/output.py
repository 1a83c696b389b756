"""The folder that `seasonal verify --out` writes."""

import csv
import json
from pathlib import Path

import numpy as np

from seasonal.atomic import safe_names
from seasonal.errors import InputError
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.results.manifest import files_in
from seasonal.results.netcdf import write_dataset
from seasonal.results.publish import FolderKind, publishing, refuse_foreign
from seasonal.results.run_record import FindingRecord
from seasonal.spreadsheet import as_text
from seasonal.verifier.judgements import judgement_verdict, write_judgements
from seasonal.verifier.outcomes import did_changes_help, track_record
from seasonal.verifier.result import Verification
from seasonal.version import __version__

RECORD = "verify.json"


def _written(out: Path) -> list[str]:
    """The files that an earlier verification put in the folder; none if it is not one of ours."""
    try:
        record = json.loads((out / RECORD).read_text(encoding="utf-8"))
        return [RECORD, *map(str, record["files"])] if "forecasts" in record else []
    except (OSError, ValueError, KeyError, TypeError):
        return []


def _foreign(out: Path) -> InputError:
    return InputError(
        Text("{file} exists and is not a folder that `seasonal verify` wrote, so it is left alone.", file=out),
        ("out",),
        code="foreign_folder",
        remedy=Text("Choose a new or an empty folder for --out."),
    )


def _unwritten(out: Path, error: OSError) -> InputError:
    return InputError(
        Text("the scores cannot be written ({reason}).", reason=error.strerror or error),
        ("out",),
        code="scores_not_written",
        file=str(out),
        remedy=Text("Close any of its files that are open, or choose another folder."),
    )


_SCORES = FolderKind(lambda out: bool(_written(out)), _written, _foreign, _unwritten)


def check_folder(out: Path) -> None:
    refuse_foreign(out, _SCORES)


def write(verification: Verification, out: Path, figures: bool, progress: Progress) -> list[Finding]:
    """Returns what was moved to make way. A failure or a cancellation leaves `out` as it was."""
    told: list[Finding] = []
    with publishing(out, _SCORES, told) as draft:
        _fill(verification, draft, figures, progress)
        progress.check()
    return told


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
    if verification.outcomes:
        rows = track_record(verification.outcomes).to_dataframe()
        rows = rows.assign(folder=rows["folder"].map(as_text))
        rows.to_csv(draft / "track_record.csv", float_format="%.6g", encoding="utf-8-sig")
    if verification.judgements:
        write_judgements(verification.judgements, draft / "judgements.csv")
    if figures:
        _draw(verification, draft, folders, progress)
    record = {
        "version": __version__,
        "season": str(verification.observed.season or "") or None,
        "forecasts": entries,
        "comparison": verification.comparison and verification.comparison.model_dump(),
        **({"overrides": did_changes_help(verification.outcomes)} if verification.outcomes else {}),
        **({"triggers": [vars(one) for one in verification.triggers]} if verification.triggers else {}),
        **({"judgements": judgement_verdict(verification.judgements)} if verification.judgements else {}),
        "findings": [FindingRecord.of(finding).model_dump() for finding in verification.findings],
        "files": files_in(draft),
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
        progress.step(done / len(drawings), Text("Drawing"))
        save(draw(), path)
    if verification.comparison is not None and verification.comparison.best is not None:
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
