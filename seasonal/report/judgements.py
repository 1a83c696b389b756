"""The forecaster's judgements beside the model's and climatology's, in words."""

from collections.abc import Iterable

import numpy as np
import xarray as xr

from seasonal.given_names import with_units
from seasonal.language import number
from seasonal.messages import Text, joined
from seasonal.report.tables import ReportTable, figure, interval_name

SOURCE_NAMES = Text("Forecaster"), Text("Model"), Text("Climatology")
UNDER_WAY = Text("For a season under way, climatology means the observed months plus climatology for the rest.")


def amount_text(value: float) -> str:
    """To three digits, or to the unit."""
    return figure(float(value), 2)


def statement(one: xr.Dataset) -> tuple[str, list[str]]:
    """What one judgement states, and each source's answer to the same question."""
    stated = one["amount"][0].notnull().values
    amounts, below = (one[name].values[:, stated] for name in ("amount", "probability_below"))
    units, form = one["amount"].attrs["units"], one["form"].item()
    own = [number(amount) for amount in amounts[0]]
    written = [own, *([amount_text(amount) for amount in row] for row in amounts[1:])]
    answers: list[str]
    if form == "interval":
        what = with_units(interval_name(below[0, 1] - below[0, 0]), units)
        answers = [Text("{low} to {high}", low=low, high=high) for low, high in written]
    elif form == "fixed_width":
        what = with_units(Text("Chance of {low} to {high}", low=own[0], high=own[1]), units)
        answers = [_percentages(np.diff(row)) for row in below]
    elif form == "classes":
        what = with_units(Text("Chances of the classes with the limits {limits}", limits=" / ".join(own)), units)
        answers = [_percentages(np.diff(row, prepend=0, append=1)) for row in below]
    else:
        percentiles = " / ".join(number(round(100 * level, 2)) for level in below[0])
        title = Text("Median") if percentiles == "50" else Text("Percentiles {percentiles}", percentiles=percentiles)
        what = with_units(title, units)
        answers = [" / ".join(row) for row in written]
    return what, [answer if np.isfinite(row).all() else "–" for answer, row in zip(answers, amounts, strict=True)]


def _percentages(shares: Iterable[float]) -> str:
    return " / ".join(number(100 * share, decimals=0) for share in shares) + "%"


def judgement_table(judgements: xr.Dataset) -> ReportTable:
    rows = []
    for at in range(judgements.sizes["judgement"]):
        what, answers = statement(one := judgements.isel(judgement=at))
        rows.append([one["name"].item(), what, *answers, one["reason"].item()])
    note = Text(
        "The model is {model}, before any mask or override. For a zone, the amounts are means over the zone. The "
        "forecaster's judgements have no hindcasts: `seasonal verify` scores them when the season is over.",
        model=judgements.attrs["model"],
    )
    note = joined([note, UNDER_WAY if "under_way" in judgements.attrs else ""])
    return ReportTable("", [Text("Place"), Text("Statement"), *SOURCE_NAMES, Text("Reason")], rows, note, wordy=True)
