"""The headings of below, normal and above, in English, French, Spanish and Portuguese."""

import re
from collections.abc import Sequence

from seasonal.spelling import without_accents

BELOW, NORMAL, ABOVE = range(3)
# In each table "normal" comes last, since it is also part of "below normal" and "above normal".
# These are found anywhere in a heading.
_STEMS = {
    BELOW: r"bajo|abaixo|inferi|dessous|deficit",
    ABOVE: r"sobre|encima|arriba|acima|superi|dessus|exced",
}
# These must be whole words.
_WORDS = {
    BELOW: r"below.*|b|bn|lower|low|dry|drier",
    ABOVE: r"above.*|a|an|upper|high|wet|wetter",
    NORMAL: r"near.*|normal|norm|n|nn|middle|average",
}


def category_number(heading: str) -> int | None:
    """0, 1 or 2 for a name of the lower, middle or upper tercile."""
    text = without_accents(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).lower()
    for number, stems in _STEMS.items():
        if re.search(stems, text):
            return number
    # The French "à la normale" must not be taken for the English initial "A".
    if "normale" in text:
        return NORMAL
    words = re.findall(r"[a-z]+", text)
    return next((number for number, names in _WORDS.items() if any(re.fullmatch(names, word) for word in words)), None)


def category_columns(headings: Sequence[str]) -> list[int] | None:
    """The positions of the headings of below, normal and above, if each category has exactly one."""
    numbers = [category_number(heading) for heading in headings]
    return [numbers.index(k) for k in range(3)] if all(numbers.count(k) == 1 for k in range(3)) else None
