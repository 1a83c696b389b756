"""Run an example with the lowest version of each library that pyproject.toml allows.

python installer/lowest.py

Use the oldest Python that the project supports: the old libraries have no wheels for a newer one.
"""

import re
import sys
import tempfile
import tomllib
from pathlib import Path

from environments import REPOSITORY, environment, install, run

# Imports every module, so that a name which an old library lacks is found even where the example does not use it.
IMPORT_ALL = """
import importlib, pkgutil, seasonal, seasonal_gui
for package in (seasonal, seasonal_gui):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
"""


def lowest_versions() -> list[str]:
    declared = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    if unbounded := [line for line in declared if not re.fullmatch(r"[\w.-]+>=[\d.]+", line)]:
        sys.exit(f"Each dependency must be written as name>=version: {', '.join(unbounded)}")
    return [line.replace(">=", "==") for line in declared]


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        python = environment(folder / "environment")
        install(python, "--no-compile", REPOSITORY, *lowest_versions())
        run(python, "-c", IMPORT_ALL, cwd=folder)
        for command in ("--help", "example pacific_sst_winter_rain example", "run example"):
            run(python, "-m", "seasonal", *command.split(), cwd=folder)
    print("The example runs with the lowest declared versions.")


if __name__ == "__main__":
    main()
