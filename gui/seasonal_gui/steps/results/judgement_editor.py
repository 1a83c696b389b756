"""The forecaster's own interval or distribution for a place, beside the model's."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFormLayout, QWidget

from seasonal.errors import InputError
from seasonal.figures.verification.judgements import judgement_chart
from seasonal.given_names import with_units
from seasonal.outlook.judgements import JudgedPlace
from seasonal.project.files import parse_project
from seasonal.project.judgements import FORMS, Judgement
from seasonal.report.judgements import judgement_table
from seasonal.results.folder import Results
from seasonal.results.judgements import judgements_in_force, places_of
from seasonal.results.overrides import NO_ZONES, doubted, stamp, why_not_applied
from seasonal.workflow.judgements import beside_the_model, refuse_impossible
from seasonal_gui.forms.editors import LineEditor
from seasonal_gui.forms.values import parsed, written
from seasonal_gui.i18n import fact_text, tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import Banner, DropDown, button, card, column, frame, label, row, say, scrolling, split
from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.widgets.tables import TextTable
from seasonal_gui.wording import in_app_words


def _forms() -> dict[str, tuple[str, str]]:
    """Each form's name, and how to assess it (Wilks 7.10.3-5)."""
    return {
        "interval": (
            tr("An interval of fixed probability"),
            tr("The season should be as likely to end below your interval as above it."),
        ),
        "fixed_width": (
            tr("An interval of fixed width"),
            tr("Choose the middle so that more and less are equally likely. Keep the same width every season."),
        ),
        "halving": (
            tr("Successive halving"),
            tr(
                "First find the amount at which more and less are an even bet. Then cut each half in two in the same "
                "way. Check that inside and outside your two quartiles are also an even bet."
            ),
        ),
        "percentiles": (
            tr("Amounts at percentiles"),
            tr("At the 10th percentile, you expect less in one season of ten like this one."),
        ),
        "classes": (
            tr("Probabilities of classes"),
            tr(
                "Give one more probability than limits. A chance is 25% if you would as gladly take 1 for certain as 4 "
                "if that class happens."
            ),
        ),
    }


class JudgementEditor(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._results: Results | None = None
        self._places: list[JudgedPlace] = []
        self._placed: dict[JudgedPlace, int] = {}
        self._loaded: object = None
        self.place, self.form = DropDown(tr("Place"), 14), DropDown(tr("Statement"), 14)
        self.form.offer((name, title) for name, (title, _) in _forms().items())
        self.place.currentIndexChanged.connect(self._load)
        self.form.currentIndexChanged.connect(self._arrange)
        self.grid, self.chart = TextTable(), FigureView(session)
        self.grid.setSelectionBehavior(TextTable.SelectionBehavior.SelectRows)
        self.grid.cellClicked.connect(self._pick)
        self.error, self._advice, self.doubts = label(look="error"), label(look="help"), Banner()
        self.foreign = Banner(button(tr("Remove them"), self._drop_foreign))
        self._fields = QFormLayout()
        self._fields.addRow(label(tr("Place"), wrap=False), self.place)
        self._fields.addRow(label(tr("Statement"), wrap=False), self.form)
        self.lines: dict[str, LineEditor] = {}
        self._labels = {}
        examples = {"interval": "300, 520", "middle": "400", "within": "100", "probability": "80"}
        examples |= {
            "halving": "320, 400, 510",
            "percentiles": "10, 50, 90",
            "amounts": "",
            "probabilities": "30, 50, 20",
        }
        for key, example in (examples | {"reason": ""}).items():
            self.lines[key], self._labels[key] = LineEditor(), label(wrap=False)
            self.lines[key].setPlaceholderText(example and tr("e.g. {example}").format(example=example))
            self.lines[key].returnPressed.connect(self._apply)
            self._fields.addRow(self._labels[key], self.lines[key])
        self.apply, self.remove = button(tr("Apply"), self._apply, "primary"), button(tr("Remove"), self._remove)
        about = label(
            tr("State your own forecast of the amount. It is kept with the issue, and scored later."), "muted"
        )
        editor = card("", about, frame(self._fields), self._advice, self.error, row(self.apply, self.remove, None))
        self._left = scrolling(self.doubts, editor)
        self._left.setMinimumWidth(380)
        save = button(tr("Save figure…"), partial(self.chart.save, "judgement"))
        right = frame(column(row(None, save), (self.chart, 1)))
        self.setLayout(column(self.foreign, (split(self._left, right, (2, 3)), 1), self.grid))

    def present(self, results: Results) -> None:
        if results is self._results:
            return
        self._results, self._places = results, places_of(results)
        refused = [why for one in results.project.judgements if (why := why_not_applied(results, one))]
        self.foreign.say("warning", " ".join(fact_text(one.cause) for one in refused))
        self.doubts.say("warning", " ".join(fact_text(one.message) for one in doubted(results)))
        self._left.setVisible(bool(self._places))
        self.grid.hide()
        if not self._places:
            self.chart.present_text(
                tr("A judgement is of a zone or a station. Choose zones in the Data step, and run again.")
            )
            return
        try:
            self._placed = judgements_in_force(results)
            table = judgement_table(beside_the_model(results, self._placed)) if self._placed else None
        except InputError as error:
            self._left.hide()
            self.chart.present_text(in_app_words(error.text))
            return
        if table is not None:
            self.grid.fill(table.columns, table.rows, numbered=True)
            self.grid.fit(most=4)
            self.grid.show()
        ordered = sorted(self._places, key=lambda one: (not one.is_zone, one.name.casefold()))
        with QSignalBlocker(self.place):
            self.place.offer((one.label, one.name) for one in ordered)
        self._load()

    def _chosen(self) -> JudgedPlace:
        return next(one for one in self._places if one.label == self.place.value)

    def _pick(self, at: int) -> None:
        if item := self.grid.item(at, 0):
            self.place.choose(list(self._placed)[item.data(Qt.ItemDataRole.UserRole)].label)
            self._load()

    def _load(self) -> None:
        """What is being typed is kept, unless the place or its judgement has changed."""
        if (results := self._results) is None or self.place.value is None:
            return
        place = self._chosen()
        position = self._placed.get(place)
        stated = None if position is None else results.project.judgements[position]
        if self._loaded != (place, stated):
            self._loaded = place, stated
            for key, line in self.lines.items():
                line.setText(written(getattr(stated, key, None)))
            if stated:
                self.form.choose(stated.form)
        self.remove.setEnabled(stated is not None)
        self._arrange()
        self.chart.present(
            (results, place),
            lambda on: judgement_chart(beside_the_model(results, {place: position}), results.target, reuse=on),
        )

    def _arrange(self) -> None:
        form, units = self.form.value, self._results.run.predictand.units if self._results else ""
        amounts = {
            "interval": tr("Lower and upper end"),
            "middle": tr("Middle"),
            "within": tr("Plus or minus"),
            "halving": tr("Quartile, median, quartile"),
            "amounts": tr("Class limits") if form == "classes" else tr("Amounts"),
        }
        names = {key: fact_text(with_units(name, units)) for key, name in amounts.items()}
        names |= {"probability": tr("Probability, %"), "probabilities": tr("Probabilities, %")}
        for key, name in (names | {"percentiles": tr("Percentiles"), "reason": tr("Reason")}).items():
            self._labels[key].setText(name)
            self.lines[key].setAccessibleName(name)
            self._fields.setRowVisible(self.lines[key], key in (*FORMS[form], "reason"))
        self._advice.setText(_forms()[form][1])
        say(self.error, "")

    def _apply(self) -> None:
        if (results := self._results) is None:
            return
        place, fields = self._chosen(), Judgement.model_fields
        typed = {key: parsed(self.lines[key].text(), fields[key].annotation) for key in FORMS[self.form.value]}
        if empty := [key for key, value in typed.items() if value is None]:
            say(self.error, tr("Fill in '{name}'.").format(name=self._labels[empty[0]].text()))
            return
        tie = stamp(results, place.label) | ({} if place.is_zone else {"zones": NO_ZONES})
        reason = self.lines["reason"].text().strip()
        table: dict[str, Any] = {"zone": place.label, **typed, **({"reason": reason} if reason else {}), **tie}
        try:
            (stated,) = parse_project(results.run.settings | {"judgements": [table]}).judgements
            refuse_impossible(stated, 0, zero_bound=results.run.predictand.zero_bound)
        except InputError as error:
            at_fault = self._labels.get(str(error.key[2])) if len(error.key) > 2 else None
            where = at_fault.text() if at_fault else place.name
            say(self.error, tr("{where}: {what}", where=where, what=error.cause))
            return
        position = self._placed.get(place, self._session.document.count("judgements"))
        self._session.edit({("judgements", position): table})

    def _remove(self) -> None:
        self._session.edit({("judgements", self._placed[self._chosen()]): None})

    def _drop_foreign(self) -> None:
        if results := self._results:
            foreign = [at for at, one in enumerate(results.project.judgements) if why_not_applied(results, one)]
            self._session.edit({("judgements", at): None for at in reversed(foreign)})
