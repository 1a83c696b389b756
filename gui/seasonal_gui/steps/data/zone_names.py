"""Freeze the zones of the last run, under names of the user's choosing."""

from seasonal.errors import InputError
from seasonal_gui.forms.editors import LineEditor
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session, explained
from seasonal_gui.widgets.basic import button, card, clear, column, label, row, say
from seasonal_gui.widgets.session_view import SessionView


class ZoneNames(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.lines: dict[str, LineEditor] = {}
        self._about, self._list, self.error = label(look="help"), column(spacing=4), label(look="error")
        self.fix = button("", self._fix)
        self._card = card(tr("Names"), self._about, self._list, self.error, row(self.fix, None))
        self.setLayout(column(self._card))

    def follow(self) -> None:
        project, loaded = self.session.project, self.session.loaded
        zones = project.zones if project else None
        self._card.setVisible(bool(zones and (zones.method or zones.file or zones.stations)))
        titles = list(loaded.results.run.zones) if loaded and zones and loaded.results.project.zones == zones else []
        if titles != list(self.lines):
            clear(self._list)
            self.lines = {title: LineEditor(title) for title in titles}
            for title, line in self.lines.items():
                line.setText(title)
                self._list.addWidget(line)
            say(self.error, "")
        is_drawn = bool(zones and zones.method)
        drawn = tr("These are the last run's zones. They are drawn again for each season, unless you freeze them.")
        about = drawn if is_drawn else tr("Type a new name for any zone.")
        say(self._about, about if titles else tr("Run the project, and then you can freeze or rename its zones."))
        self.error.setVisible(bool(self.error.text()))
        self.fix.setText(tr("Freeze these zones") if is_drawn else tr("Rename"))
        self.fix.setVisible(bool(titles))

    def _fix(self) -> None:
        from seasonal.issuing.zones import zone_changes

        session = self.session
        if session.loaded and session.project:
            names = {title: line.text() for title, line in self.lines.items()}
            try:
                session.edit(zone_changes(session.loaded.results, session.project, session.document.folder, names))
            except (InputError, OSError) as error:
                say(self.error, explained(error))
