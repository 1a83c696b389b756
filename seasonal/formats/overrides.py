"""Apply the reading settings that mean the same in every format: `units`, `lead` and a `step` of a year."""

from dataclasses import replace

import numpy as np

from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.formats.periods import month_of, of_years, season_years
from seasonal.formats.record import Record
from seasonal.messages import Text


def with_units(record: Record, units: str | None) -> Record:
    return replace(record, values=record.values.assign_attrs(units=units), units_given=True) if units else record


def at_lead(record: Record, lead: float, label: str) -> Record:
    """The steps that begin `lead` months after the month of the start; or, for 2.5 and the like, are centred there."""
    values = record.values
    if "issued" not in values.coords:
        raise DataError(
            Text("{file} has no start dates, so it has no lead times.", file=label),
            ("lead",),
            code="no_lead_times",
            remedy=Text("Remove `lead`."),
        )
    issued, start, end = (month_of(values[key].values).astype(np.int64) for key in ("issued", "time", "end"))
    wanted = start - issued == lead if lead % 1 == 0 else (start + end) / 2 - issued == lead
    if not wanted.any():
        held = listing(np.unique(start - issued), 24)
        raise DataError(
            Text("{file} has no lead of {lead:g} months for these months.", file=label, lead=lead),
            ("lead",),
            code="unknown_lead",
            remedy=Text("Choose from: {held}.", held=held),
        )
    return replace(record, values=values[wanted])


def as_yearly(record: Record, months: frozenset[int] | None, label: str) -> Record:
    """Take each step as its year's one value, for whichever season is asked for. That season has these `months`."""
    values = record.values
    if values.attrs.get("undated"):
        return record
    dates = values["time"].values
    if len(np.unique(dates.astype("datetime64[Y]"))) < len(dates):
        raise DataError(
            Text("{file} has more than one step a year.", file=label),
            ("step",),
            code="step_not_yearly",
            remedy=Text('Remove step = "year".'),
        )
    firsts = [month for month in months or () if (month - 2) % 12 + 1 not in (months or ())]
    first, length = (firsts[0], len(months)) if months and len(firsts) == 1 else (1, 12)
    periods = of_years(season_years(dates, first, length), None)
    yearly = values.drop_vars("issued", errors="ignore").assign_coords(time=periods.start, end=("time", periods.end))
    findings = tuple(finding for finding in record.findings if finding.code != "yearly_read_as_month")
    return replace(record, values=yearly.assign_attrs(undated=1), findings=findings)
