"""Step 7: score an issued forecast against what was observed."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QCheckBox, QFormLayout

from seasonal.errors import InputError
from seasonal.frozen import ISSUED, is_issued
from seasonal.progress import Progress
from seasonal_gui.forms.editors import LineEditor
from seasonal_gui.forms.values import parsed
from seasonal_gui.i18n import label_of, tr, without_mnemonics
from seasonal_gui.session import Session
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import (
    Collapsible,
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
)
from seasonal_gui.widgets.session_view import SessionView

if TYPE_CHECKING:
    from seasonal.verifier import Verification

# The options of `seasonal verify`, each with its type and an example. The second group describes the observations.
_OPTIONS: dict[str, tuple[Any, str]] = {
    "season": (str, "OND"),
    "year": (int, "2021"),
    "climatology": (tuple[int, ...], "1991, 2020"),
    "quantiles": (tuple[float, ...], "0.2, 0.8"),
    "field": (str, ""),
    "codes": (tuple[str, ...], "sarcof"),
    "name_field": (str, ""),
}
_OBSERVED: dict[str, tuple[Any, str]] = {
    "variable": (str, ""),
    "sheet": (str, ""),
    "units": (str, "mm"),
    "missing": (tuple[float | str, ...], "-99"),
}


class VerifyStep(SessionView):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.forecasts: list[Path] = []
        self.observed: Path | None = None
        self.verification: Verification | None = None
        self._zones: Path | None = None
        self._forecast_name, self._observed_name, self.error = label(), label(), label(look="error")
        self._own = button(tr("This project's"), partial(self._choose, list), "link")
        self._latest = button(tr("The latest run"), partial(self._choose, lambda: [session.output]), "link")
        self._scored: object = None
        self._zones_button = button(tr("Browse…"), self._choose_zones)
        self.hindcasts = QCheckBox(tr("Score the hindcasts"))
        self.hindcasts.toggled.connect(self.follow)
        self.choose_observed = button(tr("Browse…"), self._choose_observed)
        self.score = button(tr("Score the forecast"), self._score, "primary")
        self.save = button(tr("Save…"), self._write)
        self._lines, options = {}, QFormLayout()
        for name, (_, example) in (_OPTIONS | _OBSERVED).items():
            self._lines[name] = LineEditor(label_of(name))
            self._lines[name].setPlaceholderText(example and tr("e.g. {example}").format(example=example))
            options.addRow(label(label_of(name), wrap=False), self._lines[name])
        options.addRow(label(tr("Zones"), wrap=False), self._zones_button)
        options.addRow(self.hindcasts)
        content = frame(options)
        files = button(tr("Files…"), partial(self._choose, self._ask_files))
        folder = button(tr("Results folder…"), partial(self._choose, self._ask_folder))
        fold = Collapsible(tr("Advanced"), lambda: content)
        content.setParent(fold)
        content.hide()
        left = scrolling(
            card(
                tr("The forecasts to score"),
                self._forecast_name,
                row(files, folder, None),
                row(self._own, self._latest, None),
            ),
            card(tr("What was observed"), self._observed_name, row(self.choose_observed, None)),
            card("", row(self.score, self.save, None), self.error, fold),
        )
        left.setMinimumWidth(300)
        self._holder = column()
        self._forget()
        self.setLayout(column(split(left, frame(self._holder), (1, 3))))

    def _forget(self) -> None:
        self.verification = self._scored = None
        say(self.error, "")
        clear(self._holder)
        self._holder.addWidget(
            notice(tr("When the season is over, load its observations to see how the forecast did."))
        )

    def _issued(self) -> list[str]:
        """The names of the folders that were issued beside the project."""
        folder = self.session.document.folder / ISSUED
        return sorted(path.name for path in folder.glob("[!.]*") if is_issued(path))

    def _sources(self) -> list[Path]:
        """Unless others are chosen, all that the project has issued; before any issue, its latest run."""
        session = self.session
        if self.forecasts or (self._issued() and not self.hindcasts.isChecked()):
            return self.forecasts or [session.document.file]
        return [session.loaded.results.path] if session.loaded else []

    def _identity(self) -> object:
        """Scores are shown only while this is as it was when they were made."""
        sources, loaded = self._sources(), self.session.loaded
        is_own = loaded is not None and loaded.results.path.resolve() in [path.resolve() for path in sources]
        return sources, self.observed, self._issued(), loaded.results.run.created if loaded and is_own else None

    def _ask_files(self) -> list[Path] | None:
        return dialogs.open_files(self, self.session.preferences, tr("The forecasts to score")) or None

    def _ask_folder(self) -> list[Path] | None:
        folder = dialogs.open_folder(self, self.session.preferences, tr("The forecasts to score"))
        return [folder] if folder else None

    def _choose(self, ask: Callable[[], list[Path] | None]) -> None:
        if (paths := ask()) is not None:
            self.forecasts = paths
            self.follow()

    def _choose_observed(self) -> None:
        self.take(dialogs.open_file(self, self.session.preferences, tr("What was observed")))

    def take(self, observed: Path | None) -> None:
        self.observed = observed or self.observed
        self.follow()

    def _choose_zones(self) -> None:
        self._zones = dialogs.open_file(self, self.session.preferences, tr("Zones"))
        self._zones_button.setText(without_mnemonics(self._zones.name) if self._zones else tr("Browse…"))

    def _typed(self, options: dict[str, tuple[Any, str]]) -> dict[str, Any]:
        values = {}
        for name, (kind, _) in options.items():
            value = parsed(self._lines[name].text(), kind)
            is_pair = name in ("climatology", "quantiles")
            numbers = value if is_pair else [value] * 2 if kind is int else [0, 0]
            if value is not None and (len(numbers) != 2 or any(isinstance(number, str) for number in numbers)):
                text = tr("{name} cannot be read. Write it as {example}.")
                raise InputError(text.format(name=label_of(name), example=options[name][1]), code="invalid_value")
            if value is not None:
                values[name] = tuple(value) if isinstance(value, list) else value
        return values

    def _score(self) -> None:
        session, observed = self.session, self.observed
        forecasts = self._sources()
        try:
            options, reading = self._typed(_OPTIONS), self._typed(_OBSERVED)
        except InputError as error:
            self._show(error)
            return
        options |= {"hindcasts": self.hindcasts.isChecked(), "zones": self._zones, "observed": reading}

        def work(progress: Progress) -> Verification | InputError:
            from seasonal.verifier import VerifyOptions, verify

            try:
                return verify(forecasts, observed or Path(), VerifyOptions(**options), progress=progress)
            except InputError as error:
                return error

        session.start("verify", work, self._show)

    def _show(self, answer: Verification | InputError) -> None:
        say(self.error, str(answer) if isinstance(answer, InputError) else "")
        self._scored = self._identity()
        clear(self._holder)
        if isinstance(answer, InputError):
            self.verification = None
            self._holder.addWidget(notice(tr("Nothing was scored.")))
        else:
            from seasonal_gui.steps.results.verified import VerifiedView

            self.verification, self.view = answer, VerifiedView(self.session, answer)
            self._holder.addWidget(self.view)

    def _write(self) -> None:
        from seasonal.verifier import output

        session, verification = self.session, self.verification
        if verification and (
            folder := dialogs.open_folder(self, session.preferences, tr("Choose a folder for the files"))
        ):
            # An earlier season's verification may be there, and is kept.
            names = ("verification" + f" {number}" * (number > 1) for number in count(1))
            out = next(folder / name for name in names if not (folder / name).exists())

            def work(progress: Progress) -> None:
                output.write(verification, out, True, progress)

            saved = tr("Saved {name}.").format(name=out)
            session.start("export", work, lambda _: session.tell("good", saved))

    def follow(self) -> None:
        if self._scored is not None and self._scored != self._identity():
            self._forget()
        issued = self._issued()
        has_own = self.session.loaded is not None or bool(issued)
        own = tr("The latest run, which has not been issued. It is scored without its masks.")
        if self._sources() == [self.session.document.file]:
            own = tr("All that this project has issued, as the public saw it.")
        own = own if has_own else tr("None chosen")
        self._latest.setVisible(bool(issued and self.session.loaded and not self.forecasts))
        self._forecast_name.setText(", ".join(path.name for path in self.forecasts) or own)
        self._observed_name.setText(self.observed.name if self.observed else tr("None chosen"))
        self._own.setVisible(has_own and bool(self.forecasts))
        self.error.setVisible(bool(self.error.text()))
        self.score.setEnabled(bool(self.observed and (self.forecasts or has_own)) and not self.session.activity)
        self.save.setEnabled(self.verification is not None)
