"""Optimal climate normals: the mean of the last few years."""

from dataclasses import replace

from seasonal.models.families.composites import Composite, forecast_from, split_years
from seasonal.models.fold import Fold
from seasonal.models.method import Fit, Method, Range, choices, shortfall
from seasonal.models.selection.shrinkage import ShrunkSettings
from seasonal.settings import setting


class OcnSettings(ShrunkSettings):
    years: Range = setting((5, 15), "The number of recent years to average, or a range to search.")


def forecast(settings: OcnSettings, fold: Fold) -> Fit:
    earlier = fold.splits.train & (fold.years < split_years(fold)[:, None])
    age = earlier[:, ::-1].cumsum(1)[:, ::-1]
    counts = choices(settings.years, len(fold.y) - 1)
    composites = [Composite({"years": count}, earlier & (age <= count)) for count in counts]
    fit, _ = forecast_from(composites, settings.shrinkages, fold, counted=False)
    return replace(fit, notes=shortfall("years", settings.years, counts))


METHOD = Method(
    "Optimal climate normals: the mean of the most recent years, which follows a slow change of climate.",
    "Baselines",
    OcnSettings,
    forecast,
    cost=0.03,
    ignores_predictors=True,
)
