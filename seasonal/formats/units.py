"""Units of rainfall and temperature in their many spellings, alone or among other words."""

import re
from typing import NamedTuple

from seasonal.spelling import without_accents

MILLIMETRES = {"mm": 1.0, "0.1 mm": 0.1, "cm": 10.0, "in": 25.4, "0.01 in": 0.254, "m": 1000.0}

_MM = r"mms?|mill?imet(?:er|re|ro|ri)s?|мм|مم|ملم|毫米"
_INCH = r"in|inch(?:es)?|pulg(?:adas?)?|pouces?|polegadas?"
_TENTHS = r"(?:0[.,]1|1/10(?:th|e)?|tenths?|dixiemes?|decim[ao]s) ?(?:of a |of |de )?"
_DEPTHS = {
    "0.1 mm": rf"{_TENTHS}(?:{_MM})|mm ?[x/] ?10|10 ?-1 ?mm",
    "0.01 in": rf"(?:0[.,]01|1/100|hundredths?) ?(?:of an |of )?(?:{_INCH})",
    "mm": rf"{_MM}|(?:kg|l|lit(?:er|re|ro)s?)(?: ?/ ?| per | par | por | )?m ?-?2",
    "cm": r"cm|centimet(?:er|re|ro)s?",
    "in": _INCH,
    "m": r"m|met(?:er|re|ro)s?",
}
# A period of "" is the step itself, so the values are amounts.
_PERIODS = {
    "s": r"s|secs?|second[eo]?s?|segundos?",
    "hour": r"h|hrs?|hours?|heures?|horas?",
    "day": r"d|dy|days?|daily|j|jours?|dias?|24 ?h(?:rs?|ours?)?|tag|dag|hari|giorno|siku|gun|сут(?:ки)?|день",
    "month": r"mo|mon|mth|months?|monthly|mois|mes|monat|maand|bulan|mese|mwezi|мес(?:яц)?",
    "year": r"a|y|yr|years?|annum|an|annee|ano|jahr|tahun|год",
    "": r"season|saison|temporada|dekad|decade|pentade?|(?:5|10) ?d(?:ays?)?|[2-9] ?months?",
}
_WATER = r"(?: of (?:liquid )?water(?: equivalent)?| h2o| w ?e)?"
_DEPTH = re.compile(
    rf"(?P<depth>{'|'.join(_DEPTHS.values())}){_WATER}"
    rf"(?:(?: ?/ ?| (?:per|par|por|pro|a|al) | |(?=[a-z]+ ?-1))(?P<per>{'|'.join(_PERIODS.values())})(?: ?-1)?)?"
)
_DEGREES = re.compile(
    rf"(?P<tenths>{_TENTHS})?(?:° ?|(?:deg(?:re+s?)?|grados?|graus?) ?)?"
    r"(?P<scale>c|celsius|centigrades?|centigrados?|k|kelvins?|f|fahrenheit)(?: ?scale)?"
)
_AMBIGUOUS = re.compile(r"(in|m|met(er|re|ro)s?|c|k|f)\b")  # as often a word, an initial or a height
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,40})[)\]]")
_DATE_FORM = re.compile(r"\b(yy(yy)?|aaaa|dd|jj|hh)\W?mm\b(\W?(dd|jj|ss|yy(yy)?|aaaa)\b)?|\bmm\W?(dd|yy(yy)?|aaaa)\b")
_THRESHOLD = re.compile(r"(?<![\w.,/-])\d+([.,]\d+)? ?(mm|cm|inch(es)?)\b")
_LONGEST = 7  # words


class Depth(NamedTuple):
    """`unit` is a key of `MILLIMETRES`. A rate is `per` "s", "hour", "day", "month" or "year"."""

    unit: str
    per: str = ""

    def __str__(self) -> str:
        return f"{self.unit}/{self.per}" if self.per else self.unit


def _plain(text: str) -> str:
    text = without_accents(text[:500].replace("º", "°").replace("℃", "°C")).casefold().replace("−", "-")
    text = re.sub(r"\*\*|[\^{}$]", "", text)
    return " ".join(re.sub(r"[_*·()\[\]]|(?<!\d)\.|\.(?!\d)", " ", text).split())


def parse_depth(text: str) -> Depth | None:
    """None unless the text is nothing but a depth of water, or a rate of one."""
    found = _DEPTH.fullmatch(_plain(text))
    if found is None:
        return None
    unit = next(unit for unit, pattern in _DEPTHS.items() if re.fullmatch(pattern, found["depth"]))
    return Depth(unit, next((per for per, words in _PERIODS.items() if re.fullmatch(words, found["per"] or "")), ""))


def parse_degrees(text: str) -> str | None:
    """ "°C", "K" or "°F", or tenths such as "0.1 °C"; None for anything else."""
    found = _DEGREES.fullmatch(_plain(text))
    return found and "0.1 " * bool(found["tenths"]) + {"c": "°C", "k": "K", "f": "°F"}[found["scale"][0]]


def usual_spelling(text: str) -> str:
    """Of units of rainfall or temperature; "" for any other text."""
    return str(parse_depth(text) or parse_degrees(text) or "")


def units_among(text: str) -> set[str]:
    """The units that a title names. The "MM" of a date is none, and a remark such as "under 0.1 mm" comes last."""
    found = {usual_spelling(part) for part in _BRACKETED.findall(text)} - {"", "m"}
    text = _plain(_BRACKETED.sub(lambda part: " ; " if usual_spelling(part[1]) else part[0], text))
    text = re.sub(r"\b(in|en|em|units?|unites?)\b ?[:=]? ?0[.,]1 ?(?=\D)", " tenths of ", _DATE_FORM.sub(";", text))
    words = re.findall(r"[^\s,;:=]+|[,;:=]", _THRESHOLD.sub(";", text))
    at = 0
    while at < len(words):
        phrases = [" ".join(words[at:end]) for end in range(min(at + _LONGEST, len(words)), at, -1)]
        # In "rainfall in mm monthly totals" and "mm Year", the period is no part of the units.
        phrases = [
            one for one in phrases if not re.search(r"(?<!per|par|por|pro|../) (monthly|daily|year|a|an|y)$", one)
        ]
        phrase = next((one for one in phrases if usual_spelling(one)), "")
        if phrase and (not _AMBIGUOUS.match(phrase) or "/" in phrase):
            found.add(usual_spelling(phrase))
        elif "/" in words[at] and parse_depth(words[at].partition("/")[0]) == Depth("mm"):
            found.add(words[at])  # a rate that is not known must not pass for an amount
        at += max(len(phrase.split()), 1)
    return found or {usual_spelling(remark[2]) for remark in _THRESHOLD.finditer(text)}
