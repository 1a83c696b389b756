"""The tables of the project file that describe what is issued: maps, the bulletin and the consensus."""

from seasonal.project.maps import Maps
from seasonal.settings import Settings, setting

__all__ = ["Bulletin", "Consensus", "Maps"]


class Bulletin(Settings):
    service: str | None = setting(None, "The name of the issuing service.")


class Consensus(Settings):
    model: str | None = setting(None, "The model that the consensus starts from. Default: the first.")
