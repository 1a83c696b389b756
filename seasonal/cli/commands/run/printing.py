"""The closing summary of a run."""

import textwrap

from seasonal.language import local_digits, say, tr
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import counted
from seasonal.results.folder import Results
from seasonal.results.standing import FORECAST_WARNINGS, headline_correlation

_HEADLINE = {
    "rpss": "RPSS",
    "rpss_over_trend": Text("RPSS over a trend"),
    "signal_correlation": Text("correlation of the signal"),
    "pearson": "Pearson",
    "roc_area_below": Text("ROC below"),
    "roc_area_above": Text("ROC above"),
    "rmse": "RMSE",
}


def _paragraph(text: str) -> str:
    return textwrap.fill(say(text), 100, initial_indent="  ", subsequent_indent="  ")


def _score(name: str, value: float) -> str:
    """With the decimals of the verdict and the report."""
    return f"{value:.3g}" if name == "rmse" else f"{value:z.3f}" if name.startswith("rpss") else f"{value:z.2f}"


def summarise(results: Results) -> str:
    run = results.run
    lines = [say(run.title), ""]
    for name, model in run.models.items():
        shown = model.scores.keys() - {"pearson"} | {headline_correlation(model.scores)} & model.scores.keys()
        scores = [
            f"{say(label)} {local_digits(_score(key, model.scores[key]))}"
            for key, label in _HEADLINE.items()
            if key in shown
        ]
        paragraphs = [
            joined(model.verdict[:1]),
            joined(model.verdict[1:]),
            (", " if local_digits(".") == "." else "; ").join(scores),
        ]
        if results.project.update is not None:
            from seasonal.results.update_summary import season_so_far, what_is_joined

            paragraphs.insert(0, joined([what_is_joined(results), *season_so_far(results, name)]))
        lines += [f"{name}:", "\n\n".join(_paragraph(text) for text in paragraphs if text), ""]
    if results.project.triggers:
        from seasonal.cli.layout import section
        from seasonal.report.triggers import summary
        from seasonal.results.triggers import trigger_records

        lines += [section(f"{one.rule.name}:", summary(one)) + "\n" for one in trigger_records(results)]
    # What bears on the forecast itself comes last, where the eye rests.
    warnings = [finding for finding in run.findings if finding.level == "warning"]
    for title, is_urgent in ((tr("Warnings:"), False), (tr("Warnings about this forecast:"), True)):
        if chosen := [one for one in warnings if (one.code in FORECAST_WARNINGS) == is_urgent]:
            lines += [title, *(_paragraph(one.finding().text) for one in chosen), ""]
    season, years = results.season, run.training_years
    targets = [season.label(year) if season else str(year) for year in run.forecast_years]
    lead = run.lead
    timing = (
        ""
        if lead is None
        else tr("Lead time: {months}.", months=counted(lead, "month"))
        if lead >= 0
        else tr("No lead time.")
    )
    lines.append(
        say(
            joined(
                [
                    Text(
                        "Trained on {count} years, {period}. Forecast: {targets}.",
                        count=len(years),
                        period=f"{years[0]}-{years[-1]}",
                        targets=joined(targets, ", ") or Text("none"),
                    ),
                    timing,
                ]
            )
        )
    )
    lines.append(tr("Results: {folder}", folder=results.path))
    if (results.path / "report.html").is_file():
        lines.append(tr("Report:  {file}", file=results.path / "report.html"))
    return "\n".join(lines)
