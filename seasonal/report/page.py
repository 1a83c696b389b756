"""report.html: one file that needs no network."""

import base64
import io
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from jinja2 import Environment, PackageLoader, StrictUndefined
from PIL import Image

from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.locations import point_names
from seasonal.prepare.totals import TYPICAL_TOTAL
from seasonal.report import tables
from seasonal.report.contributions import contribution_tables
from seasonal.results.folder import Results
from seasonal.results.regression_record import RegressionDiagnostics
from seasonal.results.standing import FORECAST_WARNINGS, Standing, forecast_warnings, standing_of
from seasonal.verification.catalogue import HEADLINE, SCORES


@dataclass(frozen=True)
class ReportFigure:
    """A drawn figure. `model` is None for one that belongs to the whole run."""

    model: str | None
    section: str
    title: str
    png: bytes


def _embedded(picture: ReportFigure) -> dict[str, Any]:
    """As lossless WebP a figure is half the size, so that the report can go by e-mail."""
    image, packed = Image.open(io.BytesIO(picture.png)).convert("RGB"), io.BytesIO()
    image.save(packed, "webp", lossless=True, method=1, quality=0)
    source = "data:image/webp;base64," + base64.b64encode(packed.getvalue()).decode("ascii")
    return {
        "title": picture.title,
        "source": source,
        "wide": picture.section == "diagnostics"
        or image.width > (1.2 if picture.section == "predictors" else 1.45) * image.height,
    }


def _validation(results: Results) -> str:
    validation, years = results.project.validation, results.run.training_years
    scheme = f"leave-{validation.window}-out cross-validation"
    if validation.scheme == "retroactive":
        scheme = "retroactive forecasts, each from earlier years only"
    selection = (
        "selected again inside each fold"
        if validation.nested
        else "selected on these same hindcasts, which flatters them"
    )
    return f"Skill is measured by {scheme}, over {years[0]}–{years[-1]}. Settings are {selection}."


def _facts(results: Results) -> dict[str, str]:
    run, season, lead = results.run, results.season, results.run.lead
    years = run.training_years
    targets = [season.label(year) if season else str(year) for year in run.forecast_years]
    facts = {
        "Forecast for": (", ".join(targets) if len(targets) <= 3 else f"{targets[0]} to {targets[-1]}")
        or "none: validation only",
        "Lead time": "unknown"
        if lead is None
        else f"{lead} month{'s' * (lead != 1)}"
        if lead >= 0
        else "none: a predictor overlaps the season",
        "Training": f"{years[0]}–{years[-1]} ({len(years)} years)",
        "Climatology": "{}–{}".format(*run.climatology),
    }
    if total := run.predictand.understood.get(TYPICAL_TOTAL):
        facts[TYPICAL_TOTAL] = total
    return facts | {"Run": run.created[:16].replace("T", " ") + " UTC"}


def _chosen(chosen: Mapping[str, Any]) -> list[str]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return "; ".join(f"{key} {text(item)}" for key, item in value.items())
        return ", ".join(map(text, value)) if isinstance(value, list) else str(value)

    return [f"{key.replace('_', ' ')}: {text(value)}" for key, value in chosen.items()]


def _label(standing: Standing) -> str:
    label = {
        "predictors": "Skill beyond chance",
        "trend": "Skill from the trend alone",
        "none": "No skill shown",
        "untested": "Not tested",
    }[standing.source]
    label += ", mostly from the trend" * standing.mostly_trend
    return f"{label}, in part of the area" if standing.places else label


def _model(
    results: Results,
    name: str,
    pictures: Mapping[tuple[str | None, str], list[dict[str, Any]]],
    regression: RegressionDiagnostics | None,
) -> dict[str, Any]:
    entry = results.run.models[name]
    return {
        **dict(entry),
        "name": name,
        "state": standing_of(results, name).source,
        "label": _label(standing_of(results, name)),
        "chosen": _chosen(entry.chosen),
        "pictures": {
            section: pictures.get((name, section), []) for section in ("forecast", "skill", "predictors", "diagnostics")
        },
        "contributions": contribution_tables(results, name),
        "places": tables.place_table(results, name),
        "headline": tables.score_table(results, name, HEADLINE, "Scores for all places together"),
        "zones": tables.zone_table(results, name),
        "every_score": [
            tables.score_table(results, name, SCORES, "Every score"),
            tables.contingency_table(results, name),
        ],
        "regression": [] if regression is None else tables.regression_tables(regression),
    }


def consensus_table(outlook: xr.Dataset) -> tables.ReportTable:
    """The last year of a consensus, with the overridden zones first."""

    def shares(name: str) -> list[str]:
        rows = whole_percentages(outlook[name].isel(year=-1).values.T)
        return [" / ".join(map(tables.figure, row)) if np.isfinite(row).all() else "–" for row in rows]

    reasons = outlook["reason"].values.tolist()
    masks = zip(shares("probability"), outlook["dry_season"].values, outlook["no_skill"].values, strict=True)
    agreed = ["Dry season" if dry else "No skill" if poor else text for text, dry, poor in masks]
    rows = list(zip(point_names(outlook), agreed, shares("objective"), reasons, strict=True))
    note = (
        f"The objective forecast is that of the model {outlook.attrs['model']}, averaged over each zone before any "
        "mask. The skill shown in this report is the model's: the forecaster's changes have no hindcasts."
    )
    columns = ["Zone", "Consensus", "Objective", "Reason"]
    return tables.ReportTable(
        "Below / normal / above, %", columns, sorted(rows, key=lambda row: not row[3]), note, True
    )


def render_report(
    results: Results,
    pictures: Sequence[ReportFigure],
    regressions: Mapping[str, RegressionDiagnostics],
    outlook: tables.ReportTable | None = None,
) -> str:
    """`regressions` are by model, for those that have one. `outlook` is the table of the consensus, if there is one."""
    run = results.run
    placed: dict[tuple[str | None, str], list[dict[str, Any]]] = {}
    with ThreadPoolExecutor(2) as pool:
        for picture, embedded in zip(pictures, pool.map(_embedded, pictures), strict=True):
            placed.setdefault((picture.model, picture.section), []).append(embedded)
    comparison = run.comparison
    environment = Environment(loader=PackageLoader("seasonal.report"), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("report.html").render(
        run=run,
        service=results.project.bulletin.service,
        facts=_facts(results),
        urgent=forecast_warnings(results),
        warnings=[one for one in run.findings if one.level == "warning" and one.code not in FORECAST_WARNINGS],
        validation=_validation(results),
        models=[_model(results, name, placed, regressions.get(name)) for name in results.models],
        shared={section: placed.get((None, section), []) for section in ("forecast", "skill")},
        outlook=outlook,
        comparison=comparison,
        comparison_table=comparison and tables.comparison_table(comparison),
        data=tables.data_table(run),
        settings=tables.settings_table(run.settings),
    )
