"""Which predictors serve which training and forecast years. An optional predictor may lack some of either."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.missing_data import limits, screen, well_covered
from seasonal.prepare.pairing import FEWEST_TRAINING_YEARS, Lagged, dated, periods, served_years
from seasonal.prepare.source_reader import latest_label
from seasonal.project.sources import Predictor
from seasonal.seasons import Season

_MAKE_OPTIONAL = Text("To forecast from the other predictors, set optional = true for this one.")


@dataclass(frozen=True)
class Available:
    """One predictor's lags, latest first, on the points that are kept. `years` are the target years that all serve."""

    lags: Sequence[Lagged]
    years: Array

    @property
    def table(self) -> Predictor:
        return self.lags[0].table

    @property
    def log(self) -> FindingLog:
        return self.lags[0].opened.log

    @property
    def name(self) -> str:
        return self.table.name or self.log.label


def long_enough(tables: Sequence[Sequence[Lagged]], years: Array) -> list[Sequence[Lagged]]:
    """As `still_long_enough`, before any gaps are counted."""
    whole = [Available(lags, reduce(np.intersect1d, (one.target_years for one in lags))) for lags in tables]
    return [one.lags for one in still_long_enough(whole, years)]


def still_long_enough(tables: Sequence[Available], years: Array) -> list[Available]:
    """The tables without those that are optional and serve too few of the `years` to learn from, if others remain."""
    counts = [len(np.intersect1d(one.years, years)) for one in tables]
    short = {at for at, one in enumerate(tables) if one.table.optional and counts[at] < FEWEST_TRAINING_YEARS}
    kept = [one for at, one in enumerate(tables) if at not in short]
    if all(one.table.training_only for one in kept):
        return list(tables)
    for at in sorted(short):
        cause = Text(
            "{name} is left out, since it shares only {years} with the predictand; at least {fewest} are needed.",
            name=tables[at].name,
            years=counted(counts[at], "year"),
            fewest=FEWEST_TRAINING_YEARS,
        )
        tables[at].log.warn(cause, code="predictor_too_short")
    return kept


def screened(lags: Sequence[Lagged], shared: Array, conventions: str) -> Available:
    """A table without the points that lack too many of the `shared` years, and the years that it then serves."""
    kept, served = [], []
    for one in lags:
        limit = limits(one.table, conventions)
        own = np.intersect1d(shared, one.target_years) + one.offset
        yearly, sparse = screen(one.yearly, own, limit, one.opened.log)
        kept.append(replace(one, yearly=yearly))
        served.append(np.setdiff1d(well_covered(yearly, limit[1]), sparse) - one.offset)
    return Available(kept, reduce(np.intersect1d, served))


def served(tables: Sequence[Available]) -> Array:
    return served_years([(one.table, one.years) for one in tables])


def forecast_years(tables: Sequence[Available], last: int, asked: int | None, target: Season | None) -> Array:
    """The year asked for, or all after `last` that the predictors serve."""
    live = [one for one in tables if not one.table.training_only]
    years, needed = served(live), [one for one in live if not one.table.optional]
    offer = _MAKE_OPTIONAL if len(live) > 1 and needed else ""
    if asked is not None:
        if asked not in years:
            lacking = [one for one in needed or live if asked not in one.years]
            raise _no_forecast(max(lacking, key=lambda one: one.years[-1]), asked, target, offer)
        return np.array([asked])
    newest = max(int(one.years[-1]) for one in live)
    for one in needed:
        if newest > last and newest not in one.years:
            one.log.warn(
                Text(
                    "There is no forecast for {target}, because {reason}.",
                    target=dated(target, newest),
                    reason=_reason(one, newest),
                ),
                "optional",
                code="predictor_not_up_to_date",
                remedy=joined([Text("Update the file."), offer]),
            )
    return years[years > last]


def _lacking(one: Available, year: int) -> Lagged:
    return next((lag for lag in one.lags if year not in lag.target_years), one.lags[0])


def _reason(one: Available, year: int) -> Text:
    lag, file = _lacking(one, year), latest_label(one.table)
    if year in lag.target_years:
        return Text("{file} lacks too many points in {season}", file=file, season=lag.label(year))
    return Text("{file} has no values for {season}", file=file, season=lag.label(year))


def _no_forecast(one: Available, asked: int, target: Season | None, offer: str) -> DataError:
    lag, latest = _lacking(one, asked), int(one.years[-1])
    fault = (
        Text("too many of its points are missing") if asked in lag.target_years else Text("the file does not have it")
    )
    mend = Text("Update the file, or change the forecast year, which is the year of the season's first month.")
    return DataError(
        Text(
            "the forecast for {target} needs {needed}, but {fault}. Its latest is {latest}, which forecasts "
            "{latest_target}.",
            target=dated(target, asked),
            needed=lag.label(asked),
            fault=fault,
            latest=lag.label(latest),
            latest_target=dated(target, latest),
        ),
        ("forecast", "year"),
        code="forecast_year_absent",
        file=latest_label(one.table),
        remedy=joined([mend, offer]),
    )


def report_absences(one: Available, years: Array, coming: Array, target: Season | None) -> None:
    """Name the training and forecast years that are forecast without an optional predictor."""
    if len(absent := np.setdiff1d(years, one.years)):
        cause = Text("{name} lacks {years}; there the other predictors are used.", name=one.name, years=periods(absent))
        one.log.warn(cause, code="predictor_lacks_years")
    if one.table.training_only or not len(absent := np.setdiff1d(coming, one.years)):
        return
    if absent[-1] == coming[-1]:
        cause = Text(
            "{target} is forecast without {name}, because {reason}.",
            target=dated(target, absent[-1]),
            name=one.name,
            reason=_reason(one, int(absent[-1])),
        )
        one.log.warn(cause, code="predictor_absent")
        absent = absent[:-1]
    if len(absent):
        cause = Text("The forecasts for {years} are made without {name}.", name=one.name, years=periods(absent))
        one.log.note(cause, code="predictor_absent_earlier")
