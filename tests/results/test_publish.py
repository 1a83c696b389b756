import errno
import json
import subprocess
import sys

import pytest

from seasonal.errors import InputError, SeasonalError
from seasonal.results.folder import open_results
from seasonal.results.publish import publishing

RECORD = {"format": 1, "settings": {}, "models": {}, "versions": {}}

# Dies without any clean-up at the n-th change that it makes to the file system.
DYING = """
import json, os, sys
from pathlib import Path
from seasonal.results.publish import publishing

def die_at(step, out):
    pid = os.fork()
    if pid:
        return os.waitpid(pid, 0)[1]
    left = [step]
    def hook(event, _):
        if event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir", "open"):
            left[0] -= 1
            if left[0] == 0:
                os._exit(9)
    sys.addaudithook(hook)
    with publishing(out) as draft:
        (draft / "part.txt").write_text("new")
        (draft / "run.json").write_text(json.dumps({**json.loads(sys.argv[2]), "title": "new"}))
    os._exit(0)

print([die_at(step, out) != 0 for step, out in enumerate(sorted(Path(sys.argv[1]).glob("*/out")), 1)].count(True))
"""


def publish(out, title):
    with publishing(out) as draft:
        (draft / "part.txt").write_text(title)
        (draft / "run.json").write_text(json.dumps({**RECORD, "title": title}))


def whole(out):
    results = open_results(out)
    assert (results.path / "part.txt").read_text() == results.record["title"]
    return results.record["title"]


@pytest.mark.skipif(sys.platform != "linux", reason="forks, to die many times at the cost of one start-up")
def test_a_run_killed_at_any_moment_leaves_whole_results(tmp_path):
    outs = [tmp_path / f"{step:02}" / "out" for step in range(90)]
    for out in outs:
        publish(out, "old")
        (out / "notes.txt").write_text("mine")
    killed = int(subprocess.check_output([sys.executable, "-c", DYING, tmp_path, json.dumps(RECORD)]))
    assert 10 < killed < len(outs), "the steps must reach past the end of the run"
    assert {whole(out) for out in outs} == {"old", "new"}
    for out in outs:
        publish(out, "next")
        assert (whole(out), (out / "notes.txt").read_text()) == ("next", "mine")
        assert [path.name for path in out.parent.iterdir()] in (["out", "out_history"], ["out_history", "out"])


def test_a_full_disk_leaves_the_old_results(tmp_path):
    publish(tmp_path / "out", "old")
    with pytest.raises(SeasonalError, match="No space left"), publishing(tmp_path / "out") as draft:
        (draft / "part.txt").write_text("ne")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert whole(tmp_path / "out") == "old"
    assert not draft.exists()


def test_a_second_run_into_the_same_folder_is_turned_away(tmp_path):
    publish(tmp_path / "out", "old")
    with publishing(tmp_path / "out") as draft:
        (draft / "part.txt").write_text("first")
        with pytest.raises(InputError, match="another run"):
            publish(tmp_path / "out", "second")
        assert whole(tmp_path / "out") == "old"
        (draft / "run.json").write_text(json.dumps({**RECORD, "title": "first"}))
    assert whole(tmp_path / "out") == "first"


@pytest.mark.parametrize("name", ["thesis.docx", "run.json"])
def test_a_folder_that_is_not_ours_is_never_replaced(tmp_path, name):
    (tmp_path / name).write_text('{"format": 1}')
    with pytest.raises(InputError, match="not a results folder"):
        publish(tmp_path, "new")
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.skipif(sys.platform == "win32", reason="Making a link needs a privilege on Windows.")
def test_the_users_link_to_a_folder_is_carried_over(tmp_path):
    publish(tmp_path / "out", "old")
    (tmp_path / "maps").mkdir()
    (tmp_path / "out" / "maps").symlink_to(tmp_path / "maps")
    publish(tmp_path / "out", "new")
    assert (tmp_path / "out" / "maps").readlink() == tmp_path / "maps"
