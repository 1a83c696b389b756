"""The files of a run's rules for early action: each one's page, and its years as a table."""

from functools import partial
from pathlib import Path

from seasonal.results.export.bundle import File
from seasonal.results.folder import Results
from seasonal.results.triggers import TriggerRecord, needed_records


def trigger_exports(results: Results, model: str | None = None) -> list[File]:
    files: list[File] = []
    for record in needed_records(results, model):
        stem = "_".join(filter(None, ["trigger", str(record.number), results.target_name]))
        files.append((f"{stem}_{results.project.maps.language}.pdf", partial(_write_page, results, record)))
        files.append((f"{stem}.csv", partial(_write_years, record)))
    return files


def _write_page(results: Results, record: TriggerRecord, path: Path) -> None:
    from seasonal.report.bulletin.trigger_page import trigger_pdf

    path.write_bytes(trigger_pdf(results, record))


def _write_years(record: TriggerRecord, path: Path) -> None:
    """The last row is the year that is forecast, if there is one."""
    columns = ["chance", "level", "limit", "observed", "outcome"]
    rows = record.data[columns].to_dataframe()[columns]
    rows["outcome"] = rows["outcome"].map(dict(enumerate(record["kind"].tolist()))).astype(object)
    if record.triggered is not None:
        ahead = [float(record[f"forecast_{name}"]) for name in columns[:3]]
        rows.loc[record.year] = [*ahead, float("nan"), "triggers" if record.triggered else "does_not_trigger"]
    rows.to_csv(path, float_format="%.6g", encoding="utf-8-sig")
