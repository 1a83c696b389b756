"""The `[maps]` table of the project file: how the forecast is drawn."""

from typing import Literal

from seasonal.settings import Settings, setting


class Maps(Settings):
    style: str = setting("default", "A built-in style, or the path of a style file.")
    language: Literal["en", "fr", "es", "pt"] = setting("en", "The language of the maps and the bulletin.")
