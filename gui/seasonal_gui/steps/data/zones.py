"""Zones: from a file of polygons, from lists of stations, or derived from the data."""

from functools import partial
from typing import Any

from seasonal.project.zones import Zones
from seasonal_gui.forms.form import Form, cause
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.steps.data.zone_names import ZoneNames
from seasonal_gui.widgets.basic import button, card, column, label, row, say, scrolling, split
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView

_WAYS = ("file", "stations", "method")


class ZonesPanel(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = Form(session, ("zones",), Zones, write=self._write)
        self.map, self._error = FigureView(session), label(look="error")
        self.names = ZoneNames(session)
        self._remove = button(tr("Remove"), partial(session.edit, {("zones",): None}), "link")
        about = label(tr("Zones are optional. They give skill and a consensus outlook by region."), "muted")
        left = scrolling(card("", row((about, 1), self._remove), self._error, self.form), self.names)
        left.setMinimumWidth(400)
        self.setLayout(column(split(left, self.map, (2, 3))))

    def _write(self, name: str, value: Any) -> None:
        """Zones come one way only, so choosing one drops the others. An empty table would make one zone of all."""
        changes = (dict.fromkeys(_WAYS) if name in _WAYS and value else {}) | {name: value}
        if name in _WAYS:
            changes["names"] = None  # they were those of other zones
        if any(inner is not None for inner in (self.session.document.table(("zones",)) | changes).values()):
            self.session.edit({("zones", key): inner for key, inner in changes.items()})
        else:
            self.session.edit({("zones",): None})

    def follow(self) -> None:
        session, fault = self.session, self.session.fault
        self._remove.setVisible(session.document.get(("zones",)) is not None)
        say(self._error, cause(fault) if fault and fault.key == ("zones",) else "")
        if session.checked and session.checked.zones:
            from seasonal_gui.steps.data.drawing import zones_map

            self.map.present(session.checked.zones, partial(zones_map, session.checked.zones))
        else:
            self.map.present_text(tr("Choose a file of polygons, or a method, to see the zones here."))
