"""Press Run in the app, and print how long things took as JSON. `benchmarks.waiting` starts it with either version.

python app_probe.py PROJECT FOLDER_FOR_PREFERENCES
"""

import json
import sys
import time
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from seasonal_gui.widgets.figure import FigureView
from seasonal_gui.window import Window

_LONGEST_SECONDS = 180


def wait(condition: Callable[[], bool]) -> list[float]:
    """Serve the window until the condition holds. Returns the times at which it was free to answer."""
    loop, timer, beats = QEventLoop(), QTimer(interval=10), [time.perf_counter()]

    def beat() -> None:
        beats.append(time.perf_counter())
        if (holds := condition()) or beats[-1] - beats[0] > _LONGEST_SECONDS:
            timer.stop()
            loop.exit(not holds)

    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(beat)
    timer.start()
    if loop.exec():
        sys.exit("The app did not get that far.")
    return beats


def main() -> None:
    project, private = map(Path, sys.argv[1:])
    sys.setswitchinterval(0.001)  # as the app's launcher does
    application = QApplication([])
    is_first_release = find_spec("seasonal_gui.user_state") is None
    module, name = ("home", "Home") if is_first_release else ("user_state", "Preferences")
    window = Window(getattr(import_module(f"seasonal_gui.{module}"), name)(private, private))
    window.resize(1366, 730)
    window.show()
    session = window.session
    window.files.open(project)
    wait(lambda: session.checked is not None and session.idle)

    def has_map() -> bool:
        views = window.pages.page.findChildren(FigureView)
        return window.pages.step == "skill" and any(view.isVisible() and view.ready for view in views)

    began = time.perf_counter()
    window.pages.start_run()
    beats = [began, *wait(has_map)]
    shown = beats[-1] - began
    window.pages.go("forecast")
    beats += wait(lambda: session.idle and (session.output / "report.html").is_file())
    pause = max(later - earlier for earlier, later in pairwise(beats))
    print(json.dumps({"map": shown, "report": beats[-1] - began, "pause": pause}))
    session.close()
    application.quit()


if __name__ == "__main__":
    main()
