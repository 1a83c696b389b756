"""Download a project's sources, once the user has seen their size. Nothing else in the app uses the network."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from seasonal.errors import Cancelled, InputError, SeasonalError
from seasonal.fetch import DownloadSize, download_sizes, fetch, project_requests
from seasonal.fetch.sizes import total_text
from seasonal.fetch.token import PROFILE_PAGE, find_token, save_token
from seasonal.findings import Finding
from seasonal.progress import Progress
from seasonal_gui.i18n import tr
from seasonal_gui.session import Session
from seasonal_gui.widgets.basic import column, label, say
from seasonal_gui.wording import in_app_words


class DownloadDialog(QDialog):
    """The size, and a field for the token if a source needs one. The token goes to the user's settings alone."""

    def __init__(self, parent: QWidget, sizes: Sequence[DownloadSize]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Download"))
        self.token, self.error = QLineEdit(), label("", "error")
        self.token.setEchoMode(QLineEdit.EchoMode.Password)
        self.token.setAccessibleName(tr("Copernicus token"))
        self._lacks_token = any(size.needs_token for size in sizes) and find_token() is None
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.button(kinds.Ok).setText(tr("Download"))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        parts: list[QWidget] = [
            label(in_app_words(total_text(sizes))),
            label(tr("You can cancel at any time. The next download carries on where this one stopped."), "muted"),
        ]
        if any(size.needs_token for size in sizes):
            words = tr("Copernicus needs a free account. Paste your API token from {page}")
            kept = tr("It is kept in your own settings on this computer, and never in a project.")
            parts += [label(words.format(page=PROFILE_PAGE)), self.token, label(kept, "muted")]
            if not self._lacks_token:
                self.token.setPlaceholderText(tr("Leave this empty to use the token that you gave before."))
        self.setLayout(column(*parts, self.error, buttons, margin=16))
        self.error.hide()
        self.setMinimumWidth(560)
        self.resize(560, self.heightForWidth(560))

    def accept(self) -> None:
        try:
            if self._lacks_token or self.token.text().strip():
                save_token(self.token.text())
        except InputError as error:
            say(self.error, in_app_words(error.text))
            self.resize(self.width(), self.heightForWidth(self.width()))
        else:
            super().accept()


def download(parent: QWidget, session: Session) -> None:
    if session.project is None or session.activity:
        return
    requests = project_requests(session.project)
    if sizes := download_sizes(requests):  # with none, the fetch says what is wrong with the sources
        dialog = DownloadDialog(parent, sizes)
        agreed = dialog.exec()
        dialog.deleteLater()
        if not agreed:
            return

    def work(progress: Progress) -> tuple[Finding, ...]:
        return fetch(requests, progress)

    def done(findings: tuple[Finding, ...]) -> None:
        session.read_again()
        warnings = [in_app_words(finding.text) for finding in findings if finding.level == "warning"]
        session.tell("warning" if warnings else "good", " ".join(warnings) or tr("The downloads are up to date."))

    def failed(error: Exception) -> None:
        session.read_again()  # the other sources may have come
        if isinstance(error, SeasonalError) and not isinstance(error, Cancelled):
            session.tell("error", in_app_words(error.text))
        else:
            session.fail(error)

    session.start("download", work, done, failed)
