"""The report's section on a season under way."""

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.given_names import with_units
from seasonal.messages import Text, joined
from seasonal.outlook.categories import share_in_percent, whole_percentages
from seasonal.outlook.consensus import zone_mean
from seasonal.outlook.locations import places
from seasonal.report.further import FurtherSection
from seasonal.report.tables import MOST_PLACES, ReportTable, figure
from seasonal.results.consensus import flattened
from seasonal.results.folder import Results
from seasonal.results.update import forecast_of, present_area, so_far, update_of
from seasonal.results.update_summary import how_it_is_scored, season_so_far, what_is_joined


def update_section(results: Results, model: str) -> FurtherSection:
    first = joined([what_is_joined(results), how_it_is_scored(results)])
    paragraphs = [first, joined(season_so_far(results, model))]
    return FurtherSection(
        "update", Text("The season so far"), list(filter(None, paragraphs)), [update_table(results, model)]
    )


def update_table(results: Results, model: str) -> ReportTable:
    """For each zone and each station: what is observed, the odds that it gives alone, and those of the forecast."""
    if not results.run.forecast_years:
        return ReportTable("", [], [])
    (year, forecast), known, predictand = forecast_of(results, model), so_far(results, model), results.run.predictand
    names, weights = _rows(results, model, forecast)

    def means(data: xr.DataArray) -> Array:
        return zone_mean(flattened(data).astype(float), weights).T

    value, normal = means(known["value"]), means(known["normal"])
    settled = means(known["settled"]) > 1 - 1e-9
    columns = [Text("Place"), with_units(Text("Observed so far"), predictand.units), Text("Normal so far")]
    columns += [Text("Observed months alone"), Text("With the forecast")]
    cells = [
        names,
        [figure(one, 1) for one in value],
        [figure(one, 1) for one in normal],
        *(
            [_odds(*pair) for pair in zip(means(forecast[name]), settled, strict=True)]
            for name in ("reference_probability", "probability")
        ),
    ]
    if "drought_probability" in (data := update_of(results, model).sel(year=year, drop=True)):
        chances = means(data["drought_probability"].isel(spi_limit=0, drop=True))
        columns += [Text("Forecast SPI"), Text("SPI below −1, %")]
        cells.append([figure(one, 1) for one in means(data["spi"])])
        cells.append([figure(share_in_percent(float(one)) if np.isfinite(one) else None) for one in chances])
    note = Text(
        "The chances are of the whole season ending below / near / above normal, in per cent. Those of an area are "
        "averages over its places."
    )
    rows = [list(row) for row, has in zip(zip(*cells, strict=True), weights.sum(1), strict=True) if has]
    return ReportTable(Text("What is observed, and what the forecast adds"), columns, rows, note)


def _rows(results: Results, model: str, forecast: xr.Dataset) -> tuple[list[str], Array]:
    """Their names and `(row, point)` weights: the area, its zones, and its places unless they are many."""
    area, zones = present_area(results, model), results.zone_weights()
    rows: list[tuple[str, Array]] = [(Text("Area mean"), area)] if (area > 0).sum() > 1 else []
    if zones is not None and "index" not in zones.dims:
        rows += zip(zones["zone"].values.tolist(), np.nan_to_num(flattened(zones)) * (area > 0), strict=True)
    if len(sites := places(forecast)) <= MOST_PLACES:
        rows += [(site.name, area * (np.arange(len(area)) == at)) for at, site in enumerate(sites)]
    return [name for name, _ in rows], np.reshape([weights for _, weights in rows], (len(rows), len(area)))


def _odds(probability: Array, settled: Array) -> str:
    return Text("certain to be above") if settled[2] else " / ".join(map(figure, whole_percentages(probability)))
