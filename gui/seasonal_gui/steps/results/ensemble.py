"""The Forecast step's tab of the ensemble. Its size and order can be changed here with no new run."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QSpinBox

from seasonal.outlook.ensemble import meaning
from seasonal.project.schema import MOST_MEMBERS
from seasonal.report.category_sets import member_table, spread_table
from seasonal.results.ensemble import usual_size
from seasonal.results.folder import Results
from seasonal.workflow.export import DATA_FORMATS, DataSelection
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus, ResultsView, TablesView
from seasonal_gui.steps.results.exports import format_name
from seasonal_gui.widgets.basic import column, label, menu_button, row, say


class EnsembleTab(ResultsView):
    """`export` takes a format, a model and the choice of data."""

    def __init__(self, session: Session, focus: Focus, export: Callable[[str, str, DataSelection], None]) -> None:
        super().__init__(session, focus)
        self.members = QSpinBox(minimum=1, maximum=MOST_MEMBERS)
        self.members.setKeyboardTracking(False)
        self.members.setAccessibleName(tr("Members"))
        self.order, self.tables, self._about = self.chooser(tr("Order"), 24), TablesView(session), label(look="muted")
        self.order.offer([("shuffled", tr("Shuffled members")), ("ranked", tr("Ranked members"))])
        self.save, self.menu = menu_button(tr("Export the ensemble"))
        for name in DATA_FORMATS:
            self.menu.addAction(f"{format_name(name)}…", partial(self._save, name)).setData(name)
        self._export, self._model = export, ""
        self._asked: object = None
        self.members.valueChanged.connect(self.follow)
        controls = row(label(tr("Members"), "muted", wrap=False), self.members, self.order, None, self.save)
        self.setLayout(column(controls, self._about, (self.tables, 1)))

    def _save(self, file_format: str) -> None:
        self.members.interpretText()
        self._export(file_format, self._model, DataSelection(self.members.value(), self.order.value))

    def present(self, results: Results, read: Results, model: str) -> None:
        self._model = model
        if (asked := (usual_size(read), read.project.forecast.ensemble_order)) != self._asked:
            self._asked = asked
            self.order.choose(asked[1])
            self.members.setValue(asked[0])
        size, order = self.members.value(), self.order.value
        say(self._about, meaning(order))
        self.save.setEnabled("quantile" in (read.forecast(model) or ()))
        self.tables.present(
            (read, model, size, order),
            lambda: [*spread_table(read, model, size), member_table(read, model, size, order)],
        )
