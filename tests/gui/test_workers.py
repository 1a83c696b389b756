import threading

import pytest
from PySide6.QtCore import QObject

from seasonal_gui.workers import WorkerJob, Workers


@pytest.fixture
def workers(qapp):
    owner = QObject()
    workers = Workers(owner)
    workers.warm()
    yield workers
    workers.close()


def test_only_the_newest_answer_arrives_and_on_the_gui_thread(workers, qtbot):
    begun, go, answers = threading.Event(), threading.Event(), []

    def slow(_progress):
        begun.set()
        go.wait()
        return "old"

    def note(answer):
        answers.append((answer, threading.current_thread()))

    workers.read.submit(WorkerJob(workers, "slot", slow, note, note))
    qtbot.waitUntil(begun.is_set, timeout=60_000)
    workers.read.submit(WorkerJob(workers, "slot", lambda _: "new", note, note))
    go.set()
    qtbot.waitUntil(lambda: workers.idle)
    assert answers == [("new", threading.main_thread())]


def test_the_window_imports_nothing_while_the_libraries_are_being_loaded(qapp, monkeypatch):
    order, asked = [], threading.Event()

    def load():
        asked.wait()
        order.append("loaded")

    monkeypatch.setattr("seasonal_gui.workers.load_xarray_alone", load)
    workers = Workers(owner := QObject())
    workers.warm()
    threading.Timer(0.05, asked.set).start()
    workers.await_libraries()
    order.append("opened")
    workers.close()
    assert order == ["loaded", "opened"] and workers.parent() is owner
