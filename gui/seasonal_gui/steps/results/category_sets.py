"""The Forecast step's tab of further sets of categories: their maps, their skill and their tables."""

from seasonal.figures.category_sets import figures_of_set
from seasonal.figures.speech import in_language
from seasonal.report.category_sets import set_tables
from seasonal.results.category_sets import no_distribution, set_title, sets_of
from seasonal.results.folder import Results
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus, Gallery, ResultsView, TablesView
from seasonal_gui.widgets.basic import column, label, row, say, tabs
from seasonal_gui.wording import in_app_words


class CategoriesTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.chosen, self.gallery, self.tables = self.chooser(tr("Set"), 18), Gallery(session), TablesView(session)
        self.pages, self.lacking = tabs({tr("Figures"): self.gallery, tr("Tables"): self.tables}), label(look="muted")
        self.pages.currentChanged.connect(self.follow)
        self.pages.setCornerWidget(self.chosen)
        self.setLayout(column(row(self.lacking), (self.pages, 1)))

    def present(self, results: Results, read: Results, model: str) -> None:
        sets = {one.name: one for one in sets_of(read, model)}
        say(self.lacking, "" if sets else in_app_words(no_distribution(model).text))
        self.pages.setVisible(bool(sets))
        if not sets:
            return
        self.chosen.offer((name, set_title(one)) for name, one in sets.items())
        chosen, language = sets[self.chosen.value], results.project.maps.language
        if self.pages.currentWidget() is self.tables:
            self.tables.present((read, model, chosen.name), lambda: set_tables(read, model, chosen))
        else:
            entries = figures_of_set(results, model, chosen)
            figures = [(fact_text(entry.title), in_language(language, entry.draw)) for entry in entries]
            self.gallery.present((results, model, chosen.name), figures)
