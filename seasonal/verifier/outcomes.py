"""How each issued season turned out, the running scores, and whether the forecasters' changes helped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import xarray as xr

from seasonal.arrays import CATEGORIES, Array
from seasonal.messages import Text, joined
from seasonal.outlook.categories import NO_SIGNAL, most_likely
from seasonal.prepare.inputs import Field
from seasonal.results import datasets
from seasonal.results.issued import Issued, LastOutlook
from seasonal.seasons import Season
from seasonal.verification.accumulate import EMPTY_CATEGORY
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores.categorical import occurrence

# Fewer seasons than this cannot tell judgement from luck, even if every one goes the same way.
FEWEST_TO_JUDGE = 6


@dataclass(frozen=True)
class RankedErrors:
    """Ranked probability scores, summed over places by their area, of a forecast and of climatology."""

    forecast: float = 0.0
    climatology: float = 0.0

    def __add__(self, other: "RankedErrors") -> "RankedErrors":
        return RankedErrors(self.forecast + other.forecast, self.climatology + other.climatology)

    @property
    def rpss(self) -> float:
        return 1 - self.forecast / self.climatology if self.climatology else float("nan")


@dataclass(frozen=True)
class SeasonOutcome:
    """`cases` is laid out as cases.nc. The counts are as in `LastOutlook`, of the places where a forecast was given.

    `published` and `objective` are the errors there; `changed` and `unchanged` are those where the forecasters set
    the probabilities, with their changes and without. An update was made with the months `observed_until` that one.
    """

    name: str
    season: Season | None
    year: int
    issued: date
    cases: xr.Dataset
    places: int
    favoured: int
    hits: int
    expected: float
    forecast: tuple[float, ...]
    observed: tuple[int, int, int]
    published: RankedErrors
    objective: RankedErrors
    overridden: int
    changed: RankedErrors
    unchanged: RankedErrors
    observed_until: str | None = None

    @property
    def label(self) -> str:
        return as_issued(self.season.label(self.year) if self.season else str(self.year), self.observed_until)

    @property
    def gain(self) -> float:
        """The RPSS that the overrides added where they were made; NaN if there were none."""
        return self.changed.rpss - self.unchanged.rpss

    def for_bulletin(self) -> LastOutlook:
        counts = {name: getattr(self, name) for name in ("year", "places", "favoured", "hits", "expected", "observed")}
        rpss = self.published.rpss if self.places else None
        return LastOutlook(season=str(self.season) if self.season else None, rpss=rpss, **counts)


def as_issued(target: str, observed_until: str | None) -> str:
    """Tells an update from the outlook of the same season: "OND 2019 after Oct"."""
    if observed_until is None:
        return target
    return Text("{season} after {month}", season=target, month=Season.parse(observed_until).text)


def with_categories(cases: ForecastPairs, field: Field, scored: Array) -> xr.Dataset:
    """The cases as a dataset, with the category that was observed at the `scored` points."""
    dataset, occurred = (
        datasets.hindcast_dataset(cases, field, cases.years),
        occurrence(cases.observed, cases.threshold),
    )
    category = field.points.unflatten(
        np.where(occurred.any(axis=0) & scored, occurred.argmax(axis=0), np.nan), ("year",)
    )
    dataset["observed_category"] = category.assign_attrs(long_name="Observed category: 0 below, 1 normal, 2 above")
    return dataset


def outcome_of(
    issued: Issued, published: ForecastPairs, objective: ForecastPairs, flags: Mapping[str, Array], field: Field
) -> SeasonOutcome:
    """The cases are of one year. `flags` are those of published.nc, as `(point,)` booleans."""
    overridden, laid_out = flags["overridden"], {name: field.points.unflatten(flag) for name, flag in flags.items()}
    occurred, given = occurrence(published.observed, published.threshold)[:, 0], published.probability[0]
    usual, area = published.reference_probability[0], published.area
    climate = (published.rest or published).reference_probability[0]
    # As in every score, a point with a category that cannot occur is left out.
    scored = occurred.any(axis=0) & np.isfinite(given.sum(axis=0)) & (climate.min(axis=0) >= EMPTY_CATEGORY)

    def errors(cases: ForecastPairs, where: Array) -> RankedErrors:
        where = where & np.isfinite(cases.probability[0].sum(axis=0))
        squares = (((each - occurred)[[0, 2]][:, where] ** 2).sum(axis=0) for each in (cases.probability[0], usual))
        return RankedErrors(*(float(each @ area[where]) for each in squares))

    leaning = most_likely(given.T[scored], climatological=usual.T[scored])
    at, leant = np.flatnonzero(scored)[leaning != NO_SIGNAL], leaning[leaning != NO_SIGNAL]
    below, normal, above = occurred[:, scored].sum(axis=1).tolist()
    return SeasonOutcome(
        issued.path.name,
        field.season,
        int(published.years[0]),
        issued.record.issued.date(),
        with_categories(published, field, np.ones_like(scored)).assign(laid_out),
        int(scored.sum()),
        len(at),
        int(occurred[leant, at].sum()),
        float(usual[leant, at].sum()),
        tuple(np.average(given[:, scored], axis=1, weights=area[scored]).tolist() if scored.any() else [np.nan] * 3),
        (below, normal, above),
        errors(published, scored),
        errors(objective, scored),
        int((scored & overridden).sum()),
        errors(published, scored & overridden),
        errors(objective, scored & overridden),
        update.observed_until if (update := issued.results.project.update) else None,
    )


def track_record(outcomes: Sequence[SeasonOutcome]) -> xr.Dataset:
    """A row for each season. The running scores are of all seasons up to it, at the places that were published."""
    columns: dict[str, Sequence[object]] = {"folder": [one.name for one in outcomes]}
    columns["issued"] = [one.issued.isoformat() for one in outcomes]
    columns |= {name: [getattr(one, name) for one in outcomes] for name in ("places", "favoured", "hits")}
    for at, category in enumerate(CATEGORIES):
        columns[f"forecast_{category}"] = [one.forecast[at] for one in outcomes]
    for at, category in enumerate(CATEGORIES):
        columns[f"observed_{category}"] = [one.observed[at] / one.places if one.places else np.nan for one in outcomes]
    for name in ("published", "objective"):
        errors = [getattr(one, name) for one in outcomes]
        columns[f"rpss_{name}"] = [each.rpss for each in errors]
        columns[f"running_rpss_{name}"] = [sum(errors[: at + 1], RankedErrors()).rpss for at in range(len(errors))]
    columns |= {"overridden": [one.overridden for one in outcomes], "override_gain": [one.gain for one in outcomes]}
    variables = {name: ("season", np.array(values)) for name, values in columns.items()}
    return xr.Dataset(variables, {"season": [one.label for one in outcomes]})


def did_changes_help(outcomes: Sequence[SeasonOutcome]) -> str:
    changed = [one for one in outcomes if np.isfinite(one.gain)]
    if not changed:
        return Text("The forecasters changed none of the forecasts that were scored.")
    with_them, without = (
        sum((getattr(one, name) for one in changed), RankedErrors()).rpss for name in ("changed", "unchanged")
    )
    if abs(with_them - without) < 0.005:
        verdict = Text("The forecasters' changes have made no difference so far.")
    elif with_them > without:
        verdict = Text("The forecasters' changes have helped so far.")
    else:
        verdict = Text("The forecasters' changes have done harm so far.")
    figures = Text(
        "Where they were made, the RPSS was {changed:z.2f} with them and {unchanged:z.2f} without. Seasons in which "
        "they helped: {better} of {count}.",
        changed=with_them,
        unchanged=without,
        better=sum(one.gain > 0 for one in changed),
        count=len(changed),
    )
    few = Text("That is too few seasons to tell judgement from luck.") if len(changed) < FEWEST_TO_JUDGE else ""
    return joined([verdict, figures, few])
