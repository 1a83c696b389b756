"""The `[[judgements]]` tables of the project file: the forecaster's own interval or distribution (Wilks 7.10.3-5)."""

from itertools import accumulate, pairwise
from typing import Annotated, Literal, Self

from pydantic import field_validator, model_validator

from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.project.products import TargetText
from seasonal.settings import OneOrMany, Settings, setting

JudgementForm = Literal["interval", "fixed_width", "halving", "percentiles", "classes"]
Numbers = Annotated[tuple[float, ...], OneOrMany]

# The keys with which each form is stated.
FORMS: dict[JudgementForm, tuple[str, ...]] = {
    "interval": ("interval", "probability"),
    "fixed_width": ("middle", "within", "probability"),
    "halving": ("halving",),
    "percentiles": ("percentiles", "amounts"),
    "classes": ("amounts", "probabilities"),
}


class Judgement(Settings):
    """Each form gives some points of a cumulative distribution: `levels` of probability below `limits`."""

    zone: str = setting(..., "The name of a zone, a station or a series.", coerce_numbers_to_str=True)
    interval: tuple[float, float] | None = setting(
        None, "The two ends of a central interval, in the predictand's units, such as [300, 520]."
    )
    middle: float | None = setting(None, "Or the middle of an interval of fixed width.")
    within: float | None = setting(None, "How far that interval reaches on each side of its middle.", gt=0)
    probability: float | None = setting(None, "The percentage chance that the season ends inside the interval.")
    halving: Numbers = setting(
        (), "Or the amounts that cut your distribution into 2, 4 or 8 equally likely parts, such as [320, 400, 510]."
    )
    percentiles: Numbers = setting((), "Or the percentiles that you give `amounts` for, such as [10, 50, 90].")
    amounts: Numbers = setting((), "The amounts at those percentiles, or the limits between your classes.")
    probabilities: Numbers = setting((), "The percentage chance of each class, from the lowest to the highest.")
    reason: str = setting("", "What your judgement rests on. It is printed in the report.")
    season: TargetText | None = setting(
        None,
        "The season and year that it is for, such as 'JFM 2020'. Default: those of the first run to apply it.",
        advanced=True,
    )
    zones: str | None = setting(
        None,
        "A mark of the zones that it is for, which the app writes. Default: those of the first run to apply it.",
        advanced=True,
    )

    @property
    def form(self) -> JudgementForm:
        given = {key for keys in FORMS.values() for key in keys if getattr(self, key) not in (None, ())}
        for form, keys in FORMS.items():
            if given == set(keys):
                return form
        raise InvalidValue(
            Text("a judgement needs exactly one of these sets of keys: {forms}.", forms=_each_form()),
            code="judgement_form",
            remedy=Text("For example, write interval = [300, 520] and probability = 80."),
        )

    @property
    def limits(self) -> tuple[float, ...]:
        if self.middle is not None and self.within is not None:
            return round(self.middle - self.within, 10), round(self.middle + self.within, 10)
        return self.interval or self.halving or self.amounts

    @property
    def levels(self) -> tuple[float, ...]:
        if self.probability is not None:
            return (100 - self.probability) / 200, (100 + self.probability) / 200
        if self.halving:
            return tuple((step + 1) / (len(self.halving) + 1) for step in range(len(self.halving)))
        if self.percentiles:
            return tuple(percentile / 100 for percentile in self.percentiles)
        return tuple(below / sum(self.probabilities) for below in accumulate(self.probabilities[:-1]))

    @field_validator("probability")
    @classmethod
    def _percentage(cls, probability: float | None) -> float | None:
        if probability is not None and not 1 < probability <= 99:
            raise InvalidValue(
                Text("give a percentage above 1 and at most 99, such as 80."), code="invalid_percentages"
            )
        return probability

    @field_validator("percentiles")
    @classmethod
    def _percentiles(cls, given: tuple[float, ...]) -> tuple[float, ...]:
        if not all(1 <= one <= 99 for one in given) or any(low >= high for low, high in pairwise(given)):
            raise InvalidValue(
                Text("give rising percentiles from 1 to 99, such as [10, 50, 90]."), code="invalid_percentiles"
            )
        return given

    @field_validator("probabilities")
    @classmethod
    def _percentages(cls, shares: tuple[float, ...]) -> tuple[float, ...]:
        if shares and (min(shares) < 0 or abs(sum(shares) - 100) > 1):
            raise InvalidValue(
                Text("give percentages, none negative, that add to 100. These add to {total:g}.", total=sum(shares)),
                code="invalid_percentages",
            )
        return shares

    @field_validator("halving")
    @classmethod
    def _halves(cls, amounts: tuple[float, ...]) -> tuple[float, ...]:
        if len(amounts) not in (0, 1, 3, 7):
            raise InvalidValue(
                Text("give 1, 3 or 7 amounts: the median, then with the quartiles, then with the eighths."),
                code="wrong_length",
            )
        return amounts

    @model_validator(mode="after")
    def _whole(self) -> Self:
        form, count = self.form, len(self.amounts)
        if form == "percentiles" and count != len(self.percentiles):
            raise InvalidValue(Text("give one amount for each percentile."), code="wrong_length")
        if form == "classes" and count + 1 != len(self.probabilities):
            raise InvalidValue(
                Text("these amounts make {count} classes, so give {count} probabilities.", count=count + 1),
                code="wrong_length",
            )
        # Quantiles may be equal, as where a season is often rainless. A class may not be empty.
        if any(low > high or (low == high and form == "classes") for low, high in pairwise(self.limits)):
            raise InvalidValue(Text("give the amounts from the lowest to the highest."), code="amounts_not_rising")
        return self


def _each_form() -> str:
    return "; ".join(" + ".join(keys) for keys in FORMS.values())
