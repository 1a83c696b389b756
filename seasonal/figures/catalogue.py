"""Every figure that a model's results can give. The run, the report, the exports and the app all choose from here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

from matplotlib.figure import Figure

from seasonal.figures import verification
from seasonal.figures.diagnostics.entries import diagnostic_figures
from seasonal.figures.maps.forecast import KINDS, forecast_kinds, forecast_map
from seasonal.figures.maps.skill import skill_map, skill_scores
from seasonal.figures.place import place_figure
from seasonal.figures.regression import residual_figure
from seasonal.messages import Text, from_template, joined
from seasonal.outlook.locations import place_at
from seasonal.project.maps import Maps
from seasonal.results.folder import Results
from seasonal.results.regression_record import RegressionDiagnostics
from seasonal.results.standing import headline_correlation
from seasonal.verification.catalogue import SCORES

# Each forecast year has a map of its own, but a run draws only the latest few.
_STANDARD_YEARS = 3
_ON_DEMAND = ("tendency", "ranked_hits", "roulette")


@dataclass(frozen=True)
class Entry:
    """`name` is safe as a file name. `draw(figure)` draws in a figure, or in a new one if given None.

    A run draws the `standard` entries.
    """

    name: str
    section: Literal[
        "forecast", "skill", "predictors", "diagnostics", "update", "categories", "odds", "triggers", "judgement"
    ]
    title: str
    draw: Callable[[Figure | None], Figure]
    standard: bool = True


def _in(keyword: str, draw: Callable[..., Figure]) -> Callable[[Figure | None], Figure]:
    return lambda figure: draw(**{keyword: figure})


def model_entries(
    results: Results, model: str, options: Maps | None, regression: Callable[[], RegressionDiagnostics] | None
) -> list[Entry]:
    """`options` restyle the maps. `regression`, if the model is one, is called when its residuals are drawn."""
    diagnostics = list(diagnostic_figures(results, model))
    if regression is not None:
        diagnostics.append(("residuals", Text("Residuals"), lambda reuse: residual_figure(regression(), reuse=reuse)))
    return [
        *_forecast_figures(results, model, options),
        *_skill_figures(results, model, options),
        *(Entry(name, "diagnostics", title, _in("reuse", draw)) for name, title, draw in diagnostics),
    ]


def _forecast_figures(results: Results, model: str, options: Maps | None) -> list[Entry]:
    years, entries = results.run.forecast_years[::-1], []
    for kind in forecast_kinds(results, model):
        for age, year in enumerate(years[:1] if KINDS[kind].is_climate else years):
            draw = partial(forecast_map, results, model, kind, year=year, options=options)
            name = kind if KINDS[kind].is_climate else f"forecast_{kind}_{year}"
            standard = (
                age < _STANDARD_YEARS if kind == "tercile" else not age and kind == results.project.forecast.output
            )
            if is_odds := kind.startswith("odds_"):
                standard = results.project.forecast.odds and not age and kind != "odds_normal"
            entries.append(
                Entry(
                    name,
                    "odds" if is_odds else "forecast",
                    joined([from_template(KINDS[kind].title, {}), str(year)], ", "),
                    _in("figure", draw),
                    standard,
                )
            )
    forecast = results.forecast(model)
    if forecast is not None and forecast["climatological_mean"].size == 1:
        draw = partial(place_figure, results, model, place_at(forecast, 0), options=options)
        entries.append(
            Entry("forecast_distribution", "forecast", Text("The forecast beside climatology"), _in("figure", draw))
        )
    return entries


def _skill_figures(results: Results, model: str, options: Maps | None) -> list[Entry]:
    several, scores = results.run.predictand.points > 1, skill_scores(results, model)
    standard = ("rpss", headline_correlation(scores), "roc_area_below", "roc_area_above")
    entries = [
        Entry(
            f"skill_{score}",
            "skill",
            SCORES[score].title,
            _in("figure", partial(skill_map, results, model, score, options=options)),
            several and score in standard,
        )
        for score in sorted(scores, key=lambda name: (*standard, name).index(name))
    ]
    charts: dict[str, tuple[str, Callable[..., Figure]]] = {
        "reliability": (Text("Reliability diagram"), verification.reliability_diagram),
        "roc": (Text("ROC curves"), verification.roc_curves),
        "hindcasts": (Text("Hindcasts and observations"), verification.hindcast_series),
        "skill_by_year": (Text("Skill by year"), verification.skill_by_year),
        "tendency": (Text("Tendency diagram"), verification.tendency_diagram),
        "ranked_hits": (Text("Ranked hits"), verification.ranked_hits_diagram),
    }
    if "cumulative_profit" in results.verification(model):
        charts["roulette"] = (Text("Weather roulette"), verification.roulette_diagram)
    if "rho_squared" in results.verification(model):
        charts["hasselmann"] = (Text("Hasselmann's tests"), verification.hasselmann_plot)
    return entries + [
        Entry(name, "skill", title, _in("reuse", partial(draw, results, model)), name not in _ON_DEMAND)
        for name, (title, draw) in charts.items()
    ]
