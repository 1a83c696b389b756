"""The Export menu: the report, the bulletin, the data and the standard figures."""

import shutil
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from seasonal.atomic import replacing
from seasonal.errors import InputError
from seasonal.findings import listing
from seasonal.progress import Progress
from seasonal.workflow.export import FORMATS, export, restyle
from seasonal_gui.files import finish_typing
from seasonal_gui.i18n import tr
from seasonal_gui.loaded_results import LoadedResults, load_results
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import menu_button, row

_NAMES = {"cpt": "CPT", "xlsx": "Excel", "geojson": "GeoJSON", "geotiff": "GeoTIFF"}
_PICTURES = ("png", "svg", "pdf")


class Exports(QWidget):
    def __init__(self, session: Session, focus: Focus) -> None:
        super().__init__()
        self.session, self._focus = session, focus
        widget, self.menu = menu_button(tr("Export"), "primary")
        self.menu.addAction(tr("Open the report"), lambda: self.report(None))
        self.menu.addAction(tr("Save the report…"), self._save_report)
        self.menu.addAction(tr("Make the bulletin…"), partial(self.export, "bulletin"))
        self.menu.addSeparator()
        data, figures = self.menu.addMenu(tr("Data")), self.menu.addMenu(tr("All the standard figures"))
        for name in FORMATS:
            if name != "bulletin":
                holder = figures if name in _PICTURES else data
                holder.addAction(f"{_NAMES.get(name, name.upper())}…", partial(self.export, name)).setData(name)
        self.setLayout(row(widget))

    def _may_export(self) -> bool:
        """What is issued should not come from old results, or lose a wrong setting, unawares."""
        finish_typing()
        if self.session.project is None:
            self.session.tell("error", tr("Mend the fault above first."))
            return False
        question = tr("These results are older than the settings or the data. Export them all the same?")
        return not self.session.stale or dialogs.confirm(self, question)

    def _settle_model(self) -> bool:
        """A bulletin has the first model by default, which need not be the one that the user has been looking at."""
        if (results := self.session.results) is None:
            return False
        project, first, shown = results.project, results.models[0], self._focus.model
        if project.bulletin.model or (project.consensus and project.bulletin.consensus):
            return True
        if shown not in results.models[1:]:
            return True
        question = tr("The bulletin is set to publish {first}. Publish {shown}, the model on the map, instead?")
        buttons = QMessageBox.StandardButton
        answer = dialogs.ask(self, question.format(first=first, shown=shown), buttons.Yes | buttons.No | buttons.Cancel)
        if answer == buttons.Yes:
            self.session.edit({("bulletin", "model"): shown})
        return answer != buttons.Cancel

    def export(self, file_format: str) -> None:
        session, is_bulletin = self.session, file_format == "bulletin"
        if not self._may_export() or (is_bulletin and not self._settle_model()) or not (results := session.results):
            return
        if not (out := dialogs.open_folder(self, session.preferences, tr("Choose a folder for the files"))):
            return

        # The files' names are known only once they are made, so they are made aside: none is replaced unasked.
        aside = session.autosave.new_folder()

        def work(progress: Progress) -> list[Path]:
            return export(results, file_format, aside, progress=progress)

        session.start("export", work, partial(self._deliver, out, show=is_bulletin))

    def _deliver(self, out: Path, made: list[Path], *, show: bool) -> None:
        there = listing((path.name for path in made if (out / path.name).exists()), 4)
        question = tr("That folder already has {names}. Replace?").format(names=there)
        if there and not dialogs.confirm(self, question):
            return

        def work(_progress: Progress) -> None:
            for path in made:
                try:
                    out.mkdir(parents=True, exist_ok=True)
                    with replacing(out / path.name) as draft:
                        shutil.move(path, draft)
                except OSError as error:
                    text = tr("{name} cannot be written ({cause}). Close it if it is open, or choose another folder.")
                    raise InputError(
                        text.format(name=out / path.name, cause=error.strerror), code="unwritable"
                    ) from None

        def done(_: None) -> None:
            names = listing((path.name for path in made), 4)
            self.session.tell("good", tr("Written to {folder}: {names}.").format(folder=out, names=names))
            if show:
                dialogs.show_outside(out / made[0].name)

        self.session.start("export", work, done)

    def _save_report(self) -> None:
        if path := dialogs.save_file(
            self, self.session.preferences, tr("Save the report"), "report.html", {".html": "HTML"}
        ):
            self.report(path)

    def report(self, copy: Path | None) -> None:
        """Bring the report up to date with the style and the consensus; then open it, or save a copy."""
        session, folder = self.session, self.session.document.folder
        if not self._may_export() or not (loaded := session.loaded) or not (project := session.project):
            return
        page = loaded.results.path / "report.html"
        if not page.is_file():
            session.tell("error", tr("These results were made without a report. Run again to get one."))
            return

        def work(progress: Progress) -> LoadedResults:
            latest = loaded
            if not loaded.looks_like(project):
                latest = load_results(restyle(loaded.results, project, folder, progress).path, progress)
            if copy:
                with replacing(copy) as draft:
                    shutil.copyfile(page, draft)
            return latest

        def done(latest: LoadedResults) -> None:
            session.show_results(latest)
            if copy or not dialogs.show_outside(page):
                session.tell("good", tr("Saved {name}.").format(name=copy or page))

        session.start("export", work, done)
