"""Kinds of value that several tables of the project file share."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from seasonal.errors import ProjectError
from seasonal.seasons import Season


def _season(text: str) -> str:
    try:
        Season.parse(text)
    except ProjectError as error:
        raise ValueError(str(error)) from None
    return text


def _period(years: tuple[int, int]) -> tuple[int, int]:
    if not 1 <= years[0] <= years[1] <= 9999:
        raise ValueError("give the first year and then the last, such as [1991, 2020]")
    return years


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


SeasonText = Annotated[str, AfterValidator(_season)]
Period = Annotated[tuple[int, int], AfterValidator(_period)]
# Lets a list of one be written without its brackets.
OneOrMany = BeforeValidator(_as_list)
