"""Step 1: a new project, an earlier one, or an example."""

from functools import partial

from PySide6.QtWidgets import QWidget

from seasonal.examples import list_examples
from seasonal.language import N_
from seasonal_gui.files import Files
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.user_state import Draft
from seasonal_gui.widgets.basic import Banner, button, card, clear, column, frame, label, row, scrolling, tip
from seasonal_gui.widgets.session_view import SessionView

_INTRODUCTION = N_(
    "You need two files: the record of what you want to forecast, such as your stations' rainfall, and a predictor, "
    "such as sea-surface temperature. CSV, Excel, NetCDF, GeoTIFF, GRIB and CPT files are read as they are."
)


class StartStep(SessionView):
    def __init__(self, files: Files) -> None:
        super().__init__(files.session)
        self._files, self._recent, self._drafts = files, column(spacing=2), column()
        self.new = button(tr("New forecast from data files…"), files.new_from_data, "primary")
        begin = card(
            tr("Make a forecast"),
            label(tr(_INTRODUCTION)),
            row(self.new, button(tr("Open a project…"), files.choose), None),
            label(tr("You can also drop files anywhere on this window."), "muted"),
        )
        examples, self.examples = [], {}
        for example in list_examples():
            text = tr("Open") if example.needs_network else tr("Run")
            self.examples[example.name] = go = button(text, partial(files.open_example, example))
            go.setAccessibleName(f"{text}: {example.title}")
            about = fact_text(example.description) + (" " + tr("Needs the internet.")) * example.needs_network
            words = column(label(fact_text(example.title)), label(about, "help"), spacing=1)
            examples.append(row((words, 1), go))
        lists = row(
            (column(card(tr("Examples"), column(*examples, spacing=14)), None), 3),
            (column(card(tr("Recent projects"), self._recent), None), 2),
            spacing=10,
        )
        self.setLayout(column(scrolling(self._drafts, begin, lists)))
        for draft in self.session.autosave.abandoned():
            self._offer(draft)

    def _offer(self, draft: Draft) -> None:
        def recover() -> None:
            if self._files.recover(draft):
                banner.hide()

        def discard() -> None:
            draft.discard()
            banner.hide()

        self.recover = button(tr("Recover"), recover, "primary")
        banner = Banner(self.recover, button(tr("Discard"), discard))
        self._drafts.addWidget(banner)
        name = draft.path.name if draft.path else tr("Untitled")
        banner.say("warning", tr("Seasonal closed before the changes to {name} were saved.").format(name=name))

    def follow(self) -> None:
        clear(self._recent)
        entries: list[QWidget] = []
        for path in self.session.preferences.recent():
            name = path.parent.name if path.stem == "project" else path.stem
            link = button(name[:50], partial(self._files.open, path), "link")
            link.setToolTip(tip(str(path)))
            where = label(str(path.parent), "help")
            where.setIndent(5)
            entries.append(frame(column(link, where, spacing=0)))
        for entry in entries or [label(tr("Projects that you save or open will be listed here."), "muted")]:
            self._recent.addWidget(entry)
