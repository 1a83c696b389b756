"""Further sets of categories, beside below, near and above normal."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import field_validator, model_validator

from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue, first_repeated
from seasonal.settings import OneOrMany, Settings, setting

# Sets of equally likely categories that need only their names.
EQUAL_PARTS = {"quartiles": 4, "quintiles": 5, "deciles": 10}
MOST_CATEGORIES = 20


class CategorySet(Settings):
    name: str = setting(
        ..., "The name of the set. Quartiles, quintiles and deciles need no limits.", coerce_numbers_to_str=True
    )
    quantiles: Annotated[tuple[float, ...], OneOrMany] = setting(
        (), "The limits as rising fractions of the climatology, such as [0.1, 0.5, 0.9]."
    )
    thresholds: Annotated[tuple[float, ...], OneOrMany] = setting(
        (), "The limits as rising amounts in the predictand's units, in place of quantiles."
    )
    labels: tuple[str, ...] = setting((), "Your own name for each category, from the lowest to the highest.")

    @property
    def levels(self) -> tuple[float, ...]:
        """The limits as fractions of the climatology; none if they are amounts."""
        if self.quantiles or self.thresholds:
            return self.quantiles
        parts = EQUAL_PARTS.get(self.name.casefold(), 1)
        return tuple(step / parts for step in range(1, parts))

    @property
    def size(self) -> int:
        """The number of categories."""
        return len(self.thresholds or self.levels) + 1

    @field_validator("name")
    @classmethod
    def _given(cls, name: str) -> str:
        if not name.strip():
            raise InvalidValue(Text("give the set a name."), code="set_name_missing")
        return name.strip()

    @field_validator("quantiles")
    @classmethod
    def _fractions(cls, quantiles: tuple[float, ...]) -> tuple[float, ...]:
        if not _rise((0, *quantiles, 1)):
            raise InvalidValue(
                Text("quantiles must be rising fractions between 0 and 1, such as [0.1, 0.5, 0.9]."),
                code="invalid_quantiles",
            )
        return quantiles

    @field_validator("thresholds")
    @classmethod
    def _amounts(cls, thresholds: tuple[float, ...]) -> tuple[float, ...]:
        if not _rise(thresholds):
            raise InvalidValue(Text("each threshold must be higher than the one before."), code="invalid_thresholds")
        return thresholds

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.quantiles and self.thresholds:
            raise InvalidValue(Text("give quantiles or thresholds, not both."), code="quantiles_and_thresholds")
        if self.size == 1:
            raise InvalidValue(
                Text("the set '{name}' has no limits.", name=self.name),
                code="set_without_limits",
                remedy=Text("Give `quantiles` or `thresholds`, or name it {names}.", names=" / ".join(EQUAL_PARTS)),
            )
        if self.size > MOST_CATEGORIES:
            raise InvalidValue(
                Text(
                    "a set has at most {most} categories, and this has {count}.", most=MOST_CATEGORIES, count=self.size
                ),
                code="too_many_categories",
                remedy=Text("Give fewer limits."),
            )
        if self.labels and not len(self.labels) == len({one.strip() for one in self.labels} - {""}) == self.size:
            raise InvalidValue(
                Text("these limits make {count} categories, and each needs a label of its own.", count=self.size),
                code="wrong_labels",
                remedy=Text("Give {count} different labels, or none.", count=self.size),
            )
        return self


def _rise(limits: tuple[float, ...]) -> bool:
    return all(low < high for low, high in pairwise(limits))


def distinct_sets(sets: tuple[CategorySet, ...]) -> tuple[CategorySet, ...]:
    if (name := first_repeated([one.name for one in sets])) is not None:
        raise InvalidValue(
            Text("two sets of categories are called '{name}'.", name=name),
            code="set_name_twice",
            remedy=Text("Give each a name of its own."),
        )
    return sets
