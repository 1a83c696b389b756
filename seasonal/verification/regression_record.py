"""What the diagnostics of a regression find. Figures and reports read these without importing the computation."""

from dataclasses import dataclass
from typing import Literal

from seasonal.arrays import Array

Family = Literal["gaussian", "binomial", "poisson", "gamma"]
Cell = str | int | float | None


@dataclass(frozen=True)
class DiagnosticTable:
    """Each row begins with its label. A cell that does not apply is None."""

    title: str
    columns: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]

    def cell(self, row: str, column: str) -> Cell:
        return next(cells for cells in self.rows if cells[0] == row)[self.columns.index(column)]


@dataclass(frozen=True)
class Regression:
    """`analysis` is of variance, or of deviance for a generalised linear model. `forecast` may have no rows.

    `years`, `fitted`, `residuals` and `normal_scores` are `(year,)`. The residuals are standardised, and each one's
    normal score is where it would lie if they were Gaussian. `notes` say what the tables should make one doubt.
    """

    subject: str
    family: Family
    analysis: DiagnosticTable
    coefficients: DiagnosticTable
    statistics: DiagnosticTable
    forecast: DiagnosticTable
    years: Array
    fitted: Array
    residuals: Array
    normal_scores: Array
    notes: tuple[str, ...]

    @property
    def tables(self) -> tuple[DiagnosticTable, ...]:
        return tuple(
            table for table in (self.analysis, self.coefficients, self.statistics, self.forecast) if table.rows
        )
