"""One data set: how it was understood, and the controls to correct it."""

import re
from functools import partial
from typing import Any

from seasonal.errors import InputError
from seasonal.language import season_name
from seasonal.prepare.finding_log import counted
from seasonal.prepare.guessing import season_in
from seasonal.prepare.places import noun_of
from seasonal.prepare.totals import TYPICAL_TOTAL
from seasonal.project.files import resolve
from seasonal.project.indices import INDICES, OWN_BOX
from seasonal.project.sources import Predictand, Predictor, Source
from seasonal.seasons import Season, pair
from seasonal_gui.adding import add_tables
from seasonal_gui.document import PREDICTAND, Key, name_of
from seasonal_gui.downloading import download
from seasonal_gui.forms.editors import Options
from seasonal_gui.forms.form import Form, cause
from seasonal_gui.i18n import fact_text, language, tr
from seasonal_gui.session import Session
from seasonal_gui.steps.data.update import period_in
from seasonal_gui.steps.data.views import Views, domain_changes
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import button, card, column, label, row, say, scrolling, split
from seasonal_gui.widgets.months import MonthStrip
from seasonal_gui.widgets.session_view import SessionView

_FACTS = ("Variable", "Units", "Taken as", "Time step", "Years", "Missing")
_PARTS = ("variable", "sheet")
_ELSEWHERE = ("file", "source", "season", "statistic", "domain", "index", *_PARTS)


class SourcePanel(SessionView):
    def __init__(self, session: Session, key: Key) -> None:
        super().__init__(session)
        self.key, is_target = key, key == PREDICTAND
        settings = Predictand if is_target else Predictor
        self._name, self.facts, self.error = label(look="heading"), label(), label(look="error")
        self.locate = button("", self._locate, "link")
        self.download = button(tr("Download"), lambda: download(self, session), "primary")
        self.swap = button(tr("Use as a predictor") if is_target else tr("Use as the predictand"), self._swap, "link")
        self.remove = button(tr("Remove"), partial(session.edit, {key: None}), "link")
        self.months, self.lead = MonthStrip(), label()
        self.months.chosen.connect(partial(self._write, "season"))
        self.area = Form(
            session,
            key,
            settings,
            only=("domain",) if is_target else ("domain", "index"),
            editors={"index": lambda title: Options(title, self._indices, tr("The whole field"))},
            write=self._write,
        )
        self.season = Form(session, key, settings, only=("season", "statistic") if is_target else ("season",))
        self.form = Form(
            session,
            key,
            settings,
            skip=_ELSEWHERE,
            defaults=self._understood,
        )
        editors = {name: partial(self._chooser, f"{name}s") for name in _PARTS}
        self.parts = Form(session, key, settings, only=_PARTS, editors=editors, write=self._write)
        self._area = card(tr("Area"), self.area)
        self.views = Views(session, key, self._write)
        links = row(self.download, self.locate, self.swap, self.remove, None, spacing=4)
        left = scrolling(
            card("", self._name, self.facts, self.error, self.parts, links),
            card(tr("Season"), self.months, self.lead, self.season),
            self._area,
            card(tr("How to read and use it"), self.form),
        )
        left.setMinimumWidth(400)
        self.setLayout(column(split(left, self.views, (2, 3))))

    def _chooser(self, attribute: str, title: str) -> Options:
        def names() -> list[tuple[str, str]]:
            if preview := self.session.preview(self.key):
                return [(name, name) for name in getattr(preview.summary, attribute)]
            # A reader that will not guess names the choices in its message.
            listed = re.search(
                rf"several {attribute}: (.*?)( and \d+ more)?\. Set", str(self.session.previews.get(self.key))
            )
            return [(name, name) for name in listed[1].split(", ")] if listed else []

        return Options(title, names, typed=True)

    def _understood(self) -> dict[str, Any]:
        preview = self.session.preview(self.key)
        return {"units": preview.summary.units} if preview else {}

    @staticmethod
    def _indices() -> list[tuple[str, str]]:
        standard = [(key, fact_text(index.title)) for key, index in INDICES.items()]
        return [*standard, (OWN_BOX, tr("The mean over the domain"))]

    def _write(self, name: str, value: Any) -> None:
        self.session.edit(domain_changes(self.session.document, self.key, name, value))
        if name in _PARTS:
            add_tables(self.session, [])

    def _locate(self) -> None:
        """Other files that are lost too are looked for in the same folder."""
        document = self.session.document
        if not (path := dialogs.open_file(self, self.session.preferences, tr("Choose data files"))):
            return
        changes = {(*self.key, "file"): document.written(path), (*self.key, "source"): None}
        for key in self.session.data_keys:
            old, new = document.get((*key, "file")), path.parent / name_of(document.table(key))
            if key != self.key and old and not resolve(document.folder, str(old)).exists() and new.is_file():
                changes[*key, "file"] = document.written(new)
        self.session.edit(changes)

    def _swap(self) -> None:
        document = self.session.document
        first: Key = ("predictors", 0)
        keys = (PREDICTAND, first if self.key == PREDICTAND else self.key)
        tables = [
            {name: value for name, value in document.table(key).items() if name in Source.model_fields} or None
            for key in keys
        ]
        self.session.edit(dict(zip(keys, tables[::-1], strict=True)))

    def follow(self) -> None:
        session, table = self.session, self.session.document.table(self.key)
        found, preview, fault = session.previews.get(self.key), session.preview(self.key), session.fault
        self._name.setText(name_of(table))
        if preview:
            facts = preview.summary.facts
            shown = [f"{fact_text(name)}: {fact_text(facts[name])}" for name in _FACTS if name in facts]
            if total := preview.summary.total_in(season_in(table)):
                shown.append(f"{fact_text(TYPICAL_TOTAL)}: {fact_text(total)}")
            lines = [counted(preview.summary.points, noun_of(preview.summary.kind)), *shown]
            say(
                self.facts,
                " · ".join(line if len(line) > 32 else line.replace(" ", "\N{NO-BREAK SPACE}") for line in lines),
            )
        else:
            say(self.facts, tr("Reading {name}…").format(name=name_of(table)) if not found and session.project else "")
        if fault is None or fault.key not in (self.key, (*self.key, "file"), (*self.key, "source")):
            fault = found if isinstance(found, InputError) else None
        asks = fault.key[-1] if fault and fault.key else None
        say(
            self.error,
            cause(fault) if fault and not (asks in _PARTS and session.fault and session.fault.key == fault.key) else "",
        )
        lost = fault is not None and not resolve(session.document.folder, str(table.get("file", ""))).exists()
        self.locate.setText(tr("Locate the file…") if lost else tr("Change the file…"))
        self.download.setVisible("source" in table)
        self.download.setEnabled(not session.activity)
        self._follow_season(season_in(table))
        if statistic := self.season.fields.get("statistic"):
            statistic.line.setVisible("statistic" in table or bool(preview and preview.summary.step == "daily"))
        for name in _PARTS:
            several = len(getattr(preview.summary, f"{name}s")) > 1 if preview else name == asks
            self.parts.fields[name].line.setVisible(several or name in table)
        self._area.setVisible(not preview or bool(preview.summary.extent) or "domain" in table or "index" in table)

    def _follow_season(self, season: Season | None) -> None:
        document, preview = self.session.document, self.session.preview(self.key)
        partner: Key = ("predictors", 0) if self.key == PREDICTAND else PREDICTAND
        other = season_in(document.table(partner))
        is_online = "source" in document.table(self.key)
        cycle = preview.summary.annual_cycle if preview and preview.summary.quantity == "rainfall" else ()
        self.months.present(season, other, preview.summary.months if preview and not is_online else (), cycle)
        if season is None or other is None:
            self.lead.setText(tr("Drag across the months. Past December, a drag goes on into January."))
            return
        predictor, target = (other, season) if self.key == PREDICTAND else (season, other)
        synchronous = document.get((*(partner if self.key == PREDICTAND else self.key), "synchronous")) is True
        target = period.rest if (period := period_in(self.session)) else target
        lead = pair(predictor, target, synchronous=synchronous).lead
        if lead < 0:
            text = tr("{predictor} → {target}. The seasons overlap.")
        else:
            text = tr("{predictor} → {target}. Lead time in months: {lead}")
        names = {"predictor": season_name(predictor, language()), "target": season_name(target, language())}
        self.lead.setText(text.format(lead=lead, **names))
