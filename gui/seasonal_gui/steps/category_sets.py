"""The editor of a project's further sets of categories."""

from functools import partial
from itertools import count
from typing import Any

from PySide6.QtWidgets import QWidget

from seasonal.project.category_sets import CategorySet
from seasonal_gui.forms.form import Form, cause
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import button, clear, column, frame, label, menu_button, row, say
from seasonal_gui.widgets.session_view import SessionView

_SETS = ("categories", "sets")


class SetsEditor(SessionView):
    """A form for each set. Only those that exist are built."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.add, self.menu = menu_button(tr("Add a set of categories"))
        offered: dict[str, dict[str, Any]] = {
            tr("Quintiles"): {"name": "quintiles"},
            tr("Quartiles"): {"name": "quartiles"},
            tr("Deciles"): {"name": "deciles"},
            tr("Quantiles of your own"): {"name": tr("Extremes"), "quantiles": [0.15, 0.85]},
            tr("Amounts of your own"): {"name": tr("Amounts")},
        }
        for title, table in offered.items():
            self.menu.addAction(title, partial(self._append, table))
        self.forms: list[Form] = []
        self._holder, self._error = column(), label(look="error")
        about = label(tr("Further sets of categories, such as quintiles, read from the same forecast."), "help")
        self.setLayout(column(self._holder, self._error, row(self.add, (about, 1))))

    def _append(self, table: dict[str, Any]) -> None:
        document = self.session.document
        held = document.count(*_SETS)
        taken = {str(document.get((*_SETS, at, "name"))).casefold() for at in range(held)}
        names = (table["name"] + f" {number}" * (number > 1) for number in count(1))
        name = next(name for name in names if name.casefold() not in taken)
        limits = {} if name == table["name"] or not (levels := _levels(table)) else {"quantiles": list(levels)}
        self.session.edit({(*_SETS, held): {**table, "name": name, **limits}})

    def _form(self, at: int) -> QWidget:
        self.forms.append(Form(self.session, (*_SETS, at), CategorySet))
        remove = button(tr("Remove"), lambda: self.session.edit({(*_SETS, at): None}))
        return frame(column(self.forms[-1], row(None, remove), margin=8), "card")

    def follow(self) -> None:
        held, fault = self.session.document.count(*_SETS), self.session.fault
        if held != len(self.forms):
            clear(self._holder)
            self.forms = []
            for at in range(held):
                self._holder.addWidget(self._form(at))
        is_here = fault is not None and fault.key[:2] == _SETS and len(fault.key) <= 3
        say(self._error, cause(fault) if fault and is_here else "")


def _levels(table: dict[str, Any]) -> tuple[float, ...]:
    return CategorySet.model_construct(**table).levels
