"""The verdict: one plain sentence; then how much skill there is, where, and how reliable the probabilities are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from seasonal.arrays import CATEGORIES, Array
from seasonal.findings import listing
from seasonal.messages import Text
from seasonal.verification.bootstrap import CONFIDENCE, FEWEST_TO_RESAMPLE
from seasonal.verification.field_test import FieldTest
from seasonal.verification.moments import NamedArrays
from seasonal.verification.significance import SIGNIFICANCE
from seasonal.verification.skill_source import Attribution, SkillSource

# The upper limit of each grade's RPSS, its name, and what it means against the usual odds.
_GRADES = (
    (0.02, Text("very slight"), Text("very slightly better")),
    (0.05, Text("slight"), Text("slightly better")),
    (0.1, Text("modest"), Text("somewhat better")),
    (0.2, Text("useful"), Text("clearly better")),
    (inf, Text("high"), Text("much better")),
)
# Probabilities whose root mean square departure from climatology is below this say nothing that a user could act on.
_LEAST_SHARPNESS = 0.02
# A trend is named once it accounts for this much of the RPSS.
_NOTABLE_TREND = 0.02


@dataclass(frozen=True)
class Evidence:
    """What the verdict rests on. `scores` and `intervals` are the domain's; `field` is None if no test ran.

    `where` names the regions that are trusted, unless that is the whole domain.
    """

    years: int
    scores: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    sharpness: float
    level: float
    field: FieldTest | None
    attribution: Attribution | None
    where: str | None
    search_p: float | None
    optimistic: bool

    @property
    def measure(self) -> str:
        """The skill score that the verdict is about."""
        return "msss" if "rpss" not in self.scores and "msss" in self.scores else "rpss"

    @property
    def p_value(self) -> float | None:
        return self.search_p if self.search_p is not None or self.field is None else self.field.signal.p_value

    @property
    def source(self) -> SkillSource | None:
        """None if there was no test, or only one that selection on the same years could have fooled."""
        if self.measure not in self.scores or self.attribution is None or self.field is None:
            return None
        fooled = self.optimistic and self.search_p is None and not self.field.refitted
        return None if fooled and self.attribution.source == "predictors" else self.attribution.source

    @property
    def has_skill(self) -> bool | None:
        return None if self.source is None else self.source == "predictors"

    def grade(self, skill: float) -> tuple[Text, Text]:
        scale = 1 if self.measure == "rpss" else 2
        return next((name, words) for limit, name, words in _GRADES if not skill >= limit * scale)


@dataclass(frozen=True)
class ScoredPlaces:
    """The points' scores and weights. `zones` has each zone's skill score and its lower limit."""

    scores: NamedArrays
    area: Array
    zones: Mapping[str, tuple[float, float]]
    names: Sequence[str] | None = None


def verdict(evidence: Evidence, places: ScoredPlaces) -> list[str]:
    if evidence.measure not in evidence.scores:
        return [Text("The forecasts could not be scored: no point has both forecasts and observations that vary.")]
    sentences = [_plainly(evidence), *_tested(evidence), *_how_much(evidence)]
    if evidence.optimistic:
        sentences.append(
            Text(
                "These scores are optimistic: the model was selected on the same hindcasts that score it, "
                "so real forecasts will do worse."
            )
        )
    if evidence.has_skill:
        sentences += _points(places, evidence.measure)
    sentences += _reliability(evidence) + _tendency(evidence) + _coverage(evidence)
    return [*sentences, *_left_out(places)]


def _plainly(evidence: Evidence) -> Text:
    """What a reader with no statistics must know."""
    found, where = evidence.attribution, evidence.where
    if found is None:
        if evidence.years == 1:
            return Text(
                "One season cannot show whether a forecasting method has skill: these scores describe this season."
            )
        if evidence.years < FEWEST_TO_RESAMPLE:
            return Text("{years} years are too few to tell skill from chance.", years=evidence.years)
        return Text("Skill was not tested against chance, because the resampling tests were skipped.")
    better = evidence.grade(found.skill)[1]
    if evidence.source is None:
        return Text(
            "These forecasts seem to beat the usual odds, but the way they were chosen may have flattered them."
        )
    if evidence.source == "none":
        return Text("These forecasts have not been shown to beat the usual odds, so do not base decisions on them.")
    if evidence.source == "trend" and where:
        return Text(
            "In {places} these forecasts have been {better} than the usual odds, because they follow a long-term "
            "trend.",
            places=where,
            better=better,
        )
    if evidence.source == "trend":
        return Text(
            "These forecasts have been {better} than the usual odds, because they follow a long-term trend.",
            better=better,
        )
    if found.over_trend < found.skill / 2 and found.skill >= _GRADES[1][0]:
        said = {"better": better, "added": evidence.grade(found.over_trend)[0]}
        if where:
            return Text(
                "These forecasts can be used in {places}, where they have been {better} than the usual odds, "
                "mostly because of a long-term trend; what the predictors add is {added}.",
                places=where,
                **said,
            )
        return Text(
            "These forecasts can be used: they have been {better} than the usual odds, "
            "mostly because of a long-term trend; what the predictors add is {added}.",
            **said,
        )
    if where:
        return Text(
            "These forecasts can be used in {places}, where they have been {better} than the usual odds; "
            "elsewhere that has not been shown.",
            places=where,
            better=better,
        )
    return Text(
        "These forecasts can be used: in past years they have been {better} than the usual odds.", better=better
    )


def _tested(evidence: Evidence) -> list[Text]:
    if evidence.field is None or (p_value := evidence.p_value) is None:
        return []
    test = Text("shuffling the years against fixed forecasts")
    if evidence.search_p is not None:
        test = Text("repeating the whole model search on shuffled years")
    elif evidence.field.refitted:
        test = Text("repeating a regression on the same predictors with shuffled years")
    basis = Text("{years} years; p = {p:.3f} by {test}", years=evidence.years, p=p_value, test=test)
    if evidence.source is None:
        return [
            Text(
                "They seem to have skill ({basis}), but this test cannot allow for the model's selection.", basis=basis
            )
        ]
    if evidence.source == "predictors":
        return [Text("They have skill beyond chance ({basis}).", basis=basis)]
    if evidence.source == "trend":
        return [
            Text(
                "The trend is real (p = {p:.3f}), but they show no skill from year to year beyond it ({basis}).",
                p=evidence.field.trend.p_value,
                basis=basis,
            )
        ]
    if p_value <= SIGNIFICANCE:
        return [
            Text(
                "They show no usable skill: there is a signal ({basis}), but they do not beat climatology with it.",
                basis=basis,
            )
        ]
    return [Text("They show no skill beyond chance ({basis}).", basis=basis)]


def _figure(evidence: Evidence, name: str, *, fine: bool) -> Text:
    value = evidence.scores[name]
    if name not in evidence.intervals:
        return Text("{value:z.3f}", value=value) if fine else Text("{value:z.2f}", value=value)
    lower, upper = evidence.intervals[name]
    numbers = {"value": value, "confidence": CONFIDENCE, "lower": lower, "upper": upper}
    if fine:
        return Text("{value:z.3f} ({confidence:.0%} interval {lower:z.3f} to {upper:z.3f})", **numbers)
    return Text("{value:z.2f} ({confidence:.0%} interval {lower:z.2f} to {upper:z.2f})", **numbers)


def _how_much(evidence: Evidence) -> list[Text]:
    scores, found = evidence.scores, evidence.attribution
    title = Text("ranked probability skill score") if evidence.measure == "rpss" else Text("mean square skill score")
    figure = _figure(evidence, evidence.measure, fine=True)
    sentences = [Text("The {score} is {figure}, where 0 is climatology and 1 is perfect.", score=title, figure=figure)]
    if evidence.years < FEWEST_TO_RESAMPLE:
        return sentences
    if found is not None and evidence.where:
        sentences.append(
            Text(
                "In the places named it is {skill:z.3f}; they were picked out by their skill, so expect a little less.",
                skill=found.skill,
            )
        )
    over_trend = scores.get("rpss_over_trend")
    trending = over_trend is not None and scores["rpss"] - over_trend >= _NOTABLE_TREND
    if over_trend is not None and (trending or evidence.source == "trend"):
        sentences.append(
            Text(
                "A trend alone scores {trend:z.3f}, and against the trend's forecast the score is {figure}.",
                trend=1 - (1 - scores["rpss"]) / max(1 - over_trend, 1e-12),
                figure=_figure(evidence, "rpss_over_trend", fine=True),
            )
        )
    if found is not None and evidence.has_skill:
        grade = evidence.grade(float(np.fmin(found.skill, found.over_trend)) if trending else found.skill)[0]
        sentences.append(
            Text("The skill that the predictors add to the trend is {grade}.", grade=grade)
            if trending
            else Text("The skill is {grade}.", grade=grade)
        )
    if "signal_correlation" in scores:
        sentences.append(
            Text(
                "The forecast signal has a correlation of {value:z.2f} with the observations.",
                value=scores["signal_correlation"],
            )
        )
    elif "groc" in scores:
        sentences.append(Text("The generalised ROC score is {value:.2f}.", value=scores["groc"]))
    return sentences


def _points(places: ScoredPlaces, measure: str) -> list[Text]:
    skill = places.scores[measure]
    scored = np.isfinite(skill) & (places.area > 0)
    if scored.sum() < 2:
        return []
    marked = scored & (places.scores.get(f"{measure}_significant", np.zeros(len(skill))) == 1)
    better, total = scored & (skill > 0), places.area[scored].sum()
    if places.names is None:
        sentences = [
            Text("They beat climatology over {share:.0%} of the area.", share=places.area[better].sum() / total)
        ]
        if (share := places.area[marked].sum() / total) >= 0.005:
            sentences.append(Text("Point by point, {share:.0%} of the area passes a test of its own.", share=share))
    else:
        sentences = [
            Text("They beat climatology at {count} of {total} places.", count=better.sum(), total=scored.sum())
        ]
        if marked.any():
            best = [places.names[k] for k in np.argsort(-np.where(marked, skill, -inf))[: min(3, marked.sum())]]
            sentences.append(
                Text(
                    "Places that pass a test of their own: {count}, led by {names}.",
                    count=marked.sum(),
                    names=listing(best),
                )
            )
    zones = sorted((name for name, (_, lower) in places.zones.items() if lower > 0), key=lambda z: -places.zones[z][0])
    if zones and not set(zones) <= set(places.names or ()):
        sentences.append(
            Text("Zones whose whole interval is above climatology, best first: {names}.", names=listing(zones))
        )
    return sentences


def _reliability(evidence: Evidence) -> list[Text]:
    if evidence.measure != "rpss" or evidence.years < FEWEST_TO_RESAMPLE:
        return []
    if evidence.sharpness < _LEAST_SHARPNESS or "reliability_slope" not in evidence.scores:
        return [Text("The probabilities hardly depart from climatology, so they neither mislead nor inform.")]
    slope = evidence.scores["reliability_slope"]
    lower, upper = evidence.intervals.get("reliability_slope", (-inf, inf))
    if "reliability_slope" not in evidence.intervals:
        judgement = Text("Reliability was not tested")
    elif upper < 1 and slope < 0.85:
        judgement = Text("The probabilities are overconfident, and should be read as nearer to climatology")
    elif lower > 1 and slope > 1.15:
        judgement = Text("The probabilities are too cautious")
    elif lower >= 0.5 and upper <= 1.5 and _tendency(evidence):
        judgement = Text("The probabilities are about as bold as they should be")
    elif lower >= 0.5 and upper <= 1.5:
        judgement = Text("The probabilities are reliable, as far as this record can show")
    else:
        judgement = Text("The record is too short to show whether the probabilities are reliable")
    figure = _figure(evidence, "reliability_slope", fine=False)
    return [
        Text("{judgement}: the reliability slope is {figure}, where 1 is ideal.", judgement=judgement, figure=figure)
    ]


def _tendency(evidence: Evidence) -> list[Text]:
    """The category whose mean probability is farthest from its frequency, if the gap is both large and clear."""
    clear = {}
    names = Text("below normal"), Text("near normal"), Text("above normal")
    for category, name in zip(CATEGORIES, names, strict=True):
        lower, upper = evidence.intervals.get(f"probability_bias_{category}", (0, 0))
        if lower * upper > 0 and abs(bias := evidence.scores[f"probability_bias_{category}"]) >= 0.05:
            clear[name] = bias
    if not clear:
        return []
    name, bias = max(clear.items(), key=lambda entry: abs(entry[1]))
    said = {"category": name, "size": 100 * abs(bias)}
    if bias > 0:
        return [Text("On average the probability of {category} was {size:.0f} percentage points too high.", **said)]
    return [Text("On average the probability of {category} was {size:.0f} percentage points too low.", **said)]


def _coverage(evidence: Evidence) -> list[Text]:
    if "coverage" not in evidence.scores:
        return []
    coverage, level = evidence.scores["coverage"], evidence.level
    lower, upper = evidence.intervals.get("coverage", (0, 1))
    sentences = [
        Text("The {level:.0%} prediction intervals held {share:.0%} of the observations.", level=level, share=coverage)
    ]
    if abs(coverage - level) > 0.05 and not lower <= level <= upper:
        sentences.append(Text("They are too narrow.") if coverage < level else Text("They are too wide."))
    return sentences


def _left_out(places: ScoredPlaces) -> list[Text]:
    scored = places.scores["years_scored"] > 0
    judged, sentences = scored & (places.area > 0), []
    if masked := int((scored & ~judged).sum()):
        sentences.append(
            Text(
                "No forecast is issued at {count:,} of {total:,} points, so they do not count in these scores.",
                count=masked,
                total=scored.sum(),
            )
        )
    if tied := int(places.scores["degenerate"][judged].sum()):
        sentences.append(
            Text(
                "At {count:,} of {total:,} points, tied values (such as rainless seasons) leave a category "
                "empty; they are scored against their true climatological probabilities.",
                count=tied,
                total=judged.sum(),
            )
        )
        if tied < judged.sum():
            sentences.append(Text("Those points are left out of the pooled table and diagrams."))
    return sentences
