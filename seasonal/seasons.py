"""Months, seasons and lead times. A season's year is the year of its first month."""

import re
from dataclasses import dataclass

from seasonal.errors import ProjectError
from seasonal.messages import Text, joined
from seasonal.spelling import without_accents

ALL_MONTHS = frozenset(range(1, 13))
MONTHS = (
    Text("Jan"),
    Text("Feb"),
    Text("Mar"),
    Text("Apr"),
    Text("May"),
    Text("Jun"),
    Text("Jul"),
    Text("Aug"),
    Text("Sep"),
    Text("Oct"),
    Text("Nov"),
    Text("Dec"),
)
_INITIALS = "JFMAMJJASOND" * 2
_NAMES = (
    "january february march april may june july august september october november december",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
)


def _spellings() -> dict[str, int]:
    found: dict[str, set[int]] = {"setiembre": {9}}
    for language in _NAMES:
        for number, name in enumerate(language.split(), 1):
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(number)
    return {spelling: min(numbers) for spelling, numbers in found.items() if len(numbers) == 1}


_SPELLINGS = _spellings()


def month_number(name: str) -> int | None:
    """1-12 for a month's name or abbreviation in English, French, Spanish or Portuguese; otherwise None."""
    return _SPELLINGS.get(without_accents(name.strip().rstrip(".").lower()))


@dataclass(frozen=True)
class Season:
    """`length` consecutive months from month `first` (1-12)."""

    first: int
    length: int

    @classmethod
    def parse(cls, text: str) -> "Season":
        """Read "DJF", "Dec-Feb", "Oct" or "annual"."""
        word = text.strip()
        if word.lower() in ("annual", "year"):
            return cls(1, 12)
        ends = [month_number(part) for part in re.split(r"\s*[-–/]\s*", word)]
        if len(ends) <= 2 and ends[0] and ends[-1]:
            return cls(ends[0], (ends[-1] - ends[0]) % 12 + 1)
        if 2 <= len(word) <= 12 and word.upper() in _INITIALS:
            return cls(_INITIALS.index(word.upper()) + 1, len(word))
        raise ProjectError(
            Text("'{text}' is not a season.", text=text),
            code="not_a_season",
            remedy=Text(
                'Write the initials of consecutive months ("DJF"), the first and last month ("Dec-Feb"), or one '
                'month ("Oct").'
            ),
        )

    @property
    def months(self) -> tuple[int, ...]:
        return tuple((self.first - 1 + step) % 12 + 1 for step in range(self.length))

    @property
    def crosses_new_year(self) -> bool:
        return self.first + self.length > 13

    def start(self, year: int) -> int:
        """The season's first month, counted from January of year 0."""
        return 12 * year + self.first - 1

    def end(self, year: int) -> int:
        """The month after the season's last, counted as `start` is."""
        return self.start(year) + self.length

    def shifted(self, months: int) -> "Season":
        return Season((self.first - 1 + months) % 12 + 1, self.length)

    def year_label(self, year: int) -> str:
        """ "1991", or "1991/92" for a season across New Year."""
        return f"{year}/{(year + 1) % 100:02d}" if self.crosses_new_year else str(year)

    def label(self, year: int) -> str:
        return joined([self.text, self.year_label(year)])

    def __str__(self) -> str:
        return str(self.text)

    @property
    def text(self) -> Text:
        """Initials are the same in every language, as in the project file; the names of months are not."""
        if self.length == 1:
            return MONTHS[self.first - 1]
        if 3 <= self.length <= 5:
            return joined([_INITIALS[self.first - 1 : self.first - 1 + self.length]])
        return joined([MONTHS[self.first - 1], MONTHS[self.months[-1] - 1]], "-")


@dataclass(frozen=True)
class Pairing:
    """The predictor season of year `target year + offset` goes with a target season.

    `lead` is the number of whole months between the predictor's end and the target's start; it is negative where
    they overlap.
    """

    offset: int
    lead: int


def pair(predictor: Season, target: Season, *, synchronous: bool = False) -> Pairing:
    """The latest predictor season that ends before the target starts; with `synchronous`, the most overlapping."""

    def overlap(offset: int) -> int:
        return min(predictor.end(offset), target.end(0)) - max(predictor.start(offset), target.start(0))

    offset = (target.start(0) - predictor.end(0)) // 12
    if synchronous:
        best = max((-1, 0, 1), key=overlap)
        offset = best if overlap(best) > 0 else offset
    return Pairing(offset, target.start(0) - predictor.end(offset))
