"""Kinds of value that several tables of the project file share."""

from typing import Annotated

from pydantic import AfterValidator

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.seasons import Season


def _season(text: str) -> str:
    try:
        Season.parse(text)
    except ProjectError as error:
        raise InvalidValue(error.cause, code=error.code, remedy=error.remedy) from None
    return text


def _period(years: tuple[int, int]) -> tuple[int, int]:
    if max(years) > 9999:
        raise InvalidValue(Text("{year} is too large: a year is at most 9999.", year=max(years)), code="invalid_period")
    if not 1 <= years[0] <= years[1]:
        raise InvalidValue(Text("give the first year and then the last, such as [1991, 2020]."), code="invalid_period")
    return years


SeasonText = Annotated[str, AfterValidator(_season)]
Period = Annotated[tuple[int, int], AfterValidator(_period)]
