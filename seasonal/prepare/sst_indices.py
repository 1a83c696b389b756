"""Indices from a field: the area mean over a box, or the difference of two (Mason and Baddour 7.3.2)."""

from dataclasses import replace

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.messages import Text
from seasonal.prepare.aggregation import Yearly
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.points import Points
from seasonal.project.domain import Domain
from seasonal.project.indices import INDICES
from seasonal.project.needs import index_boxes
from seasonal.project.sources import Predictor

# A mean over much less of the box than usual is a different index.
_LEAST_AREA = 0.8


def box_index(yearly: Yearly, predictor: Predictor, log: FindingLog) -> Yearly:
    """One series in place of the field."""
    boxes = index_boxes(predictor)
    standard = INDICES.get(predictor.index or "")
    title = standard.title if standard else f"{yearly.field.name} box"
    means = [_area_mean(yearly, box, title, log) for box in boxes]
    values = means[0] - means[1] if len(means) == 2 else means[0]
    if len(boxes) == 2:
        definition = Text(
            "{index} is the area mean over {box}, less that over {minus}.",
            index=title,
            box=boxes[0].text,
            minus=boxes[1].text,
        )
    else:
        definition = Text("{index} is the area mean over {box}.", index=title, box=boxes[0].text)
    log.note(definition, code="box_index")
    name = predictor.name or title
    points = Points(xr.DataArray([True], {"index": [name]}, ("index",)))
    quantity = yearly.field.quantity if len(means) == 1 else "other"
    return replace(
        yearly, field=replace(yearly.field, name=name, values=values[:, None], points=points, quantity=quantity)
    )


def _area_mean(yearly: Yearly, box: Domain, title: str, log: FindingLog) -> Array:
    points = yearly.field.points
    lat, lon = points.coordinate("lat"), points.coordinate("lon")
    inside = box.has_latitude(lat) & box.has_longitude(lon)
    values = yearly.field.values[:, inside]
    known = np.isfinite(values)
    if not known.any():
        if inside.any():
            cause = Text(
                "{index} needs {box}, but the file has no data there, as over land.", index=title, box=box.text
            )
        else:
            cause = Text("{index} needs {box}, but the file does not reach there.", index=title, box=box.text)
        raise log.error(cause, "index", code="box_without_data", remedy=Text("Use another box or file."))
    if points.kind == "grid" and _cover(lat[inside], lon[inside], points, box) < _LEAST_AREA:
        log.warn(
            Text(
                "The file covers only part of {box}, so {index} is not the mean over the whole box.",
                box=box.text,
                index=title,
            ),
            code="box_partly_covered",
        )
    weights = known * points.area[inside]
    area = weights.sum(1)
    enough = area >= _LEAST_AREA * np.median(area[area > 0])
    if (thin := int((~enough & (area > 0)).sum())) > 0:
        log.note(
            Text(
                "{index} is missing in {years} that have data for too little of the box.",
                index=title,
                years=counted(thin, "year"),
            ),
            code="box_too_sparse",
        )
    return np.where(enough, (weights * np.nan_to_num(values)).sum(1) / np.where(enough, area, 1), np.nan)


def _cover(lat: Array, lon: Array, points: Points, box: Domain) -> float:
    """The share of the box that grid points at these places span, give or take one grid step."""
    if box == Domain():
        return 1.0
    shares = []
    for name, inside, size in (("lat", lat, box.north - box.south), ("lon", lon, box.width)):
        axis = points.used[name].values
        step = np.median(np.diff(axis)) if len(axis) > 1 else size
        shares.append(min(1.0, (len(np.unique(inside)) + 0.5) * step / size) if size else 1.0)
    return float(np.prod(shares))
