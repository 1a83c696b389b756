# PyInstaller's recipe for the self-contained app. Run it through bundle.py.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

PACKAGES = ("seasonal", "seasonal_gui")
UNUSED = ["tkinter", "IPython", "pytest", "setuptools", "pip", "PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtTest"]

analysis = Analysis(
    [str(Path(SPECPATH) / "entry.py")],
    # Commands and methods are found by listing their packages, so no import statement names them.
    hiddenimports=[module for package in PACKAGES for module in collect_submodules(package)],
    # The metadata hold each library's licence, and the versions that a run records.
    datas=[
        *(file for package in PACKAGES for file in collect_data_files(package)),
        *copy_metadata("seasonal-workbench", recursive=True),
    ],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "PS", "SVG", "QtAgg"]}},
    excludes=UNUSED,
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, upx=False)
    for name, console in (("seasonal", True), ("seasonal-gui", False))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Seasonal", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Seasonal.app",
        version=version("seasonal-workbench"),
        info_plist={"CFBundleExecutable": "seasonal-gui", "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
