"""The form of one table of the project file: each setting with its line of help, and the advanced ones folded away."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic import BaseModel
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QScrollArea, QStackedWidget, QTabWidget, QWidget

from seasonal.errors import InputError
from seasonal.language import N_, capitalised
from seasonal.messages import joined
from seasonal.project.messages import place
from seasonal_gui.document import PATH_KEYS, Key
from seasonal_gui.forms.editors import Editor, TextEditor, editor_for, has_editor
from seasonal_gui.i18n import fact_text, label_of, tr
from seasonal_gui.session import Session
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import Collapsible, column, frame, label, row, say
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.wording import in_app_words

_LABEL_WIDTH = 112
# Keys that say too little without their table's name.
_LONGER: dict[Key, str] = {("training", "years"): N_("Training years"), ("forecast", "year"): N_("Forecast year")}


@dataclass(frozen=True)
class FormRow:
    editor: Editor
    error: QLabel
    line: QWidget


def cause(fault: InputError) -> str:
    """The message without the place in the file, which the field beside it makes plain."""
    if fault.place != place(fault.key):
        return in_app_words(fault.text)
    return capitalised(in_app_words(joined([fault.cause, fault.remedy])))


class Form(SessionView):
    """`only` and `skip` choose among the settings, and the `basic` ones are never folded away.

    `editors` replace those that the types would give. `defaults` gives defaults that depend on the data.
    `write` replaces the plain edit of one key.
    """

    def __init__(
        self,
        session: Session,
        key: Key,
        settings: type[BaseModel],
        *,
        only: Sequence[str] = (),
        skip: Collection[str] = (),
        basic: Collection[str] = (),
        editors: Mapping[str, Callable[[str], Editor]] | None = None,
        defaults: Callable[[], Mapping[str, Any]] = dict,
        write: Callable[[str, Any], None] | None = None,
    ) -> None:
        super().__init__(session)
        self.key, self._info = key, settings.model_fields
        self.fields: dict[str, FormRow] = {}
        self._editors, self._defaults, self._write = editors or {}, defaults, write or self._edit
        self._blamed: InputError | None = None
        names = [name for name in only or self._info if name not in skip and has_editor(self._info[name].annotation)]
        self._advanced = [name for name in names if not only and name not in basic and self._is_advanced(name)]
        layout = column(*(self._line(name) for name in names if name not in self._advanced))
        self.fold = Collapsible(tr("Advanced"), self._unfold) if self._advanced else None
        if self.fold:
            layout.addWidget(self.fold)
        self.setLayout(layout)
        self._present()

    def _is_advanced(self, name: str) -> bool:
        extra = self._info[name].json_schema_extra
        return isinstance(extra, dict) and bool(extra.get("advanced"))

    def _unfold(self) -> QWidget:
        content = frame(column(*map(self._line, self._advanced)))
        self._present()
        return content

    def _line(self, name: str) -> QWidget:
        info, title = self._info[name], label_of(_LONGER.get((*self.key, name), name))
        if name in self._editors:
            editor = self._editors[name](title)
        elif name in PATH_KEYS:
            editor = TextEditor(title, info.annotation, partial(self._browse, title))
        else:
            editor = editor_for(title, info.annotation)
        editor.edited.connect(partial(self._write, name))
        caption, error = label(title), label(look="error")
        caption.setFixedWidth(_LABEL_WIDTH)
        caption.setAlignment(Qt.AlignmentFlag.AlignTop)
        caption.setContentsMargins(0, 3, 0, 0)
        error.hide()
        beside = column(editor, error, label(fact_text(info.description or ""), "help"), None, spacing=2)
        self.fields[name] = FormRow(editor, error, frame(row(caption, (beside, 1))))
        return self.fields[name].line

    def _browse(self, title: str) -> str | None:
        path = dialogs.open_file(self, self.session.preferences, title)
        return None if path is None else self.session.document.written(path)

    def _edit(self, name: str, value: Any) -> None:
        self.session.edit({(*self.key, name): value})

    def _at_fault(self) -> str | None:
        fault, depth = self.session.fault, len(self.key)
        return str(fault.key[depth]) if fault and fault.key[:depth] == self.key and fault.key[depth:] else None

    def _default(self, name: str) -> Any:
        """What applies if the key is left out, which other settings such as the CPT conventions may decide."""
        table: Any = self.session.project
        for part in self.key:
            if isinstance(part, int):
                table = table[part] if table and part < len(table) else None
            else:
                table = getattr(table, part, None)
        written = self.session.document.get((*self.key, name)) is not None
        return self._info[name].default if written else getattr(table, name, self._info[name].default)

    def _present(self) -> None:
        defaults, blamed, fault = self._defaults(), self._at_fault(), self.session.fault
        for name, field in self.fields.items():
            field.editor.present(self.session.document.get((*self.key, name)), defaults.get(name, self._default(name)))
            say(field.error, cause(fault) if fault and name == blamed else "")

    def reveal_fault(self) -> None:
        """Bring the field at fault into view, if it is one of this form's."""
        if (name := self._at_fault()) not in (*self.fields, *self._advanced):
            return
        if self.fold and name in self._advanced:
            self.fold.toggle.setChecked(True)
        field = self.fields[str(name)]
        inner: QWidget = field.line
        while holder := inner.parentWidget():
            if isinstance(holder, QStackedWidget) and isinstance(pages := holder.parentWidget(), QTabWidget):
                pages.setCurrentWidget(inner)
            elif isinstance(holder, QScrollArea):
                # It must be laid out first, which a field that was folded away is not yet.
                QTimer.singleShot(0, field.line, partial(holder.ensureWidgetVisible, field.line))
            inner = holder
        field.editor.setFocus()

    def follow(self) -> None:
        if self.fold and self._at_fault() in self._advanced and self.session.fault is not self._blamed:
            self._blamed = self.session.fault
            self.fold.toggle.setChecked(True)
        self._present()
