"""The files that a project names, and the part of a data set that a table needs. Reading and downloading must agree."""

from collections.abc import Iterator
from typing import Any

from seasonal.errors import Key
from seasonal.project.domain import Domain
from seasonal.project.indices import INDICES
from seasonal.project.sources import Onset, Predictand, Predictor, Source
from seasonal.seasons import ALL_MONTHS, Season

_FILE_KEYS = ("file", "forecast_file", "coordinates", "logo", "boundaries", "clip", "style")


def named_files(tables: Any, key: Key = ()) -> Iterator[tuple[Key, str]]:
    """Every setting that may be a path. A `style` or a `clip` may instead be the name of something built in."""
    if isinstance(tables, dict):
        for name, inner in tables.items():
            if name != "select":  # its keys are the dimensions of a file
                yield from named_files(inner, (*key, name))
    elif isinstance(tables, list):
        for position, inner in enumerate(tables):
            yield from named_files(inner, (*key, position))
    elif isinstance(tables, str) and tables and next(k for k in reversed(key) if isinstance(k, str)) in _FILE_KEYS:
        yield key, tables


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
