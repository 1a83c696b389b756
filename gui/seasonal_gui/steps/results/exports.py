"""The Export menu: the report, the bulletin, the data and the standard figures."""

import shutil
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMessageBox, QWidget

from seasonal.atomic import replacing
from seasonal.findings import Finding, listing
from seasonal.issuing.last_outlook import with_last_outlook
from seasonal.progress import Progress
from seasonal.workflow.export import AS_RUN, FORMATS, DataSelection, export, restyle
from seasonal_gui.files import finish_typing
from seasonal_gui.i18n import tr
from seasonal_gui.loaded_results import LoadedResults, load_results
from seasonal_gui.session import Session
from seasonal_gui.steps.results.base import Focus
from seasonal_gui.widgets import dialogs
from seasonal_gui.widgets.basic import menu_button, row
from seasonal_gui.wording import in_app_words

_NAMES = {
    "cpt": "CPT",
    "xlsx": "Excel",
    "geojson": "GeoJSON",
    "geotiff": "GeoTIFF",
    "netcdf": "NetCDF",
    "grads": "GrADS",
}
_PICTURES = ("png", "svg", "pdf")


def format_name(name: str) -> str:
    return _NAMES.get(name, name.upper())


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
            if name not in ("bulletin", "triggers"):
                holder = figures if name in _PICTURES else data
                holder.addAction(f"{format_name(name)}…", partial(self.export, name)).setData(name)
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

    def export(self, file_format: str, model: str | None = None, data: DataSelection = AS_RUN) -> None:
        session, is_bulletin = self.session, file_format == "bulletin"
        if not self._may_export() or (is_bulletin and not self._settle_model()) or not (results := session.results):
            return
        if not (out := dialogs.open_folder(self, session.preferences, tr("Choose a folder for the files"))):
            return

        file = session.document.file

        def work(progress: Progress) -> tuple[list[Path], list[Finding]]:
            shown, told = with_last_outlook(results, file, progress.part(0, 0)) if is_bulletin else (results, [])
            return export(shown, file_format, out, model=model, data=data, progress=progress, told=told), told

        def done(answer: tuple[list[Path], list[Finding]]) -> None:
            made, told = answer
            names = listing((path.name for path in made), 4)
            written = tr("Written to {folder}: {names}.").format(folder=out, names=names)
            moved = listing([f"{Path(one.source).name}: {in_app_words(one.message)}" for one in told], 3)
            session.tell("info" if told else "good", f"{written} {moved}".strip())
            if is_bulletin:
                dialogs.show_outside(made[0])

        session.start("export", work, done)

    def _save_report(self) -> None:
        if path := dialogs.save_file(
            self, self.session.preferences, tr("Save the report"), "report.html", {".html": "HTML"}
        ):
            self.report(path)

    def report(self, copy: Path | None) -> None:
        """Write the report, or bring it up to date with the style and the consensus; then open it, or save a copy."""
        session, folder = self.session, self.session.document.folder
        if not self._may_export() or not (loaded := session.loaded) or not (project := session.project):
            return
        page = loaded.results.path / "report.html"

        def work(progress: Progress) -> LoadedResults | None:
            latest = None
            if not loaded.looks_like(project) or not page.is_file():
                latest = load_results(restyle(loaded.results, project, folder, progress, figures=True).path, progress)
            if copy:
                with replacing(copy) as draft:
                    shutil.copyfile(page, draft)
            return latest

        def done(latest: LoadedResults | None) -> None:
            if latest:
                session.show_results(latest)
            if copy or not dialogs.show_outside(page):
                session.tell("good", tr("Saved {name}.").format(name=copy or page))

        session.start("report", work, done)
