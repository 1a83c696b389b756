"""Score the forecaster's own intervals and distributions, beside the model's and climatology's."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.language import number
from seasonal.messages import Text, joined
from seasonal.outlook.judgements import JudgedPlace, place_mean
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog
from seasonal.report.judgements import SOURCE_NAMES, UNDER_WAY, amount_text, statement
from seasonal.report.tables import ReportTable
from seasonal.results.consensus import flattened
from seasonal.results.judgements import SOURCES, place_weights
from seasonal.spreadsheet import as_text
from seasonal.verifier.forecast import ForecastSet
from seasonal.verifier.match_points import Match
from seasonal.verifier.outcomes import FEWEST_TO_JUDGE, as_issued

_TITLES = {
    "winkler": Text("Winkler's score"),
    "quantile_score": Text("Quantile score"),
    "rps": "RPS",
}
# Where the forecaster chose probabilities for given amounts, it is those that are scored; otherwise, the amounts.
_SCORE_OF = {
    "interval": "winkler",
    "fixed_width": "rps",
    "halving": "quantile_score",
    "percentiles": "quantile_score",
    "classes": "rps",
}


@dataclass(frozen=True)
class SeasonJudgements:
    """One season's judgements.nc with `observed`, `score_name` and the variables of `_scores`.

    `name` is safe as a file's name. An outlook and its update have one `target`, but each has its own `label`.
    """

    name: str
    target: str
    label: str
    data: xr.Dataset


def score_judgements(forecast: ForecastSet, found: Match, observed: Yearly, log: FindingLog) -> list[SeasonJudgements]:
    """Those that were saved with the forecast, if their season has been observed."""
    results, field = forecast.results, observed.field
    if results is None or forecast.hindcasts or (data := results.judgements()) is None:
        return []
    year = results.run.forecast_years[-1]
    if year not in forecast.years or year not in observed.years:
        return []
    same_units = not forecast.units or not field.units or forecast.units.lower() == field.units.lower()
    if not (found.same and same_units) or field.points.used.attrs.get("sampled"):
        log.warn(
            Text("The judgements of {season} are not scored.", season=results.target),
            code="judgements_not_scored",
            remedy=Text("They are amounts, so they need observations at the forecast's own points, in its units."),
        )
        return []
    values, matched = np.full(forecast.points.size, np.nan), found.index >= 0
    values[found.index[matched]] = observed.at(np.array([year]))[0, matched]
    values, means, partial = flattened(forecast.points.unflatten(values)), [], []
    for place in map(JudgedPlace, *(data[key].values.tolist() for key in ("zone", "name", "is_zone"))):
        weights, usual = place_weights(results, data.attrs["model"], place)
        means.append(float(place_mean(values, usual, weights)) if weights.any() else np.nan)
        partial.append(np.isnan(values[weights > 0]).any())
    seen, names = np.isfinite(means), data["name"].values
    if not seen.all():
        cause = Text(
            "These judgements of {season} are not scored, for lack of observations: {places}.",
            season=results.target,
            places=listing(names[~seen]),
        )
        log.warn(cause, code="judgements_not_scored")
    if (seen & partial).any():
        cause = Text(
            "In {season}, a missing point is given the mean anomaly of the others in these zones: {places}.",
            season=results.target,
            places=listing(names[seen & partial]),
        )
        log.note(cause, code="zone_partly_observed")
    if not seen.any():
        return []
    data = data.assign(observed=("judgement", means, {"long_name": "Observed value"})).isel(judgement=seen)
    scores = [_scores(data.isel(judgement=at)) for at in range(seen.sum())]
    data = data.assign(
        {key: (("source", "judgement"), np.transpose([one[key] for one in scores])) for key in scores[0]}
    )
    data["score_name"] = "judgement", [_SCORE_OF[form] for form in data["form"].values]
    label = as_issued(results.target, update.observed_until if (update := results.project.update) else None)
    return [SeasonJudgements(results.target_name, results.target, label, data)]


def _scores(one: xr.Dataset) -> dict[str, Array]:
    """`(source,)` values. The interval is the widest central one that was stated; with none, its values are NaN."""
    stated, observed = one["amount"][0].notnull().values, float(one["observed"])
    amounts, below = (one[name].values[:, stated] for name in ("amount", "probability_below"))
    levels, form, unknown = below[0], one["form"].item(), np.full(len(SOURCES), np.nan)
    loss = (amounts - observed) * ((observed < amounts) - levels)
    found = {"interval_probability": unknown, "inside": unknown, "winkler": unknown}
    pairs = np.argwhere(np.triu(np.isclose(levels[:, None] + levels, 1), 1))
    if len(pairs) and form != "classes":
        low, high = pairs[0]
        inside = (amounts[:, low] <= observed) & (observed <= amounts[:, high])
        known = np.where(np.isnan(amounts[:, low]), np.nan, 1)
        found = {
            "interval_probability": known * (levels[high] - levels[low]),
            "inside": known * inside,
            "winkler": (loss[:, low] + loss[:, high]) / levels[low],
        }
    main = {"quantile_score": 2 * loss.mean(axis=1), "rps": ((below - (observed < amounts[0])) ** 2).mean(axis=1)}
    return found | {"score": (found | main)[_SCORE_OF[form]]}


def _gathered(seasons: Sequence[SeasonJudgements], name: str) -> Array:
    return np.concatenate([one.data[name].values for one in seasons], axis=-1)


def _skill(scores: Array, reference: int) -> float:
    """The forecaster's, from `(source, judgement)` scores, on the judgements that the reference has too."""
    own, other = scores[[0, reference]][:, np.isfinite(scores[reference])].sum(axis=1)
    return float(1 - own / other) if other > 0 else np.nan


def judgement_verdict(seasons: Sequence[SeasonJudgements]) -> str:
    scores, inside, stated = (_gathered(seasons, name) for name in ("score", "inside", "interval_probability"))
    sentences = []
    if count := int(np.isfinite(inside[0]).sum()):
        sentences.append(
            Text(
                "Intervals that held the observation: {inside} of {count}, where {expected:.1f} were expected.",
                inside=int(np.nansum(inside[0])),
                count=count,
                expected=np.nansum(stated[0]),
            )
        )
    better = [{"better": int((scores[0] < row).sum()), "count": int(np.isfinite(row).sum())} for row in scores[1:]]
    if better[0]["count"]:
        sentences.append(Text("Judgements that scored better than the model: {better} of {count}.", **better[0]))
    if better[1]["count"]:
        sentences.append(Text("Judgements that scored better than climatology: {better} of {count}.", **better[1]))
    few = len({one.target for one in seasons}) < FEWEST_TO_JUDGE
    return joined([*sentences, Text("That is too few seasons to tell judgement from luck.") if few else ""])


def judgement_tables(seasons: Sequence[SeasonJudgements], *, narrow: bool = False) -> list[ReportTable]:
    """The scores of all the judgements together, and then of each. `narrow` leaves out the statements."""

    def written(value: float, decimals: int = 2) -> str:
        return number(value, decimals=decimals) if np.isfinite(value) else "–"

    def each_source(name: str, scores: Array) -> list[str]:
        return [written(score, 3) if name == "rps" else amount_text(score) for score in scores]

    scores, names, together, each = _gathered(seasons, "score"), _gathered(seasons, "score_name"), [], []
    for name, title in _TITLES.items():
        if (own := scores[:, names == name]).size:
            skills = (written(_skill(own, reference)) for reference in (1, 2))
            together.append([title, str(own.shape[1]), *each_source(name, own.mean(axis=1)), *skills])
    for season in seasons:
        for one in (season.data.isel(judgement=at) for at in range(season.data.sizes["judgement"])):
            (what, answers), name = statement(one), one["score_name"].item()
            stated = [] if narrow else [Text("{where}: {what}", where=what, what=answers[0])]
            observed, own_scores = amount_text(float(one["observed"])), each_source(name, one["score"].values)
            each.append([season.label, one["name"].item(), observed, _TITLES[name], *own_scores, *stated])
    skill = [Text("Over the model"), Text("Over climatology")]
    key = Text("A lower score is better. The last two columns are skill scores: above zero, the forecaster did better.")
    return [
        ReportTable(
            Text("The forecaster's judgements"),
            [Text("Score"), Text("Cases"), *SOURCE_NAMES, *skill],
            together,
            joined(
                [
                    key,
                    UNDER_WAY if any("under_way" in one.data.attrs for one in seasons) else "",
                    judgement_verdict(seasons),
                ]
            ),
        ),
        ReportTable(
            Text("Each judgement"),
            [
                Text("Season"),
                Text("Place"),
                Text("Observed"),
                Text("Score"),
                *SOURCE_NAMES,
                *([] if narrow else [Text("Statement")]),
            ],
            each,
        ),
    ]


def write_judgements(seasons: Sequence[SeasonJudgements], path: Path) -> None:
    """A row for each judgement and source."""
    numbers = ("observed", "score", "interval_probability", "inside", "winkler")

    def cell(values: Array) -> str:
        return " ".join(f"{value:.6g}" for value in np.atleast_1d(values) if np.isfinite(value))

    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        table = csv.writer(stream)
        table.writerow(["season", "zone", "form", "source", "score_name", *numbers, "amount", "probability_below"])
        for season in seasons:
            for at, source in np.ndindex(season.data.sizes["judgement"], len(SOURCES)):
                one = season.data.isel(judgement=at, source=source)
                words = (as_text(one[key].item()) for key in ("zone", "form", "source", "score_name"))
                cells = (cell(one[key].values) for key in (*numbers, "amount", "probability_below"))
                table.writerow([str(season.label), *words, *cells])
