"""A whole job in French shows no English."""

import html
import re

from matplotlib.text import Text as Lettering
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel, QMenu, QTableWidget, QTabWidget

from seasonal.workflow.export import bulletin_preview
from seasonal.workflow.products import model_figures

# Common English words that are not also French.
ENGLISH = re.compile(
    r"(?<![\w`\"=-])(the|of|and|to|is|are|in|for|with|by|from|not|no|than|at|years?|months?|skill|forecasts?|above|below"
    r"|rainfall|mean|predictors?|season|data|whole|observed|sum|run|trend)(?![\w`\"-]| =|\.\w)",
    re.IGNORECASE,
)


def english(texts):
    return sorted({text for text in texts if ENGLISH.search(re.sub(r"`[^`]*`|\S*[/\\]\S*|\[\S*\]", "", text))})


def shown(window):
    for widget in (*window.findChildren(QLabel), *window.findChildren(QAbstractButton)):
        yield widget.text()
    for menu in window.findChildren(QMenu):
        yield from (action.text() for action in menu.actions())
    for box in window.findChildren(QComboBox):
        yield from map(box.itemText, range(box.count()))
    for table in window.findChildren(QTableWidget):
        for column in range(table.columnCount()):
            cells = [table.horizontalHeaderItem(column), *(table.item(row, column) for row in range(table.rowCount()))]
            yield from (cell.text() for cell in cells if cell)


def test_a_whole_job_in_french_shows_no_english(user, data):
    # The file's own headings are shown as they are.
    rain = data / "rain.csv"
    rain.write_text(rain.read_text(encoding="utf-8").replace("year,month,rain", "an,mois,pluie"), encoding="utf-8")
    user.open(data)
    user.window._choose_language("fr")
    user.wait()
    assert user.session.project.maps.language == "fr"
    user.pages.start_run()
    user.wait(lambda: user.session.results is not None and user.session.idle)
    results, texts = user.session.results, []
    for step in ("data", "models", "run", "skill", "forecast", "issue"):
        for tabs in user.go(step).findChildren(QTabWidget):
            for at in range(tabs.count()):
                tabs.setCurrentIndex(at)
                texts += [tabs.tabText(at), *shown(user.pages.page)]
    texts += shown(user.window)

    report = results.path / "report.html"
    user.wait(report.is_file)
    page = re.sub(r"(?s)<style>.*?</style>|<summary>Réglages.*", "", report.read_text(encoding="utf-8"))
    texts += [html.unescape(part) for part in re.split(r"<[^>]*>", page)]
    charts = [entry for entry in model_figures(results, results.models[0]) if not entry.name.startswith("skill_")]
    figures = [entry.draw(None) for entry in charts if entry.standard]
    for figure in (*figures, *bulletin_preview(results)):
        texts += [words.get_text() for words in figure.findobj(Lettering)]
    assert "Performance significative" in " ".join(texts)
    assert english(texts) == []
