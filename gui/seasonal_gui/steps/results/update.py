"""A season under way: what is observed so far, and its accumulation with the forecast as a fan."""

from functools import partial

from seasonal.figures.accumulation import accumulation_figure
from seasonal.figures.speech import in_language
from seasonal.figures.update import update_maps
from seasonal.language import say
from seasonal.messages import joined
from seasonal.outlook.locations import Place
from seasonal.report.update import update_table
from seasonal.results.folder import Results
from seasonal.results.update_summary import season_so_far, what_is_joined
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus, PlaceChoice, ResultsView, TablesView, drawn_in
from seasonal_gui.widgets.basic import button, column, frame, label, row, split, tabs
from seasonal_gui.widgets.figure import FigureView


class SoFarTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.summary, self.tables = label(), TablesView(session)
        self.kind, self.zone = self.chooser(tr("Map"), 18), self.chooser(tr("Zone"), 10)
        self.place = PlaceChoice(focus, tr("All places (click one on the map)"))
        self.map, self.chart = FigureView(session, least_width=5), FigureView(session, least_width=6)
        self.map.picked.connect(focus.set_place)
        self.zone.activated.connect(lambda: focus.set_place(None))
        self._shown: tuple[Results, str] | None = None
        save_map = button(tr("Save…"), lambda: self.map.save(self.kind.value))
        save_chart = button(tr("Save…"), partial(self.chart.save, "accumulation"))
        self._maps = frame(column(row((self.kind, 1), save_map), self.map))
        chart = frame(column(row((self.zone, 1), (self.place, 1), save_chart), self.chart))
        self.what = tabs({tr("Figures"): split(self._maps, chart, (2, 3)), tr("Table"): self.tables})
        self.setLayout(column(self.summary, (self.what, 1)))

    def present(self, results: Results, read: Results, model: str) -> None:
        if read.project.update is None or not read.run.forecast_years:
            return
        maps, language = update_maps(results, model), results.project.maps.language
        if self._shown != (read, model):
            self._shown, zones = (read, model), [] if read.run.predictand.kind == "index" else list(read.run.zones)
            self.summary.setText(say(joined([what_is_joined(read), *season_so_far(read, model)])))
            self.kind.offer((entry.name, fact_text(entry.title)) for entry in maps)
            self.zone.offer([(None, tr("The whole area")), *((zone, zone) for zone in zones)])
            self.zone.setVisible(bool(zones))
            self._maps.setVisible(bool(maps))
            self.tables.present((read, model), lambda: [update_table(read, model)])
        place = self.place.present(read, model)
        if entry := next((entry for entry in maps if entry.name == self.kind.value), None):
            self.map.present((results, model, entry.name), in_language(language, entry.draw))
            self.map.mark(place)
        where: Place | str | None = place or self.zone.value
        draw = drawn_in("figure", accumulation_figure, results, model, where)
        self.chart.present((results, model, repr(where)), draw)
