"""The catalogue of data sets, and the user's changes to it."""

import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from seasonal.errors import InputError, ProjectError, suggestion

BUILT_IN = Path(__file__).with_name("catalogue.toml")

_TEXT_KEYS = ("title", "url", "kind", "forecast_url", "field", "variable", "units", "size", "caution")
_KEY_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(_TEXT_KEYS, (str,)),
    "missing": (list,),
    "first_year": (int,),
    "retries": (int,),
    "timeout": (int, float),
}
_NEEDED = {"file": ("url",), "monthly": ("url", "first_year"), "model": ("url", "forecast_url", "field")}


@dataclass(frozen=True)
class DataSet:
    """One entry of the catalogue. `name` is what a project gives as its `source`.

    A `file` is downloaded whole. A `monthly` data set has a file for each month, and needs a season and a domain. A
    `model` has folders of hindcasts and forecasts, and needs a season.
    """

    name: str
    title: str
    url: str
    kind: Literal["file", "monthly", "model"] = "file"
    forecast_url: str = ""
    field: str = ""
    first_year: int = 0
    variable: str | None = None
    units: str | None = None
    missing: tuple[float | str, ...] = ()
    size: str = ""
    caution: str = ""
    timeout: float = 60.0
    retries: int = 5


def overrides_file() -> Path:
    """Where the user's additions and changes are looked for."""
    from platformdirs import user_config_path

    return user_config_path("seasonal", appauthor=False) / "catalogue.toml"


def list_sources() -> list[DataSet]:
    """The built-in data sets with the user's changes, or only those in the file that SEASONAL_CATALOGUE names."""
    if replacement := os.environ.get("SEASONAL_CATALOGUE"):
        paths = [Path(replacement)]
    else:
        paths = [BUILT_IN, *filter(Path.exists, [overrides_file()])]
    tables: dict[str, dict[str, Any]] = {}
    for path in paths:
        for name, table in _read(path).items():
            if not isinstance(table, dict):
                raise InputError(f"{path}: '{name}' is outside any table. Put it under a heading such as [ersst].")
            tables.setdefault(name, {}).update(table)
    return [_data_set(name, table, f"{paths[-1]}, [{name}]") for name, table in tables.items()]


def find(source: str) -> DataSet:
    """The data set that a project's `source` names. A model's name may be followed by options, after colons."""
    name, colon, _ = source.strip().lower().partition(":")
    known = {entry.name.lower(): entry for entry in list_sources()}
    if name not in known:
        raise ProjectError(f"There is no source '{source}'. {suggestion(name, known)} `seasonal fetch` lists them.")
    if colon and known[name].kind != "model":
        raise ProjectError(f"The source '{name}' takes nothing after its name. Remove the colon and what follows it.")
    return known[name]


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(f"The catalogue {path} cannot be read ({error.strerror}). Check its path.") from error
    except ValueError as error:
        raise InputError(f"The catalogue {path} is not TOML in UTF-8: {error}. Mend it or remove it.") from error


def _data_set(name: str, table: dict[str, Any], place: str) -> DataSet:
    # The name becomes that of a folder in the cache.
    if not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(f"{place}: a name may hold only letters, digits, '-' and '_'. Rename it.")
    for key, value in table.items():
        if key not in _KEY_TYPES:
            raise InputError(f"{place}: there is no key '{key}'. {suggestion(key, _KEY_TYPES)}")
        if type(value) not in _KEY_TYPES[key] or (isinstance(value, int | float) and value <= 0):
            wanted = "text in quotes" if key in _TEXT_KEYS else "a list" if key == "missing" else "a positive number"
            raise InputError(f"{place}: '{key}' must be {wanted}.")
        if key == "missing" and not all(type(flag) in (int, float, str) for flag in value):
            raise InputError(f"{place}: 'missing' must list numbers or texts, such as [-9999].")
        if key.endswith("url") and not value.startswith(("http://", "https://")):
            raise InputError(f"{place}: '{key}' must start with https:// or http://.")
    kind = table.get("kind", "file")
    if kind not in _NEEDED:
        raise InputError(f"{place}: there is no kind '{kind}'. {suggestion(kind, _NEEDED)}")
    for key in _NEEDED[kind]:
        if key not in table:
            raise InputError(f"{place}: '{key}' is missing. Add it.")
    if kind == "monthly" and not all(part in table["url"].rpartition("/")[2] for part in ("{year}", "{month}")):
        raise InputError(f"{place}: the file name in 'url' must hold {{year}} and {{month}}.")
    return DataSet(**{"title": name, **table, "name": name, "missing": tuple(table.get("missing", ()))})
