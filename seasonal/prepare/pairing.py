"""Pairing predictors with the target by date, and choosing the training and forecast years."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.missing_data import allowed
from seasonal.prepare.opened_source import OpenedSource, season_of, seasonal_values
from seasonal.project.sources import Predictor
from seasonal.seasons import MONTHS, Season, pair

FEWEST_YEARS, ADVISED_YEARS = 10, 30
_LONG_LEAD = 7
_TRAINING = ("training", "years")


@dataclass(frozen=True)
class Lagged:
    """A predictor at one lag, in its own years, which are the target's plus `offset`."""

    yearly: Yearly
    table: OpenedSource
    position: int
    offset: int
    lead: int | None

    @property
    def target_years(self) -> Array:
        return self.yearly.years - self.offset

    def label(self, target_year: int) -> str:
        return dated(self.yearly.field.season, target_year + self.offset)


def dated(season: Season | None, year: int) -> str:
    return season.label(int(year)) if season else str(year)


def period(years: Array) -> str:
    return f"{years[0]}-{years[-1]}" if len(years) > 1 else str(years[0])


def pair_lags(table: OpenedSource, predictor: Predictor, position: int, target: Field) -> list[Lagged]:
    """The table's seasons, latest first."""
    origin, lags = table.origin, sorted(set(predictor.lags))
    follows_target = predictor.synchronous and predictor.season is None and len(table.steps.seasons) > 1
    season = target.season if follows_target and target.season else season_of(table)
    if table.steps.undated and any(lag % 12 for lag in lags):
        raise origin.error("the file has one value a year, so lags can only be whole years: 0, 12, 24.", "lags")
    if season is None or target.season is None:
        lacking = "predictand" if target.season is None else "predictor"
        origin.warn(
            f"The {lacking} names no months, so values of the same year are paired and the lead time is unknown. If "
            "the predictor is not known before the target season, the skill is not real. "
            f"Give the {lacking}'s `season`."
        )
        base, lead = 0, None
    else:
        pairing = pair(season, target.season, synchronous=predictor.synchronous)
        base, lead = pairing.offset, pairing.lead
    paired = []
    for lag in lags:
        yearly = seasonal_values(table, season.shifted(-lag) if season else None)
        offset = ((season or Season(1, 12)).start(base) - lag) // 12
        own_lead = None if lead is None else lead + lag
        if own_lead is not None and yearly.ahead is not None and season is not None:
            own_lead += season.length + yearly.ahead
        paired.append(Lagged(yearly, table, position, offset, own_lead))
    if season is not None and target.season is not None and lead is not None:
        _doubt_timing(paired[0], predictor, lead + lags[0], target)
    return paired


def _doubt_timing(first: Lagged, predictor: Predictor, gap: int, target: Field) -> None:
    """`gap` is the months from the end of the predictor's season to the start of the target."""
    origin, field, year = first.table.origin, first.yearly.field, int(first.target_years[-1])
    example = f"{first.label(year)} goes with {dated(target.season, year)}"
    shared = field.season and target.season and set(field.season.months) & set(target.season.months)
    if gap < 0 and first.yearly.ahead is not None and field.season is not None:
        start = MONTHS[field.season.shifted(-first.yearly.ahead).first - 1]
        late = first.lead is not None and first.lead < 0
        say = origin.warn if late else origin.note
        say(f"A dynamical model's forecast, started in {start}{', after the target season began' * late}: {example}.")
    elif gap < 0:
        origin.warn(
            f"The predictor overlaps the target season: {example}. If it is a model's forecast, that is sound. "
            "If it is "
            "observed, it is not known until the season is under way: the skill shown is then not forecast skill, and "
            "no real forecast can be issued from it."
        )
    elif shared and not predictor.synchronous and (gap >= _LONG_LEAD - 3 or field.season == target.season):
        origin.warn(
            f"The predictor must end before the target begins, so {example}, a lead time of {counted(gap, 'month')}. "
            "If it is a model's forecast for the target season, set synchronous = true; "
            "otherwise choose earlier months."
        )
    elif gap >= _LONG_LEAD:
        origin.warn(
            f"The lead time is {gap} months: {example}. Little can be predicted so far ahead. "
            "Check that the two seasons "
            "are not swapped."
        )
    elif predictor.synchronous:
        origin.note(f"`synchronous` changes nothing, since the seasons do not overlap: {example}.")
    sea = any(word in str(target.understood).lower() for word in ("sst", "sea surface", "nino"))
    if field.quantity == "rainfall" and target.quantity != "rainfall" and (sea or field.points.kind == "station"):
        origin.warn(
            f"Rainfall is the predictor and {target.name} is what is forecast. If you mean to forecast rainfall, "
            "the predictand and the predictor are swapped."
        )


def shared_years(target: Yearly, origin: FindingLog, lagged: Sequence[Lagged], asked: tuple[int, int] | None) -> Array:
    """The target years that every file has, within those asked for."""
    shared = reduce(np.intersect1d, (one.target_years for one in lagged), target.years)
    years = shared if asked is None else shared[(shared >= asked[0]) & (shared <= asked[1])]
    if len(years) < FEWEST_YEARS:
        spans = [
            f"{origin.label} has {_span(target)}",
            *(f"{one.table.origin.label} has {_span(one.yearly)}" for one in lagged),
        ]
        number = f"only {counted(len(years), 'year')}" if len(years) else "no years"
        fewer = len(years) < len(shared)
        within = f" within the training years {asked[0]}-{asked[1]}" if asked and fewer else ""
        raise DataError(
            f"The predictand and the predictors share {number}"
            f"{within}: {'; '.join(dict.fromkeys(spans))}. A forecast cannot be validated on fewer than {FEWEST_YEARS} "
            f"years, and {ADVISED_YEARS} are advised. {'Widen the training years' if fewer else 'Use longer records'}.",
            _TRAINING,
        )
    wanted = np.arange(years[0], years[-1] + 1) if asked is None else np.arange(asked[0], asked[1] + 1)
    for source, held in ((origin, target.years), *((one.table.origin, one.target_years) for one in lagged)):
        if len(absent := np.setdiff1d(wanted, held)):
            runs = np.split(absent, np.flatnonzero(np.diff(absent) > 1) + 1)
            source.warn(
                f"No data for the training {'years' if len(absent) > 1 else 'year'} "
                f"{listing(map(period, runs), 10)}, left out."
            )
    return years


def _span(yearly: Yearly) -> str:
    return f"{yearly.field.season or 'the years'} {period(yearly.years)}"


def check_length(years: Array, origin: FindingLog) -> None:
    if len(years) < FEWEST_YEARS:
        raise DataError(
            f"Only {counted(len(years), 'year')} can be used for training, "
            "once years with too many gaps and the forecast "
            f"year are left out. A forecast cannot be validated on fewer than {FEWEST_YEARS}. Use longer records, or "
            "raise `max_missing_points`.",
            _TRAINING,
        )
    if len(years) < ADVISED_YEARS:
        origin.warn(
            f"Only {len(years)} training years; at least {ADVISED_YEARS} are advised. "
            "The terciles and the skill scores "
            "are uncertain."
        )


def forecast_years(
    lagged: Sequence[Lagged], limits: Sequence[float], last: int, asked: int | None, target: Season | None
) -> Array:
    """The year asked for, or all after `last` that the predictors have, lacking at most `limits` percent of points."""
    usable = []
    for one, limit in zip(lagged, limits, strict=True):
        size, gaps = one.yearly.field.points.size, np.isnan(one.yearly.field.values).sum(1)
        usable.append(one.target_years[gaps <= min(allowed(size, limit), size - 1)])
        if asked is not None and asked not in usable[-1]:
            fault = "too many of its points are missing" if asked in one.target_years else "the file does not have it"
            latest = int(usable[-1][-1])
            raise DataError(
                f"{one.table.origin.label}: the forecast for {dated(target, asked)} needs {one.label(asked)}, "
                f"but {fault}. "
                f"Its latest is {one.label(latest)}, which forecasts {dated(target, latest)}. Update the file, "
                "or change "
                "the forecast year, which is the year of the season's first month.",
                ("forecast", "year"),
            )
    if asked is not None:
        return np.array([asked])
    shared = reduce(np.intersect1d, usable)
    newest = max(int(years[-1]) for years in usable)
    for one, years in zip(lagged, usable, strict=True):
        if newest > last and newest not in years:
            one.table.origin.warn(f"There is no forecast for {dated(target, newest)}, for lack of {one.label(newest)}.")
    return shared[shared > last]
