"""What `seasonal verify` prints."""

import textwrap
from collections.abc import Iterable

import numpy as np

from seasonal.prepare.finding_log import counted
from seasonal.prepare.places import noun
from seasonal.verification.catalogue import SCORES
from seasonal.verifier import Verification, Verified
from seasonal.verifier.outcomes import did_changes_help, track_record

_SHOWN = (
    "rpss",
    "effective_interest_rate",
    "ignorance",
    "hits_rank_1",
    "hits_rank_3",
    "groc",
    "roc_area_below",
    "roc_area_above",
    "heidke",
    "pearson",
    "msss",
    "rmse",
    "coverage",
)
_MOST_ZONES = 30


def describe(verification: Verification) -> str:
    lines = _track_record(verification) if verification.outcomes else []
    for each in verification.forecasts:
        size = f"{counted(len(each.years), 'season')} at {counted(each.points, noun(verification.observed.points))}"
        lines += [f"{each.name}: {verification.period(each)}, {size}", _indented(" ".join(each.assessment.verdict))]
        lines += [_indented(f"Category limits: {each.thresholds}."), "", *_scores(each), ""]
    if comparison := verification.comparison:
        lines += ["Comparison:", _indented(" ".join([*comparison.sentences, comparison.warning])), ""]
    for level, title in (("note", "Notes:"), ("warning", "Warnings:")):
        if told := [_indented(str(finding)) for finding in verification.findings if finding.level == level]:
            lines += [title, *told, ""]
    return "\n".join(lines).rstrip()


def _track_record(verification: Verification) -> list[str]:
    def shares(values: Iterable[float]) -> str:
        return "/".join(f"{100 * value:.0f}" for value in values).replace("nan", "-")

    def score(value: float) -> str:
        return f"{value:z.2f}" if np.isfinite(value) else "-"

    running = track_record(verification.outcomes)["running_rpss_published"].values
    rows = [("Season", "Places", "Forecast %", "Observed %", "Right", "RPSS", "So far", "Overrides' gain")]
    for one, so_far in zip(verification.outcomes, running, strict=True):
        observed = shares(count / (one.places or np.nan) for count in one.observed)
        scores = (score(one.published.rpss), score(so_far), score(one.gain))
        rows.append(
            (one.label, str(one.places), shares(one.forecast), observed, f"{one.hits} of {one.favoured}", *scores)
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  " + "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
    key = "Percentages are below/normal/above. 'Right' counts the places where the favoured category came true."
    return ["Track record:", *table, "", _indented(key), _indented(did_changes_help(verification.outcomes)), ""]


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(text, 98), "  ")


def _scores(verified: Verified) -> list[str]:
    """The domain's main scores, and then each zone's skill score."""
    summary, scores = verified.assessment.summary, verified.assessment.scores
    # Scores that compare years with each other mean little in a few seasons.
    shown = [name for name in _SHOWN if name in scores and (SCORES[name].by_year or "confidence" in summary.attrs)]
    rows = [(SCORES[name].title, summary.isel(region=0).sel(score=name)) for name in shown]
    if "rpss" in scores:
        zones = summary["region"].values[1 : 1 + _MOST_ZONES]
        rows += [
            (f"RPSS in {'zone ' * zone.isdecimal()}{zone}", summary.sel(region=zone, score="rpss")) for zone in zones
        ]
    width = max((len(title) for title, _ in rows), default=0)
    lines = [f"  {'':{width}} {'':9}   {summary.confidence:.0%} interval"] if "confidence" in summary.attrs else []
    for title, row in rows:
        value, lower, upper = (float(row[part]) for part in ("value", "lower", "upper"))
        if np.isfinite(value):
            interval = f"   {lower:z.3f} to {upper:z.3f}" if np.isfinite(lower) else ""
            lines.append(f"  {title:{width}} {value:z9.3f}{interval}")
    return lines
