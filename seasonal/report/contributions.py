"""The tables of what each predictor gives alone and adds to the rest, and of the raw ensembles."""

import numpy as np
import xarray as xr

from seasonal.given_names import with_units
from seasonal.language import number
from seasonal.messages import Text
from seasonal.outlook.categories import whole_percentages
from seasonal.report.tables import ReportTable, figure
from seasonal.results.contributions import read_contributions
from seasonal.results.folder import Results

_KINDS = {"model": Text("Dynamical models"), "field": Text("Observed fields"), "index": Text("Indices")}


def contribution_tables(results: Results, model: str) -> list[ReportTable]:
    """None if the run did not measure the contributions."""
    if (parts := read_contributions(results, model)) is None:
        return []
    makers = {"predictor": _predictors, "kind": _kinds, "ensemble": _ensembles}
    return [make(parts) for dim, make in makers.items() if dim in parts.dims]


def _score(value: xr.DataArray) -> str:
    return number(float(value), decimals=3) if np.isfinite(value) else "–"


def _odds(probability: xr.DataArray) -> str:
    return " / ".join(map(figure, whole_percentages(probability.values))) if probability.notnull().all() else "–"


def _table(parts: xr.Dataset, dim: str, title: str, first: str, note: str) -> ReportTable:
    columns = {
        Text("Years"): ("years", lambda years: figure(float(years))),
        Text("RPSS alone"): ("rpss", _score),
        Text("RPSS of all, same years"): ("pooled_rpss", _score),
        Text("Adds"): ("gain", lambda gain: _score(gain[0])),
        Text("{confidence:.0%} interval", confidence=parts.attrs["confidence"]): ("gain", _interval),
        Text("Weight, %"): ("weight", lambda weight: figure(round(100 * float(weight), 0))),
        Text("Below / normal / above, %"): ("mean_probability", _odds),
    }
    shown = {
        heading: (parts[f"{dim}_{name}"], write)
        for heading, (name, write) in columns.items()
        if f"{dim}_{name}" in parts and parts[f"{dim}_{name}"].notnull().any()
    }
    rows = [
        [_KINDS[name] if dim == "kind" else name, *(write(values[at]) for values, write in shown.values())]
        for at, name in enumerate(parts[dim].values.tolist())
    ]
    return ReportTable(title, [first, *shown], rows, note)


def _interval(gain: xr.DataArray) -> str:
    return Text("{low} to {high}", low=_score(gain[1]), high=_score(gain[2])) if gain.notnull().all() else "–"


def _predictors(parts: xr.Dataset) -> ReportTable:
    note = Text(
        '"Adds" is the RPSS that is lost when the predictor is left out. Do not drop predictors because of these '
        "scores: the skill of those that remain would then be flattered."
    )
    if "mean_probability" in parts:
        note = Text(
            "{note} The probabilities are each predictor's own forecast, averaged over the domain; all together give "
            "{odds}.",
            note=note,
            odds=_odds(parts["mean_probability"]),
        )
    return _table(parts, "predictor", Text("Each predictor"), Text("Predictor"), note)


def _kinds(parts: xr.Dataset) -> ReportTable:
    note = Text("A kind of predictor clearly adds to the others only if its whole interval is above zero.")
    return _table(parts, "kind", Text("Each kind of predictor"), Text("Kind"), note)


def _ensembles(parts: xr.Dataset) -> ReportTable:
    units = parts["ensemble_spread"].attrs.get("units", "")
    columns = [
        Text("Model"),
        Text("Members"),
        Text("RPSS, counted"),
        Text("RPSS, calibrated forecast"),
        *(with_units(name, units) for name in (Text("Spread"), Text("Error"))),
        Text("Spread / error"),
    ]
    rows = [
        [
            name,
            figure(float(parts["ensemble_members"][at])),
            *(_score(parts[f"ensemble_{score}"][at]) for score in ("rpss", "pooled_rpss")),
            *(figure(float(parts[f"ensemble_{size}"][at]), 2) for size in ("spread", "error", "spread_ratio")),
        ]
        for at, name in enumerate(parts["ensemble"].values.tolist())
    ]
    note = Text(
        "The counted forecast is the share of the members in each category of the model's own climate. The error is "
        "that of the ensemble mean without its bias. The ratio allows for the number of members: well below 1, the "
        "ensemble is too confident. Spread and error need the model and the observations in the same units."
    )
    return ReportTable(Text("The ensembles before calibration"), columns, rows, note)
