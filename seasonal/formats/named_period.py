"""The season and year of a forecast that has no dates: as the user gives them, or else as its names do."""

import re
from dataclasses import dataclass

from seasonal.errors import DataError, ProjectError
from seasonal.findings import Finding, listing, note
from seasonal.messages import Text
from seasonal.seasons import Season


@dataclass(frozen=True)
class GivenPeriod:
    """What the user has said of the forecast's time."""

    season: str | None = None
    year: int | None = None


def named_season(texts: list[str], given: GivenPeriod, label: str, findings: list[Finding]) -> Season | None:
    """The season that the user gives, or else the one whose initials are in the texts. A guess joins `findings`."""
    if given.season is not None:
        return Season.parse(given.season)
    seasons = set()
    for word in re.findall(r"(?<![A-Za-z])[A-Z]{3,6}(?![A-Za-z])", " ".join(texts)):
        try:
            season = Season.parse(word)
        except ProjectError:
            continue
        # A month's name beside a forecast is usually the month of issue.
        if season.length > 1:
            seasons.add(season)
    if len(seasons) != 1:
        return None
    season = seasons.pop()
    cause = Text("The season is taken to be {season}, from the names in and of the file.", season=season)
    findings.append(note(label, cause, code="season_from_names", remedy=Text("--season changes it.")))
    return season


def named_period(texts: list[str], given: GivenPeriod, label: str, findings: list[Finding]) -> tuple[Season, int]:
    """The season, and the year of its first month."""
    season = named_season(texts, given, label, findings)
    if season is None:
        raise DataError(
            Text("the file does not say which season it forecasts."),
            ("season",),
            code="forecast_season_unknown",
            file=label,
            remedy=Text("Add, for example, --season OND."),
        )
    if given.year is not None:
        return season, given.year
    years = sorted({int(year) for year in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", " ".join(texts))})
    if len(years) != 1 or season.crosses_new_year:
        raise DataError(
            Text("the year of the forecast is not clear (its names mention {years}).", years=listing(years))
            if years
            else Text("the year of the forecast is not clear."),
            ("year",),
            code="forecast_year_unknown",
            file=label,
            remedy=Text("Add --year, with the year of the season's first month."),
        )
    cause = Text("The year is taken to be {year}, from the names in and of the file.", year=years[0])
    findings.append(note(label, cause, code="year_from_names", remedy=Text("--year changes it.")))
    return season, years[0]
