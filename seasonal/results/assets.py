"""Copies of the files that `[maps]` names, so that results can be drawn again on another computer."""

import shutil
from collections.abc import Callable
from pathlib import Path

from seasonal.atomic import safe_name
from seasonal.project.maps import Maps


def keep_assets(options: Maps, resolve: Callable[[str], Path], folder: Path) -> dict[str, str]:
    """Copy the files into `assets/` of `folder`. Returns the copy's name by the text of each setting."""
    kept: dict[str, str] = {}
    for text in (options.logo, options.style, options.boundaries, *options.clip):
        # A built-in style or a country is not a file.
        if not text or text in kept or not (source := resolve(text)).is_file():
            continue
        stem = f"{len(kept) + 1}_{safe_name(source.stem.lstrip('0123456789_'))}"  # numbered, as names may repeat
        (folder / "assets").mkdir(exist_ok=True)
        for part in file_parts(source):
            shutil.copyfile(part, folder / "assets" / f"{stem}{part.suffix.lower()}")
        kept[text] = f"{stem}{source.suffix.lower()}"
    return kept


def file_parts(path: Path) -> list[Path]:
    """The file, with its side files if it is part of a shapefile."""
    from seasonal.formats.polygons.shapefiles import PARTS

    suffixes = (*PARTS, ".shx")
    if path.suffix.lower() not in suffixes:
        return [path]
    siblings = (one for one in path.parent.iterdir() if one.stem.lower() == path.stem.lower())
    return [one for one in siblings if one.suffix.lower() in suffixes]
