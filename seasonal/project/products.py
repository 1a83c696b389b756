"""The tables of the project file that describe what is issued: maps, the bulletin and the consensus."""

from pydantic import field_validator

from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.project.maps import Maps
from seasonal.settings import Settings, setting

__all__ = ["Bulletin", "Consensus", "Maps", "Override"]


class Bulletin(Settings):
    service: str | None = setting(None, "The name of the issuing service.")
    title: str | None = setting(None, "The bulletin's heading. Default: that of the maps.")
    text: str | None = setting(None, "Your own words, such as advice to farmers, printed under the map.")
    contact: str | None = setting(None, "An address, telephone number or web site, for the foot of each page.")
    model: str | None = setting(None, "The model to publish when no consensus is. Default: the first.")
    consensus: bool = setting(True, "Publish the consensus, if the project has one.", advanced=True)


class Override(Settings):
    zone: str = setting(..., "The zone's name; without [zones], a station or series.", coerce_numbers_to_str=True)
    probabilities: tuple[float, float, float] = setting(
        ..., "The percentages for below, normal and above, such as [45, 35, 20]."
    )
    reason: str = setting(..., "Why you depart from the model. It is published with the outlook.")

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
