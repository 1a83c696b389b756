"""Fresh Python environments for the scripts in this folder, which need only the standard library themselves."""

import os
import subprocess
import sys
import venv
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parent.parent


def run(*command: str | Path, cwd: Path | None = None) -> None:
    """Run a command that sees only its own environment's packages, and stop if it fails."""
    print("+", *command, flush=True)
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if status := subprocess.run(command, cwd=cwd, env=variables, check=False).returncode:
        sys.exit(f"That command failed, with status {status}.")


def environment(folder: Path) -> Path:
    """The Python of the environment in `folder`, which is made if it is not there."""
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    return python


def install(python: Path, *arguments: str | Path) -> None:
    run(python, "-m", "pip", "install", "--quiet", "--prefer-binary", *arguments)
