"""How the rules for early action that were frozen with the issued forecasts turned out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog
from seasonal.prepare.zones.indices import zone_means
from seasonal.report.triggers import amount
from seasonal.results.triggers import OUTCOMES, TriggerRecord, trigger_records
from seasonal.validation.triggers import is_beyond
from seasonal.verification.triggers import outcome_numbers
from seasonal.verifier.from_results import PUBLISHED
from seasonal.verifier.match_points import match
from seasonal.verifier.track_record import ObservedIssue


@dataclass(frozen=True)
class TriggerOutcome:
    """One rule in one issued season. `outcome` is one of `OUTCOMES`, or None if it cannot be judged."""

    name: str
    season: str
    triggered: bool
    observed: float | None
    limit: float
    outcome: str | None
    text: str


def trigger_outcomes(found: Sequence[ObservedIssue]) -> tuple[TriggerOutcome, ...]:
    """Each rule is judged by the area, the limit and the decision that were frozen."""
    return tuple(
        _outcome(one, record)
        for one in found
        for record in trigger_records(one.issued.results)
        if record.triggered is not None
    )


def _outcome(issue: ObservedIssue, record: TriggerRecord) -> TriggerOutcome:
    (observed, doubt), limit = _area_mean(issue, record), float(record["forecast_limit"])
    decided = Text("The rule triggered.") if record.triggered else Text("The rule did not trigger.")
    outcome, seen = None, ""
    if observed is not None:
        seen = Text(
            "The area had {observed}, and the limit was {limit}.",
            observed=amount(record, observed),
            limit=amount(record, limit),
        )
        if record.rule.bad_years:
            doubt = joined([doubt, Text("Its event is a list of years, so only you can say whether this one was bad.")])
        else:
            happened = is_beyond(record.rule, np.array(observed), np.array(limit))
            outcome = OUTCOMES[int(outcome_numbers(np.array(record.triggered), happened))]
    text = joined([joined([outcome, "."], "") if outcome else Text("Not judged."), decided, seen, doubt])
    return TriggerOutcome(record.rule.name, record.target, bool(record.triggered), observed, limit, outcome, text)


def _area_mean(issue: ObservedIssue, record: TriggerRecord) -> tuple[float | None, str]:
    """With gaps, the anomalies of the rest are averaged, as in the rule's past years. The text is any doubt."""
    paired, field = issue.paired[PUBLISHED], issue.field
    points, units = paired.forecast.points, paired.forecast.units
    # The matching has been reported already.
    places = match(paired.forecast, field.points, FindingLog(""))
    if not places.same or (units and field.units and units.lower() != field.units.lower()):
        return None, Text("Its limit holds only for the places and the units that it was made with.")
    values, matched = np.full(points.size, np.nan), places.index >= 0
    values[places.index[matched]] = paired.parts["observed"][0, matched]
    weight, usual = (np.nan_to_num(points.flatten(record.data[name])) for name in ("weight", "point_mean"))
    mean = float(
        zone_means(values - usual, weight[None])[0] + (record.data["weight"] * record.data["point_mean"]).sum()
    )
    if np.isnan(mean):
        return None, Text("Over half of the area was not observed.")
    mean = max(mean, 0) if issue.issued.results.run.predictand.zero_bound else mean
    share = float(weight @ np.isfinite(values))
    return mean, Text("Only {share:.0%} of the area was observed.", share=share) if share < 0.995 else ""


def trigger_sentences(outcomes: Sequence[TriggerOutcome]) -> list[Text]:
    """A line for each rule and season, and the tally of a rule that has been judged more than once."""
    lines = []
    for name in dict.fromkeys(one.name for one in outcomes):
        own = [one for one in outcomes if one.name == name]
        lines += [Text("{where}: {what}", where=joined([name, one.season], ", "), what=one.text) for one in own]
        if (tally := Counter(one.outcome for one in own if one.outcome)).total() > 1:
            counts = [Text("{label} ({units})", label=outcome, units=tally[outcome]) for outcome in OUTCOMES]
            lines.append(Text("{name}, so far: {counts}.", name=name, counts=joined(counts, ", ")))
    return lines
