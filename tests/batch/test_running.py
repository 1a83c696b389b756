import csv
import subprocess
import sys
import time

import psutil
import pytest
import xarray as xr
from distributed import LocalCluster
from filelock import FileLock

from seasonal.batch import cluster, running
from seasonal.batch.jobs import Sweep, plan
from seasonal.batch.running import run_batch
from seasonal.batch.task import Task, perform
from seasonal.cli import main
from seasonal.errors import InputError
from seasonal.progress import SILENT, Progress
from seasonal.project.files import parse_project
from seasonal.results.folder import open_results
from seasonal.seasons import Season
from seasonal.workflow import run

SWEEP = Sweep((Season.parse("MAM"), Season.parse("OND")), (0, 1))
# The scheduler serves a few HTTP routes even with no dashboard, so those are given a free loopback port.
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
OPTIONS = ["--seasons", "MAM,OND", "--leads", "0-1", "--no-figures", "--jobs", "1"]


def batch(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main(["batch", *map(str, arguments)])
    return stopped.value.code


def table(out):
    with (out / "skill.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def assert_equal_to_plain_runs(jobs, out):
    for job in jobs:
        plain = run(parse_project(job.tables), job.folder, out.parent / "plain", figures=False, threads=1)
        xr.testing.assert_equal(open_results(out / job.name).hindcast(), plain.hindcast())
        xr.testing.assert_equal(open_results(out / job.name).skill(), plain.skill())


def test_a_killed_batch_resumes_and_finds_the_planted_skill(project, tmp_path, capsys):
    out = tmp_path / "out"
    with subprocess.Popen([sys.executable, "-m", "seasonal", "batch", project, "--out", out, *OPTIONS]) as killed:
        try:
            wait_until(lambda: (out / "p/MAM_lead0/batch.json").exists() or killed.poll() is not None)
            workers = psutil.Process(killed.pid).children()
        finally:
            killed.kill()

    def alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    wait_until(lambda: not any(map(alive, workers)))
    finished = len(list(out.glob("p/[!.]*/batch.json")))
    assert workers and 0 < finished < 4

    assert batch(project, "--out", out, *OPTIONS) == 0
    assert f"{4 - finished} run, {finished} up to date, 0 failed" in capsys.readouterr().out
    assert [(row["season"], row["lead"]) for row in table(out) if float(row["rpss"]) > 0.3] == [("MAM", "1")]
    assert {row["model"] for row in table(out)} == {"'=model"}
    assert (out / "skill.png").read_bytes().startswith(b"\x89PNG")
    assert_equal_to_plain_runs(plan([project], SWEEP), out)


def test_a_failure_is_listed_and_its_old_scores_are_not(project, tmp_path, capsys, monkeypatch):
    # Starting workers is slow, and is tested above.
    monkeypatch.setattr(running, "run_in_processes", lambda work, tasks, *_: ((task, work(task)) for task in tasks))
    other, out = tmp_path / "other.csv", tmp_path / "out"
    other.write_bytes((tmp_path / "rain.csv").read_bytes())
    predictands = ["--predictand", other, "--predictand", tmp_path / "rain.csv"]
    assert batch(project, "--out", out, "--no-figures", "--jobs", 1, *predictands) == 0
    other.write_text("nothing of use")
    assert batch(project, "--out", out, "--no-figures", *predictands) == 1
    printed = capsys.readouterr()
    assert "0 run, 1 up to date, 1 failed" in printed.out
    assert "p/other/results: other.csv" in printed.err and "Traceback" not in printed.err
    assert [(row["status"], bool(row["rpss"]), bool(row["error"])) for row in table(out)] == [
        ("failed", False, True),
        ("ok", True, False),
    ]
    assert batch(project, "--out", out, "--no-figures", "--force", *predictands) == 1
    assert "1 run, 0 up to date, 1 failed" in capsys.readouterr().out


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(project, tmp_path):
    jobs, out, killed = plan([project], SWEEP), tmp_path / "out", []
    # The cluster starts a new worker in place of the one that is killed.
    with LocalCluster(n_workers=1, threads_per_worker=1, local_directory=str(tmp_path), **LOOPBACK) as local:

        def kill_a_busy_worker():
            busy = [worker for worker in local.scheduler.workers.values() if worker.processing]
            if busy and not killed and any(out.glob("p/.*.draft")):
                killed.append(local.workers[busy[0].name].pid)
                psutil.Process(killed[0]).kill()
            return False

        watched = Progress(cancelled=kill_a_busy_worker)
        outcomes = run_batch(jobs, out, figures=False, scheduler=local.scheduler_address, progress=watched)
    assert killed
    assert [(outcome.status, outcome.error) for outcome in outcomes] == [("done", "")] * 4
    assert_equal_to_plain_runs(jobs, out)


def test_a_cluster_with_no_workers_is_given_up(monkeypatch):
    monkeypatch.setattr(cluster, "_WORKERLESS_SECONDS", 0)
    with LocalCluster(n_workers=0, **LOOPBACK) as local:
        [(_, answer)] = cluster.run_on_cluster(str, [""], local.scheduler_address, SILENT)
    assert "no workers" in answer


def test_a_worker_that_sees_other_files_refuses(project, tmp_path):
    [job] = plan([project], Sweep())
    assert "other input files" in perform(Task(job.name, job.tables, job.folder, tmp_path / "out", "other", False))
    assert not (tmp_path / "out").exists()


def test_a_folder_in_use_or_with_the_users_table_is_left_alone(tmp_path):
    with FileLock(tmp_path / ".batch.lock"), pytest.raises(InputError, match="another run is writing"):
        run_batch([], tmp_path)
    (tmp_path / "skill.csv").write_text("mine")
    with pytest.raises(InputError, match="no batch wrote"):
        run_batch([], tmp_path)
    assert (tmp_path / "skill.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("option", "value", "message"),
    [("--leads", "3-1", "not a lead time"), ("--leads", "12", "from 0 to 11"), ("--seasons", "MAM,XY", "not a season")],
)
def test_bad_options(project, tmp_path, capsys, option, value, message):
    assert batch(project, "--out", tmp_path / "out", option, value) == 2
    assert message in capsys.readouterr().err
