"""Which models a combination pools."""

from collections.abc import Sequence

from seasonal.errors import ProjectError, suggestion
from seasonal.messages import Text
from seasonal.models.method import ModelSettings
from seasonal.models.registry import get_method
from seasonal.project.schema import Validation

# Pooled when a combination is the project's only model.
_STAND_INS = ("auto", "pcr", "cca")


def _pools(model: ModelSettings) -> bool:
    return "members" in get_method(model.method).needs


def members_of(model: ModelSettings, models: Sequence[ModelSettings]) -> tuple[ModelSettings, ...]:
    """Those that `model` names, or else all the project's that are not combinations. Empty if it pools nothing."""
    if not _pools(model):
        return ()
    others = {other.name: other for other in models if not _pools(other)}
    named: tuple[str, ...] = getattr(model, "models", ())
    for name in named:
        if name not in others:
            remedy = suggestion(name, others) if others else Text("Add it as a [[models]] table.")
            raise ProjectError(
                Text("'{name}' is not one of the project's other models, or is itself a combination.", name=name),
                code="unknown_model",
                remedy=remedy,
            )
    stand_ins = (get_method(name).settings(name=name, method=name, predictors=model.predictors) for name in _STAND_INS)
    return tuple(others[name] for name in named or others) or tuple(stand_ins)


def is_optimistic(model: ModelSettings, validation: Validation) -> bool:
    """Whether the model is selected on the hindcasts that score it. A combination's members never are."""
    return not validation.nested and not _pools(model)
