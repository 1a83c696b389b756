"""Why a model forecasts what it does, found without looking inside it: the final fit forecasts made-up years.

It starts from an average year in the middle of the training period. Moving that to the forecast year, with every
predictor on its trend line, gives the part of the trend. Each cause is then a set of predictor points that take this
year's values. Its part is the mean of what it adds by itself and of what is lost without it. The parts add up exactly
wherever the forecast is linear in the predictors, or quadratic; what is left otherwise is the remainder.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.exploration.series import mean_of, trend_line
from seasonal.geo import wrap
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.prepare.inputs import Inputs
from seasonal.progress import SILENT, Progress
from seasonal.validation.fitting import FoldForecast, forecast_fold
from seasonal.validation.folds import FoldRows
from seasonal.validation.members import members_of
from seasonal.validation.training_data import TrainingData

TREND, REMAINDER, OWN_PAST = Text("Trend"), Text("Remainder"), Text("The predictand's last months")
OBSERVED = Text("The months already observed")
_TROPICS = 20
_MOST_SERIES = 12
# The Americas divide the Pacific from the Atlantic: latitudes, and the longitude of the divide at each.
_AMERICAS = ((-90, 0, 7, 9, 10, 14, 17, 20, 90), (292, 290, 283, 280.5, 276, 274, 264, 260, 260))


def ocean_regions(lat: Array, lon: Array) -> dict[str, Array]:
    """Which of the points lie in each region. Every point is in just one."""
    lon = wrap(lon, 20)
    east_of_indian = np.interp(lat, (-90, -30, -12, -8, -3, 8, 90), (147, 147, 130, 115, 104, 100, 100))
    atlantic = (lon >= np.interp(lat, *_AMERICAS)) | ((lat > 30) & (lon < 60))
    indian = (lon < east_of_indian) & ~atlantic
    pacific = ~(atlantic | indian)
    north, south = lat > _TROPICS, lat < -_TROPICS
    tropics = ~(north | south)
    return {
        Text("western tropical Pacific"): pacific & tropics & (lon < 170),
        Text("central and eastern tropical Pacific"): pacific & tropics & (lon >= 170),
        Text("North Pacific"): pacific & north,
        Text("South Pacific"): pacific & south,
        Text("tropical Indian Ocean"): indian & ~south,
        Text("southern Indian Ocean"): indian & south,
        Text("tropical Atlantic"): atlantic & tropics,
        Text("North Atlantic"): atlantic & north,
        Text("South Atlantic"): atlantic & south,
    }


def _causes(
    data: TrainingData, inputs: Inputs, model: ModelSettings, seas: Collection[int]
) -> dict[str, dict[int, Array]]:
    """For each cause, its points in each block; the number after the last block stands for the predictand's history."""
    models = members_of(model, data.models) or (model,)
    causes: dict[str, dict[int, Array]] = {}
    for number, (block, predictor) in enumerate(zip(data.blocks, inputs.predictors, strict=True)):
        if not any(not one.predictors or block.group in one.predictors for one in models):
            continue
        points = predictor.field.points
        parts = {block.group: np.ones(points.size, bool)}
        if predictor.position in seas and points.kind == "grid":
            regions = ocean_regions(points.coordinate("lat"), points.coordinate("lon"))
            parts = {f"{block.group}: {name}": inside for name, inside in regions.items() if inside.any()}
        elif 1 < len(block.labels) <= _MOST_SERIES:
            parts = dict(zip(block.labels, np.eye(points.size, dtype=bool), strict=True))
        for name, inside in parts.items():
            causes.setdefault(name, {})[number] = inside
    if data.history is not None and any("history" in get_method(one.method).needs for one in models):
        causes[OWN_PAST] = {len(data.blocks): np.ones(data.history[0].size, bool)}
    return causes


def _made_up(data: TrainingData, row: int, causes: list[dict[int, Array]]) -> TrainingData:
    """New rows: the average year, the trend alone, everything, each cause alone, and everything but each cause."""
    years, count = data.training_years, len(causes)
    middle, year = round(float(years.mean())), data.years[row]
    switches = np.concatenate([np.zeros((1, count)), np.ones((1, count)), np.eye(count), 1 - np.eye(count)])

    def extended(values: Array, number: int) -> Array:
        past = values.reshape(len(values), -1)[: len(years)]
        line = trend_line(past, years, np.array([year]))
        inside = np.array([cause.get(number, np.zeros(past.shape[1], bool)) for cause in causes])
        rows = np.where(switches @ inside.reshape(count, past.shape[1]) > 0, values[row].ravel(), line)
        average = np.where(np.isnan(values[row].ravel()), np.nan, mean_of(past))
        # What is missing this year is missing in every made-up year, and so explains nothing.
        rows = np.concatenate([past, average[None], np.where(np.isnan(average), np.nan, rows)])
        return rows.reshape(-1, *values.shape[1:])

    return replace(
        data,
        years=np.concatenate([years, [middle], np.full(len(switches), year)]),
        blocks=tuple(replace(block, values=extended(block.values, number)) for number, block in enumerate(data.blocks)),
        history=None if data.history is None else extended(data.history, len(data.blocks)),
        under_way=data.under_way and data.under_way.in_rows(_with_this_year(data, row, 1 + len(switches))),
        memo={},
        member_forecasts={},
    )


def _with_this_year(data: TrainingData, row: int, count: int) -> Array:
    """Every made-up year has this year's observed months."""
    return np.concatenate(
        [np.arange(len(data.y)), np.full(count, row), len(data.years) + np.arange(len(data.normal_years))]
    )


def _outputs(forecast: FoldForecast) -> dict[str, Array]:
    values = {} if forecast.distribution is None else {"predicted": forecast.distribution.centre}
    return {"probability": forecast.probability, **values}


def reasons(
    data: TrainingData,
    inputs: Inputs,
    model: ModelSettings,
    year: int,
    seas: Collection[int],
    progress: Progress = SILENT,
) -> xr.Dataset:
    """`predicted` and `probability`, each with its `_start` and its `_part` for every `cause`, which add up to it.

    `seas` are the positions of the predictors that are divided into ocean regions.
    """
    train, row = np.arange(len(data.y)), len(data.y) + inputs.forecast_years.tolist().index(year)
    causes = _causes(data, inputs, model, seas)
    made_up, count = _made_up(data, row, list(causes.values())), len(causes)
    issued = forecast_fold(data, model, FoldRows(train, np.array([row])), explain=True, progress=progress)
    tried = forecast_fold(made_up, model, FoldRows(train, np.arange(len(train), len(made_up.years))), progress=progress)
    points, variables = inputs.predictand.points, {}
    for name, rows in _outputs(tried).items():
        (start, none, every), alone, without = rows[:3], rows[3 : 3 + count], rows[3 + count :]
        total = _outputs(issued)[name][0]
        parts = np.concatenate([(alone - none + every - without) / 2, [none - start]])
        if issued.joined is not None:
            usual = issued.climatology.probability if name == "probability" else issued.climatology.mean
            parts, start = np.concatenate([[start - usual], parts]), usual
        parts = np.concatenate([parts, [total - start - parts.sum(0)]])
        dims = ("category",) * (name == "probability")
        variables[name], variables[f"{name}_start"] = points.unflatten(total, dims), points.unflatten(start, dims)
        variables[f"{name}_part"] = points.unflatten(parts, ("cause", *dims))
    field = inputs.predictand
    attrs = {"name": field.name, "units": field.units, "quantity": field.quantity, "season": str(field.season or "")}
    return xr.Dataset(
        variables,
        {
            "cause": [*map(str, (*[OBSERVED] * (issued.joined is not None), *causes, TREND, REMAINDER))],
            "category": ["below", "normal", "above"],
        },
        attrs | {"model": model.name, "year": year},
    )
