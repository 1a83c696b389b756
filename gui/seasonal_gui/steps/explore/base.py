"""What the tabs of the Explore step share: the data that were read, and the choices that they all follow."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from seasonal.errors import InputError
from seasonal.language import capitalised, season_name
from seasonal.outlook.locations import Place, places
from seasonal.progress import Progress
from seasonal.seasons import Season
from seasonal.workflow.exploration import Exploration, Where
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session, explained
from seasonal_gui.widgets.basic import DropDown, button, label, row
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.workers import WorkerJob


@dataclass(frozen=True)
class Offer:
    """A predictor's seasons, from the longest lead to the shortest, and the one that the project uses."""

    seasons: tuple[Season, ...]
    own: Season | None


@dataclass(frozen=True, eq=False)
class Overview:
    """All that the controls list. `offers` has each predictor's seasons, or why it cannot be read.

    With no `years`, the predictand has no season yet, or `lack` says what is wrong with it.
    """

    exploration: Exploration
    places: tuple[Place, ...]
    first_month: int
    zones: tuple[str, ...] = ()
    maps: tuple[str, ...] = ()
    years: tuple[int, ...] = ()
    season: Season | None = None
    offers: tuple[Offer | InputError, ...] = ()
    lack: str = ""


def read_overview(exploration: Exploration, predictors: int, progress: Progress) -> Overview:
    """Read the files, so that no drawing waits for the disk. With no season yet, there is still the annual cycle."""
    records = exploration.records
    known = tuple(sorted(places(records.predictand.series.points.used), key=lambda place: place.name.casefold()))
    first = int(exploration.annual_cycle()["month"][0]) if len(records.months) > 1 else 1
    try:
        years, season = tuple(records.target.years.tolist()), records.target.field.season
    except InputError as error:
        return Overview(exploration, known, first, lack="" if error.code == "season_needed" else explained(error))
    offers: list[Offer | InputError] = []
    for position in range(predictors):
        progress.check()
        try:
            offers.append(Offer(tuple(records.seasons(position)), records.own_season(position)))
        except InputError as error:
            offers.append(error)
    maps = tuple(map(str, exploration.climate()))
    return Overview(exploration, known, first, tuple(records.zones), maps, years, season, tuple(offers))


class Choices(QObject):
    """`season` is the predictor's that is looked at; None for the project's. `picked` are the years ticked."""

    moved = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.overview: Overview | None = None
        self.place: Where = None
        self.season: Season | None = None
        self.predictor, self.detrend = 0, True
        self.picked: frozenset[int] = frozenset()

    def choose(self, name: str, value: Any) -> None:
        setattr(self, name, value)
        if name == "predictor":
            self.season = None
        self.moved.emit()

    @property
    def field(self) -> dict[str, Any]:
        """The options of a predictor's figure."""
        return {"predictor": self.predictor + 1, "season": self.season, "detrend": self.detrend}


class ExploreTab(SessionView):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session)
        self.choices = choices
        self._points: dict[FigureView, object] = {}
        choices.moved.connect(self.follow_if_shown)

    def present(self, overview: Overview) -> None:
        raise NotImplementedError

    def follow(self) -> None:
        if self.choices.overview:
            self.present(self.choices.overview)

    def show_figure(self, view: FigureView, name: str, options: dict[str, Any], **drawing: Any) -> None:
        if overview := self.choices.overview:
            draw = partial(overview.exploration.draw, name, options, **drawing)
            # The zoom is kept for as long as the map is of the same points.
            of_predictor = "predictor" in options
            points = (of_predictor and options["predictor"], overview.exploration.records.project.predictand.domain)
            view.present(
                (overview, name, repr(options), repr(drawing)), draw, same_view=points == self._points.get(view)
            )
            self._points[view] = points

    def ask(self, question: Callable[[], Any], then: Callable[[Any], object], view: FigureView) -> None:
        """Work something out in the background. A fault is shown in `view`."""
        job = WorkerJob(self, "ask", lambda _: question(), then, lambda error: view.present_text(explained(error)))
        self.session.workers.paint.submit(job)


def saver(view: FigureView, name: Callable[[], str]) -> QWidget:
    return button(tr("Save…"), lambda: view.save(name()))


class PlaceList(DropDown):
    """The area mean, the zones and the stations. A grid point is chosen on the map."""

    def __init__(self, choices: Choices) -> None:
        super().__init__(tr("Place"), 14)
        self._choices = choices
        self._places: dict[Hashable, Where] = {}
        self.currentIndexChanged.connect(lambda: choices.choose("place", self._places.get(self.value)))

    def present(self, overview: Overview) -> None:
        place = self._choices.place
        listed = overview.places or ((place,) if isinstance(place, Place) else ())
        self._places = {zone: zone for zone in overview.zones} | {(str(one.labels),): one for one in listed}
        names = [(key, one.name if isinstance(one, Place) else str(one)) for key, one in self._places.items()]
        self.offer([(None, tr("Area mean")), *names])
        self.choose((str(place.labels),) if isinstance(place, Place) else place)


class PredictorBar(QWidget):
    """The predictor, its month, and whether trends are taken out."""

    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__()
        self._session, self._choices = session, choices
        self._seasons: tuple[Season, ...] = ()
        self.which, self.month = DropDown(tr("Predictor"), 12), label(look="heading", wrap=False)
        self.which.currentIndexChanged.connect(lambda: choices.choose("predictor", self.which.value))
        self.slider = QSlider(Qt.Orientation.Horizontal, tickInterval=1)
        self.slider.setPageStep(1)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setAccessibleName(tr("The predictor's month"))
        self.slider.valueChanged.connect(lambda at: choices.choose("season", self._seasons[at]))
        self.month.setMinimumWidth(150)
        self.use = button(tr("Use this month"), self._use)
        self.detrend = QCheckBox(tr("Without trends"))
        self.detrend.clicked.connect(lambda: choices.choose("detrend", self.detrend.isChecked()))
        self.setLayout(row(self.which, (self.slider, 1), self.month, self.use, self.detrend))

    def _use(self) -> None:
        self._session.edit({("predictors", self._choices.predictor, "season"): str(self._seasons[self.slider.value()])})

    def present(self, overview: Overview) -> str:
        """Why there is no predictor to show, if there is none."""
        choices, document = self._choices, self._session.document
        self.which.offer((at, self._session.title_of(("predictors", at))) for at in range(len(overview.offers)))
        self.which.choose(choices.predictor)
        self.which.setVisible(len(overview.offers) > 1)
        self.detrend.setChecked(choices.detrend)
        offer = overview.offers[choices.predictor] if overview.offers else None
        self._seasons = offer.seasons if isinstance(offer, Offer) else ()
        if choices.season not in self._seasons:
            choices.season = None
        season = choices.season or (offer.own if isinstance(offer, Offer) else None)
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(len(self._seasons) - 1, 0))
            self.slider.setValue(self._seasons.index(season) if season in self._seasons else 0)
        self.slider.setEnabled(len(self._seasons) > 1)
        self.month.setText(capitalised(season_name(season, language())) if season else "")
        is_written = document.get(("predictors", choices.predictor, "season")) is not None
        self.use.setEnabled(
            isinstance(offer, Offer) and season in self._seasons and not (is_written and season == offer.own)
        )
        if offer is None:
            return tr("Add a predictor under Data.") if overview.years else tr("Choose the predictand's season first.")
        return "" if isinstance(offer, Offer) else explained(offer)
