"""The report's tables, as rows of text."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from seasonal.given_names import named, with_units
from seasonal.language import local_digits
from seasonal.messages import Text, joined
from seasonal.outlook.categories import whole_percentages
from seasonal.outlook.locations import places
from seasonal.outlook.masks import rainless
from seasonal.prepare.finding_log import counted
from seasonal.prepare.totals import TYPICAL_TOTAL
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.regression_record import RegressionDiagnostics
from seasonal.results.run_record import FieldRecord, RunRecord
from seasonal.results.standing import headline_correlation
from seasonal.seasons import Season
from seasonal.verification.catalogue import SCORES
from seasonal.verification.comparison_record import Comparison
from seasonal.verification.whole_or_rest import is_of_rest

# A longer list of stations belongs in a spreadsheet, which `seasonal export` writes.
MOST_PLACES = 400


@dataclass(frozen=True)
class ReportTable:
    """The first cell of a row is its label. The others are numbers, unless the table is `wordy`."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    wordy: bool = False


def figure(value: Any, digits: int = 3) -> str:
    """A number as people read it; a dash for none."""
    if isinstance(value, str):
        return value
    if value is None or not np.isfinite(value):
        return "–"
    text = (
        f"{value:z.0f}"
        if abs(value) >= 100 or float(value).is_integer()
        else f"{value:z.{digits if abs(value) < 10 else 1}f}"
    )
    return local_digits(text).replace("-", "−")


def _between(ends: Iterable[Any] | None) -> str:
    ends = list(ends or [np.nan])
    return Text("{low} to {high}", low=figure(ends[0]), high=figure(ends[-1])) if np.isfinite(ends).all() else "–"


def interval_name(level: float) -> Text:
    return Text("{confidence:.0%} interval", confidence=level)


def score_table(results: Results, model: str, names: Iterable[str], title: str) -> ReportTable:
    summary, units = results.verification(model).isel(region=0), results.run.predictand.units
    columns = (summary[part].values.tolist() for part in ("score", "value", "lower", "upper"))
    found, rows = {name: numbers for name, *numbers in zip(*columns, strict=True)}, []
    for name in names:
        value, *ends = found.get(name, [np.nan])
        if np.isfinite(value):
            score = SCORES[name]
            unit = {"1": "", "bits": "bits", "predictand": units}[score.units]
            label = joined([with_units(score.title, unit), "*" if is_of_rest(summary, name) else ""])
            rows.append([label, figure(value), _between(ends), figure(score.no_skill), figure(score.perfect)])
    interval = interval_name(summary.attrs["confidence"]) if "confidence" in summary.attrs else Text("Interval")
    return ReportTable(
        title, [Text("Score"), Text("Value"), interval, Text("No skill"), Text("Perfect")], rows, _starred(summary)
    )


def _starred(summary: xr.Dataset) -> str:
    note = Text(
        "* Of the forecast months alone. The other scores are of the whole season, against the observed months plus "
        "climatology."
    )
    return note if "under_way" in summary.attrs else ""


def zone_table(results: Results, model: str) -> ReportTable:
    summary = results.verification(model)
    correlation = headline_correlation(summary["score"].values.tolist())
    names = [name for name in ("rpss", "roc_area_below", "roc_area_above", correlation) if name in summary["score"]]
    rows = []
    for number, zone in list(enumerate(summary["region"].values))[1 : MOST_PLACES + 1]:
        row = summary.isel(region=number).sel(score=names)
        limits = _between([float(row.lower[0]), float(row.upper[0])])
        rows.append([str(zone), figure(float(row.value[0])), limits, *map(figure, row.value.values[1:])])
    return ReportTable(
        Text("Skill by zone"),
        [
            Text("Zone"),
            "RPSS",
            Text("Its interval"),
            *(joined([SCORES[name].title, "*" if is_of_rest(summary, name) else ""]) for name in names[1:]),
        ],
        rows,
        _starred(summary),
    )


def place_table(results: Results, model: str) -> ReportTable:
    """The latest forecast at each station or zone."""
    forecast, units = results.forecast(model), results.run.predictand.units
    if forecast is None or not 0 < len(geometry := places(forecast)) <= MOST_PLACES:
        return ReportTable("", [], [])
    latest, skill = forecast.isel(year=-1), results.skill(model)["rpss"].values
    columns: list[str] = [
        Text("Place"),
        Text("Below %"),
        Text("Normal %"),
        Text("Above %"),
        with_units(Text("Normal range"), units),
    ]
    chances, limits = whole_percentages(flattened(latest["probability"]).T), flattened(latest["threshold"]).T
    is_dry = rainless(latest).values & results.run.predictand.zero_bound
    rows = [
        [
            site.name,
            *(Text("dry") if is_dry[at] else figure(chance) for chance in chances[at]),
            _between(limits[at].tolist()),
        ]
        for at, site in enumerate(geometry)
    ]
    if "predicted" in latest:
        columns += [Text("Forecast"), interval_name(latest["lower"].attrs["level"])]
        for row, *values in zip(rows, *(latest[name].values for name in ("predicted", "lower", "upper")), strict=True):
            row += [figure(values[0], 2), _between(values[1:])]
    rows = [[*row, figure(skill[at], 2)] for at, row in enumerate(rows) if is_dry[at] or np.isfinite(chances[at]).all()]
    note = Text("These are the model's own numbers, before any mask. Where the RPSS is not above 0, use climatology.")
    note = joined([note, Text("A place marked dry has no rain in this season in most years.") if is_dry.any() else ""])
    return ReportTable(Text("The forecast at each place"), [*columns, "RPSS"], rows, note)


def comparison_table(comparison: Comparison) -> ReportTable:
    correlation = headline_correlation(comparison.models[0].scores)
    rows = [
        [
            row.name,
            figure(row.scores["rpss"]),
            _between(row.intervals["rpss"]),
            Text("best") if row.name == comparison.best else _between(row.difference_interval),
            figure(row.scores[correlation]),
            figure(row.scores["rmse"]),
        ]
        for row in comparison.models
    ]
    columns = [
        Text("Model"),
        "RPSS",
        interval_name(comparison.confidence),
        Text("Less the best's"),
        SCORES[correlation].title,
        "RMSE",
    ]
    return ReportTable(Text("The models compared"), columns, rows, comparison.warning)


def regression_tables(diagnostics: RegressionDiagnostics) -> list[ReportTable]:
    return [
        ReportTable(
            Text("{where}: {what}", where=joined([diagnostics.place.name, regression.subject], ", "), what=table.title),
            table.columns,
            [[figure(cell, 4) for cell in row] for row in table.rows],
            joined((*diagnostics.notes, *regression.notes)) if table is regression.statistics else "",
        )
        for regression in diagnostics.regressions
        for table in regression.tables
    ]


def data_table(run: RunRecord) -> ReportTable:
    def row(role: str, field: FieldRecord, lead: int | None = None) -> list[str]:
        timing = "" if lead is None else counted(lead, "month") if lead >= 0 else Text("overlaps the target")
        season = joined(
            [Season.parse(field.season).text if field.season else Text("yearly"), named(field.aggregate)], ", "
        )
        total = field.understood.get(TYPICAL_TOTAL, "")
        return [
            role,
            named(field.name),
            season,
            named(field.units),
            total,
            Text("{count:,} ({kind})", count=field.points, kind=named(field.kind)),
            timing,
        ]

    rows = [
        row(Text("Predictand"), run.predictand),
        *(row(Text("Predictor"), field, field.lead) for field in run.predictors),
    ]
    return ReportTable(
        Text("The data as used"),
        ["", Text("Variable"), Text("Season"), Text("Units"), TYPICAL_TOTAL, Text("Points"), Text("Lead time")],
        rows,
        wordy=True,
    )


def settings_table(settings: Mapping[str, Any]) -> ReportTable:
    def text(value: Any) -> str:
        if isinstance(value, dict):
            return ", ".join(
                f"{key} = {json.dumps(item, ensure_ascii=False)}"
                for key, item in value.items()
                if item not in (None, [])
            )
        return str(value)

    rows = [
        [key, text(table)]
        for key, value in settings.items()
        for table in (value if isinstance(value, list) else [value])
    ]
    return ReportTable(
        Text("Every setting"),
        [Text("Table"), Text("Settings")],
        [row for row in rows if row[1] not in ("", "None")],
        wordy=True,
    )
