"""The tables of the project file that describe data: the predictand and the predictors."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from seasonal.errors import suggestion
from seasonal.messages import Text
from seasonal.project.domain import Domain
from seasonal.project.indices import INDICES, OWN_BOX, index_key
from seasonal.project.invalid import InvalidValue
from seasonal.project.reading import Reading
from seasonal.project.values import SeasonText
from seasonal.seasons import month_number
from seasonal.settings import OneOrMany, Settings, setting

Filling = Literal["mean", "median", "neighbours"]
Transform = Literal["none", "log", "sqrt", "box-cox", "gamma", "empirical"]
Statistic = Literal["total", "rain-days", "heavy-rain-days", "dry-spell", "onset"]


def _station(value: Any) -> Any:
    """WMO numbers are often written without quotes."""
    return str(value) if type(value) is int else value


def _index(text: str) -> str:
    key = index_key(text)
    if key is None:
        raise InvalidValue(
            Text("'{name}' is not a known index.", name=text),
            code="unknown_index",
            remedy=suggestion(text, [*INDICES, OWN_BOX]),
        )
    return key


def _month(text: str) -> str:
    if month_number(text) is None:
        raise InvalidValue(
            Text("'{name}' is not a month; write its name, such as \"Sep\".", name=text), code="unknown_month"
        )
    return text


MonthText = Annotated[str, AfterValidator(_month)]
Stations = Annotated[tuple[Annotated[str, BeforeValidator(_station)], ...], OneOrMany]
Lags = Annotated[tuple[Annotated[int, Field(ge=0, le=60)], ...], OneOrMany]


class Source(Reading):
    """What the predictand and the predictors share."""

    file: str | None = setting(None, "The data file, or a pattern such as 'chirps/*.tif', relative to the project.")
    source: str | None = setting(None, "A data set that `seasonal fetch` downloads, in place of a file.")
    name: str | None = setting(None, "The name shown on maps and in the report.")
    season: SeasonText | None = setting(None, "The months: 'DJF', 'Dec-Feb' or 'Oct'.")
    aggregate: Literal["sum", "mean"] | None = setting(None, "How months make a season. Default: from the units.")
    domain: Domain | None = setting(None, "The box of latitudes and longitudes to use.")
    include: Stations = setting((), "Use only these stations or series.", advanced=True)
    exclude: Stations = setting((), "Leave out these stations or series.", advanced=True)
    start_month: MonthText | None = setting(
        None, "The month in which a dynamical model was started. Default: the last before the season.", advanced=True
    )
    min_days: float = setting(
        90.0, "Percent of its days that a month needs, in daily or dekadal data.", advanced=True, ge=50, le=100
    )
    max_missing_years: float | None = setting(
        None,
        "Leave out a point that lacks more than this percent of the years. Default: 20.",
        advanced=True,
        ge=0,
        le=70,
    )
    max_missing_points: float | None = setting(
        None,
        "Leave out a year that lacks more than this percent of the points. Default: 50.",
        advanced=True,
        ge=0,
        le=100,
    )
    fill: Filling = setting("mean", "How gaps are filled, inside each fold.", advanced=True)
    detrend: bool = setting(False, "Take out a linear trend, fitted inside each fold.", advanced=True)


class Onset(Settings):
    """The rains begin on the first wet day of the first wet spell that no long dry spell follows."""

    amount: float = setting(20.0, "The rain that the wet spell needs, in mm.", gt=0)
    days: int = setting(3, "The length of the wet spell, in days.", ge=1, le=30)
    dry_spell: int = setting(10, "This many dry days in a row make it a false start.", ge=1, le=60)
    within: int = setting(30, "The days after the wet spell that are searched for a dry spell.", ge=0, le=90)


class Predictand(Source):
    zero_bound: bool | None = setting(None, "Values cannot be negative. Default: on for rainfall.", advanced=True)
    transform: Transform = setting("none", "Make the values more nearly normal before fitting.", advanced=True)
    statistic: Statistic | None = setting(None, "What to take from daily rainfall. Default: the total.")
    rain_day: float = setting(1.0, "A rain day has at least this many mm; other days are dry.", advanced=True, gt=0)
    heavy_rain_day: float = setting(20.0, "A heavy-rain day has at least this many mm.", advanced=True, gt=0)
    onset: Onset | None = setting(None, "The rule for the onset of the rains.", advanced=True)


class Predictor(Source):
    synchronous: bool = setting(False, "The season may overlap the target, as a dynamical model's forecast does.")
    forecast_file: str | None = setting(None, "A second file with the latest values, such as a model's forecast.")
    model_set: bool = setting(
        False, "Each model among the files is a predictor of its own. A folder is always such a set.", advanced=True
    )
    leave_out: Annotated[tuple[str, ...], OneOrMany] = setting(
        (), "The models of a set that are not to be used.", advanced=True
    )
    optional: bool | None = setting(
        None, "It may lack years, or this month's forecast; the others then serve. Default: on for a set of models."
    )
    training_only: bool = setting(
        False, "Not needed in the forecast year, as the observed field of perfect prog is not.", advanced=True
    )
    lags: Lags = setting(
        (0,), "Use the season this many months earlier: [0, 1, 2] with 'Jul' is Jul, Jun and May.", min_length=1
    )
    index: Annotated[str, AfterValidator(_index)] | None = setting(
        None, "Reduce the field to one index: 'nino3.4', 'iod', ..., or 'box' for the mean over the domain."
    )
    screen: float | None = setting(
        None,
        "Keep only the points whose correlation with the predictand reaches this size, found again inside each fold.",
        advanced=True,
        gt=0,
        lt=1,
    )
    minus: Domain | None = setting(None, "With index 'box': a second box, whose mean is subtracted.", advanced=True)

    @model_validator(mode="after")
    def _boxes(self) -> Self:
        if self.minus is not None and self.index != OWN_BOX:
            raise InvalidValue(Text('minus needs index = "{box}".', box=OWN_BOX), code="minus_without_box")
        if self.index not in (None, OWN_BOX) and self.domain is not None:
            raise InvalidValue(
                Text(
                    "the index '{name}' has its own box: remove domain, or set index = \"{box}\".",
                    name=self.index,
                    box=OWN_BOX,
                ),
                code="index_with_domain",
            )
        return self
