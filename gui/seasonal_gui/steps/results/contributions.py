"""Each predictor's skill, forecast and weight beside those of the forecast from all of them."""

from functools import partial

from seasonal.figures.contributions import contribution_figures
from seasonal.report.contributions import contribution_tables
from seasonal.results.folder import Results
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus, Gallery, ResultsView, TablesView
from seasonal_gui.widgets.basic import column, tabs


class ContributionsTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.gallery, self.tables = Gallery(session), TablesView(session)
        self.what = tabs({tr("Figures"): self.gallery, tr("Tables"): self.tables})
        self._shown: tuple[Results, str] | None = None
        self.setLayout(column(self.what))

    def present(self, results: Results, read: Results, model: str) -> None:
        if self._shown != (results, model):
            self._shown = results, model
            figures = [(fact_text(entry.title), entry.draw) for entry in contribution_figures(results, model)]
            self.gallery.present(self._shown, figures)
            self.what.setTabVisible(0, bool(figures))
            self.tables.present((read, model), partial(contribution_tables, read, model))
