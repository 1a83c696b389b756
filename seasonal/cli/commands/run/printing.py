"""The closing summary of a run."""

import textwrap

from seasonal.results.folder import Results
from seasonal.results.standing import FORECAST_WARNINGS, headline_correlation

_HEADLINE = {
    "rpss": "RPSS",
    "rpss_over_trend": "RPSS over a trend",
    "signal_correlation": "correlation of the signal",
    "pearson": "Pearson",
    "roc_area_below": "ROC below",
    "roc_area_above": "ROC above",
    "rmse": "RMSE",
}


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ")


def _score(name: str, value: float) -> str:
    """With the decimals of the verdict and the report."""
    return f"{value:.3g}" if name == "rmse" else f"{value:z.3f}" if name.startswith("rpss") else f"{value:z.2f}"


def summarise(results: Results) -> str:
    run = results.run
    lines = [run.title, ""]
    for name, model in run.models.items():
        shown = model.scores.keys() - {"pearson"} | {headline_correlation(model.scores)} & model.scores.keys()
        scores = [f"{label} {_score(key, model.scores[key])}" for key, label in _HEADLINE.items() if key in shown]
        paragraphs = [" ".join(model.verdict[:1]), " ".join(model.verdict[1:]), ", ".join(scores)]
        lines += [f"{name}:", "\n\n".join(_paragraph(text) for text in paragraphs if text), ""]
    # What bears on the forecast itself comes last, where the eye rests.
    warnings = [finding for finding in run.findings if finding.level == "warning"]
    for title, is_urgent in (("Warnings:", False), ("Warnings about this forecast:", True)):
        if chosen := [one for one in warnings if (one.code in FORECAST_WARNINGS) == is_urgent]:
            lines += [title, *(_paragraph(str(one.finding())) for one in chosen), ""]
    season, years = results.season, run.training_years
    targets = [season.label(year) if season else str(year) for year in run.forecast_years]
    lead = run.lead
    timing = "" if lead is None else f" Lead time: {lead} month{'s' * (lead != 1)}." if lead >= 0 else " No lead time."
    lines.append(
        f"Trained on {len(years)} years, {years[0]}-{years[-1]}. Forecast: {', '.join(targets) or 'none'}.{timing}"
    )
    lines.append(f"Results: {results.path}")
    if (results.path / "report.html").is_file():
        lines.append(f"Report:  {results.path / 'report.html'}")
    return "\n".join(lines)
