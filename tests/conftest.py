import os
from importlib import import_module

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings

from seasonal.language import speak

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")

# A bare Linux server may lack the system libraries of Qt. Then the app's tests are left out, except in CI.
try:
    import_module("PySide6.QtWidgets")
    QT_FAULT = None
except ImportError as error:
    if os.environ.get("CI"):
        raise
    QT_FAULT = error
collect_ignore = ["gui"] if QT_FAULT else []


def pytest_addoption(pluginmanager):
    if QT_FAULT:
        pluginmanager.set_blocked("pytest-qt")


def pytest_terminal_summary(terminalreporter):
    if QT_FAULT:
        terminalreporter.write_line(f"The app's tests were left out, because Qt cannot be loaded: {QT_FAULT}")


@pytest.fixture(autouse=True)
def _english(monkeypatch):
    """A window sets the language of the whole program."""
    monkeypatch.delenv("SEASONAL_LANGUAGE", raising=False)
    yield
    speak("en")
