"""Which files of a published folder are ours. All others, and ours once they are edited, are the user's."""

import re
import stat
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from seasonal.atomic import checksum, patiently
from seasonal.errors import DataError
from seasonal.results.folder import RECORD, open_results

MANIFEST = ".written"
SHARED_FILES = ("zones.nc", "zones.geojson")
MODEL_FILES = (
    "hindcast.nc",
    "forecast.nc",
    "skill.nc",
    "verification.nc",
    "diagnostics.nc",
    "likeness.nc",
    "contributions.nc",
    "triggers.nc",
    "update.nc",
    *(f"categories_{part}.nc" for part in ("forecast", "hindcast", "skill", "verification")),
    "odds.nc",
    "ensemble.nc",
)
_MAP = re.compile(r"[^/]+/figures/forecast_[a-z_]+_\d{4}\.png")
_LINE = re.compile(r"(?:([0-9a-f]{64})  )?(.+)")

# Each file's checksum by its name in the folder; "" where only the name is known.
Listing = Mapping[str, str]


def files_in(folder: Path) -> list[str]:
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def write_manifest(draft: Path) -> None:
    """The record has no checksum, since it is amended when the folder moves."""
    lines = [name if name == RECORD else f"{checksum(draft / name)}  {name}" for name in files_in(draft)]
    (draft / MANIFEST).write_text("\n".join(lines), encoding="utf-8")


def listed(folder: Path) -> Listing | None:
    """None if the manifest is lost, as it is by a copy that skips hidden files."""
    try:
        lines = (folder / MANIFEST).read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return None
    found = {match[2]: match[1] or "" for line in lines if (match := _LINE.fullmatch(line))}
    present = set(files_in(folder))
    return {name: digest for name, digest in (found | {MANIFEST: ""}).items() if name in present}


def recognised(folder: Path) -> list[str]:
    """The files of a results folder with no manifest that are surely a run's."""
    names = [RECORD, "report.html", "consensus.nc", "judgements.nc", *SHARED_FILES]
    with suppress(DataError):
        results = open_results(folder)
        names += [f"{results.folder(model).name}/{name}" for model in results.models for name in MODEL_FILES]
        names += [f"assets/{name}" for name in results.run.assets.values()]
    return [name for name in files_in(folder) if name in names or (_MAP.fullmatch(name) and is_drawn(folder / name))]


def is_drawn(path: Path) -> bool:
    """Whether a picture is as it was drawn: a program that edits it writes another header."""
    if path.suffix != ".png" or path.parent.name != "figures" or not path.is_file():
        return False
    with path.open("rb") as stream:
        return re.search(rb"Software\0(Matplotlib|Seasonal)", stream.read(400)) is not None


def files_of_run(folder: Path) -> Listing:
    return listed(folder) or dict.fromkeys(recognised(folder), "")


def unchanged(folder: Path, files: Listing) -> set[str]:
    paths = {name: folder / name for name in files}
    plain = (name for name, path in paths.items() if path.is_file() and not path.is_symlink())
    return {name for name in plain if not files[name] or checksum(paths[name]) == files[name]}


def remove_ours(folder: Path, names: set[str]) -> None:
    """Delete these files, and the folders that this leaves empty."""
    for name in sorted(names, key=lambda name: name == MANIFEST):
        (folder / name).chmod(stat.S_IRUSR | stat.S_IWUSR)  # Windows will not delete a read-only file.
        patiently((folder / name).unlink)
    for inner in sorted({parent for name in names for parent in Path(name).parents}, reverse=True):
        with suppress(OSError):
            (folder / inner).rmdir()
