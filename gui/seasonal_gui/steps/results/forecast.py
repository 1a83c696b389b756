"""The Forecast step: the forecast as it is issued."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSlider, QWidget

from seasonal.figures.maps import KINDS, STYLES, forecast_kinds, forecast_map
from seasonal.figures.place import place_charts, place_figure
from seasonal.project.products import Bulletin, Maps
from seasonal.report.tables import place_table
from seasonal.results.folder import Results
from seasonal_gui.forms.editors import LineEditor, Options, Paragraph
from seasonal_gui.forms.form import Form
from seasonal_gui.forms.values import parsed, written
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.models import model_chooser
from seasonal_gui.steps.results.base import Focus, ModelChoice, PlaceChoice, ResultsView, TablesView, drawn_in, level_of
from seasonal_gui.steps.results.consensus import ConsensusTab
from seasonal_gui.steps.results.exports import Exports
from seasonal_gui.steps.results.judgement import JudgementTab
from seasonal_gui.steps.results.reasons import ReasonsTab
from seasonal_gui.widgets.basic import SteadyBanner, button, card, column, frame, label, row, scrolling, split, tabs
from seasonal_gui.widgets.figure import FigureView


class ForecastMapTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.kind, self.year = self.chooser(tr("Map"), 18), self.chooser(tr("Year"), 9)
        self.map, self.chart = FigureView(session), FigureView(session, least_width=5.2)
        self._drawn: Results | None = None
        self._span = (0.0, 1.0)
        self.basis, self.limit = self.chooser(tr("Threshold"), 9), LineEditor(tr("Threshold"))
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, 99)
        self.slider.setValue(50)
        self.slider.setAccessibleName(tr("Threshold"))
        self.slider.valueChanged.connect(self._slid)
        self.basis.currentIndexChanged.connect(self._slid)
        self.limit.finished.connect(self.follow)
        self.limit.setFixedWidth(70)
        self.limit.setText("50")
        self._threshold = frame(row(label(tr("More than"), wrap=False), (self.slider, 1), self.limit, self.basis))
        self.place, self.what = PlaceChoice(focus, tr("Click a place on the map")), self.chooser(tr("Show"), 10)
        styles = partial(Options, options=lambda: [(name, name) for name in STYLES], typed=True)
        self.style_form = Form(session, ("maps",), Maps, editors={"style": styles})
        save_chart = button(tr("Save…"), lambda: self.chart.save(self.place.currentText()))
        self.side = tabs(
            {
                tr("Style"): scrolling(card("", self.style_form)),
                tr("At a place"): frame(column(row((self.place, 3), (self.what, 2), save_chart), self.chart)),
            }
        )
        self.side.setMinimumWidth(370)
        self.map.picked.connect(self._pick)
        self.save = button(tr("Save figure…"), lambda: self.map.save(f"forecast_{self.kind.value}_{self.year.value}"))
        left = frame(column(row((self.kind, 1), self.year, self.save), self._threshold, self.map))
        self.setLayout(column(split(left, self.side, (3, 2))))

    def _pick(self, place: Any) -> None:
        self.side.setCurrentIndex(1)
        self.focus.set_place(place)

    def _slid(self) -> None:
        value, (low, high) = float(self.slider.value()), self._span
        if self.basis.value == "amount":
            digits = 2 - int(np.floor(np.log10(max(high - low, 1e-9))))
            value = round(low + (high - low) * value / 100, digits)
        self.limit.setText(written(value))
        self.follow()

    def present(self, results: Results, read: Results, model: str) -> None:
        forecast, season = read.forecast(model), read.season
        if forecast is None:
            return
        self.kind.offer((name, fact_text(KINDS[name].title)) for name in forecast_kinds(read, model))
        years = read.run.forecast_years[::-1]
        self.year.offer((year, season.label(year) if season else str(year)) for year in years)
        self.basis.offer([("percentile", tr("percentile")), ("amount", read.run.predictand.units or tr("Value"))])
        if self._drawn is not read:
            usual = forecast["climatological_quantile"]
            self._span = (
                float(usual.sel(level=0.05, method="nearest").min()),
                float(usual.sel(level=0.95, method="nearest").max()),
            )
        kind, year = self.kind.value, self.year.value
        self._threshold.setVisible(kind == "exceedance")
        limit = {self.basis.value: parsed(self.limit.text(), float)} if kind == "exceedance" else {}
        if all(isinstance(value, int | float) for value in limit.values()):
            draw = drawn_in("figure", forecast_map, results, model, kind, year=year, **limit)
            self.map.present((results, model, kind, year, str(limit)), draw, same_view=self._drawn is read)
        else:
            self.map.present_text(tr("The threshold must be a number."))
        self._drawn = read
        self._present_place(results, read, model)

    def _present_place(self, results: Results, read: Results, model: str) -> None:
        names = {
            "distribution": tr("Distribution"),
            "exceedance": tr("Exceedance"),
            "intervals": tr("Intervals"),
            "categories": tr("Categories"),
            "history": tr("Past years"),
        }
        self.what.offer((name, names.get(name, name)) for name in place_charts(read, model))
        self.map.mark(place := self.place.present(read, model))
        if place is None:
            self.chart.present_text(tr("Click a place on the map"))
            return
        year, what = self.year.value, self.what.value
        draw = drawn_in("figure", place_figure, results, model, place, year=year, charts=[what])
        self.chart.present((results, model, year, what, str(place.labels)), draw)


class TableTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.tables = TablesView(session)
        self.setLayout(column(self.tables))

    def present(self, results: Results, read: Results, model: str) -> None:
        self.tables.present((read, model), lambda: [place_table(read, model)])


class _WhenShown(QWidget):
    """A view that is built when it is first seen."""

    def __init__(self, build: Callable[[], QWidget]) -> None:
        super().__init__()
        self._build, self._layout = build, column()
        self.view: QWidget | None = None
        self.setLayout(self._layout)

    def showEvent(self, event: QShowEvent) -> None:
        if self.view is None:
            self.view = self._build()
            self._layout.addWidget(self.view)
            self.view.show()


class ForecastStep(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.model, self.caution, self.exports = ModelChoice(focus), SteadyBanner(), Exports(session, focus)
        self.map, self.consensus = ForecastMapTab(session, focus), ConsensusTab(session, focus)
        self._table, self.reasons = TableTab(session, focus), ReasonsTab(session, focus)
        self.judgement = JudgementTab(session, focus)
        self.categories, self.ensemble = _WhenShown(self._categories), _WhenShown(self._ensemble)
        editors: dict[str, Any] = {"model": partial(model_chooser, session), "text": Paragraph}
        make = button(tr("Make the bulletin…"), partial(self.exports.export, "bulletin"), "primary")
        bulletin = card("", Form(session, ("bulletin",), Bulletin, editors=editors), row(make, None))
        bulletin.setMaximumWidth(760)
        self.so_far = _WhenShown(self._so_far)
        self.tabs = tabs(
            {
                tr("Map"): self.map,
                tr("The season so far"): self.so_far,
                tr("Why"): self.reasons,
                tr("Table"): self._table,
                tr("Categories"): self.categories,
                tr("Ensemble"): self.ensemble,
                tr("Consensus"): self.consensus,
                tr("Judgement"): self.judgement,
                tr("Bulletin"): scrolling(bulletin),
            }
        )
        self.tabs.tabBar().setMinimumHeight(32)
        self._which = frame(row(label(tr("Model"), "muted", wrap=False), self.model))
        self.tabs.setCornerWidget(frame(row(None, self._which, self.exports)))
        self.tabs.currentChanged.connect(self.follow)
        self.last_year = button("", self._forecast_last_year, "primary")
        # With no forecast, the further categories still have their skill to show.
        self._hindcast_sets = _WhenShown(self._categories)
        self._spare = frame(
            column(row(self.last_year, Exports(session, focus), None), (self._hindcast_sets, 100), None)
        )
        self.setLayout(column(self.caution, (self.tabs, 1), (self._spare, 1), spacing=6))

    def _categories(self) -> QWidget:
        from seasonal_gui.steps.results.category_sets import CategoriesTab

        return CategoriesTab(self.session, self.focus)

    def _so_far(self) -> QWidget:
        from seasonal_gui.steps.results.update import SoFarTab

        return SoFarTab(self.session, self.focus)

    def _ensemble(self) -> QWidget:
        from seasonal_gui.steps.results.ensemble import EnsembleTab

        return EnsembleTab(self.session, self.focus, self.exports.export)

    def _forecast_last_year(self) -> None:
        if checked := self.session.checked:
            self.session.edit({("forecast", "year"): checked.years[-1]})
            self.session.run()

    def present(self, results: Results, read: Results, model: str) -> None:
        entry, has_forecast = read.run.models[model], bool(read.run.forecast_years)
        self.model.present(read, model)
        # The consensus and the bulletin each have a model of their own.
        self._which.setEnabled(
            self.tabs.currentWidget()
            in (self.map, self.so_far, self.reasons, self._table, self.categories, self.ensemble)
        )
        self.tabs.setVisible(has_forecast)
        self._spare.setVisible(not has_forecast)
        self.tabs.setTabVisible(self.tabs.indexOf(self._table), read.run.predictand.kind != "grid")
        self.tabs.setTabVisible(self.tabs.indexOf(self.categories), bool(read.project.categories.sets))
        self.tabs.setTabVisible(self.tabs.indexOf(self.so_far), read.project.update is not None)
        self._hindcast_sets.setVisible(bool(read.project.categories.sets))
        if has_forecast:
            self.caution.say(level_of(read, model), entry.verdict[0])
        else:
            text = tr("There is no year to forecast. Add newer predictor data, or end the training years sooner.")
            self.caution.say("warning", text)
            checked = self.session.checked
            self.last_year.setVisible(bool(checked and not checked.forecast_years and not self.session.activity))
            if checked:
                year = read.season.label(checked.years[-1]) if read.season else checked.years[-1]
                self.last_year.setText(tr("Forecast {year} from the years before it").format(year=year))
