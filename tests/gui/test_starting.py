import subprocess
import sys

from seasonal_gui import system

SCRIPT = """
import sys, pathlib
from PySide6.QtWidgets import QApplication
from seasonal_gui.user_state import Preferences
from seasonal_gui.window import Window
application = QApplication([])
window = Window(Preferences(pathlib.Path(sys.argv[1]), pathlib.Path(sys.argv[1])))
window.show()
print(sorted({"numpy", "pandas", "pydantic", "matplotlib"} & set(sys.modules)))
window.close()
"""


def test_the_window_is_shown_before_the_heavy_libraries_are_imported(tmp_path):
    done = subprocess.run([sys.executable, "-c", SCRIPT, tmp_path], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "[]"


def test_missing_libraries_are_named_as_packages(monkeypatch):
    monkeypatch.setattr(system, "_loads", lambda library: "cursor" not in library)
    assert "sudo apt install libxcb-cursor0\n" in system.obstacle({}, "linux")
    assert system.obstacle({"QT_QPA_PLATFORM": "offscreen"}, "linux") is None
    assert system.obstacle({}, "win32") is None


def test_a_missing_screen_is_explained(monkeypatch):
    monkeypatch.setattr(system, "_loads", lambda library: True)
    assert "no screen" in system.obstacle({}, "linux")
