"""Figures of how good the forecasts are.

Each takes `Results` and a model's name, or `Scored` data. `where` is a zone's name; by default the figure is of the
whole domain. `reuse` is a figure to draw into, such as a window's. `workflow.products.place_chart` draws one place.
"""

from seasonal.figures.verification.diagrams import reliability_diagram, roc_curves, tendency_diagram
from seasonal.figures.verification.models import hasselmann_plot, model_comparison
from seasonal.figures.verification.roulette import ranked_hits_diagram, roulette_diagram
from seasonal.figures.verification.scored import Scored
from seasonal.figures.verification.years import hindcast_series, skill_by_year

__all__ = [
    "Scored",
    "hasselmann_plot",
    "hindcast_series",
    "model_comparison",
    "ranked_hits_diagram",
    "reliability_diagram",
    "roc_curves",
    "roulette_diagram",
    "skill_by_year",
    "tendency_diagram",
]
