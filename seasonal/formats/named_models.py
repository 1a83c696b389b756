"""Several dynamical models in one file. They are never averaged as ensemble members are."""

import re
from collections.abc import Sequence

from seasonal.errors import DataError
from seasonal.findings import listing
from seasonal.messages import Text

_MODEL_DIMENSION = re.compile(
    r"(models?|mod[eè]les?|modelos?|gcms?|systems?|cent(re|er)s?|origin|source)(_?(id|name))?"
)
_MEMBER = re.compile(
    r"(([a-z]|mem|mbr|member|en|ens|ensemble|run|real|reali[sz]ation|[cp]f|ct[r]?l|control|pert|perturbed|lag)?"
    r"[\W\d_]*)"
    r"|(.*[\W_])?r\d+i\d+p\d+(f\d+)?|\d{4}-?\d\d-?\d\d.*"
)


class SeveralModels(DataError):
    """`select = {dimension: name}` picks one of the file's models."""

    dimension: str
    names: tuple[str, ...]


def are_models(dimension: str, labels: Sequence[str], *, may_be_members: bool) -> bool:
    """Members are numbered, as in "3", "m03", "r3i1p1" or "CFSv2_03". Models have names."""
    if len(labels) < 2:
        return False
    if _MODEL_DIMENSION.fullmatch(dimension.lower()):
        return True
    named = [label.strip().lower() for label in labels if not _MEMBER.fullmatch(label.strip().lower())]
    stems = {re.sub(r"([\W_]+[a-z]*\d+|0\d+|\d\d+)$", "", label) for label in named}
    return may_be_members and len(stems) > 1


def several_models(file: str, dimension: str, names: Sequence[str]) -> SeveralModels:
    error = SeveralModels(
        Text("{file} holds {count} models: {names}.", file=file, count=len(names), names=listing(names, 12)),
        ("select",),
        code="several_models",
        remedy=Text(
            'Choose one, as in `select = {{ {dimension} = "{example}" }}`. As a predictor, the file gives them all.',
            dimension=dimension,
            example=names[0],
        ),
    )
    error.dimension, error.names = dimension, tuple(names)
    return error
