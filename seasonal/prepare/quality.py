"""Doubts about seasonal values: outliers, trends, breaks, dry seasons and stray stations. Nothing is changed here."""

import numpy as np

from seasonal.arrays import Array
from seasonal.findings import listing
from seasonal.formats.units import MILLIMETRES
from seasonal.geo import unbroken
from seasonal.messages import Text, joined
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.inputs import Field
from seasonal.prepare.missing_data import constant
from seasonal.prepare.places import mention, names, noun
from seasonal.prepare.points import Points
from seasonal.statistics import false_discovery_marks, mean_ranks

_TRACE = 10.0  # mm in a season
_OUTLIER = 6.0  # robust standard deviations from the median
_FALSE_DISCOVERIES = 0.05
_DRY_MONTH = 10.0  # mm
_STRAY = 5.0  # degrees
_MOST_TESTED = 2500


def _order_statistics(values: Array, fractions: list[float]) -> Array:
    ordered, last = np.sort(values, axis=0), np.isfinite(values).sum(0) - 1
    return np.take_along_axis(ordered, np.rint(np.outer(fractions, last)).astype(int), axis=0)


def outliers(values: Array, skewed: bool) -> Array:
    """`(year, point)`: robust standard deviations from the median, of square roots if `skewed`.

    Zero at points that are often dry, where one storm is far from every other year and yet is no error.
    """
    values = np.sqrt(np.maximum(values, 0)) if skewed else values
    low, median, high = _order_statistics(values, [0.1, 0.5, 0.9])
    judged = (high > low) & ((low > 0) | (not skewed))
    return np.nan_to_num(np.abs(values - median) * np.where(judged, 2.563 / np.where(judged, high - low, 1), 0))


def centred_ranks(values: Array) -> Array:
    """`(year, point)` ranks less their mean, with ties sharing a rank and zero in the gaps."""
    return np.nan_to_num(mean_ranks(values) - (np.isfinite(values).sum(0) + 1) / 2)


def pettitt(ranks: Array, count: Array) -> tuple[Array, Array]:
    """At each point, the p-value of a shift, and the last row before it (Pettitt 1979)."""
    sums = 2 * np.abs(ranks.cumsum(0))
    return np.minimum(2 * np.exp(-6 * sums.max(0) ** 2 / (count**3 + count**2)), 1), sums.argmax(0)


def _correlation(a: Array, b: Array, known: Array) -> Array:
    a, b = (np.where(known, x - np.where(known, x, 0).sum(0) / known.sum(0), 0) for x in (a, b))
    return (a * b).sum(0) / np.sqrt(np.maximum((a * a).sum(0) * (b * b).sum(0), 1e-300))


def _plainly(value: float, beside: Array) -> str | float:
    """With no exponent, and no more decimals than the other years make worth showing."""
    decimals = 3 - int(np.floor(np.log10(np.nanmedian(np.abs(beside)) or 1)))
    digits = np.format_float_positional(round(float(value), max(decimals, 0)) + 0.0, 5, fractional=False, trim="-")
    # As a number it takes each language's decimal mark.
    return float(digits) if str(float(digits)) == digits else digits


def flag_outliers(field: Field, values: Array, years: Array, log: FindingLog) -> None:
    distance = outliers(values, field.quantity in ("rainfall", "count") and not (values < 0).any())
    if field.quantity == "rainfall":
        # In a desert, one trace may be many times another and still be nothing; and one storm is no error.
        depth, _, per = field.units.partition("/")
        months = field.season.length if field.season else 1
        to_total = MILLIMETRES.get(depth, 1.0) * {"day": 30.44 * months, "month": months}.get(per, 1.0)
        low, median = _order_statistics(np.abs(values), [0.1, 0.5]) * to_total
        slight = np.abs(np.abs(values) * to_total - median) < _TRACE
        distance = np.where(
            slight | ((low < _TRACE / 10) & (median < _TRACE) & (np.fmin.reduce(values) >= 0)), 0, distance
        )
    rows, points = np.nonzero(distance > _OUTLIER)
    if not len(rows):
        return
    worst = np.argsort(-distance[rows, points])[:5]
    cases = [
        Text(
            "{value} at {name} in {year}",
            value=_plainly(values[row, point], values[:, point]),
            name=name,
            year=years[row],
        )
        for row, point, name in zip(rows[worst], points[worst], names(field.points, points[worst]), strict=True)
    ]
    say = log.note if field.points.kind == "grid" and distance.max() < 3 * _OUTLIER else log.warn
    shown = joined(cases, "; ")
    say(
        Text(
            "{outliers}, far from every other year: {cases}.",
            outliers=counted(len(rows), "outlier"),
            cases=Text("{cases} and others", cases=shown) if len(rows) > 5 else shown,
        ),
        code="outliers",
        remedy=Text("Outliers are kept as they are: check them against the original records."),
    )


def flag_changes(field: Field, values: Array, years: Array, log: FindingLog) -> None:
    """A point that changes has a break if one step fits it better than a line does, and otherwise a trend."""
    from scipy.special import stdtr

    varying = np.flatnonzero(~constant(values) & (np.isfinite(values).sum(0) >= 10))
    tested = varying[:: 1 + len(varying) // _MOST_TESTED] if field.points.kind == "grid" else varying
    if not len(tested):
        return
    values = values[:, tested]
    known = np.isfinite(values)
    ranks, count, time = centred_ranks(values), known.sum(0), years[:, None].astype(float)
    p_break, before = pettitt(ranks, count)
    rho = _correlation(ranks, time, known)
    p_trend = 2 * stdtr(count - 2, -np.abs(rho) * np.sqrt((count - 2) / np.maximum(1 - rho**2, 1e-12)))
    step = (np.arange(len(years))[:, None] > before).astype(float)
    steplike = np.abs(_correlation(values, step, known)) > np.abs(_correlation(values, time, known))
    # False discoveries are controlled, so that a large network is not flagged by chance.
    broken = false_discovery_marks(p_break, _FALSE_DISCOVERIES) & steplike
    trending = false_discovery_marks(p_trend, _FALSE_DISCOVERIES) & ~broken

    def where(flags: Array, details: list[Text], on_grid: Text) -> Text:
        if field.points.kind == "grid":
            return Text(
                "{percent}% of the grid points, {detail}", percent=max(1, round(100 * flags.mean())), detail=on_grid
            )
        each = map(joined, zip(names(field.points, tested[flags]), details, strict=True))
        return Text("{number} ({names})", number=counted(int(flags.sum()), noun(field.points)), names=listing(each))

    if broken.any():
        after = years[before[broken]]
        mostly = Text("most often after {year}", year=np.bincount(after).argmax())
        log.warn(
            Text(
                "A break in homogeneity (Pettitt's test) at {points}. The site or instrument may have changed, or the "
                "climate has shifted.",
                points=where(broken, [Text("after {year}", year=year) for year in after], mostly),
            ),
            code="homogeneity_break",
            remedy=Text("Consider training on later years."),
        )
    if trending.any():
        rising = rho[trending] > 0
        ways = [Text("rising") if rises else Text("falling") for rises in rising]
        mostly = Text("mostly rising") if rising.mean() >= 0.5 else Text("mostly falling")
        log.note(
            Text(
                "A trend (Spearman's test) at {points}. Part of any skill may come from the trend alone; `detrend` "
                "takes it out.",
                points=where(trending, ways, mostly),
            ),
            code="trend",
        )


def flag_strays(points: Points, log: FindingLog) -> None:
    """Stations far from the whole network, as a lost minus sign or swapped coordinates would put them."""
    lat, lon = points.coordinate("lat"), unbroken(points.coordinate("lon"))
    if points.kind != "station" or np.isfinite(lat + lon).sum() < 8:
        return
    distance = np.hypot(lat - np.nanmedian(lat), (lon - np.nanmedian(lon)) * np.cos(np.deg2rad(np.nanmedian(lat))))
    strays = distance > max(_STRAY, 4 * np.nanquantile(distance, 0.8))
    if strays.any():
        log.warn(
            Text("Far from all the other stations: {points}.", points=mention(points, strays)),
            code="stray_stations",
            remedy=Text("Check the coordinates and their signs, or `exclude` them."),
        )


def flag_dry(field: Field, log: FindingLog) -> None:
    """Constant points, and a season with too little rain for terciles to mean anything."""
    still = constant(field.values)
    if still.all():
        dry = Text("The season may be wholly dry here.") if field.quantity == "rainfall" else ""
        raise log.error(
            joined([Text("the values are the same in every year, so there is nothing to forecast."), dry]),
            "season",
            code="constant_predictand",
            remedy=Text("Check the season and the variable."),
        )
    if still.any():
        log.note(
            Text("The same in every year, so with nothing to forecast: {points}.", points=mention(field.points, still)),
            code="constant_points",
        )
    depth, _, per = field.units.partition("/")
    if field.quantity != "rainfall" or field.season is None or depth not in MILLIMETRES or (field.values < 0).any():
        return
    monthly = np.nanmean(field.values, axis=0) * MILLIMETRES[depth]
    monthly *= {"day": 30.44, "month": 1.0, "year": 1 / 12}.get(per, 1 / field.season.length)
    dry_points = monthly < _DRY_MONTH
    if dry_points.mean() > 0.5:
        log.warn(
            Text(
                "{season} looks like a dry season: {share:.0%} of the points get under {limit:g} mm a month, where "
                "terciles mean little.",
                season=field.season,
                share=dry_points.mean(),
                limit=_DRY_MONTH,
            ),
            code="dry_season",
            remedy=Text("Check the season.")
            if per
            else Text('Check the season; if the values are really rates, set units = "mm/day".'),
        )
    elif dry_points.any():
        log.note(
            Text(
                "Under {limit:g} mm a month in {season}, so that terciles mean little: {points}.",
                limit=_DRY_MONTH,
                season=field.season,
                points=mention(field.points, dry_points),
            ),
            code="dry_points",
        )


def flag_strange_forecast(field: Field, training: int, years: Array, log: FindingLog) -> None:
    """Rows after the first `training` that are unlike all of those, as when a forecast file has other units."""
    present = np.isfinite(field.values[training:]).any(1)
    past, coming, years = field.values[:training], field.values[training:][present], years[present]
    if not len(coming):
        return
    distance = np.nanmedian(np.abs(coming - np.nanmean(past, axis=0)) / np.nanstd(past, axis=0), axis=1)
    if (distance > 5).any():
        log.warn(
            Text(
                "For the forecast of {years}, {name} is typically {distance:.0f} standard deviations from its mean.",
                years=listing(years[distance > 5]),
                name=field.name,
                distance=distance.max(),
            ),
            code="strange_predictor",
            remedy=Text("Check the units and the latest values: the forecast rests on them."),
        )
