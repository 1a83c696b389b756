"""Months in any language, as Roman numerals, or among other words. A set of labels is judged as a whole."""

import pickle
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from seasonal.seasons import month_number
from seasonal.spelling import without_accents

_ROMAN = dict(
    zip(["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], range(1, 13), strict=True)
)
_SHORTEST = 3  # letters of an abbreviation that no locale lists


def label_words(label: str) -> list[str]:
    return re.findall(r"[^\s.,;:_()\[\]/'’-]+", without_accents(label).casefold().replace("ı", "i"))


def own_words(labels: Sequence[str]) -> list[list[str]]:
    """Each label's words, less those that most have, such as the "Average" of "Jan Average"."""
    words = [label_words(label) for label in labels]
    counts = Counter(word for some in words for word in set(some))
    shared = {word for word, count in counts.items() if 2 * count > len(words) + 1}
    return [[word for word in some if word not in shared] for some in words]


def months_of(labels: Sequence[str], *, any_language: bool) -> dict[str, int]:
    """The months of those labels that one way of naming months explains, if it explains nearly all; or else none."""
    whole = ["".join(label_words(label)) for label in labels]
    own = ["".join(word for word in words if not word.isdecimal()) for words in own_words(labels)]
    usual = {word: month for word in own if (month := month_number(word))}
    best = _best(labels, [own], [usual, _ROMAN])
    if len(best) < min(len(labels), 12) and any_language:
        best = max(best, _best(labels, [own, whole], _languages()), key=len)
    enough = len(best) >= 12 or (len(best) >= 3 and len(best) >= len(labels) - (len(labels) > 6))
    return best if enough else {}


def _best(labels: Sequence[str], forms: list[list[str]], languages: Iterable[Mapping[str, int]]) -> dict[str, int]:
    """Where two languages fit as well and disagree, as Croatian and Czech can, neither is taken."""
    fits = []
    for names in languages:
        for words in forms:
            fit = {label: names[word] for label, word in zip(labels, words, strict=True) if word in names}
            if len(set(fit.values())) in (len(fit), 12):
                fits.append(fit)
    most = max(map(len, fits), default=0)
    best = [fit for fit in fits if len(fit) == most]
    return best[0] if best and all(fit == best[0] for fit in best) else {}


@cache
def _languages() -> list[dict[str, int]]:
    """Each of Babel's locales' names for the months. This takes a second, so it is done only where it is needed."""
    from babel import localedata

    languages = []
    for locale in localedata.locale_identifiers():
        # `localedata.load` would keep every locale whole in memory, which is several hundred megabytes.
        with open(localedata.resolve_locale_filename(locale), "rb") as file:  # noqa: PTH123
            contexts = pickle.load(file).get("months", {})
        spelt = {
            ("".join(label_words(name)), month)
            for widths in contexts.values()
            for width in ("wide", "abbreviated")
            if isinstance(widths, dict) and isinstance(widths.get(width), dict)
            for month, name in widths[width].items()
            if isinstance(name, str) and not name.isdecimal()
        }
        if spelt:
            languages.append(_with_abbreviations(spelt))
    return languages


def _with_abbreviations(spelt: set[tuple[str, int]]) -> dict[str, int]:
    months: dict[str, set[int]] = {}
    for name, month in spelt:
        for length in range(_SHORTEST, len(name)):
            months.setdefault(name[:length], set()).add(month)
    return {start: min(some) for start, some in months.items() if len(some) == 1} | dict(spelt)
