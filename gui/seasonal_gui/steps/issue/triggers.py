"""Design a rule for early action, and see at once how it would have done."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QProgressBar, QStackedWidget, QWidget

from seasonal.figures import triggers as charts
from seasonal.findings import Finding
from seasonal.language import say as said
from seasonal.messages import joined
from seasonal.progress import Progress
from seasonal.project.triggers import Trigger
from seasonal.report import triggers as wording
from seasonal.results.triggers import TriggerRecord
from seasonal.workflow.export import export
from seasonal.workflow.triggers import TriggerDesigner
from seasonal_gui.document import Key
from seasonal_gui.files import finish_typing
from seasonal_gui.forms.editors import Editor, Options, Paragraph, TextEditor
from seasonal_gui.forms.form import Form
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session, explained
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import (
    Banner,
    DropDown,
    button,
    card,
    clear,
    column,
    frame,
    label,
    notice,
    row,
    say,
    scrolling,
    split,
    tabs,
)
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.session_view import SessionView
from seasonal_gui.widgets.tables import Stack
from seasonal_gui.workers import WorkerJob

_AREA = ("regions", "zones", "stations")
_EVENTS = ("one_year_in", "amount", "bad_years")


class NamesEditor(TextEditor):
    """Names that are typed, or added from a list of those that the data have."""

    def __init__(self, name: str, known: Callable[[], Sequence[str]]) -> None:
        super().__init__(name, Trigger.model_fields["regions"].annotation)
        self.add, self._known, self._names = DropDown(name, 7), known, list[str]()
        self.add.view().setMinimumWidth(280)
        self.add.activated.connect(self._added)
        if layout := self.layout():
            layout.addWidget(self.add)

    def _added(self) -> None:
        if (name := self.add.value) is not None:
            self.add.choose(None)
            self.edited.emit([*self._names, name])

    def present(self, value: Any, default: Any) -> None:
        super().present(value, default)
        self._names = value if isinstance(value, list) else [value] if value else []
        self.add.offer([(None, tr("Add")), *((name, name) for name in self._known() if name not in self._names)])


class TriggersTab(SessionView):
    """The record is worked out from the project as it stands, so it needs no run. The pages are those of a run."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.record: TriggerRecord | None = None
        self.forms: list[Form] = []
        self._designer, self._choices = TriggerDesigner(), dict[str, list[str]]()
        self._at: int | None = None
        self._asked: object = None
        self._listed: object = None
        self._data: object = None
        self.rule = self.chooser(tr("Trigger"), 10)
        self.add, self.remove = button(tr("Add"), self._add), button(tr("Remove"), self._remove)
        self.export = button(tr("Export the pages to sign…"), self._export)
        self.decision, self.verdict, self.hint, self.warnings = (
            Banner(),
            Banner(),
            label(look="help"),
            label(look="error"),
        )
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.years, self.value, self.area = (FigureView(session, 5, 3.4) for _ in range(3))
        self.tables, self._form = Stack(), column()
        views = {tr("Years"): self.years, tr("Value"): self.value, tr("Area"): self.area, tr("Tables"): self.tables}
        self.views = tabs(dict[str, QWidget](views))
        left = frame(column(row((self.rule, 1), self.add, self.remove), (scrolling(self._form), 1)))
        left.setMinimumWidth(380)
        right = column(
            self.decision,
            self.verdict,
            self.warnings,
            self.bar,
            (self.views, 1),
            row((self.hint, 1), self.export),
            spacing=6,
        )
        about = tr(
            "A trigger releases money for early action when the chance of a bad season passes a level. Choose an area, "
            "an event and how often you can act, and see how that rule would have done in past years."
        )
        self.first = button(tr("Add a trigger"), self._add, "primary")
        self._stack = QStackedWidget()
        self._stack.addWidget(notice(about, self.first))
        self._stack.addWidget(split(left, frame(right), (2, 3)))
        self.setLayout(column(self._stack, margin=6))

    def reveal(self, key: Key) -> None:
        self.follow()
        self.rule.choose(key[1] if key[1:] else 0)
        self.follow()

    def follow(self) -> None:
        session, count = self.session, self.session.document.count("triggers")
        self._stack.setCurrentIndex(int(count > 0))
        self.rule.offer(
            (at, str(session.document.get(("triggers", at, "name")) or f"Trigger {at + 1}")) for at in range(count)
        )
        if (at := self.rule.value) != self._at:
            self._at = at
            self._build_form()
        if at is None:
            self._wait("")
            return
        self._list_choices()
        self._ask(at)
        self._show_fields(at)
        is_fresh = session.loaded is not None and not session.stale
        self.export.setEnabled(is_fresh and not session.activity)
        fresh, stale = (
            tr("The rules are frozen with the forecast when you issue it."),
            tr("Run the project to put this rule in the report, and to export its page."),
        )
        self.hint.setText(fresh if is_fresh else stale)
        name = session.project.triggers[at].name if session.project else None
        found = session.checked.findings if session.checked else ()
        say(self.warnings, joined(one.message for one in found if one.source == name and one.level == "warning"))

    def _build_form(self) -> None:
        clear(self._form)
        self.forms = []
        if (at := self._at) is None:
            return
        editors: dict[str, Callable[[str], Editor]] = {
            name: partial(NamesEditor, known=partial(self._known, name)) for name in _AREA
        }
        groups = {
            tr("Area"): ("name", *_AREA, "domain"),
            tr("Event"): ("event", *_EVENTS),
            tr("Action"): ("act_one_year_in", "cost_loss_ratio", "action", "model"),
        }
        for title, names in groups.items():
            form = Form(
                self.session,
                ("triggers", at),
                Trigger,
                only=names,
                editors=editors | {"action": Paragraph, "model": partial(Options, options=self._models)},
                write=partial(self._write, at),
            )
            self.forms.append(form)
            self._form.addWidget(card(title, form))

    def _models(self) -> list[tuple[str, str]]:
        return [(model.name, model.name) for model in self.session.project.models] if self.session.project else []

    def _known(self, name: str) -> list[str]:
        return self._choices.get(name, [])

    def _show_fields(self, at: int) -> None:
        """A way of naming the area is offered only if the data allow it."""
        for name in _AREA:
            is_written = self.session.document.get(("triggers", at, name)) is not None
            self.forms[0].fields[name].line.setVisible(is_written or bool(self._known(name)))

    def _write(self, at: int, name: str, value: Any) -> None:
        """One way of giving the event takes the place of the others."""
        others = dict.fromkeys(_EVENTS) if name in _EVENTS and value is not None else {}
        self.session.edit({("triggers", at, key): given for key, given in (others | {name: value}).items()})

    def _add(self) -> None:
        finish_typing()
        document = self.session.document
        count = document.count("triggers")
        taken = {str(document.get(("triggers", at, "name")) or f"Trigger {at + 1}").casefold() for at in range(count)}
        names = (tr("Trigger {number}").format(number=number) for number in range(count + 1, 2 * count + 2))
        name = next(name for name in names if name.casefold() not in taken)
        self.session.edit({("triggers", count): {"name": name, "one_year_in": 5}})
        self.reveal(("triggers", count))

    def _remove(self) -> None:
        finish_typing()
        self.session.edit({("triggers", self.rule.value): None})

    def _list_choices(self) -> None:
        session, project, folder = self.session, self.session.project, self.session.document.folder
        if (
            project is None
            or not session.complete
            or self._listed == (about := (project.predictand, project.zones, folder))
        ):
            return
        self._listed = about

        def work(progress: Progress) -> dict[str, list[str]]:
            return self._designer.choices(project, folder, session.reader.memory, progress)

        # The window says what is wrong with the data.
        session.workers.read.submit(WorkerJob(self, "choices", work, self._offer, lambda _: self._offer({})))

    def _offer(self, choices: dict[str, list[str]]) -> None:
        self._choices = choices
        for form in self.forms:
            form.follow()
        if self._at is not None:
            self._show_fields(self._at)

    def _ask(self, at: int) -> None:
        session, project, folder = self.session, self.session.project, self.session.document.folder
        if project is None or not session.complete:
            self._wait(explained(session.fault) if session.fault else tr("Add a predictand and a predictor first."))
            return
        if session.checked:
            self._data = session.checked.checksums
        if self._asked == (asked := (project, at, folder, self._data)):
            return
        self._wait(tr("Forecasting each past year without that year…"))
        self._asked = asked

        def work(progress: Progress) -> TriggerRecord:
            return self._designer.record(project, folder, at, session.reader.memory, progress)

        session.workers.read.submit(WorkerJob(self, "record", work, self._show, self._failed, self._report))

    def _report(self, fraction: float, _message: str) -> None:
        self.bar.setValue(round(1000 * fraction))
        self.bar.setVisible(fraction > 0)

    def _failed(self, error: BaseException) -> None:
        asked = self._asked
        self._wait(explained(error))
        self._asked = asked

    def _wait(self, text: str) -> None:
        """No record of an earlier rule may stay beside the settings of this one."""
        self.session.workers.read.withdraw(self, "record")
        self.record, self._asked = None, None
        self.bar.hide()
        for banner in (self.decision, self.verdict):
            banner.say("info", "")
        for view in (self.years, self.value, self.area):
            view.present_text(text)
        self.tables.show_text(text)

    def _show(self, record: TriggerRecord) -> None:
        self.record, (decided, why), (headline, reasons) = record, wording.decision(record), wording.verdict(record)
        self.bar.hide()
        self.decision.say("warning" if record.triggered else "info", why, decided)
        self.verdict.say("good" if record.has_value else "error", reasons, headline)
        self.years.present(record, partial(charts.record_figure, record))
        self.value.present(record, partial(charts.value_figure, record))
        if charts.has_map(record):
            zones = self.session.checked and self.session.checked.zones
            self.area.present(record, partial(charts.area_figure, record, zones.shapes if zones else None))
        else:
            self.area.present_text(said(wording.area_text(record)))
        makers = (wording.rate_table, wording.value_table, wording.year_table)
        self.tables.show_tables(make(record) for make in makers)

    def _export(self) -> None:
        finish_typing()
        session, results, told = self.session, self.session.results, list[Finding]()
        if results is None or session.stale:
            return
        if (folder := dialogs.open_folder(self, session.preferences, tr("Choose a folder for the files"))) is None:
            return
        page = 2 * (self.rule.value or 0)

        def done(files: list[Path]) -> None:
            written = tr("Written to {folder}").format(folder=folder)
            session.tell("good", said(joined([written, *(one.message for one in told)])))
            dialogs.show_outside(files[page])

        session.start(
            "export", lambda progress: export(results, "triggers", folder, progress=progress, told=told), done
        )
