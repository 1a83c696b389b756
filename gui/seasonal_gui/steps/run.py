"""The Run step: what is about to be run, and its progress."""

from PySide6.QtWidgets import QFormLayout, QProgressBar

from seasonal.findings import listing
from seasonal.language import season_name
from seasonal.prepare.guessing import season_in
from seasonal.project.schema import Project
from seasonal_gui.document import PREDICTAND, Key, name_of
from seasonal_gui.forms.form import Form
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import button, card, column, label, row
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import Stack


class RunStep(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.run, self.cancel = button(tr("Run"), session.run, "primary"), button(tr("Cancel"), session.cancel)
        self.run.setMinimumWidth(120)
        self._bar, self.state, self.findings = QProgressBar(textVisible=False, maximum=1000), label(), Stack()
        self._folder = button(tr("Open the results folder"), self._show_folder, "link")
        names = (tr("Predictand"), tr("Predictors"), tr("Models"), tr("Training years"), tr("Forecast for"))
        self._facts, plan = [label() for _ in names], QFormLayout(horizontalSpacing=24)
        for name, fact in zip(names, self._facts, strict=True):
            plan.addRow(label(name, "muted", wrap=False), fact)
        self.setLayout(
            column(
                card("", Form(session, (), Project, only=("title",)), plan),
                card("", row(self.run, self.cancel, (self.state, 1), self._folder, spacing=10), self._bar),
                label(tr("What the checks found"), "heading"),
                (self.findings, 1),
                spacing=10,
            )
        )
        session.progressed.connect(self._progress)

    def _show_folder(self) -> None:
        dialogs.show_outside(self.session.output)

    def _progress(self, fraction: float, message: str) -> None:
        self._bar.setValue(round(1000 * fraction))
        self.state.setText(message or tr("Starting…"))

    def _described(self, key: Key) -> str:
        table = self.session.document.table(key)
        season = season_in(table)
        return ", ".join(
            filter(
                None, (name_of(table), str(table.get("index", "")), season_name(season, language()) if season else "")
            )
        )

    def follow(self) -> None:
        session, checked, loaded = self.session, self.session.checked, self.session.loaded
        season = season_in(session.document.table(PREDICTAND))
        ahead = [season.label(year) if season else year for year in checked.forecast_years] if checked else []
        facts = (
            self._described(PREDICTAND),
            "; ".join(self._described(key) for key in session.data_keys if key != PREDICTAND),
            ", ".join(model.name for model in session.project.models) if session.project else "",
            f"{checked.years[0]}–{checked.years[-1]} ({len(checked.years)})" if checked else "",
            listing(ahead) or (tr("No year: the models are only validated") if checked else ""),
        )
        for widget, text in zip(self._facts, facts, strict=True):
            widget.setText(text or "–")
        self.run.setEnabled(session.complete and not session.activity)
        self.cancel.setEnabled(bool(session.activity))
        self._folder.setVisible(loaded is not None)
        current = loaded is not None and not session.stale
        if not session.activity:
            self._bar.setValue(1000 * current)
            ready = tr("Ready to run.") if session.complete else tr("Add a predictand and a predictor first.")
            ready = tr("Mend the fault above first.") if session.fault else ready
            made = tr("The results are up to date.")
            made = tr("The results are ready. Their report is being written.") if session.finishing.pending else made
            self.state.setText(made if current else ready)
        self.findings.show_findings(session.findings, tr("The checks found nothing to report.") if checked else "")
