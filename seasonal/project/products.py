"""The tables of the project file that describe what is issued: maps, the bulletin and the consensus."""

import re
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, field_validator, model_validator

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.project.maps import Maps
from seasonal.seasons import Season
from seasonal.settings import Settings, setting

__all__ = ["Bulletin", "Consensus", "Maps", "Override"]


class Bulletin(Settings):
    service: str | None = setting(None, "The name of the issuing service.")
    title: str | None = setting(None, "The bulletin's heading. Default: that of the maps.")
    text: str | None = setting(None, "Your own words, such as advice to farmers, printed under the map.")
    contact: str | None = setting(None, "An address, telephone number or web site, for the foot of each page.")
    model: str | None = setting(None, "The model to publish when no consensus is. Default: the first.")
    consensus: bool = setting(True, "Publish the consensus, if the project has one.", advanced=True)
    last_outlook: bool = setting(False, "Say how the last issued outlook did, once its season has been observed.")


def _target(text: str) -> str:
    found = re.fullmatch(r"\s*(?:(\S.*?)[\s_]+)?(\d{1,4})(?:/\d{2,4})?\s*", text)
    with suppress(ProjectError):
        if found:
            return Season.parse(found[1]).label(int(found[2])) if found[1] else found[2]
    raise InvalidValue(
        Text('give the season and the year of its first month, such as "JFM 2020".'), code="invalid_target"
    )


TargetText = Annotated[str, AfterValidator(_target)]


class Override(Settings):
    zone: str = setting(..., "The zone's name; without [zones], a station or series.", coerce_numbers_to_str=True)
    probabilities: tuple[float, float, float] = setting(
        ..., "The percentages for below, normal and above, such as [45, 35, 20]."
    )
    reason: str = setting(..., "Why you depart from the model. It is published with the outlook.")
    season: TargetText | None = setting(
        None,
        "The season and year that it is for, such as 'JFM 2020'. Default: that of [consensus].",
        advanced=True,
    )
    zones: str | None = setting(
        None,
        "A mark of the zones that it is for, which the app writes. Default: those of the first run to apply it.",
        advanced=True,
    )

    @field_validator("probabilities")
    @classmethod
    def _percentages(cls, shares: tuple[float, float, float]) -> tuple[float, float, float]:
        # One per cent of slack lets equal odds be written as [33, 33, 33].
        if min(shares) < 0 or abs(sum(shares) - 100) > 1:
            raise InvalidValue(
                Text(
                    "give three percentages, none negative, that add to 100, such as [45, 35, 20]. These add to "
                    "{total:g}.",
                    total=sum(shares),
                ),
                code="invalid_percentages",
            )
        return shares

    @field_validator("reason")
    @classmethod
    def _given(cls, reason: str) -> str:
        if not reason.strip():
            raise InvalidValue(
                Text("say why you depart from the model: the reason is published with the outlook."),
                code="reason_missing",
            )
        return reason.strip()


class Consensus(Settings):
    model: str | None = setting(None, "The model or combination that the consensus starts from. Default: the first.")
    overrides: tuple[Override, ...] = setting((), "The zones whose probabilities you set yourself.")
    season: TargetText | None = setting(
        None,
        "The season and year that the overrides are for, which `seasonal next` writes. Default: those of the first "
        "run to apply each.",
        advanced=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _dated(cls, table: Any) -> Any:
        if not (isinstance(table, dict) and table.get("season") and isinstance(table.get("overrides"), list | tuple)):
            return table
        overrides = [
            one | {"season": one.get("season") or table["season"]} if isinstance(one, dict) else one
            for one in table["overrides"]
        ]
        return table | {"overrides": overrides}


def zone_number(name: str) -> int | None:
    """2 for "Zone 2"."""
    found = re.fullmatch(r"zone (\d{1,3})", name.strip(), re.IGNORECASE)
    return int(found[1]) if found else None


def numbers_zones(consensus: Consensus | None) -> bool:
    """Whether overrides call the zones by number, in which case zones drawn from the data keep those names."""
    return consensus is not None and any(zone_number(override.zone) for override in consensus.overrides)
