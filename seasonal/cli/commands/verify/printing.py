"""What `seasonal verify` prints."""

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from seasonal.language import local_digits, say, tr
from seasonal.messages import joined
from seasonal.prepare.finding_log import counted
from seasonal.prepare.places import noun
from seasonal.report.outcomes import contingency_tables
from seasonal.report.tables import ReportTable
from seasonal.verification.catalogue import SCORES
from seasonal.verifier import Verification, Verified
from seasonal.verifier.outcomes import did_changes_help, track_record

_SHOWN = (
    "rpss",
    "effective_interest_rate",
    "ignorance",
    "hits_rank_1",
    "hits_rank_2",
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
    if verification.triggers:
        lines += [tr("Triggers:"), *map(_indented, verification.trigger_sentences()), ""]
    for each in verification.forecasts:
        size = tr(
            "{seasons} at {points}",
            seasons=counted(len(each.years), "season"),
            points=counted(each.points, noun(verification.observed.points)),
        )
        lines += [f"{each.name}: {say(verification.period(each))}, {size}", _indented(joined(each.assessment.verdict))]
        lines += [_indented(tr("Category limits: {limits}.", limits=each.thresholds)), "", *_scores(each), ""]
        if "adjusted_contingency" in each.assessment.summary:
            lines += _tables(contingency_tables(each.assessment.summary))
    lines += _tables(verification.judgement_tables(narrow=True))
    if comparison := verification.comparison:
        lines += [tr("Comparison:"), _indented(joined([*comparison.sentences, comparison.warning])), ""]
    for level, title in (("note", tr("Notes:")), ("warning", tr("Warnings:"))):
        if told := [_indented(finding.text) for finding in verification.findings if finding.level == level]:
            lines += [title, *told, ""]
    return "\n".join(lines).rstrip()


def _track_record(verification: Verification) -> list[str]:
    def shares(values: Iterable[float]) -> str:
        return "/".join(f"{100 * value:.0f}" for value in values).replace("nan", "-")

    def score(value: float) -> str:
        return local_digits(f"{value:z.2f}") if np.isfinite(value) else "-"

    running = track_record(verification.outcomes)["running_rpss_published"].values
    rows = [
        (
            tr("Season"),
            tr("Places"),
            tr("Forecast %"),
            tr("Observed %"),
            tr("Hits"),
            "RPSS",
            tr("So far"),
            tr("Overrides' gain"),
        )
    ]
    for one, so_far in zip(verification.outcomes, running, strict=True):
        observed = shares(count / (one.places or np.nan) for count in one.observed)
        scores = (score(one.published.rpss), score(so_far), score(one.gain))
        rows.append(
            (
                say(one.label),
                str(one.places),
                shares(one.forecast),
                observed,
                tr("{count} of {total}", count=one.hits, total=one.favoured),
                *scores,
            )
        )
    table = _aligned(rows)
    key = tr("Percentages are below/normal/above. 'Hits' counts the places where the favoured category came true.")
    return [tr("Track record:"), *table, "", _indented(key), _indented(did_changes_help(verification.outcomes)), ""]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]


def _tables(tables: Iterable[ReportTable]) -> list[str]:
    lines = []
    for table in tables:
        lines += [
            say(table.title),
            *_aligned([[say(cell) for cell in row] for row in (table.columns, *table.rows)]),
            "",
        ]
        lines += [_indented(table.note), ""] if table.note else []
    return lines


def _indented(text: str) -> str:
    return textwrap.indent(textwrap.fill(say(text), 98), "  ")


def _scores(verified: Verified) -> list[str]:
    """The domain's main scores, and then each zone's skill score."""
    summary, scores = verified.assessment.summary, verified.assessment.scores
    # Scores that compare years with each other mean little in a few seasons.
    shown = [name for name in _SHOWN if name in scores and (SCORES[name].by_year or "confidence" in summary.attrs)]
    rows = [(say(SCORES[name].title), summary.isel(region=0).sel(score=name)) for name in shown]
    if "rpss" in scores:
        zones = summary["region"].values[1 : 1 + _MOST_ZONES]
        rows += [
            (
                tr("RPSS in zone {zone}", zone=zone) if zone.isdecimal() else tr("RPSS in {zone}", zone=zone),
                summary.sel(region=zone, score="rpss"),
            )
            for zone in zones
        ]
    width = max((len(title) for title, _ in rows), default=0)
    lines = (
        [" " * (width + 15) + tr("{confidence:.0%} interval", confidence=summary.confidence)]
        if "confidence" in summary.attrs
        else []
    )
    for title, row in rows:
        value, lower, upper = (float(row[part]) for part in ("value", "lower", "upper"))
        if np.isfinite(value):
            interval = "   " + tr("{low:z.3f} to {high:z.3f}", low=lower, high=upper) if np.isfinite(lower) else ""
            lines.append(f"  {title:{width}} {local_digits(f'{value:z9.3f}')}{interval}")
    return lines
