import threading

import pytest
from PySide6.QtCore import QObject

from seasonal_gui.workers import Lanes, WorkerJob


@pytest.fixture
def lanes(qapp):
    owner = QObject()
    lanes = Lanes(owner)
    lanes.warm()
    yield lanes
    lanes.close()


def test_only_the_newest_answer_arrives_and_on_the_gui_thread(lanes, qtbot):
    begun, go, answers = threading.Event(), threading.Event(), []

    def slow(_progress):
        begun.set()
        go.wait()
        return "old"

    def note(answer):
        answers.append((answer, threading.current_thread()))

    lanes.read.submit(WorkerJob(lanes, "slot", slow, note, note))
    qtbot.waitUntil(begun.is_set, timeout=60_000)
    lanes.read.submit(WorkerJob(lanes, "slot", lambda _: "new", note, note))
    go.set()
    qtbot.waitUntil(lambda: lanes.idle)
    assert answers == [("new", threading.main_thread())]
