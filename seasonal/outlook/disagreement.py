"""Models that contradict each other: one favours below normal where another favours above normal."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import permutations

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import Finding, warning
from seasonal.messages import Text
from seasonal.outlook.categories import most_likely, share_in_percent
from seasonal.outlook.locations import point_areas, point_dims, positions

# A clear lean makes one outer category this much likelier than the other, beyond what is usual.
_CLEAR_LEAN = 0.15
_REAL_SHARE = 0.05


@dataclass(frozen=True)
class Disagreement:
    """Model `low` favours below normal and `high` above normal, over this `share` of the area that either issues."""

    low: str
    high: str
    share: float
    places: list[Text]


def disagreements(forecasts: Mapping[str, xr.Dataset], masked: Mapping[str, xr.DataArray]) -> list[Disagreement]:
    """The widest first. `forecasts` are of one year, by model; `masked` is true where a model gives no forecast."""
    if len(forecasts) < 2:
        return []
    first = next(iter(forecasts.values()))
    dims, area = point_dims(first), point_areas(first)

    def by_point(data: xr.DataArray) -> Array:
        return data.transpose(*dims, ...).values.reshape(len(area), -1)

    issued, lean = {}, {}
    for name, forecast in forecasts.items():
        probability, usual = by_point(forecast["probability"]), by_point(forecast["climatological_probability"])
        issued[name] = np.isfinite(probability).all(axis=1) & ~by_point(masked[name])[:, 0]
        side = most_likely(probability, climatological=usual) - 1
        tilt = (probability - usual) @ np.array([-1, 0, 1])
        lean[name] = np.where(issued[name] & (np.abs(side) == 1) & (side * tilt >= _CLEAR_LEAN), side, 0)
    found = []
    for low, high in permutations(forecasts, 2):
        opposed, either = (lean[low] < 0) & (lean[high] > 0), area * (issued[low] | issued[high])
        if opposed.any() and (share := either[opposed].sum() / either.sum()) >= _REAL_SHARE:
            from seasonal.gazetteer import place_names

            found.append(Disagreement(low, high, float(share), place_names(*positions(first), opposed, either, 3)))
    return sorted(found, key=lambda one: -one.share)


def disagreement_finding(found: list[Disagreement]) -> Finding | None:
    """One warning, of the widest disagreement."""
    if not found:
        return None
    from seasonal.gazetteer import in_words

    widest = found[0]
    cause = Text(
        "The models contradict each other in {places} ({share}% of the forecast): '{low}' favours below normal where "
        "'{high}' favours above normal.",
        places=in_words(widest.places),
        share=share_in_percent(widest.share),
        low=widest.low,
        high=widest.high,
    )
    remedy = Text("The outlook there is less sure than either map shows. Combine the models, or say so when you issue.")
    return warning(f"{widest.low}, {widest.high}", cause, code="models_disagree", remedy=remedy)
