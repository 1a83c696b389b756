"""Hasselmann's validity test at every point of a monthly field."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.findings import Finding
from seasonal.messages import Text
from seasonal.models.eofs import varies
from seasonal.prepare.finding_log import FindingLog, counted
from seasonal.prepare.places import choose_points
from seasonal.prepare.points import Points
from seasonal.prepare.preview import open_source
from seasonal.prepare.time_series import TimeSeries
from seasonal.progress import SILENT, Progress
from seasonal.project.sources import Source
from seasonal.verification.diagnostics.markov import FEWEST_YEARS_FOR_SPECTRUM, anomalies, markov_test, relaxation_time

LEVEL = 0.05
_MOST_MISSING = 0.02


@dataclass(frozen=True)
class MarkovMap:
    """`tests` has `p_value`, `extended_p_value`, `relaxation_time` and `verdict` on the file's points.

    The verdict is 0 where the model is valid at `LEVEL`, 1 where only the extended one is, and 2 where neither is.
    """

    tests: xr.Dataset
    years: tuple[int, int]
    findings: tuple[Finding, ...]


def _whole_years(steps: TimeSeries, years: tuple[int, int] | None, log: FindingLog) -> tuple[Array, tuple[int, int]]:
    """`(month, point)` values by date, in the calendar years that the file spans in full."""
    if steps.undated or steps.submonthly or steps.issued is not None or (steps.length != 1).any():
        raise log.error(
            Text("the test needs one observed value for every month."),
            code="not_monthly",
            remedy=Text("Give a file of monthly values."),
        )
    held = np.isfinite(steps.values).any(1)
    if not held.any():
        raise log.error(
            Text("every value is missing."), code="all_missing", remedy=Text("Check the variable and the domain.")
        )
    months = steps.first_month
    if len(calendar := set(months[held] % 12)) < 12:
        raise log.error(
            Text("the test needs all twelve months, and the file has {count}.", count=len(calendar)),
            code="months_lacking",
            remedy=Text("Give a fuller file."),
        )
    span = -(-int(months[held].min()) // 12), (int(months[held].max()) + 1) // 12 - 1
    first, last = span if years is None else (max(years[0], span[0]), min(years[1], span[1]))
    if last - first + 1 < FEWEST_YEARS_FOR_SPECTRUM:
        raise log.error(
            Text(
                "the test needs at least {fewest} whole years, and has {count}; the file's are {first}-{last}.",
                fewest=FEWEST_YEARS_FOR_SPECTRUM,
                count=max(last - first + 1, 0),
                first=span[0],
                last=span[1],
            ),
            code="too_few_years",
            remedy=Text("Give a longer record."),
        )
    values, inside = np.full((12 * (last - first + 1), steps.values.shape[1]), np.nan), months // 12 >= first
    inside &= months // 12 <= last
    values[months[inside] - 12 * first] = steps.values[inside]
    log.note(
        Text(
            "The whole years {first}-{last} are tested, less each point's annual cycle and linear trend.",
            first=first,
            last=last,
        ),
        code="years_tested",
    )
    return values, (first, last)


def map_markov(
    source: Source, folder: Path, years: tuple[int, int] | None = None, progress: Progress = SILENT
) -> MarkovMap:
    """Test the file of `source`, whose path is relative to `folder`, within `years`."""
    record = open_source(source, folder, progress.part(0, 0.3))
    log = FindingLog(Path(source.file or "data").name, findings=list(record.findings))
    if "category" in record.values.dims:
        raise log.error(
            Text("this file holds probabilities."),
            code="holds_probabilities",
            remedy=Text("Give a file of monthly values."),
        )
    steps = TimeSeries.of(choose_points(record.values, source, source.domain, log))
    values, span = _whole_years(steps, years, log)
    missing = np.isnan(values).mean(0)
    used = missing <= _MOST_MISSING
    series = anomalies(values[:, used]) if used.any() else values[:, used]
    # What is left of a point that only repeats its annual cycle, as under sea ice, is rounding error.
    moving = varies(series) & (series.std(0) > 1e-6 * np.nanmax(np.abs(values[:, used]), axis=0, initial=0))
    used[used] = moving
    if not used.any():
        raise log.error(
            Text(
                "no point both varies and has {share:.0%} of the months of {first}-{last}.",
                share=1 - _MOST_MISSING,
                first=span[0],
                last=span[1],
            ),
            code="no_usable_points",
            remedy=Text("Choose other years, or another domain."),
        )
    if dropped := int((~used & (missing < 1)).sum()):
        log.warn(
            Text(
                "Left out, as constant or missing over {share:.0%} of the time: {points}.",
                share=_MOST_MISSING,
                points=counted(dropped, "point"),
            ),
            code="points_left_out",
        )
    if bridged := int((missing[used] > 0).sum()):
        log.note(
            Text("Gaps were bridged by straight lines at {points}.", points=counted(bridged, "point")),
            code="gaps_bridged",
        )
    test = markov_test(series[:, moving], progress.part(0.3, 1))
    found = {
        "p_value": test.p_value,
        "extended_p_value": test.extended_p_value,
        "relaxation_time": relaxation_time(test.memory),
        "verdict": (test.p_value < LEVEL) * (1 + (test.extended_p_value < LEVEL)),
    }
    points = Points(steps.points.used.copy(data=used.reshape(steps.points.used.shape)))
    tests = xr.Dataset({name: points.unflatten(array) for name, array in found.items()})
    return MarkovMap(tests, span, tuple(log.findings))
