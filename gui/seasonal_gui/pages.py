"""The window's content: the steps down the side, the messages, and the page of the step that is shown."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QListWidget, QProgressBar, QStackedWidget, QWidget

from seasonal.language import N_
from seasonal_gui.files import Files, finish_typing
from seasonal_gui.focus import Focus
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import explained
from seasonal_gui.widgets.basic import SteadyBanner, button, column, frame, label, notice, row, say
from seasonal_gui.widgets.session_view import SessionView

# Each step's name, and what it is for.
STEPS = {
    "start": (N_("Start"), N_("Seasonal forecasts from your own data.")),
    "data": (N_("Data"), N_("Check how each file was understood, and choose the seasons and the areas.")),
    "explore": (N_("Explore"), N_("See the climate, and what it follows, before you choose.")),
    "models": (N_("Models"), N_("The default model needs no settings. Add others to compare with it.")),
    "run": (N_("Run"), N_("Each model is tested on years that it has not seen, and then makes its forecast.")),
    "skill": (N_("Skill"), N_("How well the past years would have been forecast.")),
    "compare": (N_("Compare"), N_("What you have tried, and how much of the best may be luck.")),
    "forecast": (N_("Forecast"), N_("Choose what to issue, and export it.")),
    "issue": (N_("Issue"), N_("Check the bulletin, issue it, and move on to the next month.")),
    "verify": (N_("Verify"), N_("Score an issued forecast against what happened.")),
}
_SHOW_RESULTS = ("skill", "compare", "forecast")
_TABLES_OF_STEP = {
    "data": ("predictand", "predictors", "zones", "update"),
    "models": ("models", "validation", "training", "categories", "forecast", "conventions", "seed"),
    "issue": ("triggers",),
    "forecast": ("maps", "bulletin", "consensus", "judgements"),
}


class Pages(SessionView):
    """A page is built, and its module imported, when it is first shown. So the window opens at once."""

    def __init__(self, files: Files, focus: Focus) -> None:
        super().__init__(session := files.session)
        self._files, self._details = files, ""
        self._built: dict[str, QWidget] = {}
        self.focus = focus
        self.steps = QListWidget()
        self.steps.setProperty("look", "steps")
        self.steps.setAccessibleName(tr("Steps"))
        self.steps.addItems([f"{number}   {tr(name)}" for number, (name, _) in enumerate(STEPS.values(), 1)])
        self._bar, self._doing = QProgressBar(textVisible=False, maximum=1000), label(look="help")
        self.cancel, self.run = (
            button(tr("Cancel"), session.cancel),
            button(tr("Run") + "  (F5)", self.start_run, "primary"),
        )
        self._busy = frame(column(self._doing, self._bar, self.cancel, spacing=6))
        self.warnings = button("", lambda: self.go("run"), "warning")
        brand = label("Seasonal", "brand", wrap=False)
        side = frame(column(brand, (self.steps, 1), self.warnings, self._busy, self.run, margin=10), "side")
        side.setFixedWidth(164 if language() == "en" else 188)

        self._title, self._purpose = label(look="title", wrap=False), label(look="muted")
        self.next = button("", lambda: self.steps.setCurrentRow(self.steps.currentRow() + 1))
        self._copy = button(tr("Copy the details"), lambda: QApplication.clipboard().setText(self._details))
        dismiss = button("✕", lambda: self._tell("info", "", ""), "link")
        dismiss.setAccessibleName(tr("Close"))
        self.message = SteadyBanner(self._copy, dismiss)
        self.show_fault = button(tr("Show"), self._reveal_fault)
        self.fault = SteadyBanner(self.show_fault, button(tr("Edit as text…"), files.edit_text))
        self.stale = SteadyBanner(button(tr("Run again"), self.start_run))
        self._stack = QStackedWidget()
        self._no_results = notice(tr("There are no results yet."), button(tr("Run"), self.start_run, "primary"))
        self._not_yet = notice(tr("The results will be shown here when the run is over."))
        self._stack.addWidget(self._no_results)
        self._stack.addWidget(self._not_yet)
        # Messages take the place of the step's purpose, so that the page beneath never moves.
        messages = row((self._purpose, 1), (self.fault, 1), (self.stale, 1), (self.message, 1), spacing=6)
        heading = frame(row(self._title, (messages, 1), self.next, spacing=16))
        heading.setFixedHeight(self.message.height())
        page = column(heading, (self._stack, 1), spacing=4)
        page.setContentsMargins(16, 6, 12, 8)
        self.setLayout(row(side, (page, 1), spacing=0))

        self.steps.setCurrentRow(0)
        self.steps.currentRowChanged.connect(self._turned)
        files.opened.connect(self.go)
        session.message.connect(self._tell)
        session.progressed.connect(self._progress)
        session.ran.connect(self._ran)
        session.replaced.connect(self._forget)
        self._spare_time = QTimer(self, singleShot=True, interval=400)
        self._spare_time.timeout.connect(self._build_ahead)
        session.changed.connect(self._spare_time.start)

    @property
    def step(self) -> str:
        return list(STEPS)[self.steps.currentRow()]

    @property
    def page(self) -> QWidget:
        return self._stack.currentWidget() or self._no_results

    def go(self, step: str) -> None:
        self.steps.setCurrentRow(list(STEPS).index(step))

    def start_run(self) -> None:
        finish_typing()
        if self.session.complete and self.session.project and self.step not in _SHOW_RESULTS:
            self.go("run")
            for step in ("skill", "forecast"):  # unless there has been spare time for it
                self._page_of(step)
        self.session.run()

    def _turned(self) -> None:
        finish_typing()
        if self.session.project is None and self.session.fault is None:
            self.session.refresh()
        self.message.hide()
        self.follow()

    def _ran(self) -> None:
        if self.step == "run":
            self.go("skill")

    def _forget(self) -> None:
        """Another project's pages must show nothing of the last one's."""
        for step in set(self._built) - {"start"}:
            page = self._built.pop(step)
            page.hide()
            self._stack.removeWidget(page)
            page.deleteLater()
        self.focus.model, self.focus.place = "", None

    def _build(self, step: str) -> QWidget:
        session = self.session
        match step:
            case "start":
                from seasonal_gui.steps.start import StartStep

                return StartStep(self._files)
            case "data":
                from seasonal_gui.steps.data.step import DataStep

                return DataStep(self._files)
            case "explore":
                from seasonal_gui.steps.explore.step import ExploreStep

                return ExploreStep(session)
            case "compare":
                from seasonal_gui.steps.compare import CompareStep

                return CompareStep(session)
            case "models":
                from seasonal_gui.steps.models import ModelsStep

                return ModelsStep(session, self.focus)
            case "run":
                from seasonal_gui.steps.run import RunStep

                return RunStep(session)
            case "issue":
                from seasonal_gui.steps.issue.step import IssueStep

                return IssueStep(self._files)
            case "verify":
                from seasonal_gui.steps.verify import VerifyStep

                return VerifyStep(session)
        from seasonal_gui.steps.results import forecast, skill

        focus = self.focus
        return skill.SkillStep(session, focus) if step == "skill" else forecast.ForecastStep(session, focus)

    def _tell(self, level: str, message: str, details: str) -> None:
        self._details = details
        self._copy.setVisible(bool(details))
        self.message.say(level, message)
        self._follow_purpose()

    def _follow_purpose(self) -> None:
        self._purpose.setVisible(all(banner.isHidden() for banner in (self.fault, self.stale, self.message)))

    def _progress(self, fraction: float, message: str) -> None:
        self._bar.setValue(round(1000 * fraction))
        say(self._doing, message or tr("Starting…"))

    def _step_at_fault(self) -> str | None:
        """The step whose forms have the setting at fault. A misspelt key is in no form."""
        fault = self.session.fault
        key = fault.key if fault and fault.code != "unknown_key" else ()
        found = next((step for step, tables in _TABLES_OF_STEP.items() if key and key[0] in tables), None)
        return None if found == "forecast" and self.session.loaded is None else found

    def _reveal_fault(self) -> None:
        from seasonal_gui.forms.form import Form

        if (fault := self.session.fault) and (step := self._step_at_fault()):
            self.go(step)
            if hasattr(self.page, "reveal"):
                self.page.reveal(fault.key)
            for form in self.page.findChildren(Form):
                form.reveal_fault()

    def follow(self) -> None:
        session, step, names = self.session, self.step, list(STEPS.values())
        at, shows_results = self.steps.currentRow(), step in _SHOW_RESULTS
        self._title.setText(tr(STEPS[step][0]))
        self._purpose.setText(tr(STEPS[step][1]))
        self.next.setVisible(0 < at < len(names) - 1)
        self.next.setText(f"{tr(names[(at + 1) % len(names)][0])}  →")
        self._busy.setVisible(bool(session.activity))
        self.run.setVisible(not session.activity)
        self.run.setEnabled(session.complete)
        self.fault.say("error", explained(session.fault) if session.fault and step != "start" else "")
        self.show_fault.setVisible(self._step_at_fault() is not None)
        stale = tr("The settings or the data have changed since these results were made.")
        self.stale.say("warning", stale if shows_results and session.stale and not session.fault else "")
        self._follow_purpose()
        self.warnings.setText("⚠ " + tr("Warnings: {count}").format(count=len(session.warnings)))
        self.warnings.setVisible(bool(session.warnings))
        if shows_results and session.loaded is None:
            self._stack.setCurrentWidget(self._not_yet if session.activity == "run" else self._no_results)
            return
        self._stack.setCurrentWidget(self._page_of(step))

    def _page_of(self, step: str) -> QWidget:
        if step not in self._built:
            self._built[step] = self._build(step)
            self._stack.addWidget(self._built[step])
        return self._built[step]

    def _build_ahead(self) -> None:
        """Built while a report is being drawn, the pages of results would hold the window up."""
        if self.session.checked and (wanted := [step for step in ("skill", "forecast") if step not in self._built]):
            if self.session.idle:
                self._page_of(wanted[0]).ensurePolished()
            self._spare_time.start()
