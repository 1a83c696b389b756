"""The consensus: the model's probabilities by zone, and the forecaster's own where they differ."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSpinBox

from seasonal.errors import InputError
from seasonal.figures.consensus import consensus_map
from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.consensus import zone_position
from seasonal.project.products import Consensus
from seasonal.results.consensus import consensus_of
from seasonal.results.folder import Results
from seasonal.results.overrides import not_applied, stamp, why_not_applied
from seasonal_gui.document import Key
from seasonal_gui.forms.editors import LineEditor
from seasonal_gui.forms.form import Form
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.steps.models import model_chooser
from seasonal_gui.steps.results.base import Focus, ResultsView, drawn_in
from seasonal_gui.widgets.basic import Banner, button, card, column, frame, label, row, say, split
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.tables import TextTable
from seasonal_gui.wording import in_app_words

_OVERRIDES = ("consensus", "overrides")


def _percentages(outlook: xr.Dataset, name: str) -> list[str]:
    """The last year's, for each zone, as "45 / 35 / 20"."""
    shares = whole_percentages(outlook[name].isel(year=-1).transpose("zone", "category").values)
    return [" / ".join(f"{share:.0f}" for share in three) if np.isfinite(three).all() else "–" for three in shares]


class ConsensusTab(ResultsView):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__(session, focus)
        self.grid, self.map, self.error = TextTable(), FigureView(session), label(look="error")
        self._filled: Results | None = None
        self._zone = ""
        self._shares: dict[str, str] = {}
        self.foreign = Banner(button(tr("Remove them"), self._drop_foreign))
        self.grid.setSelectionBehavior(TextTable.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.grid.itemSelectionChanged.connect(self._selected)
        self.map.picked.connect(self._pick)
        self.shares, self.reason, self._title = [], LineEditor(tr("Reason")), label(look="heading")
        self.reason.setPlaceholderText(tr("Why you depart from the model. It is published with the outlook."))
        self.reason.returnPressed.connect(self._apply)
        boxes = row(spacing=6)
        for name in (tr("Below"), tr("Normal"), tr("Above")):
            self.shares.append(QSpinBox(maximum=100, singleStep=5, suffix=" %"))
            self.shares[-1].setAccessibleName(name)
            boxes.addWidget(label(name, wrap=False))
            boxes.addWidget(self.shares[-1], 1)
        self.apply, self.revert = (
            button(tr("Apply"), self._apply, "primary"),
            button(tr("Use the model's"), self._revert),
        )
        self._editor = card("", self._title, boxes, self.reason, self.error, row(self.apply, self.revert, None))
        start = Form(
            session,
            ("consensus",),
            Consensus,
            only=("model",),
            editors={"model": partial(model_chooser, session)},
            write=self._start_from,
        )
        save = button(tr("Save figure…"), partial(self.map.save, "consensus"))
        order = label(tr("Percentages for below, near and above normal. Choose a row to change it."), "help")
        left, right = (
            column(self.foreign, start, (self.grid, 1), order, self._editor),
            column(row(None, save), self.map),
        )
        self._left = frame(left)
        self.setLayout(column(split(self._left, frame(right), (1, 1))))

    def _cell(self, at: int, position: int) -> str:
        item = self.grid.item(at, position)
        return item.text() if item else ""

    def _select(self, zone: str) -> None:
        zones = [self._cell(at, 0) for at in range(self.grid.rowCount())]
        with QSignalBlocker(self.grid):
            self.grid.selectRow(zones.index(zone) if zone in zones else 0)
        self._selected()

    def _pick(self, place: Any) -> None:
        self._select(str(next(iter(place.labels.values()))))

    def _selected(self) -> None:
        at = self.grid.currentRow()
        self._zone = self._cell(at, 0)
        self._title.setText(self._zone)
        for box, text in zip(self.shares, self._shares.get(self._zone, "").split(" / "), strict=False):
            box.setValue(int(text) if text.isdecimal() else 33)
        self.reason.setText(self._cell(at, 3))
        self.revert.setEnabled(bool(self._cell(at, 3)))
        say(self.error, "")

    def _key(self) -> Key:
        """The chosen zone's override, or the place for a new one."""
        document = self.session.document
        labels, derived = {zone: zone for zone in self._shares}, bool(document.get(("zones", "method")))
        count, chosen = document.count(*_OVERRIDES), list(labels).index(self._zone)
        zones = [
            zone_position(str(document.get((*_OVERRIDES, at, "zone"))), labels, derived=derived) for at in range(count)
        ]
        return (*_OVERRIDES, [*zones, chosen].index(chosen))

    def _apply(self) -> None:
        shares, reason = [box.value() for box in self.shares], self.reason.text().strip()
        if abs(sum(shares) - 100) > 1:
            say(self.error, tr("The three add up to {total}%, and must add up to 100%.").format(total=sum(shares)))
        elif not reason:
            say(self.error, tr("Give a reason."))
        else:
            override = {"zone": self._zone, "probabilities": shares, "reason": reason}
            self.session.edit({self._key(): override | (stamp(self._filled, self._zone) if self._filled else {})})

    def _revert(self) -> None:
        document = self.session.document
        is_last = document.count(*_OVERRIDES) == 1 and document.get(("consensus", "model")) is None
        self.session.edit({("consensus",) if is_last else self._key(): None})

    def _drop_foreign(self) -> None:
        if (results := self._filled) and (settings := results.project.consensus):
            foreign = [at for at, one in enumerate(settings.overrides) if why_not_applied(results, one)]
            self.session.edit({(*_OVERRIDES, at): None for at in reversed(foreign)})

    def _start_from(self, name: str, model: str | None) -> None:
        """Even an empty table would put a consensus in the bulletin, so one that says nothing is removed."""
        is_empty = model is None and not self.session.document.count(*_OVERRIDES)
        self.session.edit({("consensus",) if is_empty else ("consensus", name): model})

    def present(self, results: Results, read: Results, model: str) -> None:
        if results is self._filled:
            return
        self._filled = results
        settings = results.project.consensus or Consensus()
        self.foreign.say("warning", " ".join(one.cause for one in not_applied(read.seen_as(results), settings)))
        try:
            outlook = consensus_of(read.seen_as(results), settings)
        except InputError as error:
            lacks_zones = read.run.predictand.kind == "grid" and not read.run.zones
            advice = tr("A consensus is issued by zone. Choose zones in the Data step, and run again.")
            self._left.setVisible(not lacks_zones)
            self.grid.fill([], [])
            self._editor.hide()
            self.map.present_text(advice if lacks_zones else in_app_words(error.text))
            return
        columns = [_percentages(outlook, name) for name in ("objective", "probability")]
        self._shares = dict(zip(map(str, outlook["zone"].values), columns[1], strict=True))
        masked = np.select(
            [outlook["dry_season"] == 1, outlook["no_skill"] == 1], [tr("Dry season"), tr("No skill")], ""
        )
        columns[1] = [str(mask) or text for mask, text in zip(masked, columns[1], strict=True)]
        rows = zip(map(str, outlook["zone"].values), *columns, map(str, outlook["reason"].values), strict=True)
        with QSignalBlocker(self.grid):
            self.grid.fill([tr("Zone"), tr("Model"), tr("Consensus"), tr("Reason")], list(rows))
        self._left.show()
        self._editor.show()
        self._select(self._zone)
        self.map.present(results, drawn_in("figure", consensus_map, results, outlook))
