"""The Explore step: look at the data before choosing a season, a predictor and a domain."""

from PySide6.QtWidgets import QStackedLayout

from seasonal.outlook.locations import Place
from seasonal.progress import Progress
from seasonal.workflow.exploration import Exploration, Records, Shelf
from seasonal_gui.document import PREDICTAND
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session, explained
from seasonal_gui.steps.explore.base import Choices, Overview, read_overview
from seasonal_gui.steps.explore.tabs import PredictandTab, PredictorTab
from seasonal_gui.steps.explore.years import AnaloguesTab, CompositesTab
from seasonal_gui.steps.results.base import has_place
from seasonal_gui.widgets.basic import tabs
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.workers import WorkerJob

_TABLES = {"predictand", "predictors", "zones", "training", "categories", "forecast", "conventions"}


class ExploreStep(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.choices, self._shelf = Choices(self), Shelf()
        self._read: object = None
        self.predictand, self.predictor = PredictandTab(session, self.choices), PredictorTab(session, self.choices)
        self.composites, self.analogues = CompositesTab(session, self.choices), AnaloguesTab(session, self.choices)
        self.tabs = tabs(
            {
                tr("Predictand"): self.predictand,
                tr("Predictor"): self.predictor,
                tr("Composites"): self.composites,
                tr("Analogues"): self.analogues,
            }
        )
        self.analogues.together.clicked.connect(self._together)
        self.waiting, self._pages = FigureView(session), QStackedLayout(self)
        self._pages.addWidget(self.waiting)
        self._pages.addWidget(self.tabs)

    def _together(self) -> None:
        self.composites.phase.choose(None)
        self.tabs.setCurrentWidget(self.composites)

    def _say(self, text: str) -> None:
        self.choices.overview = None
        self.waiting.present_text(text)
        self._pages.setCurrentWidget(self.waiting)

    def follow(self) -> None:
        session, project, folder = self.session, self.session.project, self.session.document.folder
        if project is None or PREDICTAND not in session.data_keys:
            self._read = None
            session.workers.read.withdraw(self, "overview")
            self._say(
                tr("Mend the fault above first.") if project is None else tr("Add a predictand under Data first.")
            )
            return
        # A file that has changed has a new preview.
        state = (project.model_dump_json(include=_TABLES), folder, [session.preview(key) for key in session.data_keys])
        if state == self._read:
            return
        self._read, predictors = state, len(session.data_keys) - 1
        if self.choices.overview is None:
            self._say(tr("Reading the data…"))

        def work(progress: Progress) -> Overview:
            return read_overview(Exploration(Records(project, folder, shelf=self._shelf)), predictors, progress)

        session.workers.read.submit(
            WorkerJob(self, "overview", work, self._show, lambda error: self._say(explained(error)))
        )

    def _show(self, overview: Overview) -> None:
        choices, place = self.choices, self.choices.place
        used = overview.exploration.records.predictand.series.points.used
        if not (has_place(used, place) if isinstance(place, Place) else place in overview.zones):
            choices.place = None
        choices.predictor = min(choices.predictor, max(len(overview.offers) - 1, 0))
        choices.picked &= set(overview.years)
        choices.overview = overview
        self._pages.setCurrentWidget(self.tabs)
        choices.moved.emit()
