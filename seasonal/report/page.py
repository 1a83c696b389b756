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
from PIL import Image, WebPImagePlugin

from seasonal.figures.saved_labels import saved_label
from seasonal.language import N_, local_digits, say, speaking, spoken, tr
from seasonal.messages import Text, joined, span
from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.locations import point_names
from seasonal.prepare.finding_log import counted
from seasonal.prepare.totals import TYPICAL_TOTAL
from seasonal.project.update import period_of
from seasonal.report import outcomes, tables
from seasonal.report.contributions import contribution_tables
from seasonal.report.further import further_sections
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
    image, packed = Image.open(io.BytesIO(picture.png)), io.BytesIO()
    # Naming the plugin keeps the library from loading all its others.
    image.save(packed, WebPImagePlugin.WebPImageFile.format, lossless=True, method=1, quality=0)
    source = "data:image/webp;base64," + base64.b64encode(packed.getvalue()).decode("ascii")
    return {
        "title": picture.title,
        "source": source,
        "wide": picture.section == "diagnostics"
        or image.width > (1.2 if picture.section == "predictors" else 1.45) * image.height,
    }


def _validation(results: Results) -> str:
    validation, years = results.project.validation, results.run.training_years
    period = f"{years[0]}–{years[-1]}"
    if validation.scheme == "retroactive":
        scheme = Text(
            "Skill is measured by retroactive forecasts, each from earlier years only, over {years}.", years=period
        )
    else:
        scheme = Text(
            "Skill is measured by leave-{count}-out cross-validation, over {years}.",
            count=validation.window,
            years=period,
        )
    if validation.nested:
        return joined([scheme, Text("Settings are selected again inside each fold.")])
    return joined([scheme, Text("Settings are selected on these same hindcasts, which flatters them.")])


def _parts(results: Results) -> dict[str, str]:
    if (period := period_of(results.project)) is None:
        return {}
    return {Text("Already observed"): period.observed.text, Text("Forecast"): period.rest.text}


def _facts(results: Results) -> dict[str, str]:
    run, season, lead = results.run, results.season, results.run.lead
    years = run.training_years
    targets = [season.label(year) if season else str(year) for year in run.forecast_years]
    facts: dict[str, str] = {
        Text("Forecast for"): (joined(targets, ", ") if len(targets) <= 3 else span(targets[0], targets[-1]))
        or Text("none: validation only"),
        **_parts(results),
        Text("Lead time"): Text("unknown")
        if lead is None
        else counted(lead, "month")
        if lead >= 0
        else Text("none: a predictor overlaps the season"),
        Text("Training"): Text(
            "{period} ({count})", period=f"{years[0]}–{years[-1]}", count=counted(len(years), "year")
        ),
        Text("Climatology"): "{}–{}".format(*run.climatology),
    }
    if excluded := sorted(set(results.project.training.exclude)):
        facts[Text("Years left out")] = joined([season.label(year) if season else str(year) for year in excluded], ", ")
    if total := run.predictand.understood.get(TYPICAL_TOTAL):
        facts[TYPICAL_TOTAL] = total
    return facts | {Text("Made on"): run.created[:16].replace("T", " ") + " UTC"}


# What a fit may select that is not a setting, and so has no label of its own.
_SELECTED = (
    N_("Signal weight"),
    N_("Trend weight"),
    N_("Predictor weights"),
    N_("Member weights"),
    N_("Analogue years"),
    N_("Damping"),
    N_("Predictors kept"),
    N_("Phase"),
    N_("Shrinkage"),
    N_("Terms"),
    N_("Mean terms"),
)


def _chosen(chosen: Mapping[str, Any]) -> list[str]:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return "; ".join(f"{key} {text(item)}" for key, item in value.items())
        return (
            ", ".join(map(text, value))
            if isinstance(value, list)
            else say(saved_label(value))
            if isinstance(value, str)
            else local_digits(str(value))
        )

    # The names are those of the settings, whose labels the catalogues have.
    labels = {
        key: key.replace("_", " ") if spoken() == "en" else tr(key.replace("_", " ").capitalize()) for key in chosen
    }
    return [tr("{where}: {what}", where=labels[key], what=text(value)) for key, value in chosen.items()]


def _label(standing: Standing) -> str:
    label = {
        "predictors": Text("Skill beyond chance"),
        "trend": Text("Skill from the trend alone"),
        "none": Text("No skill shown"),
        "untested": Text("Not tested"),
    }[standing.source]
    trend = Text("mostly from the trend") if standing.mostly_trend else ""
    return joined([label, trend, Text("in part of the area") if standing.places else ""], ", ")


def _model(
    results: Results,
    name: str,
    pictures: Mapping[tuple[str | None, str], list[dict[str, Any]]],
    regression: RegressionDiagnostics | None,
) -> dict[str, Any]:
    entry, standing, summary = results.run.models[name], standing_of(results, name), results.verification(name)
    return {
        **dict(entry),
        "name": name,
        "state": standing.source,
        "label": _label(standing),
        "chosen": _chosen(entry.chosen),
        "pictures": {
            section: pictures.get((name, section), []) for section in ("forecast", "skill", "predictors", "diagnostics")
        },
        "contributions": contribution_tables(results, name),
        "places": tables.place_table(results, name),
        "headline": tables.score_table(results, name, HEADLINE, Text("Scores for all places together")),
        "zones": tables.zone_table(results, name),
        "every_score": [
            tables.score_table(results, name, SCORES, Text("Every score")),
            *outcomes.contingency_tables(summary),
        ],
        "outcomes": [outcomes.ranked_hits_table(summary), outcomes.roulette_table(summary, results.season)],
        "regression": [] if regression is None else tables.regression_tables(regression),
    }


def consensus_table(outlook: xr.Dataset) -> tables.ReportTable:
    """The last year of a consensus, with the overridden zones first."""

    def shares(name: str) -> list[str]:
        rows = whole_percentages(outlook[name].isel(year=-1).values.T)
        return [" / ".join(map(tables.figure, row)) if np.isfinite(row).all() else "–" for row in rows]

    reasons = outlook["reason"].values.tolist()
    masks = zip(shares("probability"), outlook["dry_season"].values, outlook["no_skill"].values, strict=True)
    agreed = [Text("Dry season") if dry else Text("No skill") if poor else text for text, dry, poor in masks]
    rows = list(zip(point_names(outlook), agreed, shares("objective"), reasons, strict=True))
    note = Text(
        "The objective forecast is that of the model {model}, averaged over each zone before any "
        "mask. The skill shown in this report is the model's: the forecaster's changes have no hindcasts.",
        model=outlook.attrs["model"],
    )
    columns = [Text("Zone"), Text("Consensus"), Text("Objective"), Text("Reason")]
    return tables.ReportTable(
        Text("Below / normal / above, %"), columns, sorted(rows, key=lambda row: not row[3]), note, True
    )


def render_report(
    results: Results,
    pictures: Sequence[ReportFigure],
    regressions: Mapping[str, RegressionDiagnostics],
    outlook: tables.ReportTable | None = None,
) -> str:
    """`regressions` are by model, for those that have one. `outlook` is the table of the consensus, if there is one."""
    with speaking(results.project.maps.language):
        return _render(results, pictures, regressions, outlook)


def _render(
    results: Results,
    pictures: Sequence[ReportFigure],
    regressions: Mapping[str, RegressionDiagnostics],
    outlook: tables.ReportTable | None,
) -> str:
    run = results.run
    placed: dict[tuple[str | None, str], list[dict[str, Any]]] = {}
    with ThreadPoolExecutor(2) as pool:
        for picture, embedded in zip(pictures, pool.map(_embedded, pictures), strict=True):
            placed.setdefault((picture.model, picture.section), []).append(embedded)
    further: dict[str, list[dict[str, Any]]] = {}
    for name, model in run.models.items():
        for part in further_sections(results, name):
            shown = {"name": name, "method": model.method, "pictures": placed.get((name, part.key), [])}
            further.setdefault(part.key, []).append(vars(part) | shown)
    comparison = run.comparison
    environment = Environment(
        loader=PackageLoader("seasonal.report"), autoescape=True, undefined=StrictUndefined, finalize=say
    )
    return environment.get_template("report.html").render(
        tr=tr,
        joined=joined,
        language=spoken(),
        run=run,
        service=results.project.bulletin.service,
        facts=_facts(results),
        urgent=forecast_warnings(results),
        warnings=[one for one in run.findings if one.level == "warning" and one.code not in FORECAST_WARNINGS],
        validation=_validation(results),
        models=[_model(results, name, placed, regressions.get(name)) for name in results.models],
        shared={section: placed.get((None, section), []) for section in ("forecast", "skill")},
        outlook=outlook,
        further=further,
        comparison=comparison,
        comparison_table=comparison and tables.comparison_table(comparison),
        data=tables.data_table(run),
        settings=tables.settings_table(run.settings),
    )
