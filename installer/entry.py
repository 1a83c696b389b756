"""Where both programs of the self-contained app start: `seasonal`, the command, and `seasonal-gui`, the window."""

import multiprocessing
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    # A program without a console has no streams on Windows, and libraries write to them regardless.
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115

    from platformdirs import user_cache_path

    # PyInstaller gives matplotlib a new folder at each start, in which it would list the computer's fonts again.
    os.environ["MPLCONFIGDIR"] = str(user_cache_path("seasonal", appauthor=False) / "matplotlib")

    multiprocessing.freeze_support()  # a worker process starts as this program, and never returns from here

    if Path(sys.executable).stem == "seasonal-gui":
        import seasonal_gui

        seasonal_gui.main()
    else:
        from seasonal.cli import main

        main()
