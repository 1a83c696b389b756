import multiprocessing

import pytest

from seasonal.batch.processes import run_in_processes
from seasonal.errors import Cancelled
from seasonal.progress import SILENT, Progress
from tests.batch.work import obey


def test_a_dying_worker_costs_only_its_own_task(tmp_path):
    orders = [tmp_path / name for name in ("die", "a", "die once", "refuse", "b")]
    answers = {order.name: answer for order, answer in run_in_processes(obey, orders, 2, SILENT)}
    assert "died twice (exit status 9)" in answers.pop("die")
    assert answers == {"a": "", "die once": "", "refuse": "refused", "b": ""}


def test_cancelling_stops_a_running_task(tmp_path):
    before = set(multiprocessing.active_children())
    with pytest.raises(Cancelled):
        list(run_in_processes(obey, [tmp_path / "hang"], 1, Progress(cancelled=(tmp_path / "hang").exists)))
    assert set(multiprocessing.active_children()) <= before
