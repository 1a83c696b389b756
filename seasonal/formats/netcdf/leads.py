"""The periods that a dynamical model's starts and lead times are for."""

from dataclasses import replace

import numpy as np

from seasonal.arrays import Array
from seasonal.errors import DataError
from seasonal.findings import Finding, note
from seasonal.formats.netcdf.dates import read_dates, seconds_in
from seasonal.formats.netcdf.load import member_mean
from seasonal.formats.netcdf.source import Variable
from seasonal.formats.periods import DAY, MONTH, Periods, day_of_month, month_of, of_stamps, whole_months
from seasonal.messages import Text

_DAY = 86400
_LONGEST_LEAD = 30 * 365 * _DAY


def of_leads(start: Variable, lead: Variable, label: str) -> Periods:
    """Periods on `(start, lead)`."""
    issued = read_dates(start, label).reshape(-1, 1)
    if lead.dtype.kind == "m":
        values, unit = lead.stored().reshape(1, -1) / np.timedelta64(1, "s"), seconds_in("s")
    elif lead.is_numeric:
        values, unit = lead.numbers().reshape(1, -1), seconds_in(lead.text("units"))
    else:
        raise DataError(
            Text("the lead times in '{variable}' must be numbers of months or days.", variable=lead.name),
            code="leads_not_numbers",
            file=label,
        )
    if not np.all(np.abs(values * (unit or 30 * _DAY)) < _LONGEST_LEAD):
        raise DataError(
            Text("some lead times in '{variable}' are missing or impossible.", variable=lead.name),
            code="leads_impossible",
            file=label,
            remedy=Text("Correct them."),
        )
    if unit is None:
        periods = _in_months(issued, lead, values, label)
    else:
        seconds = np.round(values * unit).astype(np.int64)
        if seconds.max() <= _DAY:  # a reanalysis, which GRIB gives as very short forecasts
            return of_stamps(issued + seconds, label)
        periods = _in_seconds(issued, seconds, label)
    issued = _nominal(issued) if periods.lagged else issued
    return replace(periods, issued=np.broadcast_to(issued, periods.start.shape))


def _nominal(issued: Array) -> Array:
    """The start of the first whole month, which is the date that Copernicus gives to a lagged ensemble."""
    return (month_of(issued - DAY) + MONTH).astype("datetime64[s]")


def joined_starts(values: Array, periods: Periods, label: str) -> tuple[Array, Periods]:
    """The starts of a lagged ensemble are its members: those of one nominal start are averaged."""
    if not periods.lagged or periods.issued is None:
        return values, periods
    keys = np.stack([periods.start, periods.issued]).astype(np.int64)
    _, first, group = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    means = np.concatenate([member_mean(values[group.ravel() == at][np.newaxis]) for at in range(len(first))])
    cause = Text("Starts within a month count as starts on the first of the next month, and are averaged with those.")
    findings = (*periods.findings, note(label, cause, code="lagged_starts"))
    return means, replace(periods.take(first), findings=findings)


def _in_seconds(issued: Array, seconds: Array, label: str) -> Periods:
    valid = issued + seconds
    several = len(np.unique(_nominal(issued))) < len(np.unique(issued))
    monthly = seconds.min() >= 27 * _DAY and len(np.unique(np.diff(seconds))) > 1
    if several and monthly and np.all((valid == month_of(valid)).any(axis=1)):
        # Each start has its own steps to the ends of the months, and is empty at those of the other starts.
        return replace(whole_months(month_of(valid + 15 * DAY) - MONTH), lagged=True)
    if np.all(seconds >= 20 * _DAY) and np.all(day_of_month(valid + 3 * DAY) <= 7):
        # GRIB dates a monthly mean by its end. cfgrib makes a step for each length of month, and those that miss a
        # month's end are empty.
        return whole_months(month_of(valid + 3 * DAY) - MONTH)
    return of_stamps(valid, label)


def _in_months(issued: Array, lead: Variable, values: Array, label: str) -> Periods:
    width = next((round(width) for width in lead.numeric("pointwidth") if 1 <= width <= 120), 1)
    edge = values - width / 2
    findings: tuple[Finding, ...] = ()
    lagged = False
    if np.allclose(edge, edge.round(), atol=0.01):  # the IRI Data Library's leads are to the middle of the period
        ahead = edge.round()
    elif "month" in lead.name.lower() and values.min() >= 1:  # as Copernicus counts
        ahead, lagged = np.floor(values) - 1, bool(np.any(day_of_month(issued) > 1))
        issued = _nominal(issued)
        findings = (
            note(
                label,
                Text("In '{variable}', 1 is read as the first whole month, and 2 as the next.", variable=lead.name),
                code="leads_count_from_one",
            ),
        )
    else:
        ahead = np.floor(values)
        findings = (
            note(
                label,
                Text("In '{variable}', 0 is read as the month of the start, and 1 as the next.", variable=lead.name),
                code="leads_count_from_zero",
            ),
        )
    months = whole_months(month_of(issued) + ahead.astype(np.int64) * MONTH, width)
    return replace(months, lagged=lagged, findings=findings)
