"""Add files or sources to the project, each with a role and its first settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seasonal.errors import InputError
from seasonal.progress import Progress
from seasonal_gui.document import PREDICTAND, Key, name_of
from seasonal_gui.i18n import fact_text, language, tr
from seasonal_gui.session import Session
from seasonal_gui.workers import WorkerJob


def add_files(session: Session, paths: Sequence[Path]) -> None:
    """A folder is a set of models. Its observations are added too, if nothing else is there to be forecast."""
    session.workers.await_libraries()
    from seasonal.prepare.guessing import tables_for

    add_tables(session, tables_for(paths, session.document.written, has_predictand=PREDICTAND in session.data_keys))


def add_tables(session: Session, tables: Sequence[dict[str, Any]]) -> None:
    """With no new table, this only guesses the seasons that the present ones lack."""
    document = session.document
    unsettled = {key: session.source(key) for key in session.data_keys if "season" not in document.table(key)}

    def work(progress: Progress) -> tuple[list[Any], dict[Key, Any]]:
        from seasonal.project.sources import Predictor, Source

        def summary(source: Source | None) -> Any:
            try:
                return source and session.reader.preview(source, document.folder, progress).summary
            except InputError:
                return None  # it is added all the same, since a setting may mend it; the session shows why

        return [summary(Predictor(**table)) for table in tables], {
            key: summary(each) for key, each in unsettled.items()
        }

    def done(summaries: tuple[list[Any], dict[Key, Any]]) -> None:
        from seasonal.prepare.guessing import DataTable, guess_settings

        if document is not session.document:
            return
        new = [DataTable(name_of(table), table, seen) for table, seen in zip(tables, summaries[0], strict=True)]
        present = {}
        for key in session.data_keys:
            table, shown = document.table(key), session.preview(key)
            present[key] = DataTable(name_of(table), table, summaries[1].get(key) or (shown.summary if shown else None))
        changes, guesses = guess_settings(new, present)
        if not present and language() != "en" and document.get(("maps", "language")) is None:
            changes["maps", "language"] = language()
        session.edit(changes)
        session.check_data()
        added = [key for key in session.data_keys if key not in present]
        unread = [data.name for data in new if data.summary is None]
        if added:
            session.placed.emit(next((key for key in added if name_of(document.table(key)) in unread), added[0]))
        session.tell("info", " ".join(map(fact_text, guesses)))

    if tables:
        session.tell("info", tr("Reading {name}…").format(name=", ".join(map(name_of, tables))))
    session.workers.read.submit(WorkerJob(session, object(), work, done, session.fail))
