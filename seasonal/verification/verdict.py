"""The verdict in plain sentences: is there skill beyond chance, how much, where, and are the probabilities reliable."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from seasonal.arrays import CATEGORIES, Array
from seasonal.findings import listing
from seasonal.verification.bootstrap import CONFIDENCE, FEWEST_TO_RESAMPLE
from seasonal.verification.moments import NamedArrays
from seasonal.verification.significance import SIGNIFICANCE, FieldTest

_COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
_GRADES = ((0.02, "very slight"), (0.05, "slight"), (0.1, "modest"), (0.2, "useful"), (inf, "high"))
# Probabilities whose root mean square departure from climatology is below this say nothing that a user could act on.
_LEAST_SHARPNESS = 0.02


@dataclass(frozen=True)
class Evidence:
    """What the verdict rests on. `scores` and `intervals` are the domain's; `field` is None if no test ran."""

    years: int
    scores: Mapping[str, float]
    intervals: Mapping[str, tuple[float, float]]
    sharpness: float
    level: float
    field: FieldTest | None
    search_p: float | None
    optimistic: bool

    @property
    def measure(self) -> str:
        """The skill score that the verdict is about."""
        return "msss" if "rpss" not in self.scores and "msss" in self.scores else "rpss"

    @property
    def beats_climatology(self) -> bool:
        return self.scores.get(self.measure, 0) > 1e-9

    @property
    def p_value(self) -> float | None:
        return self.search_p if self.search_p is not None or self.field is None else self.field.p_value

    @property
    def trend_alone(self) -> bool:
        return self.field is not None and self.field.mostly_trend and self.field.p_value > SIGNIFICANCE

    @property
    def passes(self) -> bool:
        significant = self.p_value is not None and self.p_value <= SIGNIFICANCE
        return significant and self.beats_climatology and not self.trend_alone

    @property
    def has_skill(self) -> bool | None:
        """None if there was no test, or only one that selection on the same years could have fooled."""
        if self.measure not in self.scores:
            return None
        if self.p_value is None or (self.passes and self.optimistic and self.search_p is None):
            return None
        return self.passes


@dataclass(frozen=True)
class ScoredPlaces:
    """The points' scores and where the points are. `zones` has each zone's skill score and its lower limit."""

    scores: NamedArrays
    area: Array
    zones: Mapping[str, tuple[float, float]]
    names: Sequence[str] | None = None
    lat: Array | None = None
    lon: Array | None = None


def verdict(evidence: Evidence, places: ScoredPlaces) -> list[str]:
    if evidence.measure not in evidence.scores:
        return ["The forecasts could not be scored: no point has both forecasts and observations that vary."]
    sentences = [_whether(evidence), _how_much(evidence)]
    if evidence.optimistic:
        sentences.append(
            "These scores are optimistic: the model was selected on the same hindcasts that score it, "
            "so real forecasts will do worse."
        )
    if evidence.has_skill:
        sentences += _where(places, evidence.measure)
    sentences += _reliability(evidence) + _tendency(evidence) + _coverage(evidence)
    if tied := int(places.scores["degenerate"].sum()):
        scored = int((places.scores["years_scored"] > 0).sum())
        pooled = ", and are left out of the pooled table and diagrams" if tied < scored else ""
        sentences.append(
            f"At {tied:,} of {scored:,} points, tied values (such as rainless seasons) leave a category "
            f"empty; they are scored against their true climatological probabilities{pooled}."
        )
    return sentences


def _whether(evidence: Evidence) -> str:
    if evidence.p_value is None:
        if evidence.years == 1:
            return "One season cannot show whether a forecasting method has skill: these scores describe this season."
        if evidence.years < FEWEST_TO_RESAMPLE:
            return f"{evidence.years} years are too few to tell skill from chance."
        return "Skill was not tested against chance, because the resampling tests were skipped."
    test = (
        "shuffling the years against fixed forecasts"
        if evidence.search_p is None
        else "repeating the whole model search on shuffled years"
    )
    basis = f"{evidence.years} years; p = {evidence.p_value:.{3 if evidence.p_value < 0.1 else 2}f} by {test}"
    if evidence.has_skill:
        return f"The forecasts have skill beyond chance ({basis})."
    if evidence.passes:
        return f"The forecasts seem to have skill ({basis}), but this test cannot allow for the model's selection."
    if evidence.trend_alone and evidence.beats_climatology:
        return (
            "The forecasts follow a long-term trend in the observations, but show no skill from year to year "
            f"beyond that trend ({basis})."
        )
    if evidence.p_value <= SIGNIFICANCE:
        return f"The forecasts show no usable skill: they do better than chance ({basis}), but not than climatology."
    return f"The forecasts show no skill beyond chance ({basis})."


def _figure(evidence: Evidence, name: str, pattern: str) -> str:
    text = format(evidence.scores[name], pattern)
    if name not in evidence.intervals:
        return text
    lower, upper = evidence.intervals[name]
    return f"{text} ({CONFIDENCE:.0%} interval {lower:{pattern}} to {upper:{pattern}})"


def _how_much(evidence: Evidence) -> str:
    scores, measure = evidence.scores, evidence.measure
    title = "ranked probability skill score" if measure == "rpss" else "mean square skill score"
    figure = f"{title} is {_figure(evidence, measure, 'z.3f')}, where 0 is climatology and 1 is perfect"
    if evidence.years < FEWEST_TO_RESAMPLE:
        return f"The {figure}."
    # Leave-out hindcasts correlate negatively wherever there is no signal, which can outweigh a region with real skill.
    if "pearson" in scores and (scores["pearson"] > 0 or not evidence.has_skill):
        figure += f", and the correlation is {scores['pearson']:z.2f}"
    elif "groc" in scores:
        figure += f", and the generalised ROC score is {scores['groc']:.2f}"
    if not evidence.has_skill:
        return f"The {figure}."
    grade = next(word for limit, word in _GRADES if scores[measure] < limit * (1 if measure == "rpss" else 2))
    return f"The skill is {grade}: the {figure}."


def _where(places: ScoredPlaces, measure: str) -> list[str]:
    skill = places.scores[measure]
    scored = np.isfinite(skill)
    if scored.sum() < 2:
        return []
    marked = places.scores.get(f"{measure}_significant", np.zeros(len(skill))) == 1
    better = scored & (skill > 0)
    if places.names is None:
        shares = [places.area[chosen].sum() / places.area[scored].sum() for chosen in (better, marked)]
        text = f"They beat climatology over {shares[0]:.0%} of the area"
        proven = f"{shares[1]:.0%} of the area" if shares[1] >= 0.005 else "under 1% of the area"
    else:
        text, proven = f"They beat climatology at {better.sum()} of {scored.sum()} places", str(marked.sum())
    if not marked.any():
        return [f"{text}, though no single place passes the local test once false discoveries are allowed for."]
    text += f", and {proven} {'pass' if proven.isdigit() and proven != '1' else 'passes'} the local test"
    if places.names is not None:
        best = [places.names[k] for k in np.argsort(-np.where(marked, skill, -inf))[: min(3, marked.sum())]]
        text += f", led by {listing(best)}"
    elif side := _side(places, marked, scored):
        text += f", mostly in the {side}"
    zones = sorted((name for name, (_, lower) in places.zones.items() if lower > 0), key=lambda z: -places.zones[z][0])
    if not zones or set(zones) <= set(places.names or ()):
        return [f"{text}."]
    return [f"{text}.", f"Zones whose whole interval is above climatology, best first: {listing(zones)}."]


def _side(places: ScoredPlaces, marked: Array, scored: Array) -> str | None:
    """The side of the domain that holds at least four fifths of the marked area, if there is one."""
    if places.lat is None or places.lon is None or not np.isfinite(places.lat + places.lon)[scored].all():
        return None
    # Longitudes are measured from their circular mean, so that a domain may cross either seam.
    turn = np.exp(1j * np.deg2rad(places.lon[scored]))
    east, north = np.angle(turn * turn.mean().conjugate()), places.lat[scored]
    place = sum(unit * (v - v.mean()) / max(v.std(), 1e-9) for unit, v in ((1, east), (1j, north)))
    weight = (places.area * marked)[scored]
    octant = round(float(np.angle(weight @ place)) / (np.pi / 4))
    on_that_side = np.real(place * np.exp(-1j * octant * np.pi / 4)) > 0
    return _COMPASS[octant % 8] if weight[on_that_side].sum() >= 0.8 * weight.sum() else None


def _reliability(evidence: Evidence) -> list[str]:
    if evidence.measure != "rpss" or evidence.years < FEWEST_TO_RESAMPLE:
        return []
    if evidence.sharpness < _LEAST_SHARPNESS or "reliability_slope" not in evidence.scores:
        return ["The probabilities hardly depart from climatology, so they neither mislead nor inform."]
    slope = evidence.scores["reliability_slope"]
    figure = f"the reliability slope is {_figure(evidence, 'reliability_slope', 'z.2f')}, where 1 is ideal"
    if "reliability_slope" not in evidence.intervals:
        return [f"Reliability was not tested; {figure}."]
    lower, upper = evidence.intervals["reliability_slope"]
    if upper < 1 and slope < 0.85:
        judgement = "The probabilities are overconfident, and should be read as nearer to climatology"
    elif lower > 1 and slope > 1.15:
        judgement = "The probabilities are too cautious"
    elif lower >= 0.5 and upper <= 1.5 and _tendency(evidence):
        judgement = "The probabilities are about as bold as they should be"
    elif lower >= 0.5 and upper <= 1.5:
        judgement = "The probabilities are reliable, as far as this record can show"
    else:
        judgement = "The record is too short to show whether the probabilities are reliable"
    return [f"{judgement}: {figure}."]


def _tendency(evidence: Evidence) -> list[str]:
    """The category whose mean probability is farthest from its frequency, if the gap is both large and clear."""
    clear = {}
    for category, words in zip(CATEGORIES, ("below", "near", "above"), strict=True):
        lower, upper = evidence.intervals.get(f"probability_bias_{category}", (0, 0))
        if lower * upper > 0 and abs(bias := evidence.scores[f"probability_bias_{category}"]) >= 0.05:
            clear[words] = bias
    if not clear:
        return []
    words, bias = max(clear.items(), key=lambda entry: abs(entry[1]))
    size = f"{100 * abs(bias):.0f} percentage points too {'high' if bias > 0 else 'low'}"
    return [f"On average the probability of {words} normal was {size}."]


def _coverage(evidence: Evidence) -> list[str]:
    if "coverage" not in evidence.scores:
        return []
    coverage, level = evidence.scores["coverage"], evidence.level
    lower, upper = evidence.intervals.get("coverage", (0, 1))
    fault = ""
    if abs(coverage - level) > 0.05 and not lower <= level <= upper:
        fault = f", so they are too {'narrow' if coverage < level else 'wide'}"
    return [f"The {level:.0%} prediction intervals held {coverage:.0%} of the observations{fault}."]
