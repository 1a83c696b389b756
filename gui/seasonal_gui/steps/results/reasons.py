"""Why the model forecasts what it does: each cause's part, on the map and at a place."""

from functools import partial

from seasonal.errors import DataError
from seasonal.figures.saved_labels import saved_label
from seasonal.messages import Text
from seasonal.progress import Progress
from seasonal.results.folder import Results
from seasonal.workflow.exploration import Exploration, Records
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session, explained
from seasonal_gui.steps.results.base import Focus, PlaceChoice, ResultsView
from seasonal_gui.widgets.basic import button, column, frame, row, split
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.workers import WorkerJob


class ReasonsTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.cause, self.year = self.chooser(tr("Cause"), 18), self.chooser(tr("Year"), 9)
        self.place = PlaceChoice(focus, tr("All places (click one on the map)"))
        self.map, self.chart = FigureView(session, least_width=5), FigureView(session)
        self.map.picked.connect(focus.set_place)
        self._asked: object = None
        self._found: Exploration | None = None
        saves = [button(tr("Save…"), partial(view.save, "why")) for view in (self.map, self.chart)]
        left = frame(column(row((self.cause, 1), self.year, saves[0]), self.map))
        self.setLayout(column(split(left, frame(column(row((self.place, 1), saves[1]), self.chart)), (2, 3))))

    def _say(self, text: str) -> None:
        self._found = None
        self.map.present_text("")
        self.chart.present_text(text)

    def _show(self, answer: tuple[Exploration, list[str]]) -> None:
        self._found, causes = answer
        self.cause.offer([(None, tr("All causes together")), *((cause, saved_label(cause)) for cause in causes)])
        self.follow()

    def present(self, results: Results, read: Results, model: str) -> None:
        session, season, project = self.session, read.season, self.session.project
        self.year.offer((year, season.label(year) if season else str(year)) for year in read.run.forecast_years[::-1])
        place, year, folder = self.place.present(read, model), self.year.value, session.document.folder
        if session.stale or project is None:
            # The reasons come from a new fit, which would be of another forecast than the one that is shown.
            self._asked = None
            session.workers.read.withdraw(self, "reasons")
            self._say(tr("Run again to see the reasons for the present settings and data."))
        elif self._asked != (read, model, year):
            self._asked = read, model, year
            self._say(tr("Working out the reasons…"))

            def work(progress: Progress) -> tuple[Exploration, list[str]]:
                exploration = Exploration(Records(project, folder))
                found, shown = exploration.reasons(model, year, progress), read.forecast(model)
                # Another release of the program may have made the results.
                if shown is None or (abs(found["probability"] - shown["probability"].sel(year=year)) > 0.002).any():
                    cause = Text("A new fit does not give this forecast, so it cannot explain it.")
                    raise DataError(cause, code="other_forecast", remedy=Text("Run the project again."))
                return exploration, found["cause"].values.tolist()

            session.workers.read.submit(
                WorkerJob(self, "reasons", work, self._show, lambda error: self._say(explained(error)))
            )
        elif found := self._found:
            options = {"model": model, "year": year}
            self.map.present((found, self.cause.value), partial(found.draw, "reasons", options, cause=self.cause.value))
            self.map.mark(place)
            self.chart.present((found, repr(place)), partial(found.draw, "reasons_at", options | {"place": place}))
