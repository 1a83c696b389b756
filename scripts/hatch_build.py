"""Builds the manual into the app's package whenever a wheel is built, or the project is installed."""

import compileall
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_MANUAL = "seasonal_gui/manual"


class ManualHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            site = Path(self.root, "gui", _MANUAL)
            # An ordinary install compiles the code. Where Python may not cache it, every command would take 0.5 s more.
            for package in ("seasonal", "gui"):
                compileall.compile_dir(Path(self.root, package), quiet=1)
        else:
            site = Path(self._scratch.name)
            build_data["force_include"][str(site)] = _MANUAL
        command = [sys.executable, "-m", "mkdocs", "build", "--quiet", "--site-dir", str(site)]
        subprocess.run(command, cwd=self.root, check=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
