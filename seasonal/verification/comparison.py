"""Several models side by side, on the cases that they all share."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.verification import bootstrap
from seasonal.verification.accumulate import Outcomes, blocks
from seasonal.verification.assess import Assessment
from seasonal.verification.comparison_record import ComparedModel, Comparison
from seasonal.verification.moments import NamedArrays, correlation, ratio, term
from seasonal.verification.pairs import ForecastPairs
from seasonal.verification.scores.continuous import correlation_term, signal_term
from seasonal.verification.scores.probabilistic import probability_scores, probability_terms

COMPARED = ("rpss", "ignorance", "signal_correlation", "pearson", "msss", "rmse")


def compare(
    cases: Mapping[str, ForecastPairs], *, resample: bool, seed: int, assessed: Mapping[str, Assessment] | None = None
) -> Comparison:
    """Compare models at the same points. A score that is also in a model's own assessment keeps its interval there."""
    years = reduce(np.intersect1d, (each.years for each in cases.values()))
    sums = _yearly_sums(cases, years)
    scored = next(iter(sums.values()))["cases"] > 0
    count = int(scored.sum())
    counts = np.ones((1, count))
    resample = resample and count >= bootstrap.FEWEST_TO_RESAMPLE
    if resample:
        losses = np.transpose([ratio(each["brier"][::2].sum(axis=0), each["cases"])[scored] for each in sums.values()])
        length = bootstrap.block_length(losses - losses.mean(axis=1, keepdims=True), years[scored])
        counts = np.vstack([counts, bootstrap.year_counts(count, length, np.random.default_rng(seed))])
    scores = {
        name: _scores({key: values[..., scored] @ counts.T for key, values in each.items()})
        for name, each in sums.items()
    }
    order = sorted(scores, key=lambda name: -np.nan_to_num(scores[name]["rpss"][0], nan=-np.inf))
    skill = np.array([scores[name]["rpss"] for name in order])
    leading = skill[:, 1:] >= skill[:, 1:].max(axis=0) - 1e-12
    rows = []
    for name, difference, share in zip(order, skill - skill[0], ratio(leading, leading.sum(axis=0)), strict=True):
        interval, intervals = _interval(difference), {key: _interval(values) for key, values in scores[name].items()}
        if own := (assessed or {}).get(name):
            same = (
                key
                for key in intervals.keys() & own.intervals
                if np.isclose(scores[name][key][0], own.scores[key], rtol=1e-7)
            )
            intervals |= {key: list(own.intervals[key]) for key in list(same)}
        rows.append(
            ComparedModel(
                name=name,
                scores={key: _number(values[0]) for key, values in scores[name].items()},
                intervals=intervals,
                difference=_number(difference[0]),
                difference_interval=interval,
                worse=None if interval is None else interval[1] < 0,
                share_best=_number(share.mean()) if resample else None,
            )
        )
    return Comparison(
        years=years[scored].tolist(),
        confidence=bootstrap.CONFIDENCE,
        best=order[0] if count else None,
        models=rows,
        sentences=_sentences(rows, count),
        warning=Text(
            "If you try {count} models and keep the best, its score is flattered: part of its lead is luck in these "
            "years, so expect less of it in real forecasts.",
            count=len(rows),
        ),
    )


def _yearly_sums(cases: Mapping[str, ForecastPairs], years: Array) -> dict[str, NamedArrays]:
    """Each model's terms, summed over the points, in the cases where every model has a forecast."""
    rows = {name: np.searchsorted(each.years, years) for name, each in cases.items()}
    first = next(iter(cases.values()))
    sums: dict[str, NamedArrays] = {name: {} for name in cases}
    for block in blocks(first):
        outcomes = {name: Outcomes.of(each, block) for name, each in cases.items()}
        shared = np.all([each.valid[rows[name]] for name, each in outcomes.items()], axis=0)
        for name, each in cases.items():
            row, own = rows[name], outcomes[name]
            terms = probability_terms(
                *(part[:, row] * shared for part in (own.probability, own.reference, own.occurred))
            )
            if each.predicted is not None and each.reference_value is not None:
                observed, predicted, normal = (
                    v[row, block] for v in (each.observed, each.predicted, each.reference_value)
                )
                valid = shared & np.isfinite(predicted + normal)
                terms["squares"] = term(valid, 1.0, (predicted - observed) ** 2, (normal - observed) ** 2)
                # The months of a season that were already observed would flatter a correlation.
                alone = (each.rest or each).parts
                observed, predicted, usual = (
                    alone.get(name, alone["climatological_mean"])[row, block]
                    for name in ("observed", "predicted", "no_signal")
                )
                terms["pearson"] = correlation_term(valid, predicted, observed)
                terms["signal"] = signal_term(valid, predicted, usual, observed)
            for key, values in terms.items():
                sums[name][key] = sums[name].get(key, 0) + values @ first.area[block]
    return sums


def _scores(sums: NamedArrays) -> NamedArrays:
    scores = probability_scores(sums)
    if "squares" in sums:
        count, error, reference = sums["squares"]
        scores |= {
            "signal_correlation": correlation(sums["signal"]),
            "pearson": correlation(sums["pearson"]),
            "msss": 1 - ratio(error, reference),
            "rmse": np.sqrt(ratio(error, count)),
        }
    return {name: scores.get(name, np.array([np.nan])) for name in COMPARED}


def _number(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _interval(values: Array) -> list[float] | None:
    """The interval of the samples that follow the actual value."""
    if len(values) == 1:
        return None
    ends = bootstrap.limits(values[1:])
    return ends.tolist() if np.isfinite(ends).all() else None


def _sentences(rows: list[ComparedModel], years: int) -> list[str]:
    best, others = rows[0], rows[1:]
    if (rpss := best.scores["rpss"]) is None:
        return [Text("The models cannot be compared: they have no scored hindcast in common.")]
    sentences: list[str] = [
        Text(
            "{name} has the highest RPSS, {rpss:z.3f}, in the {years} shared years.",
            name=best.name,
            rpss=rpss,
            years=years,
        )
    ]
    if rpss <= 0:
        sentences.append(Text("No model beats climatology."))
    behind, near, untested = (
        ", ".join(row.name for row in others if row.worse is worse) for worse in (True, False, None)
    )
    if behind:
        sentences.append(Text("It is clearly ahead of {names}.", names=behind))
    if near:
        sentences.append(Text("Its lead over {names} could be chance.", names=near))
    if untested:
        sentences.append(Text("Its lead over {names} was not tested.", names=untested))
    return sentences
