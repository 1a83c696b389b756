"""The base of every group of settings: a table of the project file, or a method's settings."""

from typing import Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Settings(BaseModel):
    """Frozen, and closed to unknown keys. Each field's description is its line of help in the app and the docs."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, allow_inf_nan=False)


def setting(default: Any, description: str, *, advanced: bool = False, **limits: Any) -> Any:
    """Declare a setting; a default of `...` makes it required. The app folds `advanced` ones away."""
    return Field(default, description=description, json_schema_extra={"advanced": advanced}, **limits)


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


# Annotates a list so that a list of one may be written without its brackets.
OneOrMany = BeforeValidator(_as_list)
