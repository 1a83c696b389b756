"""A tab for each data set, and the ways to add one."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QStackedLayout, QTabWidget, QWidget

from seasonal.errors import InputError
from seasonal_gui.adding import add_files, add_tables
from seasonal_gui.document import PREDICTAND, Key
from seasonal_gui.files import Files, finish_typing
from seasonal_gui.i18n import fact_text, tr, without_mnemonics
from seasonal_gui.session import Session
from seasonal_gui.steps.data.source import SourcePanel
from seasonal_gui.steps.data.update import UPDATE, UpdatePanel
from seasonal_gui.steps.data.zones import ZonesPanel
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import Banner, button, column, frame, label, menu_button, row, tip
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.wording import in_app_words

_ZONES: Key = ("zones",)
_OPTIONAL: dict[Key, type[SessionView]] = {_ZONES: ZonesPanel, UPDATE: UpdatePanel}


def _sources_button(session: Session) -> QPushButton:
    widget, menu = menu_button(tr("Add online data"))

    def fill() -> None:
        from seasonal.fetch import list_sources

        menu.clear()
        try:
            data_sets = list_sources()
        except InputError as error:
            session.tell("error", in_app_words(error.text))
            return
        for data_set in data_sets:
            action = menu.addAction(without_mnemonics(fact_text(data_set.title)))
            action.setData(data_set.name)
            action.setToolTip(tip(" ".join(filter(None, (data_set.size, data_set.caution)))))
            action.triggered.connect(partial(choose, data_set.name))

    def choose(name: str, _checked: bool = False) -> None:
        add_tables(session, [{"source": name}])

    menu.aboutToShow.connect(fill)
    return widget


def _set_button(session: Session) -> QPushButton:
    def choose() -> None:
        finish_typing()
        if folder := dialogs.open_folder(widget, session.preferences, tr("Choose the folder of the models' files")):
            add_files(session, [folder])

    widget = button(tr("Add a set of models…"), choose)
    widget.setToolTip(tip(tr("A folder with the hindcasts and forecasts of several dynamical models.")))
    return widget


class DataStep(SessionView):
    def __init__(self, files: Files) -> None:
        super().__init__(files.session)
        self.panels: dict[Key, QWidget] = {}
        self.add = button(tr("Add files…"), files.add_data)
        self.add_set = _set_button(self.session)
        self.online = _sources_button(self.session)
        self.tabs = QTabWidget()
        self.tabs.setElideMode(Qt.TextElideMode.ElideMiddle)
        self.tabs.tabBar().setMinimumHeight(self.add.sizeHint().height() + 2)
        self.tabs.setCornerWidget(frame(row(self.add, self.add_set, self.online, spacing=6)))
        self._lack = Banner(button(tr("Add files…"), files.add_data, "primary"))
        words = [
            label(tr("Drop your data files here"), "title"),
            label(tr("One with what you want to forecast, and one or more to forecast it from."), "muted"),
        ]
        for each in words:
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.browse = button(tr("Add files…"), files.add_data, "primary")
        ways = row(None, self.browse, _set_button(self.session), _sources_button(self.session), None)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(frame(column(None, *words, ways, None, spacing=14, margin=20), "drop"))
        self._pages.addWidget(frame(column(self._lack, (self.tabs, 1))))
        self.session.placed.connect(self.reveal)

    def reveal(self, key: Key) -> None:
        self.follow()
        if panel := self.panels.get(key[: 2 if key[0] == "predictors" else 1]):
            self.tabs.setCurrentWidget(panel)

    def follow(self) -> None:
        session, keys = self.session, self.session.data_keys
        wanted = keys + [_ZONES, UPDATE] * (PREDICTAND in keys)
        for key in set(self.panels) - set(wanted):
            self.tabs.removeTab(self.tabs.indexOf(panel := self.panels.pop(key)))
            panel.deleteLater()
        for at, key in enumerate(wanted):
            if key not in self.panels:
                self.panels[key] = _OPTIONAL[key](session) if key in _OPTIONAL else SourcePanel(session, key)
                self.tabs.insertTab(at, self.panels[key], "")
            title = tr("Predictand: {name}") if key == PREDICTAND else tr("Predictor: {name}")
            own = {_ZONES: tr("Zones"), UPDATE: tr("Season under way")}
            title = own.get(key) or title.format(name=session.title_of(key))
            at_fault = session.fault is not None and session.fault.key[: len(key)] == key
            self.tabs.setTabText(at, without_mnemonics("⚠ " * at_fault + title))
        self._pages.setCurrentIndex(bool(keys))
        lack = tr("Now add a predictor, such as sea-surface temperature or an index.")
        lack = lack if PREDICTAND in keys else tr("Now add the predictand: the record of what you want to forecast.")
        self._lack.say("warning", "" if session.complete else lack)
