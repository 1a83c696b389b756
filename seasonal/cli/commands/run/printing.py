"""The closing summary of a run."""

import textwrap

from seasonal.results.folder import Results

_HEADLINE = {
    "rpss": "RPSS",
    "roc_area_below": "ROC below",
    "roc_area_above": "ROC above",
    "pearson": "Pearson",
    "rmse": "RMSE",
}


def _paragraph(text: str) -> str:
    return textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ")


def summarise(results: Results) -> str:
    run = results.run
    lines = [run.title, ""]
    for name, model in run.models.items():
        scores = [
            f"{label} {value:.3g}" for key, label in _HEADLINE.items() if (value := model.scores.get(key)) is not None
        ]
        lines += [f"{name}:", _paragraph(" ".join(model.verdict)), _paragraph(", ".join(scores)), ""]
    if run.warnings:
        lines += ["Warnings:", *map(_paragraph, run.warnings), ""]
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
