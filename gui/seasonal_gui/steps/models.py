"""The Models step: the models, and how they are validated."""

from functools import partial
from itertools import count, groupby
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QListWidget, QMenu

from seasonal.models.method import GROUPS
from seasonal.models.registry import all_methods
from seasonal.project.schema import Categories, Forecast, Project, Training, Validation
from seasonal_gui.document import Key
from seasonal_gui.focus import Focus
from seasonal_gui.forms.editors import Options, Ticks
from seasonal_gui.forms.form import Form, cause
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.category_sets import SetsEditor
from seasonal_gui.widgets.basic import button, card, clear, column, label, menu_button, row, say, scrolling, split, tip
from seasonal_gui.widgets.folds import FoldsPicture
from seasonal_gui.widgets.session_view import SessionView

_USUAL_YEARS = tuple(range(1991, 2021))


def _method(table: dict[str, Any]) -> str:
    return str(table.get("method", "auto")).strip().lower()


def _name(table: dict[str, Any]) -> str:
    return str(table.get("name") or _method(table))


def model_chooser(session: Session, title: str) -> Options:
    """An editor for a setting that names one of the project's models."""
    return Options(
        title, lambda: [(model.name, model.name) for model in (session.project.models if session.project else ())]
    )


class ModelsStep(SessionView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session)
        self._focus = focus
        self._methods = all_methods()
        self._shown: tuple[int, str] | None = None
        self.form: Form | None = None
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Models"))
        self.list.setFixedHeight(100)
        self.list.currentRowChanged.connect(self._chosen)
        self.add, self.menu = menu_button(tr("Add a model"))
        self._fill(self.menu)
        self.copy, self.remove = button(tr("Copy"), self._copy), button(tr("Remove"), self._remove)
        self._title, self._summary, self._error = label(look="heading"), label(look="muted"), label(look="error")
        self._holder, self.folds, self._category_error = column(), FoldsPicture(), label(look="error")
        editors = {"reference": partial(model_chooser, session)}
        self.validation = Form(session, ("validation",), Validation, editors=editors)
        self.general = Form(session, (), Project, only=("conventions", "seed"))
        self.training = Form(session, ("training",), Training, defaults=self._found)
        categories, self.sets = Form(session, ("categories",), Categories, defaults=self._found), SetsEditor(session)
        left = scrolling(
            card(tr("Models"), self.list, row(self.add, self.copy, self.remove, None)),
            card("", self._title, self._summary, self._error, self._holder),
            card(tr("Years"), self.training, Form(session, ("forecast",), Forecast, defaults=self._found)),
        )
        right = scrolling(
            card(tr("Validation"), self.folds, self.validation),
            card(tr("Categories"), self._category_error, categories, self.sets),
            card(tr("Conventions"), self.general),
        )
        self.setLayout(column(split(left, right, (1, 1))))

    def _chosen(self, at: int) -> None:
        self._focus.set_model(_name(self._tables()[at]))
        self.follow()

    def _predictors(self) -> tuple[str, ...]:
        return self.session.checked.predictors if self.session.checked else ()

    def _found(self) -> dict[str, Any]:
        """The years that the data give, shown in the fields that are left empty."""
        if (checked := self.session.checked) is None:
            return {}
        span = (checked.years[0], checked.years[-1])
        return {"years": span, "climatology": span, "year": checked.forecast_years[-1:]}

    def _fill(self, menu: QMenu) -> None:
        """The few methods that matter are in the menu itself, and each other group is a submenu."""
        for group, entries in groupby(self._methods.items(), lambda entry: entry[1].group):
            holder = menu if group == GROUPS[0] else menu.addMenu(fact_text(group))
            holder.setToolTipsVisible(True)
            for name, method in entries:
                summary = fact_text(method.summary)
                brief = summary if len(summary) < 85 else summary[:82].rsplit(" ", 1)[0] + "…"
                action = holder.addAction(f"{name} – {brief}")
                action.setData(name)
                action.setToolTip(tip(summary))
                action.triggered.connect(lambda _checked=False, name=name: self._append({"method": name}))
            if holder is menu:
                menu.addSeparator()

    def _tables(self) -> list[dict[str, Any]]:
        """With none written, there is the default model."""
        document = self.session.document
        return [document.table(("models", at)) for at in range(document.count("models"))] or [{"method": "auto"}]

    def _append(self, table: dict[str, Any]) -> None:
        tables = self._tables()
        taken = {_name(each).casefold() for each in tables}
        names = (_name(table) + f" {number}" * (number > 1) for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        self.session.edit({("models", 0): tables[0], ("models", len(tables)): {**table, "name": name}})
        self.list.setCurrentRow(len(tables))

    def _copy(self) -> None:
        self._append(self._tables()[self.list.currentRow()])

    def _remove(self) -> None:
        self.session.edit({("models", self.list.currentRow()): None})

    def reveal(self, key: Key) -> None:
        self.follow()
        if key[0] == "models" and key[1:]:
            self.list.setCurrentRow(int(key[1]))

    def follow(self) -> None:
        session, tables, fault = self.session, self._tables(), self.session.fault
        at, names = min(max(self.list.currentRow(), 0), len(tables) - 1), [_name(table) for table in tables]
        if names[at] != self._focus.model and self._focus.model in names:
            at = names.index(self._focus.model)
        with QSignalBlocker(self.list):
            self.list.clear()
            for position, table in enumerate(tables):
                mark = "⚠ " * bool(fault and fault.key[:2] == ("models", position))
                self.list.addItem(mark + _name(table) + f"  ({_method(table)})" * (_name(table) != _method(table)))
            self.list.setCurrentRow(at)
        self.remove.setEnabled(len(tables) > 1 or _method(tables[0]) != "auto")
        method = self._methods.get(_method(tables[at]))
        self._title.setText(_name(tables[at]))
        say(self._summary, fact_text(method.summary) if method else "")
        is_here = fault is not None and fault.key in (("models",), ("models", at), ("models", at, "method"))
        say(self._error, cause(fault) if fault and is_here else "")
        say(self._category_error, cause(fault) if fault and fault.key == ("categories",) else "")
        if self._shown != (at, _method(tables[at])):
            self._shown = (at, _method(tables[at]))
            clear(self._holder)
            editors = {"predictors": partial(Ticks, options=self._predictors)}
            self.form = (
                Form(session, ("models", at), method.settings, skip=("method",), editors=editors, basic=("predictors",))
                if method
                else None
            )
            if self.form:
                self._holder.addWidget(self.form)
        if session.project:
            validation = session.project.validation
            self.folds.present(session.checked.years if session.checked else _USUAL_YEARS, validation)
            for name in ("initial_years", "step"):
                self.validation.fields[name].line.setVisible(validation.scheme == "retroactive")
