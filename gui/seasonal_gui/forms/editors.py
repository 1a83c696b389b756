"""One editor for each type of setting. An editor says None when the setting should be left to its default."""

from collections.abc import Callable, Sequence
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QPlainTextEdit, QWidget

from seasonal.language import languages
from seasonal_gui.forms.values import alternatives, is_list, parsed, signed, written
from seasonal_gui.i18n import fact_text, label_of, tr, without_mnemonics
from seasonal_gui.widgets.basic import DropDown, button, clear, column, label, row, tip


class Editor(QWidget):
    edited = Signal(object)

    def present(self, value: Any, default: Any) -> None:
        raise NotImplementedError


class LineEditor(QLineEdit):
    """Says `finished` only if the user changed it, and is not overwritten while they type."""

    finished = Signal()

    def __init__(self, name: str = "") -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumWidth(44)
        self.editingFinished.connect(self.commit)

    def commit(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.finished.emit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            # With nothing being typed, Undo and Redo are the project's.
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                return False
            # On Linux a field would take these two from the menus, as keys for editing.
            if QKeySequence(event.keyCombination()).toString() in ("Ctrl+D", "Ctrl+E"):
                return False
        return super().event(event)

    def present(self, value: Any, default: Any) -> None:
        self.setPlaceholderText(written(default))
        if not self.isModified() and self.text() != written(value):
            self.setText(written(value))


class TextEditor(Editor):
    """`browse` asks for a file, and gives its path as the project would write it."""

    def __init__(self, name: str, annotation: Any, browse: Callable[[], str | None] | None = None) -> None:
        super().__init__()
        self.line, self._browse = LineEditor(name), browse
        self.line.finished.connect(lambda: self.edited.emit(parsed(self.line.text(), annotation)))
        self._is_table = get_origin(alternatives(annotation)[0]) is dict
        self.setLayout(row((self.line, 1), *([button(tr("Browse…"), self._ask)] if browse else []), spacing=4))
        self.setFocusProxy(self.line)

    def _ask(self) -> None:
        if self._browse and (path := self._browse()):
            self.edited.emit(path)

    def present(self, value: Any, default: Any) -> None:
        self.line.present(value, default or (tr("name = value; name = value") if self._is_table else default))


class _Lines(QPlainTextEdit):
    finished = Signal()

    def commit(self) -> None:
        if self.document().isModified():
            self.document().setModified(False)
            self.finished.emit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.commit()


class Paragraph(Editor):
    """Text of several lines."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.lines = _Lines(tabChangesFocus=True)
        self.lines.setAccessibleName(name)
        self.lines.setFixedHeight(130)
        self.lines.finished.connect(lambda: self.edited.emit(self.lines.toPlainText().strip() or None))
        self.setLayout(row(self.lines))

    def present(self, value: Any, default: Any) -> None:
        if not self.lines.document().isModified() and self.lines.toPlainText() != written(value):
            self.lines.setPlainText(written(value))


class Switch(Editor):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.box = QCheckBox()
        self.box.setAccessibleName(name)
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.setLayout(row(self.box, None))
        self.setFocusProxy(self.box)

    def present(self, value: Any, default: Any) -> None:
        self.box.setChecked(bool(default if value is None else value))


class Options(Editor):
    """`options` are values with their labels. A value of the file that is not among them is shown all the same.

    With `typed`, another can be typed in.
    """

    def __init__(
        self, name: str, options: Callable[[], Sequence[tuple[Any, str]]], blank: str = "", *, typed: bool = False
    ) -> None:
        super().__init__()
        self.choice, self._options, self._blank = DropDown(name), options, blank or tr("Not set")
        self.choice.activated.connect(lambda: self.edited.emit(self.choice.value))
        if typed:
            line = LineEditor(name)
            self.choice.setLineEdit(line)
            self.choice.setInsertPolicy(DropDown.InsertPolicy.NoInsert)
            line.finished.connect(
                lambda: self.edited.emit(line.text().strip() if line.text() not in ("", self._blank) else None)
            )
        self.setLayout(row(self.choice))
        self.setFocusProxy(self.choice)

    def present(self, value: Any, default: Any) -> None:
        options = [*([(None, self._blank)] if default is None else []), *self._options()]
        value = default if value is None else value
        if value not in [known for known, _ in options]:
            options.append((value, written(value)))
        self.choice.offer(options)
        self.choice.choose(value)


class Ticks(Editor):
    """Some of a few names, of which one at least stays ticked. With all of them ticked, the setting is left out."""

    def __init__(self, name: str, options: Callable[[], Sequence[str]]) -> None:
        super().__init__()
        self.boxes: dict[str, QCheckBox] = {}
        self._options, self._layout = options, column(spacing=2)
        self._known: Sequence[str] = ()
        self.setAccessibleName(name)
        self.setLayout(self._layout)

    def _commit(self) -> None:
        ticked = [name for name, box in self.boxes.items() if box.isChecked()]
        self.edited.emit(None if ticked == list(self._known) else ticked or None)

    def present(self, value: Any, default: Any) -> None:
        # While a setting is wrong the names are not known, and those of before still serve to mend it.
        self._known = self._options() or self._known
        chosen = [str(one) for one in (value if isinstance(value, list) else [value] if value else [])] or self._known
        if (names := list(dict.fromkeys([*self._known, *chosen]))) != list(self.boxes):
            clear(self._layout)
            self.boxes = {name: QCheckBox(without_mnemonics(name)) for name in names}
            for box in self.boxes.values():
                box.clicked.connect(self._commit)
                self._layout.addWidget(box)
        for name, box in self.boxes.items():
            box.setChecked(name in chosen)
            box.setEnabled(list(chosen) != [name] or name not in self._known)


class Pair(Editor):
    """Two numbers. If `single` is allowed, the first alone will do."""

    def __init__(self, name: str, annotation: Any, *, single: bool) -> None:
        super().__init__()
        self.lines, self._annotation, self._single = (LineEditor(name), LineEditor(name)), annotation, single
        self._default: Sequence[Any] = (None, None)
        for line in self.lines:
            line.finished.connect(self._commit)
        self.setLayout(row(self.lines[0], label(tr("to"), "muted", wrap=False), self.lines[1]))
        self.setFocusProxy(self.lines[0])

    def _commit(self) -> None:
        first, last = (parsed(line.text(), self._annotation) for line in self.lines)
        if first is None and last is None:
            self.edited.emit(None)
        elif self._single and last in (None, first):
            self.edited.emit(first)
        else:
            ends = [usual if end is None else end for end, usual in zip((first, last), self._default, strict=True)]
            self.edited.emit([end for end in ends if end is not None])

    def present(self, value: Any, default: Any) -> None:
        values, self._default = (
            [*ends, None, None][:2] if isinstance(ends, list | tuple) else [ends, None] for ends in (value, default)
        )
        for line, end, usual in zip(self.lines, values, self._default, strict=True):
            line.present(end, usual if value is None else None)


class Group(Editor):
    """A small table of its own, such as a domain, on one line."""

    def __init__(self, settings: type[BaseModel]) -> None:
        super().__init__()
        self._fields, grid = settings.model_fields, QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(3)
        self.lines = {name: LineEditor(label_of(name)) for name in self._fields}
        for at, (name, line) in enumerate(self.lines.items()):
            line.setToolTip(tip(fact_text(self._fields[name].description or "")))
            line.finished.connect(self._commit)
            grid.addWidget(line, 0, at)
            grid.addWidget(label(label_of(name), "help", wrap=False), 1, at)
        self.setFocusProxy(next(iter(self.lines.values())))

    def _commit(self) -> None:
        texts = {name: signed(line.text(), name) for name, line in self.lines.items()}
        values = {name: parsed(text, self._fields[name].annotation) for name, text in texts.items()}
        self.edited.emit({name: value for name, value in values.items() if value is not None} or None)

    def present(self, value: Any, default: Any) -> None:
        for name, line in self.lines.items():
            line.present(value.get(name) if isinstance(value, dict) else None, self._fields[name].default)


def _is_settings(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def has_editor(annotation: Any) -> bool:
    """Lists of tables are edited by the steps themselves."""
    kind = alternatives(annotation)[0]
    return not (is_list(kind) and _is_settings(alternatives(get_args(kind)[0])[0]))


def editor_for(name: str, annotation: Any) -> Editor:
    kinds = alternatives(annotation)
    if annotation is bool:
        return Switch(name)
    if name == label_of("language"):
        return Options(name, lambda: list(languages().items()))
    if kinds == [bool]:
        return Options(name, lambda: [(True, tr("Yes")), (False, tr("No"))])
    if all(get_origin(kind) is Literal for kind in kinds):
        values = [value for kind in kinds for value in get_args(kind)]
        return Options(name, lambda: [(value, fact_text(str(value))) for value in values])
    if _is_settings(kinds[0]):
        return Group(kinds[0])
    if get_origin(last := kinds[-1]) is tuple and not is_list(last) and len(get_args(last)) == 2:
        return Pair(name, get_args(last)[0], single=len(kinds) > 1)
    return TextEditor(name, annotation)
