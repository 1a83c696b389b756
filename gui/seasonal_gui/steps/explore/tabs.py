"""The predictand's climate, and the predictor's correlation with it."""

from functools import partial

from PySide6.QtWidgets import QCheckBox

from seasonal.outlook.locations import Place
from seasonal.prepare.guessing import season_in
from seasonal.project.indices import OWN_BOX
from seasonal_gui.document import PREDICTAND, Key
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.steps.data.views import domain_changes, dragged_domain
from seasonal_gui.steps.explore.base import Choices, ExploreTab, Overview, PlaceList, PredictorBar, saver
from seasonal_gui.widgets.basic import button, column, frame, label, row, split, tip
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.months import MonthStrip

_USUAL_SCREEN = 0.3


class PredictandTab(ExploreTab):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self.kind, self.place, self.months = self.chooser(tr("Map"), 18), PlaceList(choices), MonthStrip()
        self.map = FigureView(session, least_width=5.5)
        self.cycle, self.record = (FigureView(session, least_width=6.5, least_height=2.6) for _ in range(2))
        self.map.picked.connect(partial(choices.choose, "place"))
        self.months.chosen.connect(lambda season: session.edit({(*PREDICTAND, "season"): season}))
        left = frame(column(row((self.kind, 1), saver(self.map, lambda: self.kind.value)), self.map))
        saves = (
            button(tr("Save the cycle…"), partial(self.cycle.save, "annual_cycle")),
            button(tr("Save the record…"), partial(self.record.save, "record")),
        )
        season = row(label(tr("Season"), "muted", wrap=False), (self.months, 1))
        right = frame(column(row((self.place, 1), *saves), (self.cycle, 1), season, (self.record, 1), spacing=4))
        self.setLayout(column(split(left, right, (5, 6))))

    def present(self, overview: Overview) -> None:
        names = {
            "mean": tr("Mean"),
            "standard_deviation": tr("Standard deviation"),
            "variation": tr("Coefficient of variation"),
            "share_of_year": tr("Share of the year's total"),
            "lower_tercile": tr("Lower limit of normal"),
            "upper_tercile": tr("Upper limit of normal"),
            "trend": tr("Trend per decade"),
        }
        self.kind.offer((name, title) for name, title in names.items() if name in overview.maps or name == "mean")
        self.place.present(overview)
        preview, place = self.session.preview(PREDICTAND), self.choices.place
        self.months.first = overview.first_month
        self.months.present(
            season_in(self.session.document.table(PREDICTAND)), None, preview.summary.months if preview else ()
        )
        self.show_figure(self.cycle, "annual_cycle", {"place": place})
        if not overview.years:
            self.record.present_text(overview.lack or tr("Drag across the months above to choose the season."))
            self.map.present_text("")
            return
        self.show_figure(self.record, "record", {"place": place})
        self.show_figure(self.map, self.kind.value, {})
        self.map.mark(place if isinstance(place, Place) else None)


class PredictorTab(ExploreTab):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self.bar, self.what, self.place = (
            PredictorBar(session, choices),
            self.chooser(tr("Show"), 18),
            PlaceList(choices),
        )
        self.what.offer(
            [
                ("correlation", tr("Correlation")),
                ("anomaly", tr("This year's anomaly")),
                ("indices", tr("Recent indices")),
            ]
        )
        self.map = FigureView(session, follows_view=True)
        self.map.boxed.connect(self._boxed)
        self.screen_points = QCheckBox(tr("Screen the points inside each fold"))
        self.screen_points.setToolTip(
            tip(tr("Each hindcast chooses its own points from its training years, so the skill is not flattered."))
        )
        self.screen_points.clicked.connect(
            lambda on: session.edit({(*self._key, "screen"): _USUAL_SCREEN if on else None})
        )
        self._whole = button(tr("Clear the domain"), lambda: session.edit({(*self._key, "domain"): None}), "link")
        self._hint = label(look="help")
        self._hint.setMinimumHeight(self._whole.sizeHint().height())
        caution = label(tr("A box chosen by eye on these years flatters the skill."), "muted", wrap=False)
        top = row(
            self.what, (self.place, 1), None, caution, self.screen_points, saver(self.map, lambda: self.what.value)
        )
        self.setLayout(column(top, self.bar, (self.map, 1), row((self._hint, 1), self._whole), spacing=4))

    @property
    def _key(self) -> Key:
        return ("predictors", self.choices.predictor)

    def _boxed(self, corners: list[tuple[float, float]]) -> None:
        self.session.edit(
            domain_changes(self.session.document, self._key, "domain", dragged_domain(corners, self.map.domain))
        )

    def present(self, overview: Overview) -> None:
        choices, what, table = self.choices, self.what.value, self.session.document.table(self._key)
        self.place.present(overview)
        self.place.setEnabled(what == "correlation")
        lack = self.bar.present(overview)
        self.screen_points.setChecked("screen" in table)
        self._whole.setVisible("domain" in table)
        preview = self.session.preview(self._key)
        self.map.boxing = is_field = bool(
            not lack and preview and preview.summary.points > 1 and preview.summary.extent
        )
        self.screen_points.setEnabled(is_field and "index" not in table)
        hint = tr("Drag to draw the domain, or drag its handles. Scroll to zoom; the right button pans.")
        self._hint.setText(hint if is_field else "")
        if lack:
            self.map.present_text(lack)
            return
        options = choices.field | ({"place": choices.place} if what == "correlation" else {})
        self.map.follows_view = is_field and what != "indices"
        self.show_figure(self.map, what, {"predictor": choices.predictor + 1} if what == "indices" else options)
        source = self.session.source(self._key)
        self.map.hold(source.domain if source and table.get("index") in (None, OWN_BOX) else None)
