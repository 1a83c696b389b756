"""A season under way: its months one by one, and the part of it that is already observed."""

from dataclasses import dataclass, replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError, ProjectError
from seasonal.findings import listing
from seasonal.messages import Text
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.history import recent_months
from seasonal.prepare.inputs import Field, Inputs, UnderWay
from seasonal.prepare.latest_months import LatestMonths, month_values
from seasonal.prepare.missing_data import allowed
from seasonal.prepare.opened_source import OpenedSource
from seasonal.prepare.pairing import Lagged
from seasonal.prepare.places import mention
from seasonal.prepare.source_reader import SourceReader
from seasonal.prepare.time_series import days_between, first_day
from seasonal.prepare.zones.indices import RegionalIndex
from seasonal.project.update import JoinedPeriod, Update
from seasonal.seasons import Season

_KEY = ("update", "observed_until")


@dataclass(frozen=True)
class SeasonMonths:
    """The predictand's `own` file, and any `latest` one, as the months of a joined `period`. `whole` is that period."""

    period: JoinedPeriod
    own: OpenedSource
    whole: Field
    latest: LatestMonths | None

    @classmethod
    def read(
        cls, update: Update, period: JoinedPeriod, own: OpenedSource, whole: Field, reader: SourceReader
    ) -> "SeasonMonths":
        series = own.series
        if series.undated or not {Season(month, 1) for month in period.whole.months} <= set(series.seasons):
            cause = Text(
                "an update needs each month of {season}, and this file has only whole seasons.", season=period.whole
            )
            raise own.log.error(cause, code="update_needs_months", remedy=Text("Use a monthly or daily file."))
        return cls(period, own, whole, LatestMonths.read(update, own, reader) if update.file else None)

    @property
    def rest(self) -> Field:
        """What the predictors are paired with."""
        return replace(self.whole, season=self.period.rest)

    def in_whole_years(self, lagged: Lagged) -> Lagged:
        """A predictor that was paired with the rest, whose year may be the next."""
        return replace(lagged, offset=lagged.offset + self.period.years_to(self.period.count))

    def _values(self, years: Array, target: Field, months: int) -> Array:
        """`(year, month, point)`, of the period's first `months`, at the target's points."""
        found = month_values(self.own, self.period, self.whole.aggregate, years, months)
        return found[..., target.points.used.values.ravel()]

    def coming(self, years: Array, target: Field, *, asked: bool, most_missing: float) -> tuple[Array, Array]:
        """Those of the `years` to forecast whose first months are observed, and their `(year, month, point)` values."""
        values, log = self._values(years, target, self.period.count), self.own.log
        if self.latest is not None and len(years):
            values, log = self.latest.completed(values, years, self.period, target), self.latest.opened.log
        gaps, size = np.isnan(values), target.points.size
        usable = gaps.any(1).sum(1) <= min(allowed(size, most_missing), size - 1)
        for year, lacking, is_usable in zip(years.tolist(), gaps, usable, strict=True):
            if not is_usable:
                self._refuse(year, lacking, target, log, asked=asked)
            elif lacking.any():
                cause = Text(
                    "There is no forecast of {target} where {months} is not observed: {points}.",
                    target=self.period.whole.label(year),
                    months=self._named(year, lacking),
                    points=mention(target.points, lacking.any(0)),
                )
                log.warn(cause, code="observed_month_missing", remedy=Text("Add the values when they arrive."))
        return years[usable], values[usable]

    def _named(self, year: int, lacking: Array) -> str:
        period = self.period
        return listing(
            Season(period.whole.months[month], 1).label(year + period.years_to(month))
            for month in np.flatnonzero(lacking.any(1)).tolist()
        )

    def _refuse(self, year: int, lacking: Array, target: Field, log: FindingLog, *, asked: bool) -> None:
        said, absent = {"target": self.period.whole.label(year)}, np.asarray(lacking.all(1, keepdims=True))
        if absent.any():
            cause = Text(
                "{target} cannot be updated, because {months} is not in the file yet.",
                months=self._named(year, absent),
                **said,
            )
            remedy = Text("Add it, give the update a second `file` that has it, or set an earlier `observed_until`.")
        else:
            cause = Text(
                "{target} cannot be updated, because {months} is missing at {points}.",
                months=self._named(year, lacking),
                points=mention(target.points, np.asarray(lacking.any(0))),
                **said,
            )
            remedy = Text("Add the values, or raise the predictand's `max_missing_points`.")
        if asked:
            raise DataError(cause, _KEY, code="month_not_observed", file=log.label, remedy=remedy)
        log.warn(cause, code="month_not_observed", remedy=remedy)

    def joined(self, inputs: Inputs, coming: Array, lead: int | None) -> Inputs:
        """The inputs with their season in two parts. `coming` are the observed months of the years to forecast.

        With a `lead`, they get the predictand's history before the rest.
        """
        period, field, count = self.period, inputs.predictand, len(inputs.years)
        years = np.concatenate([inputs.years, inputs.forecast_years, inputs.normal_years]).astype(int)
        months, ahead = self._values(years, field, period.whole.length), slice(count, count + len(coming))
        months[ahead, : period.count], months[ahead, period.count :] = coming, np.nan
        weights = self._weights(years)
        under_way = UnderWay.of(period, months * weights[..., None], weights, ahead, mean=field.aggregate == "mean")
        self.own.log.note(
            Text(
                "{observed} is observed, and {rest} is forecast from the predictors. The two are joined to give "
                "{whole}.",
                observed=period.observed.text,
                rest=period.rest.text,
                whole=period.whole.text,
            ),
            code="season_under_way",
        )
        self._flag_strange(under_way, field, years)
        if period.shift:
            cause = Text(
                "The SPI's months begin in the year before the season, so the results call the last of them {whole}.",
                whole=period.whole.label(int(years[: ahead.stop][-1])),
            )
            self.own.log.note(cause, code="spi_year")
        # Counts of days are rounded month by month, so the whole is made of the parts.
        whole = under_way.whole
        return replace(
            inputs,
            predictand=replace(field, values=whole[:count]),
            normal_values=whole[count:],
            history=None if lead is None else self._history(field, years[: ahead.stop], coming, lead),
            under_way=under_way,
        )

    def _flag_strange(self, under_way: UnderWay, field: Field, years: Array) -> None:
        """A slip in the newest values would go straight into the forecast, and nothing else has looked at them."""
        past, log = under_way.so_far[: under_way.ahead.start], (self.latest.opened if self.latest else self.own).log
        least, most = np.fmin.reduce(past), np.fmax.reduce(past)
        # Where those months are nearly rainless, a storm is many times the record and yet ordinary for the season.
        margin = np.fmax(most - least, np.fmax.reduce(field.values) - np.fmin.reduce(field.values)) / 2
        for year, values in zip(years[under_way.ahead].tolist(), under_way.so_far[under_way.ahead], strict=True):
            if (strange := (values > most + margin) | (values < least - margin)).any():
                cause = Text(
                    "What is observed in {observed} is far from that of every training year at {points}.",
                    observed=self.period.observed.label(year),
                    points=mention(field.points, strange),
                )
                log.warn(cause, code="observed_months_strange", remedy=Text("Check those values, and their units."))

    def _history(self, field: Field, years: Array, coming: Array, lead: int) -> Array | None:
        rest, later = replace(field, season=self.period.rest), self.period.years_to(self.period.count)
        history = recent_months(self.own, rest, years + later, lead)
        if history is not None and len(coming):
            # The second file may have months that the predictand's lacks.
            latest = coming[:, ::-1][:, lead : lead + history.shape[1]]
            own = history[-len(coming) :, : latest.shape[1]]
            own[:] = np.where(np.isnan(own), latest, own)
        return history

    def _weights(self, years: Array) -> Array:
        """`(year, month)`: 1 in a total; in a mean, each month's share."""
        season = self.period.whole
        months = 12 * years[:, None] + season.start(0) + np.arange(season.length)
        if self.whole.aggregate != "mean":
            return np.ones(months.shape)
        days = days_between(first_day(months), first_day(months + 1))
        lengths = days if self.own.series.submonthly else np.ones(months.shape)
        return lengths / lengths.sum(1, keepdims=True)


def by_zone(under_way: UnderWay, index: RegionalIndex, years: int) -> UnderWay:
    """The parts of each zone's index, which add up to the `index` of the whole. `years` counts the training years."""
    ahead, every = under_way.ahead, np.arange(years)
    # A point counts in both parts of a past year or in neither, as it does in the whole.
    absent = np.isnan(under_way.months.sum(1))
    absent[ahead] = np.isnan(under_way.so_far[ahead])

    def of(values: Array) -> RegionalIndex:
        return replace(index, values=values, scaled_as=index.values)

    months = np.where(absent[:, None], np.nan, under_way.months)
    by_month = np.stack([of(months[:, month])(every) for month in range(months.shape[1])], axis=1)
    so_far = of(np.where(absent, np.nan, under_way.so_far))
    rest = of(np.where(np.delete(absent, ahead, 0), np.nan, under_way.rest))
    zoned = replace(under_way, months=by_month, so_far=so_far(every), rest=rest(every))
    return replace(zoned, so_far_for_fold=so_far, rest_for_fold=rest) if index.depends_on_years else zoned


def check_spi(inputs: Inputs) -> None:
    if inputs.predictand.quantity != "rainfall" or not inputs.zero_bound:
        raise ProjectError(
            Text("the SPI needs amounts of rainfall that cannot be negative, and this predictand is not that."),
            ("update", "product"),
            code="spi_needs_rainfall",
            place="[update], product",
            remedy=Text(
                'Set product = "season"; or forecast rainfall itself, and not anomalies or a standardised index.'
            ),
        )
