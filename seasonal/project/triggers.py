"""The `[[triggers]]` tables of the project file: rules for early action."""

from functools import reduce
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from seasonal.messages import Text
from seasonal.project.domain import Domain
from seasonal.project.invalid import InvalidValue, first_repeated
from seasonal.project.sources import Stations
from seasonal.settings import OneOrMany, Settings, setting

_USUAL_ONE_IN = 5.0

Year = Annotated[int, Field(ge=1, le=9999)]


class Trigger(Settings):
    """The area is all the `regions`, `zones` and `stations` together, inside `domain`; with none, every point."""

    name: str = setting("", "The rule's name. Default: its number.", max_length=80)
    regions: Annotated[tuple[str, ...], OneOrMany] = setting(
        (), "Countries, provinces, or parts such as 'southern Zimbabwe'. With no area, the whole domain is used."
    )
    zones: Stations = setting((), "Zones of the project, by name.")
    stations: Stations = setting((), "Stations, by ID or name.")
    domain: Domain | None = setting(None, "Only the points inside this box.")
    event: Literal["below", "above"] = setting(
        "below", "Whether the bad season is below a limit (dry or cold), or above it (wet or hot)."
    )
    one_year_in: float | None = setting(None, "The worst one year in so many. Default: 5.", ge=2, le=20)
    amount: float | None = setting(None, "Or the event's limit, in the predictand's units.")
    bad_years: Annotated[tuple[Year, ...], OneOrMany] = setting(
        (), "Or the list of bad years, each by the year of the season's first month."
    )
    act_one_year_in: float | None = setting(
        None, "You can act in one year of so many. Default: as often as the event happens.", gt=1, le=20
    )
    cost_loss_ratio: float | None = setting(
        None, "The cost of acting, divided by the loss that it prevents, such as 0.25.", gt=0, lt=1
    )
    action: str | None = setting(
        None, "What is to be done when the rule triggers. It is printed on the rule's page.", max_length=400
    )
    model: str | None = setting(None, "The model that gives the chance. Default: the first.", advanced=True)

    @property
    def event_share(self) -> float | None:
        """The share of years that the event has by its definition; None for an amount or a list of years."""
        return None if self.amount is not None or self.bad_years else 1 / (self.one_year_in or _USUAL_ONE_IN)

    @model_validator(mode="after")
    def _one_event(self) -> Self:
        ways = [name for name in ("one_year_in", "amount", "bad_years") if getattr(self, name) not in (None, ())]
        if len(ways) > 1:
            given = reduce(lambda first, second: Text("{first} and {second}", first=first, second=second), ways)
            raise InvalidValue(
                Text(
                    "the event comes from one of one_year_in, amount and bad_years, but {keys} are given.", keys=given
                ),
                code="several_events",
            )
        if twice := [year for year in self.bad_years if self.bad_years.count(year) > 1]:
            raise InvalidValue(Text("the bad year {year} is given twice.", year=twice[0]), code="bad_year_twice")
        return self


def _named(tables: Any) -> Any:
    if not isinstance(tables, list | tuple):
        return tables
    return [
        table | {"name": f"Trigger {number}"}
        if isinstance(table, dict) and not str(table.get("name") or "").strip()
        else table
        for number, table in enumerate(tables, 1)
    ]


def _distinct(triggers: tuple[Trigger, ...]) -> tuple[Trigger, ...]:
    if (name := first_repeated([trigger.name for trigger in triggers])) is not None:
        raise InvalidValue(
            Text("two triggers are called '{name}'.", name=name),
            code="trigger_name_twice",
            remedy=Text("Give each a name of its own."),
        )
    return triggers


Triggers = Annotated[tuple[Trigger, ...], BeforeValidator(_named), AfterValidator(_distinct)]
