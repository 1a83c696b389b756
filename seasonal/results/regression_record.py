"""A model's regression at one place, as it is handed to the figures and the report."""

from dataclasses import dataclass

from seasonal.outlook.locations import Place
from seasonal.verification.regression_record import Regression


@dataclass(frozen=True)
class RegressionDiagnostics:
    """There is one regression, or two for a logistic model: of below normal, and of above normal.

    `notes` say how to read them; each regression has its own as well.
    """

    model: str
    place: Place
    regressions: tuple[Regression, ...]
    notes: tuple[str, ...]
