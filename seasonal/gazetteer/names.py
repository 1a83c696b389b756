"""The wording of place names, and their translation."""

import re
from collections.abc import Callable, Sequence

from seasonal.gazetteer.countries import country_name, find_country
from seasonal.messages import Text, joined

# The sign of a part's direction from the centre: northward, and eastward.
Side = tuple[int, int]
WHOLE: Side = (0, 0)

_WITH_ARTICLE = re.compile(r"^United |Republic| Islands$|^(Bahamas|Comoros|Gambia|Maldives|Netherlands|Philippines)$")


def _sides(place: str) -> dict[Side, Text]:
    return {
        (1, 0): Text("northern {place}", place=place),
        (-1, 0): Text("southern {place}", place=place),
        (0, 1): Text("eastern {place}", place=place),
        (0, -1): Text("western {place}", place=place),
        (1, 1): Text("north-eastern {place}", place=place),
        (1, -1): Text("north-western {place}", place=place),
        (-1, 1): Text("south-eastern {place}", place=place),
        (-1, -1): Text("south-western {place}", place=place),
    }


AREA_PARTS = {
    WHOLE: Text("the whole area"),
    (1, 0): Text("the north of the area"),
    (-1, 0): Text("the south of the area"),
    (0, 1): Text("the east of the area"),
    (0, -1): Text("the west of the area"),
    (1, 1): Text("the north-east of the area"),
    (1, -1): Text("the north-west of the area"),
    (-1, 1): Text("the south-east of the area"),
    (-1, -1): Text("the south-west of the area"),
}
PARTS_OF_THE_AREA = Text("parts of the area")
MOST_OF_THE_AREA = Text("most of the area")
OTHER_PLACES = Text("other places")


def part_of_country(country: int, side: Side) -> Text:
    """ "Kenya", "southern Somalia" or "the southern United States"."""
    bare = country_name(country)
    named = Text("{country}", country=bare)
    name = named if side == WHOLE else _sides(named)[side]
    return _with_article(name) if _WITH_ARTICLE.search(bare) else name


def _with_article(place: str) -> Text:
    return Text("the {place}", place=place)


def parts_of(place: str) -> Text:
    return Text("parts of {place}", place=place)


def most_of(place: str) -> Text:
    return Text("most of {place}", place=place)


def province_of(province: str, country: int) -> Text:
    return Text("{province} ({country})", province=province, country=country_name(country))


def in_words(names: Sequence[str]) -> Text:
    """ "Kenya, Uganda and southern Somalia", or "Kenya and parts of Uganda and Somalia"."""
    opening = parts_of("")
    partly = [name for name in names if name.startswith(opening)]
    if len(partly) > 1:
        inner = [name.values["place"] if isinstance(name, Text) else name.removeprefix(opening) for name in partly]
        last = [name for name in names if name == OTHER_PLACES]
        whole = [name for name in names if name not in partly and name not in last]
        names = [*whole, parts_of(in_words([*(joined([name]) for name in inner if isinstance(name, str)), *last]))]
    if len(names) < 2:
        return joined(names)
    return Text("{first} and {last}", first=joined(names[:-1], ", "), last=names[-1])


def templates() -> list[str]:
    """Every template of a place name that `localised` asks to have translated."""
    texts = [
        *AREA_PARTS.values(),
        PARTS_OF_THE_AREA,
        OTHER_PLACES,
        parts_of(""),
        most_of(""),
        MOST_OF_THE_AREA,
        _with_article(""),
        *_sides("").values(),
    ]
    return [text.template for text in texts]


def localised(name: str, language: str, translate: Callable[[str], str]) -> str:
    """One name that this package gave, in another language. It may have been saved, and so be a plain `str`."""
    if language == "en":
        return name
    if (country := find_country(name)) is not None and country_name(country) == name:
        return country_name(country, language)
    for template in templates():
        opening, has_place, _ = template.partition("{place}")
        if name == template:
            return translate(template)
        if has_place and name.startswith(opening):
            return translate(template).format(place=localised(name.removeprefix(opening), language, translate))
    province, bracket, rest = name.rpartition(" (")
    return f"{province} ({localised(rest.removesuffix(')'), language, translate)})" if bracket else name
