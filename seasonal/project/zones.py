"""The `[zones]` table of the project file."""

from functools import reduce
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from seasonal.messages import Text
from seasonal.project.invalid import InvalidValue
from seasonal.project.sources import Stations
from seasonal.settings import Settings, setting


class Zones(Settings):
    """Zones come from one of `file`, `stations` and `method`. With none of them, the whole domain is one zone."""

    file: str | None = setting(None, "Polygons, as GeoJSON or a shapefile.")
    name_field: str | None = setting(None, "The property of the polygons that names them.")
    stations: dict[str, Stations] = setting({}, "Each zone's name, with the list of its stations.")
    method: Literal["cluster", "rotated-pcs"] | None = setting(None, "Group the points that vary together.")
    count: int = setting(4, "How many zones the method draws.", ge=1, le=50)
    naming: Literal["place", "number"] | None = setting(
        None, "How the method's zones are named. Default: by place, unless an override says 'Zone 2'.", advanced=True
    )
    names: dict[str, str] = setting(
        {}, "New names for the zones of a file, such as { '1' = 'Highlands' }.", advanced=True
    )
    index: Literal["standardised", "mean"] | None = setting(None, "Forecast one index per zone in place of the points.")
    weighting: Literal["equal", "area"] | None = setting(
        None, "How much each point counts in its zone. Default: area for a grid, equal for stations.", advanced=True
    )
    weights: dict[str, Annotated[float, Field(ge=0)]] = setting(
        {}, "A weight for each station, in place of `weighting`.", advanced=True
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        ways = [name for name in ("file", "stations", "method") if getattr(self, name)]
        if len(ways) > 1:
            given = reduce(lambda first, second: Text("{first} and {second}", first=first, second=second), ways)
            raise InvalidValue(
                Text("zones come from one of file, stations and method, but {keys} are given.", keys=given),
                code="several_zonings",
            )
        if self.names and self.method:
            raise InvalidValue(
                Text("zones that are drawn from the data change with the season, so they cannot keep your names."),
                code="names_of_derived_zones",
                remedy=Text("Rename them with `seasonal zones --rename`, which also freezes them."),
            )
        if self.weights and self.weighting:
            raise InvalidValue(Text("give either weighting or weights."), code="weighting_and_weights")
        return self
