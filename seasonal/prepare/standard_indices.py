"""The standard indices that a field of sea temperatures covers, as weights on its points."""

import numpy as np

from seasonal.arrays import Array
from seasonal.models.predictors import StandardIndices
from seasonal.prepare.inputs import Field
from seasonal.project.domain import Domain
from seasonal.project.indices import INDICES, Index

_TROPICS = Index("Tropical mean", (-20, 20, 0, 360))
# Each index, and how often it is expected to matter. Rain follows where the sea is warmer than the rest of the tropics,
# so an index of one box is taken as a difference from the tropical mean, which also takes out the common warming.
_STANDARD = (
    (INDICES["nino3.4"], 0.55),
    (INDICES["iod"], 0.075),
    (INDICES["atlantic-gradient"], 0.075),
    (INDICES["atl3"], 0.075),
    (Index("Tropical Indian Ocean", (-20, 20, 40, 100)), 0.075),
    (Index("Trans-Niño", INDICES["nino1+2"].box, INDICES["nino4"].box), 0.075),
    (Index("West Pacific", (-10, 10, 120, 160)), 0.075),
)
# The share of a box that must have data; some boxes are a third land.
_LEAST_COVER = 0.55


def standard_indices(field: Field) -> StandardIndices | None:
    points = field.points
    if field.quantity != "temperature" or points.kind != "grid" or min(points.used.shape) < 2:
        return None
    lat, lon, area = points.coordinate("lat"), points.coordinate("lon"), points.area
    cell = np.prod([np.median(np.diff(points.used[axis].values)) for axis in ("lat", "lon")])

    def mean_over(box: Domain) -> Array | None:
        inside = box.has_latitude(lat) & box.has_longitude(lon)
        covered = inside.sum() * cell >= _LEAST_COVER * (box.north - box.south) * box.width
        return inside * area / (inside @ area) if covered else None

    tropics, found = mean_over(_TROPICS.domains[0]), []
    for index, prior in _STANDARD:
        means = [mean for box in index.domains if (mean := mean_over(box)) is not None]
        if len(means) == len(index.domains):
            minus = means[1] if len(means) == 2 else 0 if tropics is None else tropics
            found.append((index.title, means[0] - minus, prior))
    if not found:
        return None
    names, weights, priors = zip(*found, strict=True)
    return StandardIndices(names, np.column_stack(weights), np.array(priors))
