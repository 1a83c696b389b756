"""Sets of years, such as those of El Niño or those most like this one, and what happened in them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.errors import DataError, InputError
from seasonal.exploration.predictand import described, normals
from seasonal.exploration.predictor import departures, index_series, shared_years, timing
from seasonal.exploration.records import Records
from seasonal.exploration.series import FALSE_DISCOVERY_RATE, correlate, mean_of, spread_of, trend_line
from seasonal.findings import listing
from seasonal.messages import Text
from seasonal.prepare.pairing import dated
from seasonal.project.indices import INDICES
from seasonal.seasons import Season
from seasonal.statistics import Sample, categorise
from seasonal.verification.moments import ratio

# The anomaly in °C that makes a phase, and the key and the title of the positive and the negative one.
_PHASES = {
    INDICES["nino3.4"].title: (0.5, ("el-nino", Text("El Niño")), ("la-nina", Text("La Niña"))),
    INDICES["iod"].title: (0.4, ("iod-positive", Text("Positive dipole")), ("iod-negative", Text("Negative dipole"))),
}


@dataclass(frozen=True)
class Phase:
    """`years` are the target's. `rule` says how they were found."""

    title: str
    years: tuple[int, ...]
    rule: str = ""


def phases(records: Records, position: int, season: Season | None, *, concurrent: bool = False) -> dict[str, Phase]:
    """By the indices in the predictor's season, which a forecaster knows in time, or in the target season itself.

    The trend is taken out first, or the warming of the sea would put every El Niño in the last decades.
    """
    lagged = records.concurrent(position) if concurrent else records.paired(position, season)
    years, field, found = shared_years(records, lagged), lagged.yearly.field, {}
    for name, index in index_series(records, position, lagged.yearly.at(years + lagged.offset), field.points).items():
        rest = index[:, None] - trend_line(index[:, None], years, years)
        words = {"index": name, "season": field.season or ""}
        if name in _PHASES and field.points.kind == "grid":
            high, *names = _PHASES[name]
            low = -high
            rules = (
                Text(
                    "{season} {index}, without its trend, was {limit:g} °C or more above normal.", limit=high, **words
                ),
                Text(
                    "{season} {index}, without its trend, was {limit:g} °C or more below normal.", limit=high, **words
                ),
            )
        elif field.points.kind != "grid":
            low, high = (Sample.of(rest).quantile(level)[0] for level in (1 / 3, 2 / 3))
            names = [
                (f"{name}-high", Text("High {index}", index=name)),
                (f"{name}-low", Text("Low {index}", index=name)),
            ]
            rules = (
                Text("{season} {index}, without its trend, was in its highest third.", **words),
                Text("{season} {index}, without its trend, was in its lowest third.", **words),
            )
        else:
            continue
        for (key, title), members, rule in zip(names, (rest[:, 0] >= high, rest[:, 0] <= low), rules, strict=True):
            if members.any():
                found[key] = Phase(title, tuple(years[members].tolist()), rule)
    return found


def _members(records: Records, years: Sequence[int]) -> Array:
    known = records.target.years
    if (absent := sorted(set(years) - set(known.tolist()))) or not len(years):
        raise InputError(
            Text("The predictand has no {years} among its training years.", years=listing(absent))
            if absent
            else Text("No year is chosen."),
            code="unknown_year",
            remedy=Text("Choose years from {first} to {last}.", first=known[0], last=known[-1]),
        )
    return np.isin(known, years)


def composite(records: Records, phase: Phase) -> xr.Dataset:
    """The predictand's mean `anomaly` in some years, and the `frequency` of each category in them."""
    target, members, normal = records.target, _members(records, phase.years), normals(records)
    values, points = target.field.values[members], target.field.points
    known, category = np.isfinite(values + normal.mean), categorise(values, *normal.threshold)
    frequency = np.array([ratio(((category == number) & known).sum(0), known.sum(0)) for number in range(3)])
    test = correlate(target.field.values, members * 1.0, target.years, detrend=False)
    overall = ratio(np.nansum(frequency * points.area, axis=1), np.isfinite(frequency[0]) @ points.area)
    return xr.Dataset(
        {
            "anomaly": points.unflatten(mean_of(values) - normal.mean),
            "significant": points.unflatten(test.significant),
            "frequency": points.unflatten(frequency, ("category",)),
            "area_frequency": ("category", overall),
        },
        {"category": ["below", "normal", "above"], "year": target.years[members]},
        described(target) | {"title": phase.title, "rule": phase.rule, "false_discovery_rate": FALSE_DISCOVERY_RATE},
    )


def predictor_composite(
    records: Records, position: int, season: Season | None, years: Sequence[int], *, detrend: bool
) -> xr.Dataset:
    """The predictor's mean `anomaly` before the target seasons of some years; its `year`s are those that it has."""
    lagged = records.paired(position, season)
    held = np.intersect1d(years, lagged.target_years)
    values = mean_of(departures(records, lagged, held, detrend=detrend))
    return xr.Dataset(
        {"anomaly": lagged.yearly.field.points.unflatten(values)},
        {"year": held},
        timing(records, lagged, shared_years(records, lagged)) | {"detrended": int(detrend)},
    )


def analogues(records: Records, position: int, season: Season | None, count: int, *, detrend: bool) -> xr.Dataset:
    """The years whose predictor was most like this year's inside the domain, the most alike first.

    A field's are ranked by the area-weighted, uncentred `pattern_correlation` of the anomalies, since the years nearest
    to any pattern are the bland ones. An index's or a series' are ranked by `distance`, the root mean square difference
    of the standardised anomalies. `predictor` and `predictand` are each year's anomalies, and `now` is this year's; a
    predictor's points are named `x_lat` and so on.
    """
    lagged, target = records.paired(position, season), records.target
    year, points = records.coming_year(lagged), lagged.yearly.field.points
    years = np.setdiff1d(shared_years(records, lagged), [year])
    anomalies = departures(records, lagged, np.append(years, year), detrend=detrend)
    weights, lat, lon = points.area, points.coordinate("lat"), points.coordinate("lon")
    if boxes := records.boxes(position):
        weights = weights * np.any([box.has_latitude(lat) & box.has_longitude(lon) for box in boxes], axis=0)
    squares = ratio(anomalies[:-1] - anomalies[-1], spread_of(anomalies[:-1])) ** 2
    distance = np.sqrt(ratio(np.nan_to_num(squares) @ weights, np.isfinite(squares) @ weights))
    both = np.isfinite(squares) * weights
    past, now = np.nan_to_num(anomalies[:-1]), np.nan_to_num(anomalies[-1])
    pattern = ratio((both * past) @ now, np.sqrt((both * past**2).sum(1) * (both @ now**2)))
    is_field = (
        points.kind == "grid" and np.count_nonzero(weights) > 2 and not records.project.predictors[position].index
    )
    rank = -pattern if is_field else distance
    nearest = np.argsort(rank, kind="stable")[: min(count, int(np.isfinite(rank).sum()))]
    if not len(nearest):
        raise DataError(
            Text("{date} has no values inside the domain.", date=lagged.label(year)),
            code="all_missing_in_domain",
            file=lagged.opened.log.label,
            remedy=Text("Choose another domain."),
        )
    renamed = {name: f"x_{name}" for name in points.used.coords}
    return xr.Dataset(
        {
            "distance": ("year", distance[nearest]),
            "pattern_correlation": ("year", pattern[nearest]),
            "now": points.unflatten(anomalies[-1]).rename(renamed),
            "predictor": points.unflatten(anomalies[nearest], ("year",)).rename(renamed),
            "predictand": target.field.points.unflatten(target.at(years[nearest]) - normals(records).mean, ("year",)),
        },
        {"year": years[nearest]},
        described(target)
        | {
            "predictor_name": lagged.yearly.field.name,
            "predictor_units": lagged.yearly.field.units,
            "date": lagged.label(year),
            "forecast_year": year,
            "ranked_by": "pattern_correlation" if is_field else "distance",
            "before": dated(target.field.season, year),
            "detrended": int(detrend),
        },
    )
