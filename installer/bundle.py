"""Build the self-contained app for this kind of computer, try it, and put it in one archive.

python installer/bundle.py [--out dist] [--work build/bundle]

The app needs no Python and no administrator. It has the window, the command, the examples and the manual.
"""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from environments import REPOSITORY, environment, install, run

HERE = Path(__file__).resolve().parent
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)
APP = "Seasonal.app" if SYSTEM == "macos" else "Seasonal"
PROGRAMS = "Contents/MacOS" if SYSTEM == "macos" else "."
WINDOW_SECONDS = 15

MANUAL_LINK = (
    '<!doctype html><meta charset="utf-8"><meta http-equiv="refresh" content="0; url={0}"><a href="{0}">Manual</a>'
)
PROMPT = '@echo off\r\nset "PATH=%~dp0;%PATH%"\r\ncd /d "%USERPROFILE%"\r\ncmd /k seasonal --help\r\n'


def build(work: Path) -> Path:
    """An environment of its own keeps out whatever else is installed here."""
    python = environment(work / "environment")
    install(python, "pyinstaller>=6.10", REPOSITORY)
    places = ("--distpath", work / "made", "--workpath", work / "parts")
    run(python, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN", *places, HERE / "seasonal.spec", cwd=work)
    app = work / "made" / APP
    manual = next(app.rglob("seasonal_gui/manual/index.html"), None) or sys.exit("The app lacks its manual.")
    if SYSTEM != "macos":  # a change to a Mac app would break its signature
        (app / "Manual.html").write_text(MANUAL_LINK.format(manual.relative_to(app).as_posix()), encoding="utf-8")
        shutil.copyfile(REPOSITORY / "LICENSE", app / "LICENSE.txt")
    if SYSTEM == "windows":
        (app / "Command prompt.cmd").write_bytes(PROMPT.encode("ascii"))
    return app


def try_out(app: Path) -> None:
    """Use the app as a new user would: with an empty home, and nothing on the path."""
    with tempfile.TemporaryDirectory(prefix="Météo ", ignore_cleanup_errors=True) as home:
        variables = {name: os.environ[name] for name in ("SYSTEMROOT", "WINDIR") if name in os.environ}
        variables |= dict.fromkeys(("HOME", "USERPROFILE", "TEMP", "TMPDIR", "PATH"), home)
        variables |= {"QT_QPA_PLATFORM": "offscreen"}

        def seasonal(*arguments: str) -> None:
            start = time.perf_counter()
            command = [app / PROGRAMS / "seasonal", *arguments]
            done = subprocess.run(command, cwd=home, env=variables, capture_output=True, timeout=1200, check=False)
            if done.returncode or b"Traceback" in done.stderr:
                sys.exit(f"seasonal {' '.join(arguments)} failed:\n{done.stderr.decode(errors='replace')}")
            print(f"{time.perf_counter() - start:6.1f} s  seasonal {' '.join(arguments)}", flush=True)

        seasonal("--version")
        seasonal("methods")
        seasonal("fetch")
        seasonal("example", "us_winter_rain", "example")
        seasonal("pack", "example", "example.zip")
        seasonal("unpack", "example.zip", "copy")
        seasonal("run", "copy")
        seasonal("export", "copy/results", "--format", "xlsx")
        seasonal("batch", "example", "--leads", "0,1", "--jobs", "2", "--no-figures")
        for written in ("copy/results/report.html", "batch-results/skill.png"):
            if not Path(home, written).is_file():
                sys.exit(f"The app did not write {written}.")
        _try_window([app / PROGRAMS / "seasonal-gui", "copy/project.toml"], home, variables)


def _try_window(command: list[str | Path], home: str, variables: dict[str, str]) -> None:
    try:
        ended = subprocess.run(
            command, cwd=home, env=variables, capture_output=True, timeout=WINDOW_SECONDS, check=False
        )
    except subprocess.TimeoutExpired as still_open:
        if b"Traceback" in (still_open.stderr or b""):
            sys.exit(f"The window failed:\n{still_open.stderr!r}")
        print("The window stays open.")
    else:
        sys.exit(f"The window closed by itself:\n{ended.stderr.decode(errors='replace')}")


def archive(app: Path, out: Path) -> Path:
    """ZIP for Windows. The others need an archive that keeps links, and the right to run."""
    version = subprocess.check_output([app / PROGRAMS / "seasonal", "--version"], text=True).strip()
    name = out / f"seasonal-{version}-{SYSTEM}-{platform.machine().lower()}"
    return Path(shutil.make_archive(str(name), "zip" if SYSTEM == "windows" else "gztar", app.parent, app.name))


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the self-contained app for this kind of computer.")
    parser.add_argument("--out", type=Path, default=REPOSITORY / "dist", help="the folder for the archive")
    parser.add_argument("--work", type=Path, default=REPOSITORY / "build" / "bundle", help="the folder to build in")
    options = parser.parse_args()
    app = build(options.work.resolve())
    try_out(app)
    packed = archive(app, options.out.resolve())
    size = sum(path.lstat().st_size for path in app.rglob("*") if not path.is_dir())
    print(f"{packed}: {packed.stat().st_size / 1e6:.0f} MB, and {size / 1e6:.0f} MB when unpacked.")


if __name__ == "__main__":
    main()
