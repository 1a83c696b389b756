"""The desktop app. It edits a project file and calls the same workflow as the command line."""

import sys
from pathlib import Path


def launch(project: Path | None = None) -> int:
    """Show the window until it is closed, and return the exit code."""
    from seasonal_gui.system import obstacle

    if message := obstacle():
        print(message, file=sys.stderr)
        return 2
    from PySide6.QtWidgets import QApplication

    from seasonal_gui.user_state import Preferences
    from seasonal_gui.window import Window
    from seasonal_gui.workers import WorkerJob

    # Background work shares the interpreter with the window, which must get its turn quickly.
    sys.setswitchinterval(0.001)
    application = QApplication(sys.argv[:1])
    application.setApplicationName("Seasonal")
    window = Window(Preferences.of_user())
    # A launcher has no console, so a fault in a handler would otherwise pass unseen.
    sys.excepthook = lambda _kind, error, _trace: window.session.fail(error)
    window.show()
    application.processEvents()
    if project is not None:
        # A worker answers only when the libraries are loaded, and until then the window is free.
        session = window.session
        session.workers.read.submit(WorkerJob(window, "launch", lambda _: project, window.files.open, session.fail))
    return application.exec()


def main() -> None:
    """`seasonal-gui [PROJECT]`."""
    sys.exit(launch(Path(sys.argv[1]) if sys.argv[1:] else None))
