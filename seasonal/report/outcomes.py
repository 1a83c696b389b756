"""Tables of how the forecast categories turned out, from the whole domain's part of verification.nc."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from seasonal.arrays import Array
from seasonal.language import local_digits, number
from seasonal.messages import Text, joined
from seasonal.report.tables import ReportTable, interval_name
from seasonal.seasons import Season


def _percent(share: float, decimals: int = 1) -> str:
    if not np.isfinite(share):
        return "–"
    return number(100 * share, decimals=decimals) if abs(share) < 1e6 else local_digits(f"{100 * share:.1e}")


def _titled(title: Text, summary: xr.Dataset) -> str:
    """For the tables that would flatter a season under way if they were of all of it."""
    return joined([title, Text("the forecast months alone") if "under_way" in summary.attrs else ""], ", ")


def ranked_hits_table(summary: xr.Dataset) -> ReportTable:
    names = Text("Likeliest category"), Text("Second likeliest"), Text("Least likely")
    data = summary.isel(region=0).sel(score=[f"hits_rank_{rank}" for rank in (1, 2, 3)])
    columns: list[str] = ["", Text("Observed, %")]
    rows: list[list[str]] = [[name, _percent(share)] for name, share in zip(names, data["value"].values, strict=True)]
    if "confidence" in summary.attrs:
        columns.append(interval_name(summary.attrs["confidence"]))
        for row, low, high in zip(rows, data["lower"].values, data["upper"].values, strict=True):
            row.append(Text("{low} to {high}", low=_percent(low), high=_percent(high)))
    note = Text("With no skill, each happens a third of the time. Categories of equal probability share the hit.")
    return ReportTable(
        _titled(Text("Ranked hits"), summary), columns, rows if data["value"].notnull().any() else [], note
    )


def roulette_table(summary: xr.Dataset, season: Season | None, labels: Sequence[str] = ()) -> ReportTable:
    """`labels` take the place of the years. Results of an older version have no rows."""
    if "cumulative_profit" not in summary:
        return ReportTable("", [], [])
    data = summary.isel(region=0)
    labels = labels or [season.year_label(year) if season else str(year) for year in data["year"].values.tolist()]
    series = (
        data["yearly"].sel(score="effective_interest_rate"),
        data["interest_rate_so_far"],
        data["cumulative_profit"],
    )
    rows = [
        [label, _percent(rate), _percent(so_far), _percent(profit, 0)]
        for label, rate, so_far, profit in zip(labels, *(one.values for one in series), strict=True)
        if np.isfinite(rate)
    ]
    columns = [Text("Season"), Text("Interest, %"), Text("Effective rate so far, %"), Text("Cumulative profit, %")]
    note = Text(
        "Each season, all the capital is bet on the three categories in proportion to their forecast probabilities, "
        "and is paid at the odds of climatology. Above zero, the forecasts have beaten climatology."
    )
    return ReportTable(Text("Weather roulette"), columns, rows, note)


def contingency_tables(summary: xr.Dataset) -> list[ReportTable]:
    """The usual table, and the variance-adjusted one if the forecasts have limits of their own."""
    plain = summary["contingency"].values[0]
    tables = [_contingency(plain, _titled(Text("Contingency table, % of cases"), summary))]
    if "adjusted_contingency" in summary and (adjusted := summary["adjusted_contingency"].values[0]).sum() > 0:
        right, wrong = (
            [_percent(cells(one) / one.sum()) for one in (adjusted, plain)] for cells in (np.trace, _corners)
        )
        note = Text(
            "Each forecast is classed by the forecasts' own limits, so the outer categories are forecast more often. "
            "{right}% are in the right category, against {plain_right}% without the adjustment. {wrong}% are wrong by "
            "two categories, against {plain_wrong}%.",
            right=right[0],
            plain_right=right[1],
            wrong=wrong[0],
            plain_wrong=wrong[1],
        )
        tables.append(
            _contingency(adjusted, _titled(Text("Variance-adjusted contingency table, % of cases"), summary), note)
        )
    return tables


def _corners(counts: Array) -> float:
    return float(counts[0, 2] + counts[2, 0])


def _contingency(counts: Array, title: str, note: str = "") -> ReportTable:
    names = Text("Forecast below"), Text("Forecast normal"), Text("Forecast above")
    shares = counts / max(counts.sum(), 1e-12)
    rows = [[name, *map(_percent, (*row, row.sum()))] for name, row in zip(names, shares, strict=True)]
    columns = ["", Text("Observed below"), Text("Observed normal"), Text("Observed above"), Text("Total")]
    return ReportTable(title, columns, rows, note)
