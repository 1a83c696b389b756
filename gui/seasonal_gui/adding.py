"""Add files or sources to the project, each with a role and its first settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from seasonal.errors import InputError
from seasonal.progress import Progress
from seasonal_gui.document import Key, name_of
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.workers import WorkerJob


def add_files(session: Session, paths: Sequence[Path]) -> None:
    add_tables(session, [{"file": session.document.written(path)} for path in paths])


def add_tables(session: Session, tables: Sequence[dict[str, Any]]) -> None:
    """With no new table, this only guesses the seasons that the present ones lack."""
    document = session.document
    unsettled = {key: session.source(key) for key in session.data_keys if "season" not in document.table(key)}

    def work(progress: Progress) -> tuple[list[Any], dict[Key, Any]]:
        from seasonal.project.sources import Source

        def preview(source: Source | None) -> Any:
            try:
                return source and session.reader.preview(source, document.folder, progress)
            except InputError:
                return None  # it is added all the same, since a setting may mend it; the session shows why

        return [preview(Source(**table)) for table in tables], {key: preview(each) for key, each in unsettled.items()}

    def done(previews: tuple[list[Any], dict[Key, Any]]) -> None:
        from seasonal_gui.guessing import Arrival, place

        if document is not session.document:
            return
        arrivals = [Arrival(name_of(table), table, seen) for table, seen in zip(tables, previews[0], strict=True)]
        present = {
            key: Arrival(name_of(table := document.table(key)), table, previews[1].get(key) or session.preview(key))
            for key in session.data_keys
        }
        changes, guesses = place(arrivals, present)
        if not present and language() != "en" and document.get(("maps", "language")) is None:
            changes["maps", "language"] = language()
        session.edit(changes)
        session.look()
        added = [key for key in session.data_keys if key not in present]
        unread = [arrival.name for arrival in arrivals if arrival.preview is None]
        if added:
            session.placed.emit(next((key for key in added if name_of(document.table(key)) in unread), added[0]))
        session.tell("info", " ".join(guesses))

    if tables:
        session.tell("info", tr("Reading {name}…").format(name=", ".join(map(name_of, tables))))
    session.lanes.read.submit(WorkerJob(session, object(), work, done, session.fail))
