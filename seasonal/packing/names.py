"""The names inside a packed project, which must mean the same on every system."""

import re
import unicodedata
from pathlib import PureWindowsPath

PROJECT = "project.toml"
MARK = "seasonal-pack.json"
FORMAT = 1

_FORBIDDEN = re.compile(r'[<>:"\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]", re.IGNORECASE)


def is_portable(name: str) -> bool:
    """Whether this is a path below a folder, and the same one on Windows, macOS and Linux."""
    return not (_FORBIDDEN.search(name) or PureWindowsPath(name).anchor) and all(
        part and not part.endswith((".", " ")) and not _DEVICE.fullmatch(part.partition(".")[0].strip())
        for part in name.split("/")
    )


def folded(name: str) -> str:
    """The same for names that Windows or macOS takes for one file."""
    return unicodedata.normalize("NFC", name).casefold()
