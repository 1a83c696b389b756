"""Tell by checksums whether a job's results are up to date."""

import glob
import hashlib
import json
from pathlib import Path

from seasonal.atomic import checksum as file_checksum
from seasonal.atomic import replacing
from seasonal.errors import DataError
from seasonal.fetch import locate, project_requests
from seasonal.formats.patterns import set_files
from seasonal.project.files import resolve
from seasonal.project.needs import named_files
from seasonal.project.schema import Project
from seasonal.results.folder import RECORD
from seasonal.results.manifest import files_in, listed
from seasonal.version import __version__

STAMP = "batch.json"


def checksum(project: Project, folder: Path, known: dict[Path, str]) -> str:
    """One SHA-256 of the version, the settings and the input files. `known` remembers files that jobs share."""
    settings = project.model_dump(mode="json")
    places = [resolve(folder, text) for _, text in named_files(settings)]
    files = [file for place in places for file in _files_at(place)]
    for request in project_requests(project):
        files += locate(request.source, request.months, request.domain).files
    for file in files:
        if file not in known:
            known[file] = file_checksum(file)
    everything = [__version__, settings, [(file.name, known[file]) for file in files]]
    return hashlib.sha256(json.dumps(everything, sort_keys=True).encode()).hexdigest()


def is_current(out: Path, expected: str, *, figures: bool) -> bool:
    """Whether `out` holds the whole results of a job with this checksum. Results with figures serve for without."""
    try:
        stamp = json.loads((out / STAMP).read_text(encoding="utf-8"))
        whole = all((out / name).is_file() for name in stamp["files"])
        # The stamp outlives another run into the same folder, but that run's record is not the one stamped.
        whole = whole and stamp["record"] == file_checksum(out / RECORD)
        return whole and stamp["checksum"] == expected and (stamp["figures"] or not figures)
    except (OSError, ValueError, KeyError, TypeError):
        return False


def write_stamp(out: Path, job_checksum: str, *, figures: bool) -> None:
    files = sorted(listed(out) or files_in(out))
    with replacing(out / STAMP) as draft:
        stamp = {"checksum": job_checksum, "figures": figures, "record": file_checksum(out / RECORD), "files": files}
        draft.write_text(json.dumps(stamp, indent=1), encoding="utf-8")


def _files_at(place: Path) -> list[Path]:
    """The files that a path stands for: itself, a pattern's matches, a folder's data or a shapefile's parts."""
    if place.suffix.lower() == ".shp":
        return sorted(place.parent.glob(f"{glob.escape(place.stem)}.*"))
    try:
        return list(set_files(place))
    except DataError:
        return []  # either a built-in's name, such as a style's, or a fault that the run explains
