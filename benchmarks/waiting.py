"""How long people wait for a run, for the app and for exports, beside an earlier version timed in the same way.

    python -m benchmarks.waiting [--against COMMIT_OR_FOLDER] [--only run|app|exports] [PROJECT.toml ...]

It prints Markdown tables. With no project it uses two examples. The projects are copied, so nothing is written beside
them. Memory is measured on Linux and macOS only.
"""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import tomlkit

from benchmarks.regional import PROJECT, write_grid

ROOT = Path(__file__).parents[1]
RELEASED = "82d1d16"
EXAMPLES = ("us_winter_rain", "pacific_sst_winter_rain")
_EXPORT_SECONDS = 20

_TURNS = 5


@dataclass(frozen=True)
class Timing:
    """`seconds` is None if the program was stopped for taking too long."""

    seconds: float | None
    megabytes: float
    code: int
    output: str


@dataclass(frozen=True)
class Version:
    """A source tree. Its compiled code is kept in `scratch`, as an installed package has its own."""

    tree: Path
    scratch: Path

    def time(self, *arguments: object, limit: float = 600, may_refuse: bool = False) -> Timing:
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"} | {
            "PYTHONPATH": os.pathsep.join(map(str, (self.tree, self.tree / "gui"))),
            "PYTHONPYCACHEPREFIX": str(self.scratch / "compiled"),
            "QT_QPA_PLATFORM": "offscreen",
        }
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as output:
            began, command = time.perf_counter(), [sys.executable, *map(str, arguments)]
            process = subprocess.Popen(command, stdout=output, stderr=output, env=environment, cwd=self.scratch)
            (timer := threading.Timer(limit, process.kill)).start()
            megabytes = _finish(process)
            seconds = time.perf_counter() - began
            timer.cancel()
            output.seek(0)
            timing = Timing(seconds if seconds < limit else None, megabytes, process.returncode, output.read())
        if timing.seconds and timing.code and not (may_refuse and timing.code == 2):
            sys.exit(f"{' '.join(command)} failed:\n{timing.output}")
        return timing

    def seasonal(self, *arguments: object, limit: float = 600, may_refuse: bool = False) -> Timing:
        return self.time("-m", "seasonal", *arguments, limit=limit, may_refuse=may_refuse)


def _finish(process: subprocess.Popen[bytes]) -> float:
    """Wait for it, and return its peak memory in megabytes."""
    if sys.platform == "win32":
        process.wait()
        return float("nan")
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return usage.ru_maxrss / (1024**2 if sys.platform == "darwin" else 1024)


def unpacked(against: str, scratch: Path) -> Path:
    if Path(against).is_dir():
        return Path(against).resolve()
    archive = subprocess.run(["git", "archive", "--format=zip", against], cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(scratch / "earlier")
    return scratch / "earlier"


def copied(project: Path, scratch: Path) -> Path:
    """The project in a new folder, with its data where they are."""
    settings = tomlkit.parse(project.read_text(encoding="utf-8")).unwrap()
    for table in (settings["predictand"], *settings["predictors"], settings.get("zones", {})):
        for key in table.keys() & {"file", "forecast_file", "coordinates"}:
            table[key] = str((project.parent / table[key]).resolve())
    copy = Path(tempfile.mkdtemp(dir=scratch)) / "project.toml"
    copy.write_text(tomlkit.dumps(settings), encoding="utf-8")
    return copy


def made_up(side: tuple[int, int], scratch: Path) -> Path:
    """A project of 40 years with a grid of this shape as its predictand."""
    rng, folder = np.random.default_rng(1), Path(tempfile.mkdtemp(dir=scratch))
    scores = rng.normal(size=(41, 12)) / np.arange(1, 13)
    x, y = (np.tensordot(scores, rng.normal(size=(12, *s)), 1) + rng.normal(size=(41, *s)) for s in ((31, 90), side))
    write_grid(folder / "x.nc", 25 + x, 8, 2.0, "degC")
    write_grid(folder / "y.nc", 300 * np.exp(0.2 * y[:40]), 10, 0.1, "mm")
    (folder / "project.toml").write_text(PROJECT, encoding="utf-8")
    return folder / "project.toml"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def runs(old: Version, new: Version, projects: dict[str, Path]) -> None:
    """A machine's speed drifts, so the two versions take turns, and each one's median counts."""
    heading("`seasonal run`", "earlier, s", "now, s", "times as fast", "figures earlier", "figures now")
    for name, project in projects.items():
        times = []
        for _ in range(_TURNS):
            copies = [copied(project, new.scratch) for _ in range(2)]
            times.append(
                [one.seasonal("run", copy).seconds or np.nan for one, copy in zip((old, new), copies, strict=True)]
            )
        then, now = np.median(times, axis=0)
        figures = (len(list(copy.parent.rglob("*.png"))) for copy in copies)
        row(name, f"{then:.1f}", f"{now:.1f}", f"{then / now:.1f}", *figures)


def app(old: Version, new: Version, projects: dict[str, Path], large: Path) -> None:
    heading("the app", "version", "Run to a map, s", "Run to the report, s", "longest pause, s")
    versions = {"earlier": old, "now": new}
    cases = [(name, label, copied(one, new.scratch)) for name, one in projects.items() for label in versions]
    for name, label, project in [*cases, ("40,000 made-up points", "now", large)]:
        probe = Path(__file__).with_name("app_probe.py")
        lines = versions[label].time("-P", probe, project, project.parent / "preferences").output.splitlines()
        found = json.loads(next(line for line in lines if line.startswith("{")))
        row(name, label, f"{found['map']:.1f}", f"{found['report']:.1f}", f"{found['pause']:.2f}")


def exports(old: Version, new: Version, large: Path) -> None:
    """Each version exports its own results."""
    small = made_up((50, 80), new.scratch)
    for project in (large, small):
        for version, name in ((old, "earlier"), (new, "results")):
            if not (project.parent / name).exists():
                version.seasonal("run", project, "--no-figures", "--out", project.parent / name)
    heading("export", "points", "earlier", "now")
    for kind, project in (("csv", large), ("geojson", large), ("xlsx", small), ("xlsx", large)):
        cells = []
        for version in (old, new):
            if version is old and (kind, project) == ("xlsx", large):
                cells.append("not tried")
                continue
            results = project.parent / ("earlier" if version is old else "results")
            words = ("export", results, "--format", kind, "--out", new.scratch / "exports")
            timing = version.seasonal(*words, limit=_EXPORT_SECONDS, may_refuse=kind == "xlsx")
            shutil.rmtree(new.scratch / "exports", ignore_errors=True)
            if timing.seconds is None:
                cells.append(f"stopped after {_EXPORT_SECONDS} s, at {timing.megabytes:,.0f} MB")
            else:
                cells.append(
                    "refused after " * bool(timing.code) + f"{timing.seconds:.1f} s, {timing.megabytes:,.0f} MB"
                )
        row(kind, "40,000" if project is large else "4,000", *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("projects", nargs="*", type=Path)
    parser.add_argument("--against", default=RELEASED)
    parser.add_argument("--only", choices=("run", "app", "exports"))
    given = parser.parse_args()
    paths = given.projects or [ROOT / "example_projects" / name / "project.toml" for name in EXAMPLES]
    projects = {path.parent.name if path.stem == "project" else path.stem: path.resolve() for path in paths}
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        old, new = Version(unpacked(given.against, scratch), scratch), Version(ROOT, scratch)
        # Untimed, so that the code is compiled and the files are in the system's cache.
        for version in (old, new):
            version.seasonal("run", copied(paths[0], scratch))
        large = made_up((200, 200), scratch)
        if given.only in (None, "run"):
            runs(old, new, projects)
        if given.only in (None, "app"):
            app(old, new, projects, large)
        if given.only in (None, "exports"):
            exports(old, new, large)


if __name__ == "__main__":
    main()
