"""The Skill step: how good the hindcasts were."""

from functools import partial

from PySide6.QtWidgets import QStackedWidget

from seasonal.figures import verification
from seasonal.figures.diagnostics.entries import single_modes
from seasonal.figures.maps import skill_map, skill_scores
from seasonal.figures.maps.score_names import score_name
from seasonal.figures.regression import residual_figure
from seasonal.messages import joined
from seasonal.outlook.locations import Place
from seasonal.report import outcomes, tables
from seasonal.report.tables import ReportTable
from seasonal.results.contributions import has_contributions
from seasonal.results.folder import Results
from seasonal.verification.catalogue import HEADLINE, SCORES
from seasonal.workflow.products import diagnose_regression, has_regression, model_figures, place_chart
from seasonal_gui.i18n import fact_text, language, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import (
    Focus,
    Gallery,
    ModelChoice,
    PlaceChoice,
    ResultsView,
    TablesView,
    drawn_in,
    level_of,
)
from seasonal_gui.steps.results.contributions import ContributionsTab
from seasonal_gui.widgets.basic import SteadyBanner, button, column, frame, label, row, say, split, tabs
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.scene import Draw
from seasonal_gui.widgets.tables import TextTable


def _domain_tables(results: Results, model: str) -> list[ReportTable]:
    summary = results.verification(model)
    return [
        tables.score_table(results, model, HEADLINE, tr("Main scores")),
        tables.zone_table(results, model),
        outcomes.ranked_hits_table(summary),
        *outcomes.contingency_tables(summary),
        tables.score_table(results, model, SCORES, tr("Every score")),
        outcomes.roulette_table(summary, results.season),
    ]


def _place_scores(results: Results, model: str, place: Place | None) -> list[ReportTable]:
    if place is None:
        return _domain_tables(results, model)[:1]
    skill = place.select(results.skill(model))
    names = [name for name in dict.fromkeys((*HEADLINE, *SCORES)) if name in skill]
    rows = [
        [score_name(name, language()), tables.figure(float(skill[name])), tables.figure(SCORES[name].no_skill)]
        for name in names
    ]
    return [ReportTable(place.name, [tr("Score"), tr("Value"), tr("No skill")], rows)]


class SkillMapTab(ResultsView):
    """The map of any score, and beside it the place that was clicked."""

    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.score, self.map = self.chooser(tr("Score")), FigureView(session)
        self.place, self.what = (
            PlaceChoice(focus, tr("All places (click one on the map)")),
            self.chooser(tr("Show"), 10),
        )
        self.what.offer(
            [
                ("hindcasts", tr("Hindcasts")),
                ("roc", tr("ROC curves")),
                ("years", tr("Skill by year")),
                ("ranked_hits", tr("Ranked hits")),
                ("roulette", tr("Weather roulette")),
                ("scores", tr("Scores")),
            ]
        )
        self.chart, self.tables, self._beside = FigureView(session), TablesView(session), QStackedWidget()
        self._beside.addWidget(self.chart)
        self._beside.addWidget(self.tables)
        self.map.picked.connect(focus.set_place)
        self._drawn: Results | None = None
        save_map = button(tr("Save…"), lambda: self.map.save(f"skill_{self.score.value}"))
        self._save = button(tr("Save…"), lambda: self.chart.save(self.what.value))
        left = frame(column(row((self.score, 1), save_map), self.map))
        right = frame(column(row((self.place, 3), (self.what, 2), self._save), self._beside))
        self.setLayout(column(split(left, right, (1, 1))))

    def present(self, results: Results, read: Results, model: str) -> None:
        scores = sorted(skill_scores(read, model), key=lambda name: (*HEADLINE, name).index(name))
        self.score.offer((name, score_name(name, language())) for name in scores)
        draw = drawn_in("figure", skill_map, results, model, self.score.value)
        self.map.present((results, model, self.score.value), draw, same_view=self._drawn is read)
        self._drawn = read
        place, what = self.place.present(read, model), self.what.value
        self.map.mark(place)
        identity = (read, model, what, place and str(place.labels))
        self._beside.setCurrentIndex(what == "scores")
        self._save.setEnabled(what != "scores")
        if what == "scores":
            self.tables.present(identity, partial(_place_scores, read, model, place))
        else:
            charts = {
                "hindcasts": verification.hindcast_series,
                "roc": verification.roc_curves,
                "ranked_hits": verification.ranked_hits_diagram,
                "roulette": verification.roulette_diagram,
            }
            chart = charts.get(what, verification.skill_by_year)
            self.chart.present(identity, drawn_in("reuse", place_chart, chart, read, model, place))


class ScoresTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.tables = TablesView(session)
        self.setLayout(column(self.tables))

    def present(self, results: Results, read: Results, model: str) -> None:
        self.tables.present((read, model), partial(_domain_tables, read, model))


class ComparisonTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.grid, self._words, self.chart = TextTable(), label(), FigureView(session)
        self._filled: Results | None = None
        self.grid.setSelectionBehavior(TextTable.SelectionBehavior.SelectRows)
        self.grid.cellClicked.connect(lambda at, _: focus.set_model(self.grid.item(at, 0).text()))  # type: ignore[union-attr]
        self.setLayout(column(self._words, self.grid, (self.chart, 1)))

    def present(self, results: Results, read: Results, model: str) -> None:
        if self._filled is read or not (comparison := read.run.comparison):
            return
        self._filled, table = read, tables.comparison_table(comparison)
        self.grid.fill(table.columns, table.rows)
        self.grid.fit(most=6)
        say(self._words, joined([*comparison.sentences, table.note]))
        self.chart.present(read, drawn_in("reuse", verification.model_comparison, read))


class DiagramsTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.gallery = Gallery(session)
        self.setLayout(column(self.gallery))

    def present(self, results: Results, read: Results, model: str) -> None:
        elsewhere = {"residuals", *(f"skill_{score}" for score in SCORES)}
        entries = [entry for entry in model_figures(read, model) if entry.section in ("skill", "diagnostics")]
        modes = single_modes(read, model)
        figures: list[tuple[str, Draw]] = []
        for entry in entries:
            title = fact_text(entry.title)
            if entry.name in modes:
                figures += [(f"{title}: {at}", drawn_in("reuse", draw)) for at, draw in enumerate(modes[entry.name], 1)]
            elif entry.name not in elsewhere:
                figures.append((title, entry.draw))
        self.gallery.present((read, model), figures)


class RegressionTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.place = PlaceChoice(focus, tr("The first place"))
        self.tables, self.chart = TablesView(session), FigureView(session)
        self.what = tabs({tr("Tables"): self.tables, tr("Residuals"): self.chart})
        self.place.setMinimumWidth(240)
        self.what.setCornerWidget(
            frame(row(self.place, button(tr("Save figure…"), partial(self.chart.save, "residuals"))))
        )
        self.what.tabBar().setMinimumHeight(32)
        self.setLayout(column(self.what))

    def present(self, results: Results, read: Results, model: str) -> None:
        if not has_regression(read, model):
            return
        place = self.place.present(read, model)
        identity = (read, model, place and str(place.labels))
        self.tables.present(identity, lambda: tables.regression_tables(diagnose_regression(read, model, place)))
        self.chart.present(identity, lambda on: residual_figure(diagnose_regression(read, model, place), reuse=on))


class SkillStep(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.model, self.verdict = ModelChoice(focus), SteadyBanner(lines=4)
        self.map, self.comparison = SkillMapTab(session, focus), ComparisonTab(session, focus)
        self.diagrams, self.regression = DiagramsTab(session, focus), RegressionTab(session, focus)
        self.scores, self.contributions = ScoresTab(session, focus), ContributionsTab(session, focus)
        self.tabs = tabs(
            {
                tr("Map"): self.map,
                tr("Scores"): self.scores,
                tr("Models compared"): self.comparison,
                tr("Predictors"): self.contributions,
                tr("Diagrams"): self.diagrams,
                tr("Regression"): self.regression,
            }
        )
        self.tabs.setCornerWidget(frame(row(label(tr("Model"), "muted", wrap=False), self.model)))
        self.setLayout(column(self.verdict, (self.tabs, 1), spacing=6))

    def present(self, results: Results, read: Results, model: str) -> None:
        entry = read.run.models[model]
        self.model.present(read, model)
        self.verdict.say(level_of(read, model), joined(entry.verdict[1:]), entry.verdict[0])
        self.tabs.setTabVisible(self.tabs.indexOf(self.comparison), read.run.comparison is not None)
        self.tabs.setTabVisible(self.tabs.indexOf(self.contributions), has_contributions(read, model))
        self.tabs.setTabVisible(self.tabs.indexOf(self.regression), has_regression(read, model))
