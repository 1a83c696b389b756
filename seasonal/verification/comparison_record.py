"""The comparison of several models, as run.json holds it."""

from pydantic import BaseModel

from seasonal.prose import Prose


class ComparedModel(BaseModel, frozen=True, defer_build=True):
    """`difference` is its RPSS less the best model's, and `worse` says that its interval is wholly below zero.

    `share_best` is the share of the bootstrap samples in which it leads. What is undefined or untested is None.
    """

    name: str
    scores: dict[str, float | None]
    intervals: dict[str, list[float] | None]
    difference: float | None
    difference_interval: list[float] | None
    worse: bool | None
    share_best: float | None


class Comparison(BaseModel, frozen=True, defer_build=True):
    """`models` are in order of RPSS, best first."""

    years: list[int]
    confidence: float
    best: str | None
    models: list[ComparedModel]
    sentences: list[Prose]
    warning: Prose
