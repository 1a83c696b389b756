"""Pairing predictors with the target by date, and choosing the training and forecast years."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.messages import Text, joined
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.opened_source import OpenedSource, season_of, seasonal_values
from seasonal.project.sources import Predictor
from seasonal.seasons import MONTHS, Season, pair

FEWEST_TRAINING_YEARS, ADVISED_YEARS = 10, 30
_LONG_LEAD = 7
_TRAINING, _EXCLUDE = ("training", "years"), ("training", "exclude")


@dataclass(frozen=True)
class Lagged:
    """A predictor at one lag, in its own years, which are the target's plus `offset`."""

    yearly: Yearly
    opened: OpenedSource
    table: Predictor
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


def periods(years: Array) -> str:
    """Such as "1982-1990, 1995"."""
    return listing(map(period, np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)), 10)


def served_years(held: Sequence[tuple[Predictor, Array]]) -> Array:
    """The years that every table has unless it is optional, and that at least one has to forecast from."""
    any_one = reduce(np.union1d, (years for table, years in held if not table.training_only), np.empty(0, int))
    return reduce(np.intersect1d, (years for table, years in held if not table.optional), any_one)


def pair_lags(opened: OpenedSource, predictor: Predictor, position: int, target: Field) -> list[Lagged]:
    """The table's seasons, latest first."""
    log, lags = opened.log, sorted(set(predictor.lags))
    follows_target = predictor.synchronous and predictor.season is None and len(opened.series.seasons) > 1
    season = target.season if follows_target and target.season else season_of(opened)
    if opened.series.undated and any(lag % 12 for lag in lags):
        raise log.error(
            Text("the file has one value a year, so lags can only be whole years: 0, 12, 24."),
            "lags",
            code="lags_of_yearly_file",
        )
    if season is None or target.season is None:
        if target.season is None:
            lacking, remedy = Text("The predictand"), Text("Give the predictand's `season`.")
        else:
            lacking, remedy = Text("The predictor"), Text("Give the predictor's `season`.")
        log.warn(
            Text(
                "{table} names no months, so values of the same year are paired and the lead time is unknown. If the "
                "predictor is not known before the target season, the skill is not real.",
                table=lacking,
            ),
            code="lead_unknown",
            remedy=remedy,
        )
        base, lead = 0, None
    else:
        pairing = pair(season, target.season, synchronous=predictor.synchronous)
        base, lead = pairing.offset, pairing.lead
    paired = []
    for lag in lags:
        yearly = seasonal_values(opened, season.shifted(-lag) if season else None)
        offset = ((season or Season(1, 12)).start(base) - lag) // 12
        own_lead = None if lead is None else lead + lag
        if own_lead is not None and yearly.ahead is not None and season is not None:
            own_lead += season.length + yearly.ahead
        paired.append(Lagged(yearly, opened, predictor, position, offset, own_lead))
    if season is not None and target.season is not None and lead is not None:
        _doubt_timing(paired[0], predictor, lead + lags[0], target)
    return paired


def _doubt_timing(first: Lagged, predictor: Predictor, gap: int, target: Field) -> None:
    """`gap` is the months from the end of the predictor's season to the start of the target."""
    log, field, year = first.opened.log, first.yearly.field, int(first.target_years[-1])
    example = Text("{predictor} goes with {target}", predictor=first.label(year), target=dated(target.season, year))
    shared = field.season and target.season and set(field.season.months) & set(target.season.months)
    if gap < 0 and first.yearly.ahead is not None and field.season is not None:
        start = MONTHS[field.season.shifted(-first.yearly.ahead).first - 1]
        if first.lead is not None and first.lead < 0:
            log.warn(
                Text(
                    "A dynamical model's forecast, started in {month}, after the target season began: {example}.",
                    month=start,
                    example=example,
                ),
                code="late_start",
            )
        else:
            log.note(
                Text("A dynamical model's forecast, started in {month}: {example}.", month=start, example=example),
                code="dynamical_model",
            )
    elif gap < 0:
        log.warn(
            Text(
                "The predictor overlaps the target season: {example}. If it is a model's forecast, that is sound. If "
                "it is observed, it is not known until the season is under way: the skill shown is then not forecast "
                "skill, and no real forecast can be issued from it.",
                example=example,
            ),
            code="predictor_overlaps",
        )
    elif shared and not predictor.synchronous and (gap >= _LONG_LEAD - 3 or field.season == target.season):
        log.warn(
            Text(
                "The predictor must end before the target begins, so {example}, a lead time of {months}.",
                example=example,
                months=counted(gap, "month"),
            ),
            code="paired_a_year_earlier",
            remedy=Text(
                "If it is a model's forecast for the target season, set synchronous = true; otherwise choose earlier "
                "months."
            ),
        )
    elif gap >= _LONG_LEAD:
        log.warn(
            Text(
                "The lead time is {count} months: {example}. Little can be predicted so far ahead.",
                count=gap,
                example=example,
            ),
            code="long_lead",
            remedy=Text("Check that the two seasons are not swapped."),
        )
    elif predictor.synchronous:
        log.note(
            Text("`synchronous` changes nothing, since the seasons do not overlap: {example}.", example=example),
            code="synchronous_unused",
        )
    sea = any(word in str(target.understood).lower() for word in ("sst", "sea surface", "nino"))
    if field.quantity == "rainfall" and target.quantity != "rainfall" and (sea or field.points.kind == "station"):
        log.warn(
            Text(
                "Rainfall is the predictor and {name} is what is forecast. If you mean to forecast rainfall, the "
                "predictand and the predictor are swapped.",
                name=target.name,
            ),
            code="roles_swapped",
        )


def shared_years(target: Yearly, log: FindingLog, lagged: Sequence[Lagged], asked: tuple[int, int] | None) -> Array:
    """The target years that the predictand has and the predictors serve, within those asked for."""
    shared = np.intersect1d(target.years, served_years([(one.table, one.target_years) for one in lagged]))
    years = shared if asked is None else shared[(shared >= asked[0]) & (shared <= asked[1])]
    if len(years) < FEWEST_TRAINING_YEARS:
        spans = [_span(log.label, target), *(_span(one.opened.log.label, one.yearly) for one in lagged)]
        held_by_each = joined(dict.fromkeys(spans), "; ")
        number = Text("only {years}", years=counted(len(years), "year")) if len(years) else Text("no years")
        if asked and len(years) < len(shared):
            cause = Text(
                "The predictand and the predictors share {number} within the training years {first}-{last}: {spans}.",
                number=number,
                first=asked[0],
                last=asked[1],
                spans=held_by_each,
            )
            remedy = Text("Widen the training years.")
        else:
            cause = Text(
                "The predictand and the predictors share {number}: {spans}.", number=number, spans=held_by_each
            )
            remedy = Text("Use longer records.")
        need = Text(
            "A forecast cannot be validated on fewer than {fewest} years, and {advised} are advised.",
            fewest=FEWEST_TRAINING_YEARS,
            advised=ADVISED_YEARS,
        )
        raise DataError(joined([cause, need]), _TRAINING, code="too_few_shared_years", remedy=remedy)
    wanted = np.arange(years[0], years[-1] + 1) if asked is None else np.arange(asked[0], asked[1] + 1)
    needed = [one for one in lagged if not one.table.optional]
    for source, held in ((log, target.years), *((one.opened.log, one.target_years) for one in needed)):
        if len(absent := np.setdiff1d(wanted, held)):
            which = periods(absent)
            source.warn(
                Text("No data for the training years {years}, left out.", years=which)
                if len(absent) > 1
                else Text("No data for the training year {year}, left out.", year=which),
                code="years_absent",
            )
    if not needed and len(absent := np.setdiff1d(np.intersect1d(wanted, target.years), years)):
        log.warn(Text("No predictor has data for {years}, left out.", years=periods(absent)), code="years_absent")
    return years


def without_excluded(
    shared: Array, excluded: Sequence[int], forecast_year: int | None, season: Season | None, log: FindingLog
) -> Array:
    """The `shared` years, less those that `[training] exclude` names."""
    named = np.array([year for year in excluded if year != forecast_year], int)
    found, kept = np.intersect1d(shared, named), np.setdiff1d(shared, named)
    if len(found) and len(kept) < FEWEST_TRAINING_YEARS:
        raise DataError(
            Text(
                "only {years} would be left for training, and at least {fewest} are needed.",
                years=counted(len(kept), "year"),
                fewest=FEWEST_TRAINING_YEARS,
            ),
            _EXCLUDE,
            code="too_many_excluded",
            place="[training], exclude",
            remedy=Text("Leave out fewer years."),
        )
    if len(found):
        cause = Text(
            "Left out of the training, the scores and the climatology, as the project asks: {seasons}.",
            seasons=listing([dated(season, year) for year in found], len(found)),
        )
        caution = Text("If they were chosen because they were badly forecast, the skill shown is too high.")
        log.warn(joined([cause, caution]), code="years_excluded")
    if len(others := np.setdiff1d(named, shared)):
        cause = Text(
            "`exclude` names years that are not among the training years, {span}: {years}.",
            span=period(shared),
            years=listing(others),
        )
        remedy = Text("A season's year is that of its first month.")
        log.warn(cause, code="excluded_not_training", remedy=remedy)
    return kept


def _span(label: str, yearly: Yearly) -> Text:
    if yearly.field.season is None:
        return Text("{name} has the years {years}", name=label, years=period(yearly.years))
    return Text("{name} has {season} {years}", name=label, season=yearly.field.season, years=period(yearly.years))


def check_length(years: Array, log: FindingLog) -> None:
    if len(years) < FEWEST_TRAINING_YEARS:
        raise DataError(
            Text(
                "Only {years} can be used for training, once years with too many gaps and the forecast year are left "
                "out. A forecast cannot be validated on fewer than {fewest}.",
                years=counted(len(years), "year"),
                fewest=FEWEST_TRAINING_YEARS,
            ),
            _TRAINING,
            code="too_few_training_years",
            remedy=Text("Use longer records, or raise `max_missing_points`."),
        )
    if len(years) < ADVISED_YEARS:
        log.warn(
            Text(
                "Only {count} training years; at least {advised} are advised. The terciles and the skill scores are "
                "uncertain.",
                count=len(years),
                advised=ADVISED_YEARS,
            ),
            code="short_record",
        )
