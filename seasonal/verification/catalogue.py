"""Every score: its name in the results, and how to read it."""

from dataclasses import dataclass, replace
from math import inf
from typing import Literal

from seasonal.arrays import CATEGORIES
from seasonal.messages import Text, joined

Group = Literal["values", "categories", "probabilities"]


@dataclass(frozen=True)
class Score:
    """`orientation` says which way is better; a `target` score is best at `perfect`, with faults on both sides.

    `perfect` is None where it depends on the sample, and `no_skill` where no one value means no skill. `units` is
    `predictand` for the predictand's own, `bits`, or `1` for a pure number. `test` names the permutation test behind
    the marks `<name>_significant` in skill.nc. Scores with `by_point` have a map, and those with `by_year` a value for
    each year's map.
    """

    title: str
    group: Group
    range: tuple[float, float]
    perfect: float | None
    no_skill: float | None = None
    orientation: Literal["higher", "lower", "target"] = "higher"
    units: Literal["1", "predictand", "bits"] = "1"
    test: str | None = None
    by_point: bool = True
    by_year: bool = True


def _each_category(name: str, score: Score, *, tested: bool = False) -> dict[str, Score]:
    words = {"below": Text("below normal"), "normal": Text("near normal"), "above": Text("above normal")}
    return {
        f"{name}_{category}": replace(
            score,
            title=joined([score.title, words[category]], ", "),
            test=f"roc_area_{category}" if tested and category != "normal" else None,
        )
        for category in CATEGORIES
    }


_UNIT, _SIGNED, _POSITIVE, _SKILL, _ANY = (0.0, 1.0), (-1.0, 1.0), (0.0, inf), (-inf, 1.0), (-inf, inf)

SCORES: dict[str, Score] = {
    "mean_error": Score(Text("Mean error"), "values", _ANY, 0, None, "target", "predictand"),
    "rmse": Score(Text("Root mean square error"), "values", _POSITIVE, 0, None, "lower", "predictand"),
    "error_sd": Score(Text("Standard deviation of the error"), "values", _POSITIVE, 0, None, "lower", "predictand"),
    "mae": Score(Text("Mean absolute error"), "values", _POSITIVE, 0, None, "lower", "predictand"),
    "msss": Score(Text("Mean square skill score"), "values", _SKILL, 1, 0, test="pearson"),
    "rmse_improvement": Score(Text("RMSE improvement over the reference"), "values", _SKILL, 1, 0),
    "signal_correlation": Score(
        Text("Correlation of the signal"), "values", _SIGNED, 1, 0, test="pearson", by_year=False
    ),
    "pearson": Score(Text("Pearson correlation"), "values", _SIGNED, 1, 0, test="pearson", by_year=False),
    "spearman": Score(Text("Spearman correlation"), "values", _SIGNED, 1, 0, test="spearman", by_year=False),
    "kendall": Score(Text("Kendall's tau"), "values", _SIGNED, 1, 0, test="spearman", by_year=False),
    "two_afc": Score(Text("2AFC score"), "values", _UNIT, 1, 0.5, test="spearman", by_year=False),
    "anomaly_correlation": Score(Text("Anomaly correlation"), "values", _SIGNED, 1, 0, by_point=False),
    "variance_ratio": Score(Text("Variance ratio"), "values", _POSITIVE, 1, None, "target", by_year=False),
    "spread_error_ratio": Score(Text("Spread over error"), "values", _POSITIVE, 1, None, "target"),
    "accuracy": Score(Text("Accuracy"), "categories", _UNIT, 1, 1 / 3),
    "heidke": Score(Text("Heidke skill score"), "categories", _SIGNED, 1, 0),
    "gerrity": Score(Text("Gerrity score"), "categories", _SIGNED, 1, 0),
    "leps": Score(Text("LEPS skill score"), "categories", _SIGNED, 1, 0),
    **_each_category("accuracy", Score(Text("Accuracy"), "categories", _UNIT, 1)),
    **_each_category("false_alarm_ratio", Score(Text("False alarm ratio"), "categories", _UNIT, 0, None, "lower")),
    **_each_category("miss_rate", Score(Text("Miss rate"), "categories", _UNIT, 0, None, "lower")),
    **_each_category("hit_rate", Score(Text("Hit rate"), "categories", _UNIT, 1)),
    **_each_category("false_alarm_rate", Score(Text("False alarm rate"), "categories", _UNIT, 0, None, "lower")),
    **_each_category("bias_score", Score(Text("Bias score"), "categories", _POSITIVE, 1, None, "target")),
    **_each_category("threat_score", Score(Text("Threat score"), "categories", _UNIT, 1)),
    **_each_category(
        "equitable_threat_score", Score(Text("Equitable threat score"), "categories", (-1 / 3, 1.0), 1, 0)
    ),
    **_each_category("heidke", Score(Text("Heidke skill score"), "categories", _SIGNED, 1, 0)),
    "rps": Score(Text("Ranked probability score"), "probabilities", _UNIT, 0, None, "lower"),
    "rpss": Score(Text("Ranked probability skill score"), "probabilities", _SKILL, 1, 0, test="rpss"),
    "rpss_over_trend": Score(Text("Ranked probability skill over a trend"), "probabilities", _SKILL, 1, 0, test="rpss"),
    "groc": Score(Text("Generalised ROC score"), "probabilities", _UNIT, 1, 0.5, test="rpss", by_year=False),
    "ignorance": Score(Text("Ignorance"), "probabilities", _POSITIVE, 0, 1.584962500721156, "lower", "bits"),
    "effective_interest_rate": Score(Text("Effective interest rate"), "probabilities", (-1.0, inf), 2, 0, test="rpss"),
    "hits_rank_1": Score(Text("Hits of the likeliest category"), "probabilities", _UNIT, 1, 1 / 3),
    "hits_rank_2": Score(Text("Hits of the second likeliest category"), "probabilities", _UNIT, 0, 1 / 3, "lower"),
    "hits_rank_3": Score(Text("Hits of the least likely category"), "probabilities", _UNIT, 0, 1 / 3, "lower"),
    "reliability_slope": Score(Text("Reliability slope"), "probabilities", _ANY, 1, 0, "target", by_year=False),
    **_each_category("probability_bias", Score(Text("Probability bias"), "probabilities", _SIGNED, 0, None, "target")),
    **_each_category("brier", Score(Text("Brier score"), "probabilities", _UNIT, 0, None, "lower")),
    **_each_category("brier_skill", Score(Text("Brier skill score"), "probabilities", _SKILL, 1, 0), tested=True),
    **_each_category("reliability", Score(Text("Reliability term"), "probabilities", _UNIT, 0, None, "lower")),
    **_each_category("resolution", Score(Text("Resolution term"), "probabilities", (-0.1, 0.25), None, 0)),
    **_each_category("uncertainty", Score(Text("Uncertainty term"), "probabilities", (0.0, 0.25), None, None, "lower")),
    **_each_category("roc_area", Score(Text("ROC area"), "probabilities", _UNIT, 1, 0.5), tested=True),
    **_each_category("roc_skill", Score(Text("ROC skill score"), "probabilities", _SIGNED, 1, 0), tested=True),
    "crps": Score(
        Text("Continuous ranked probability score"), "probabilities", _POSITIVE, 0, None, "lower", "predictand"
    ),
    "crpss": Score(Text("Continuous ranked probability skill score"), "probabilities", _SKILL, 1, 0, test="pearson"),
    "coverage": Score(Text("Coverage of the prediction interval"), "probabilities", _UNIT, 0.8, None, "target"),
}

HEADLINE = (
    "rpss",
    "rpss_over_trend",
    "signal_correlation",
    "groc",
    "roc_area_below",
    "roc_area_above",
    "ignorance",
    "pearson",
    "msss",
    "rmse",
    "crpss",
)


def attributes(name: str, units: str) -> dict[str, str]:
    """CF attributes for any variable of skill.nc; `units` are the predictand's."""
    if name in SCORES:
        score = SCORES[name]
        return {"long_name": score.title, "units": {"predictand": units, "bits": "bit", "1": "1"}[score.units]}
    for suffix, meaning in (
        ("_p_value", "permutation p-value"),
        ("_significant", "1 where the skill survives false-discovery-rate control"),
    ):
        if name.endswith(suffix):
            return {"long_name": f"{SCORES[name.removesuffix(suffix)].title}: {meaning}", "units": "1"}
    others = {
        "years_scored": "Number of years scored",
        "degenerate": "1 where ties leave a category empty",
        "trusted": "1 in the regions where the forecasts have shown skill",
    }
    return {"long_name": others[name], "units": "1"}
