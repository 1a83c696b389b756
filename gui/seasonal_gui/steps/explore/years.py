"""Sets of years: the phases of El Niño and of the dipole, the analogues of this year, and the forecaster's own."""

from collections.abc import Collection
from functools import partial
from typing import Any

import xarray as xr
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from seasonal.language import number
from seasonal.workflow.exploration import Phase
from seasonal_gui.document import Key
from seasonal_gui.i18n import language, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.explore.base import Choices, ExploreTab, Overview, PredictorBar, saver
from seasonal_gui.widgets.basic import button, column, label, row
from seasonal_gui.widgets.figure import FigureView

_ANALOGUES = 15
_MODEL = "picked analogues"


class YearList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self._names: dict[int, str] = {}
        self.setAccessibleName(tr("Years"))
        self.setFixedWidth(170)

    @property
    def years(self) -> list[int]:
        return list(self._names)

    @property
    def ticked(self) -> frozenset[int]:
        return frozenset(
            year for at, year in enumerate(self._names) if self.item(at).checkState() == Qt.CheckState.Checked
        )

    def present(self, names: dict[int, str], ticked: Collection[int]) -> None:
        with QSignalBlocker(self):
            if list(names.items()) != list(self._names.items()):
                self._names = names
                self.clear()
                for name in names.values():
                    QListWidgetItem(name, self)
                self.setCurrentRow(0)
            for at, year in enumerate(names):
                self.item(at).setCheckState(Qt.CheckState.Checked if year in ticked else Qt.CheckState.Unchecked)


def _named(overview: Overview, year: int) -> str:
    return overview.season.year_label(year) if overview.season else str(year)


class CompositesTab(ExploreTab):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self.bar, self.years, self.view = PredictorBar(session, choices), YearList(), FigureView(session, least_width=9)
        self.phase, self.when, self.what = (self.chooser(name, 18) for name in (tr("Years"), tr("When"), tr("Show")))
        self.when.offer([(False, tr("In the predictor's month")), (True, tr("During the season"))])
        self.what.offer([("composite", tr("The predictand")), ("predictor_composite", tr("The predictor"))])
        self.years.itemChanged.connect(self._ticked)
        self._has_phases = False
        top = row(self.phase, self.when, self.what, None, saver(self.view, lambda: self.what.value))
        self.setLayout(column(top, self.bar, (row(self.years, self.view), 1), spacing=4))

    def _ticked(self) -> None:
        self.phase.choose(None)
        self.choices.choose("picked", self.years.ticked)

    def present(self, overview: Overview) -> None:
        if self.bar.present(overview):
            self._show(overview, {})
        else:
            find = partial(
                overview.exploration.phases, self.choices.season, self.choices.predictor + 1, self.when.value
            )
            self.ask(find, partial(self._show, overview), self.view)

    def _show(self, overview: Overview, phases: dict[str, Phase]) -> None:
        titles = {
            "el-nino": tr("El Niño"),
            "la-nina": tr("La Niña"),
            "iod-positive": tr("Positive dipole"),
            "iod-negative": tr("Negative dipole"),
        }
        self.phase.offer(
            [*((key, titles.get(key, one.title)) for key, one in phases.items()), (None, tr("Chosen years"))]
        )
        if phases and not self._has_phases and not self.choices.picked:
            self.phase.choose(next(iter(phases)))
        self._has_phases = self._has_phases or bool(phases)
        phase = phases.get(self.phase.value)
        years = sorted(phase.years if phase else self.choices.picked & set(overview.years))
        self.years.present({year: _named(overview, year) for year in reversed(overview.years)}, years)
        if not years:
            self.view.present_text(tr("Tick the years to put together."))
            return
        options = {} if self.what.value == "composite" else self.choices.field
        self.show_figure(self.view, self.what.value, {"years": phase or years} | options)


class AnaloguesTab(ExploreTab):
    def __init__(self, session: Session, choices: Choices) -> None:
        super().__init__(session, choices)
        self.bar, self.years, self.view = PredictorBar(session, choices), YearList(), FigureView(session, least_width=9)
        self.years.currentRowChanged.connect(self.follow)
        self.years.itemChanged.connect(self._ticked)
        self.together = button(tr("See them together"))
        self.use = button(tr("Forecast from them"), self._use)
        self._year = 0
        hint = label(tr("The most alike come first. Click a year to see it, and tick those that you trust."), "help")
        foot = row((hint, 1), self.together, self.use, saver(self.view, lambda: "analogue"))
        self.setLayout(column(self.bar, (row(self.years, self.view), 1), foot, spacing=4))

    def _ticked(self) -> None:
        self.choices.choose("picked", self.choices.picked - set(self.years.years) | self.years.ticked)

    def _use(self) -> None:
        """Add a model that forecasts from the ticked years, or bring it up to date."""
        document, years = self.session.document, sorted(self.choices.picked)
        tables = [document.table(("models", at)) for at in range(document.count("models"))] or [{"method": "auto"}]
        at = next((at for at, table in enumerate(tables) if table.get("name") == _MODEL), len(tables))
        model = {"name": _MODEL, "method": "analogue", "analogues": len(years), "picked": {str(self._year): years}}
        first: dict[Key, object] = {("models", 0): tables[0]}
        self.session.edit(first | {("models", at): (tables[at] if at < len(tables) else {}) | model})
        text = tr("The model “{name}” forecasts from these years. Its hindcasts cannot test a choice made by eye.")
        self.session.tell("info", text.format(name=_MODEL))

    def present(self, overview: Overview) -> None:
        for each in (self.together, self.use):
            each.setEnabled(bool(self.choices.picked and self.years.years))
        if lack := self.bar.present(overview):
            self.years.present({}, ())
            self.view.present_text(lack)
            return
        options: dict[str, Any] = self.choices.field | {"count": _ANALOGUES}
        self.ask(partial(overview.exploration.analogues, **options), partial(self._show, overview, options), self.view)

    def _show(self, overview: Overview, options: dict[str, object], found: xr.Dataset) -> None:
        self._year, measure = found.attrs["forecast_year"], found[found.attrs["ranked_by"]].values.tolist()
        names = {
            year: f"{_named(overview, year)}    {number(value, language(), 2)}"
            for year, value in zip(found["year"].values.tolist(), measure, strict=True)
        }
        self.years.present(names, self.choices.picked)
        self.show_figure(self.view, "analogues", options, years=[self.years.years[max(self.years.currentRow(), 0)]])
