"""The `[update]` table: a season that is under way, whose observed months are joined to a forecast of the rest."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, cast

from seasonal.errors import ProjectError
from seasonal.messages import Text
from seasonal.project.reading import Reading
from seasonal.project.sources import MonthText, Predictand
from seasonal.seasons import MONTHS, Season, month_number
from seasonal.settings import setting

if TYPE_CHECKING:
    from seasonal.project.schema import Project


class Update(Reading):
    """The settings for reading are those of the second `file`."""

    observed_until: MonthText = setting(..., "The last month that is already observed, such as 'Oct'.")
    product: Literal["season", "spi"] = setting(
        "season", "Forecast the whole season, or the standardised precipitation index at its end."
    )
    spi_months: int = setting(6, "The months that the SPI covers. They may begin before the season.", ge=2, le=12)
    file: str | None = setting(None, "A second file with the latest months, if the predictand's file lacks them.")


@dataclass(frozen=True)
class JoinedPeriod:
    """The `whole` period that is forecast, of which the first `count` months are observed.

    Its year is that of its first month, as any season's is. That is the year of the project's season plus `shift`.
    """

    whole: Season
    count: int
    shift: int = 0

    @property
    def observed(self) -> Season:
        return Season(self.whole.first, self.count)

    @property
    def rest(self) -> Season:
        return Season(self.whole.shifted(self.count).first, self.whole.length - self.count)

    def years_to(self, month: int) -> int:
        """By how much the calendar year of the period's `month`, counted from 0, is later than the period's year."""
        return (self.whole.start(0) + month) // 12


def joined_period(predictand: Predictand, update: Update) -> JoinedPeriod:
    """Raises any fault of `[update]` that can be known without the data."""

    def fault(cause: Text, key: str, code: str, remedy: Text) -> ProjectError:
        return ProjectError(cause, ("update", key), code=code, place=f"[update], {key}", remedy=remedy)

    if predictand.season is None:
        cause, remedy = Text("the predictand names no season."), Text('Give it one, such as season = "OND".')
        raise fault(cause, "observed_until", "update_needs_season", remedy)
    if predictand.statistic in ("dry-spell", "onset"):
        cause = Text("'{statistic}' does not add up from month to month.", statistic=predictand.statistic)
        raise fault(cause, "observed_until", "update_needs_sum", Text("Remove [update], or `statistic`."))
    season = Season.parse(predictand.season)
    earlier = update.spi_months - season.length if update.product == "spi" else 0
    whole = Season(season.shifted(-earlier).first, season.length + earlier)
    if whole.length == 1:
        cause = Text("a season of one month has no part that is observed and part that is not.")
        raise fault(cause, "observed_until", "update_of_one_month", Text("Lengthen the season, or forecast the SPI."))
    count = (cast(int, month_number(update.observed_until)) - whole.first) % 12 + 1
    if count >= whole.length:
        cause = Text(
            "{month} must be in {season}, with at least one month left to forecast.",
            month=update.observed_until,
            season=whole.text,
        )
        remedy = Text("Choose from: {choices}.", choices=", ".join(MONTHS[month - 1] for month in whole.months[:-1]))
        raise fault(cause, "observed_until", "observed_month_outside", remedy)
    return JoinedPeriod(whole, count, (season.start(0) - earlier) // 12)


def period_of(project: "Project") -> JoinedPeriod | None:
    return None if project.update is None else joined_period(project.predictand, project.update)


def as_whole(project: "Project") -> "Project":
    """With the whole joined period as its season, which for an SPI is not the season that it names."""
    period = period_of(project)
    return project if period is None else _for_season(project, period.whole, period.shift)


def as_rest(project: "Project") -> "Project":
    """The ordinary project that forecasts only the months that are still to come."""
    if (period := period_of(project)) is None:
        return project
    moved = _for_season(project, period.rest, period.shift + period.years_to(period.count))
    return moved.model_copy(update={"update": None})


def _for_season(project: "Project", season: Season, shift: int) -> "Project":
    years, year = project.training.years, project.forecast.year
    changes = {
        "predictand": {"season": str(season)},
        "training": {
            "years": years and (years[0] + shift, years[1] + shift),
            "exclude": tuple(one + shift for one in project.training.exclude),
        },
        "forecast": {"year": year and year + shift},
    }
    return project.model_copy(
        update={table: getattr(project, table).model_copy(update=keys) for table, keys in changes.items()}
    )
