"""The main window: its menus, its title, and what happens on a drop or on closing."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QLibraryInfo, QLocale, QTimer, QTranslator
from PySide6.QtGui import QAction, QActionGroup, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox

from seasonal.errors import ProjectError
from seasonal.language import catalogue, languages, speak
from seasonal.version import __version__
from seasonal_gui.files import Files, finish_typing
from seasonal_gui.focus import Focus
from seasonal_gui.help import show_help
from seasonal_gui.i18n import language, tr, without_mnemonics
from seasonal_gui.pages import STEPS, Pages
from seasonal_gui.session import Session
from seasonal_gui.theme import apply_theme, icon
from seasonal_gui.user_state import Preferences
from seasonal_gui.widgets import dialogs

Keys = QKeySequence.StandardKey


class Window(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.session = Session(self, preferences)
        self.files = Files(self, self.session)
        self._focus = Focus(self)
        self._qt_words = QTranslator(self)
        self.setAcceptDrops(True)
        self.setWindowIcon(icon())
        self._set_theme(preferences.preference("theme", "system"))
        self._speak(preferences.preference("language", QLocale().name().partition("_")[0]))
        room = self.screen().availableGeometry()
        self.resize(min(1366, room.width()), min(800, room.height() - 36))
        self.restoreGeometry(QByteArray.fromBase64(preferences.preference("geometry", "").encode()))
        self.session.changed.connect(self._follow)
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system_theme)
        QTimer.singleShot(0, self.session.workers.warm)

    def _set_theme(self, name: str) -> None:
        self._theme = name
        apply_theme(self, name)

    def _follow_system_theme(self) -> None:
        self._set_theme(self._theme)

    def _speak(self, code: str) -> None:
        """Build the menus and the pages in a language."""
        try:
            speak(code)
            catalogue(code)
        except ProjectError as error:
            speak("en")
            if error.code != "unknown_language":
                self.session.tell("error", str(error))
        QLocale.setDefault(QLocale(language()))
        QApplication.removeTranslator(self._qt_words)
        folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        if self._qt_words.load(QLocale(), "qtbase", "_", folder):
            QApplication.installTranslator(self._qt_words)
        before = self.centralWidget()
        self.pages = Pages(self.files, self._focus)
        self.pages.go(before.step if isinstance(before, Pages) else "start")
        self.setCentralWidget(self.pages)
        self._build_menus()
        self._follow()

    def _choose_language(self, code: str) -> None:
        """The products follow the app, unless the user has given them a language of their own."""
        document, key = self.session.document, ("maps", "language")
        if document.get(("predictand",)) and (document.get(key) or "en") == language() != code:
            self.session.edit({key: code})
        self._speak(code)

    def _prefer(self, name: str, apply: Callable[[str], None], value: str) -> None:
        finish_typing()
        self.session.preferences.prefer(name, value)
        apply(value)

    def _build_menus(self) -> None:
        bar, files, session = self.menuBar(), self.files, self.session
        for old in bar.findChildren(QMenu):
            old.deleteLater()
        bar.clear()
        menu = bar.addMenu(tr("&File"))
        _add(menu, tr("New project"), files.new, Keys.New)
        _add(menu, tr("Open a project…"), files.choose, Keys.Open)
        self._recent = menu.addMenu(tr("Recent projects"))
        self._recent.aboutToShow.connect(self._list_recent)
        _add(menu, tr("Add files…"), files.add_data, "Ctrl+D")
        menu.addSeparator()
        self.save = _add(menu, tr("Save"), files.save, Keys.Save)
        _add(menu, tr("Save as…"), files.save_as, "Ctrl+Shift+S")
        _add(menu, tr("Pack with its data…"), files.pack)
        menu.addSeparator()
        _add(menu, tr("Quit"), self.close, "Ctrl+Q").setMenuRole(QAction.MenuRole.QuitRole)

        menu = bar.addMenu(tr("&Edit"))
        self.undo = _add(menu, tr("Undo"), session.undo, Keys.Undo)
        self.redo = _add(menu, tr("Redo"), session.redo, Keys.Redo)
        menu.addSeparator()
        _add(menu, tr("Edit as text…"), files.edit_text, "Ctrl+E")

        menu = bar.addMenu(tr("&View"))
        for number, (step, (name, _)) in enumerate(STEPS.items(), 1):
            _add(menu, tr(name), partial(self.pages.go, step), f"Ctrl+{number % 10}")
        menu.addSeparator()
        themes = {"system": tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
        _one_of(menu.addMenu(tr("Theme")), themes, self._theme, partial(self._prefer, "theme", self._set_theme))
        _one_of(
            menu.addMenu(tr("Language")),
            languages(),
            language(),
            partial(self._prefer, "language", self._choose_language),
        )

        menu = bar.addMenu(tr("&Project"))
        _add(menu, tr("Run"), self.pages.start_run, "F5")
        self._cancel = _add(menu, tr("Cancel"), session.cancel, "Shift+F5")

        menu = bar.addMenu(tr("&Help"))
        _add(menu, tr("Help for this step"), lambda: show_help(self, self.pages.step), "F1")
        _add(menu, tr("Manual"), lambda: show_help(self))
        _add(menu, tr("About Seasonal"), self._about).setMenuRole(QAction.MenuRole.AboutRole)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self.session.preferences.recent():
            _add(self._recent, without_mnemonics(str(path)), partial(self.files.open, path))

    def _about(self) -> None:
        text = tr(
            "Work down the steps at the side. The project file that you save also runs from the command line, with "
            "`seasonal run`. The translations were made by a language model."
        )
        dialogs.ask(self, f"Seasonal {__version__}\n\n{text}", QMessageBox.StandardButton.Ok)

    def _follow(self) -> None:
        document = self.session.document
        name = document.get(("title",)) or (document.path.name if document.path else tr("Untitled"))
        self.setWindowTitle(f"{str(name).replace('[*]', '[*][*]')}[*] – Seasonal")
        self.setWindowModified(document.dirty)
        self.undo.setEnabled(document.can_undo)
        self.redo.setEnabled(document.can_redo)
        self._cancel.setEnabled(bool(self.session.activity))

    def changeEvent(self, event: QEvent) -> None:
        # The user may be back from editing a data file in another program.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.session.check_data()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths and hasattr(self.pages.page, "take"):
            self.pages.page.take(paths[0])
        else:
            self.files.take(paths)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_leave():
            event.ignore()
            return
        self.session.preferences.prefer("geometry", bytes(self.saveGeometry().toBase64().data()).decode())
        self.hide()
        self.session.close()


def _add(menu: QMenu, text: str, action: Callable[[], object], keys: Keys | str = "") -> QAction:
    entry = menu.addAction(text)
    entry.setShortcuts(QKeySequence.keyBindings(keys) if isinstance(keys, Keys) else [QKeySequence(keys)])
    entry.triggered.connect(lambda: action())
    return entry


def _one_of(menu: QMenu, names: dict[str, str], chosen: str, choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for value, name in names.items():
        entry = group.addAction(_add(menu, name, partial(choose, value)))
        entry.setCheckable(True)
        entry.setChecked(value == chosen)
