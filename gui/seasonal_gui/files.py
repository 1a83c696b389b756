"""New, open and save: everything that changes which project is open, or where it is kept."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QMessageBox, QPlainTextEdit, QWidget

from seasonal.atomic import free_name, safe_name
from seasonal.errors import InputError
from seasonal.examples import Example, copy_example
from seasonal.packing.unpack import is_packed, unpack
from seasonal_gui.adding import add_files
from seasonal_gui.document import BLANK, Document
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.user_state import Draft
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import column, label, say

Answer = QMessageBox.StandardButton


def finish_typing() -> None:
    """Take in what is being typed in a field, which a shortcut would otherwise leave out."""
    if (widget := QApplication.focusWidget()) and hasattr(widget, "commit"):
        widget.commit()


class Files(QObject):
    """`opened` names the step to show next."""

    opened = Signal(str)

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window, self.session = window, session

    def may_leave(self) -> bool:
        """Ask before a run or unsaved changes are lost."""
        finish_typing()
        if self.session.activity and not dialogs.confirm(self._window, tr("Work is in progress. Cancel it?")):
            return False
        if not self.session.document.dirty:
            return True
        question = tr("Save the changes to this project?")
        answer = dialogs.ask(self._window, question, Answer.Save | Answer.Discard | Answer.Cancel)
        return self.save() if answer == Answer.Save else answer == Answer.Discard

    def _take_up(self, document: Document, step: str = "data") -> None:
        self.session.workers.await_libraries()
        self.session.tell("info", "")
        self.session.load(document)
        if document.path:
            self.session.preferences.remember(document.path)
        self.opened.emit(step)

    def new(self) -> bool:
        if leaving := self.may_leave():
            self._take_up(Document(self.session.autosave.new_folder()))
        return leaving

    def new_from_data(self) -> None:
        if self.new():
            self.add_data()

    def add_data(self) -> None:
        finish_typing()
        self.take(dialogs.open_files(self._window, self.session.preferences, tr("Choose data files")))

    def take(self, paths: Sequence[Path]) -> None:
        """Open a project, its folder or a packed one; add anything else as data."""
        if len(paths) == 1 and (
            paths[0].suffix.lower() == ".toml" or any(paths[0].glob("*.toml")) or is_packed(paths[0])
        ):
            self.open(paths[0])
        elif paths:
            if self.session.project is None:
                self.session.refresh()
            self.opened.emit("data")
            add_files(self.session, paths)

    def choose(self) -> None:
        kinds = tr("Projects") + " (*.toml *.zip)"
        if path := dialogs.open_file(self._window, self.session.preferences, tr("Open a project"), kinds):
            self.open(path)

    def open(self, path: Path) -> bool:
        if not self.may_leave():
            return False
        if path.suffix.lower() == ".zip" or is_packed(path):
            self._unpack(path)
            return True
        return self._open(path)

    def _open(self, path: Path) -> bool:
        self.session.workers.await_libraries()
        try:
            self._take_up(Document.open(path))
        except InputError as error:
            self.session.tell("error", str(error))
            return False
        return True

    def _unpack(self, packed: Path) -> None:
        """Into a new folder among the user's documents, since the file itself may be on a stick."""
        folder = free_name(self.session.preferences.documents / safe_name(packed.stem), is_folder=True)

        def done(project: Path) -> None:
            if self._open(project):
                self.session.tell("good", tr("The project was unpacked into {folder}.").format(folder=folder))

        self._take_up(Document(self.session.autosave.new_folder()))
        self.session.start("unpack", partial(unpack, packed, folder), done)

    def pack(self) -> None:
        """The project as it is shown, saved or not."""
        from seasonal.packing.pack import pack  # loads the readers

        finish_typing()
        session, document = self.session, self.session.document
        name = f"{safe_name(str(document.get(('title',)) or 'forecast'))}.zip"
        out = dialogs.save_file(
            self._window, session.preferences, tr("Pack the project"), name, {".zip": tr("Packed projects")}
        )
        if out is None:
            return

        def done(_: object) -> None:
            session.tell("good", tr("Saved {name}.").format(name=out))

        session.start("pack", partial(pack, document.text, document.folder, out), done)

    def open_example(self, example: Example) -> None:
        """The user gets a copy of their own, and the same one next time."""
        path = self.session.preferences.documents / example.name / "project.toml"
        try:
            if not path.is_file():
                copy_example(example.name, path.parent)
        except InputError as error:
            self.session.tell("error", str(error))
            return
        if self.open(path) and not example.needs_network:
            self.opened.emit("run")
            self.session.run()

    def recover(self, draft: Draft) -> bool:
        if not self.may_leave():
            return False
        self.session.workers.await_libraries()
        try:
            document = Document.open(draft.path) if draft.path else Document(self.session.autosave.new_folder())
        except InputError:
            document = Document((draft.path or draft.folder).parent, BLANK, draft.path)
        document.rewrite(draft.text)
        self._take_up(document)
        draft.discard()
        return True

    def save(self) -> bool:
        finish_typing()
        document = self.session.document
        if document.path is None:
            return self.save_as()
        question = tr("Another program has changed {name}. Replace its changes with yours?")
        if document.changed_outside() and not dialogs.confirm(self._window, question.format(name=document.path.name)):
            return False
        return self._write(document.path)

    def save_as(self) -> bool:
        finish_typing()
        document = self.session.document
        name = document.path.name if document.path else f"{safe_name(str(document.get(('title',)) or 'forecast'))}.toml"
        path = dialogs.save_file(
            self._window, self.session.preferences, tr("Save the project"), name, {".toml": tr("Projects")}
        )
        return path is not None and self._write(path)

    def _write(self, path: Path) -> bool:
        try:
            self.session.save(path)
        except InputError as error:
            self.session.tell("error", str(error))
            return False
        self.session.tell("good", tr("Saved {name}.").format(name=path))
        return True

    def edit_text(self) -> None:
        """For what the forms cannot mend, such as a misspelt key."""
        finish_typing()
        dialog, error = QDialog(self._window), label(str(self.session.fault or ""), "error")
        text = QPlainTextEdit(self.session.document.text)
        text.setStyleSheet("font-family: Consolas, Menlo, monospace")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)

        def accept() -> None:
            try:
                self.session.document.retype(text.toPlainText())
            except InputError as fault:
                say(error, str(fault))
            else:
                self.session.refresh()
                dialog.accept()

        buttons.accepted.connect(accept)
        buttons.rejected.connect(dialog.reject)
        dialog.setWindowTitle(tr("The project file"))
        dialog.setLayout(column(text, error, buttons, margin=10))
        dialog.resize(860, 560)
        dialog.exec()
        dialog.deleteLater()
