"""An issued forecast is never changed. Everything that writes a file or a folder asks here first."""

from pathlib import Path

from seasonal.errors import InputError
from seasonal.messages import Text

ISSUED = "issued"
ISSUE_RECORD = "issued.json"
PUBLISHED = "published.nc"


def is_issued(folder: Path) -> bool:
    return (folder / ISSUE_RECORD).is_file() and (folder / PUBLISHED).is_file()


def refuse_frozen(path: Path) -> None:
    """Raise if `path` is an issued forecast, or lies in one."""
    path = path.resolve()
    for folder in (path, *path.parents):
        if is_issued(folder):
            raise InputError(
                Text("{file} is an issued forecast, and nothing in it is ever changed.", file=folder),
                code="issued_is_frozen",
                remedy=Text("Write to another folder. To correct the forecast, issue it again."),
            )
