"""The layout of run.json. A key that a released version did not write must have a default."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from seasonal.findings import Finding
from seasonal.prose import Prose, with_texts
from seasonal.verification.comparison_record import Comparison


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class ProjectPlace(_Part):
    """`folder` is the project's, as seen from the results."""

    folder: str


class InputFile(_Part):
    path: str
    sha256: str


class FieldRecord(_Part):
    name: str
    units: Prose
    quantity: str
    season: str | None
    aggregate: Prose
    kind: str
    points: int
    understood: dict[str, Prose]


class PredictandRecord(FieldRecord):
    zero_bound: bool


class PredictorRecord(FieldRecord):
    """`offset` is the target's year less this predictor's."""

    group: str
    lead: int | None
    offset: int


class ModelRecord(_Part):
    """`has_skill` and `skill_source` are None if skill was not tested. With no `trusted_places`, it is everywhere."""

    method: str
    folder: str
    chosen: dict[str, Any]
    optimistic: bool
    seconds: float
    scores: dict[str, float]
    verdict: list[Prose]
    has_skill: bool | None
    skill_source: Literal["predictors", "trend", "none"] | None = None
    trusted_places: list[str] = []


class FindingRecord(_Part):
    level: Literal["note", "warning"]
    source: Prose
    message: Prose
    code: str = ""

    @classmethod
    def of(cls, finding: Finding) -> Self:
        return cls(level=finding.level, source=finding.source, message=finding.message, code=finding.code)

    def finding(self) -> Finding:
        return Finding(self.level, self.source, self.message, self.code)


class RunRecord(_Part):
    """`settings` is the project as resolved, `zones` has each zone's stations, and `assets` the copies of files."""

    format: int
    title: Prose
    created: str
    seed: int
    settings: dict[str, Any]
    project: ProjectPlace
    inputs: list[InputFile]
    predictand: PredictandRecord
    predictors: list[PredictorRecord]
    training_years: list[int]
    forecast_years: list[int]
    climatology: tuple[int, int]
    lead: int | None
    zones: dict[str, list[str]]
    assets: dict[str, str] = {}
    models: dict[str, ModelRecord]
    comparison: Comparison | None = None
    versions: dict[str, str]
    findings: list[FindingRecord]
    warnings: list[str]

    @model_validator(mode="before")
    @classmethod
    def _with_texts(cls, record: Any) -> Any:
        return with_texts(record)
