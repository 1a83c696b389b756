"""The tables of the project file that describe data: the predictand, the predictors and the zones."""

from typing import Literal

from seasonal.project.domain import Domain
from seasonal.project.reading import Reading
from seasonal.project.values import SeasonText
from seasonal.settings import Settings, setting

Filling = Literal["mean", "median", "neighbours"]
Transform = Literal["none", "log", "sqrt", "box-cox", "gamma", "empirical"]


class Source(Reading):
    """What the predictand and the predictors share."""

    file: str | None = setting(None, "The data file, or a pattern such as 'chirps/*.tif', relative to the project.")
    source: str | None = setting(None, "A data set that `seasonal fetch` downloads, in place of a file.")
    name: str | None = setting(None, "The name shown on maps and in the report.")
    season: SeasonText | None = setting(None, "The months: 'DJF', 'Dec-Feb' or 'Oct'.")
    aggregate: Literal["sum", "mean"] | None = setting(None, "How months make a season. Default: from the units.")
    domain: Domain | None = setting(None, "The box of latitudes and longitudes to use.")
    fill: Filling = setting("mean", "How gaps are filled, inside each fold.", advanced=True)
    detrend: bool = setting(False, "Take out a linear trend, fitted inside each fold.", advanced=True)


class Predictand(Source):
    zero_bound: bool | None = setting(None, "Values cannot be negative. Default: on for rainfall.", advanced=True)
    transform: Transform = setting("none", "Make the values more nearly normal before fitting.", advanced=True)


class Predictor(Source):
    synchronous: bool = setting(False, "The season may overlap the target, as a dynamical model's forecast does.")


class Zones(Settings):
    file: str | None = setting(None, "Polygons, as GeoJSON or a shapefile.")
