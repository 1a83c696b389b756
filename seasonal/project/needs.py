"""The part of a data set that a table of the project needs. Reading and downloading must agree on it."""

from seasonal.project.domain import Domain
from seasonal.project.indices import INDICES
from seasonal.project.sources import Onset, Predictand, Predictor, Source
from seasonal.seasons import ALL_MONTHS, Season


def index_boxes(predictor: Predictor) -> tuple[Domain, ...]:
    if standard := INDICES.get(predictor.index or ""):
        return standard.domains
    return (predictor.domain or Domain(), *([predictor.minus] if predictor.minus else []))


def domain_to_read(source: Source) -> Domain | None:
    """The table's domain, or one that holds the boxes of its index."""
    if not isinstance(source, Predictor) or source.index is None:
        return source.domain
    boxes = index_boxes(source)
    if len(boxes) == 1:
        return boxes[0]
    return Domain(south=min(box.south for box in boxes), north=max(box.north for box in boxes))


def days_beyond(predictand: Predictand) -> int:
    """How many days after the season's end the statistic looks at."""
    rule = predictand.onset or Onset()
    return rule.days + rule.within if predictand.statistic == "onset" else 0


def months_needed(source: Source) -> frozenset[int]:
    if source.season is None:
        return ALL_MONTHS
    season = Season.parse(source.season)
    if isinstance(source, Predictor):
        return frozenset(month for lag in source.lags for month in season.shifted(-lag).months)
    beyond = -(-days_beyond(source) // 28) if isinstance(source, Predictand) else 0
    return frozenset(Season(season.first, season.length + beyond).months)
