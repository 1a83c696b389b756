"""What the Skill and Forecast steps share: the model and the place that are looked at, and views of them."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial

import xarray as xr
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QListWidget

from seasonal.outlook.locations import Place, places
from seasonal.report.tables import ReportTable
from seasonal.results.folder import Results
from seasonal.results.standing import standing_of
from seasonal_gui.focus import Focus
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session, explained
from seasonal_gui.widgets.basic import DropDown, button, column, frame, row, split
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.scene import Draw
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import Stack
from seasonal_gui.workers import WorkerJob

__all__ = [
    "Focus",
    "Gallery",
    "ModelChoice",
    "PlaceChoice",
    "ResultsView",
    "TablesView",
    "drawn_in",
    "has_place",
    "level_of",
]


def level_of(results: Results, model: str) -> str:
    """The look of a verdict. Skill that comes from the trend, or only in some places, is neither good nor a warning."""
    standing = standing_of(results, model)
    if standing.source in ("none", "untested") or results.run.models[model].optimistic:
        return "warning"
    return "good" if standing.source == "predictors" and not standing.places else "info"


def has_place(data: xr.Dataset | xr.DataArray, place: Place) -> bool:
    return all(dim in data.dims and label in data[dim] for dim, label in place.labels.items())


class ResultsView(SessionView):
    """`present` is given the results with the present style, for drawing, and as read ahead, for asking at once."""

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session)
        self.focus = focus
        focus.moved.connect(self.follow_if_shown)

    def present(self, results: Results, read: Results, model: str) -> None:
        raise NotImplementedError

    def follow(self) -> None:
        if (results := self.session.results) and self.session.loaded:
            model = self.focus.model if self.focus.model in results.models else results.models[0]
            self.present(results, self.session.loaded.results, model)


class ModelChoice(DropDown):
    def __init__(self, focus: Focus) -> None:
        super().__init__(tr("Model"), 12)
        self.currentIndexChanged.connect(lambda: focus.set_model(self.value))

    def present(self, results: Results, model: str) -> None:
        self.offer((name, name) for name in results.models)
        self.choose(model)


class PlaceChoice(DropDown):
    """The stations or zones by name. A grid point is chosen on the map."""

    def __init__(self, focus: Focus, nowhere: str) -> None:
        super().__init__(tr("Place"), 12)
        self._focus, self._nowhere = focus, nowhere
        self._listed: tuple[Results | None, list[Place]] = (None, [])
        self.currentIndexChanged.connect(lambda: focus.set_place(self._places.get(self.value)))
        self._places: dict[str, Place] = {}

    def present(self, read: Results, model: str) -> Place | None:
        """The place in focus, if these results have it."""
        skill = read.skill(model)
        if self._listed[0] is not read:
            self._listed = read, sorted(places(skill), key=lambda place: place.name.casefold())
        place, known = self._focus.place, self._listed[1]
        if place and not has_place(skill, place):
            place = None
        place = place or (known[0] if len(known) == 1 else None)
        self._places = {str(each.labels): each for each in known or ([place] if place else [])}
        self.offer([(None, self._nowhere), *((key, each.name) for key, each in self._places.items())])
        self.choose(place and str(place.labels))
        return place


class TablesView(Stack):
    """Tables that are worked out in the background."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._identity: Hashable = None

    def present(self, identity: Hashable, make: Callable[[], Sequence[ReportTable]]) -> None:
        if identity != self._identity:
            self._identity = identity
            self.show_text("…")
            job = WorkerJob(
                self, "tables", lambda _: make(), self._show, lambda error: self.show_text(explained(error))
            )
            self._session.workers.paint.submit(job)

    def _show(self, tables: Sequence[ReportTable]) -> None:
        if any(table.rows for table in tables):
            self.show_tables(tables)
        else:
            self.show_text(tr("There is no table for these results."))


class Gallery(SessionView):
    """A list of figures, and the one chosen."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.list, self.view = QListWidget(), FigureView(session)
        self._identity: Hashable = None
        self._figures: list[tuple[str, Draw]] = []
        self.list.setAccessibleName(tr("Figures"))
        self.list.setWordWrap(True)
        self.list.setMinimumWidth(150)
        self.list.currentRowChanged.connect(self.follow)
        save = button(tr("Save figure…"), lambda: self.view.save(self.list.currentItem().text()))
        self.setLayout(row(split(frame(column(self.list, save)), self.view, (1, 4))))

    def present(self, identity: Hashable, figures: Sequence[tuple[str, Draw]]) -> None:
        if identity != self._identity:
            self._identity, self._figures = identity, list(figures)
            with QSignalBlocker(self.list):
                at = min(max(self.list.currentRow(), 0), len(figures) - 1)
                self.list.clear()
                self.list.addItems([title for title, _ in figures])
                self.list.setCurrentRow(at)
            self.follow()

    def follow(self) -> None:
        if self._figures:
            at = self.list.currentRow()
            self.view.present((self._identity, at), self._figures[at][1])


def drawn_in(keyword: str, draw: Callable[..., object], *arguments: object, **options: object) -> Draw:
    """`draw` as a view calls it: the view's figure is its argument `keyword`."""
    bound = partial(draw, *arguments, **options)
    return lambda figure: bound(**{keyword: figure})
