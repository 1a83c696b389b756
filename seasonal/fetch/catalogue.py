"""The catalogue of data sets, and the user's changes to it."""

import math
import os
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from seasonal.errors import InputError, ProjectError, suggestion
from seasonal.messages import Text, joined

BUILT_IN = Path(__file__).with_name("catalogue.toml")

_TEXT_KEYS = (
    *("title", "kind", "size", "caution", "url", "forecast_url", "whole_url"),
    *("collection", "field", "variable", "units"),
)
_MAY_BE_ZERO = ("pause", "ban_hours", "queue_minutes", "delay")
_KEY_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(_TEXT_KEYS, (str,)),
    **dict.fromkeys(("first_year", "retries", "delay"), (int,)),
    **dict.fromkeys(("timeout", "pause", "ban_hours", "queue_minutes"), (int, float)),
    **dict.fromkeys(("megabytes", "whole_megabytes", "latitudes"), (int, float)),
    **dict.fromkeys(("cut", "predictand"), (bool,)),
    "missing": (list,),
}
_NEEDED = {
    "file": ("url",),
    "monthly": ("url", "first_year"),
    "model": ("url", "forecast_url", "field"),
    "nmme": ("url", "field"),
    "c3s": ("url", "collection", "field"),
    "era5": ("url", "collection", "field", "first_year"),
}


@dataclass(frozen=True)
class DataSet:
    """One entry of the catalogue. `name` is what a project gives as its `source`.

    A `file` is downloaded whole. A `monthly` data set has a file for each month, and `era5` gives months on request.
    A `model` has folders of hindcasts and forecasts; `nmme` and `c3s` are sets of models. docs/downloading.md explains
    the other keys.
    """

    name: str
    title: str
    url: str
    kind: Literal["file", "monthly", "model", "nmme", "c3s", "era5"] = "file"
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
    pause: float = 0.2
    ban_hours: float = 0.0
    queue_minutes: float = 60.0
    delay: int = 0
    collection: str = ""
    whole_url: str = ""
    cut: bool = True
    predictand: bool = False
    megabytes: float = 0.0
    whole_megabytes: float = 0.0
    latitudes: float = 180.0

    @property
    def by_month(self) -> bool:
        return self.kind in ("monthly", "era5")

    @property
    def is_set(self) -> bool:
        return self.kind in ("nmme", "c3s")

    @property
    def is_model(self) -> bool:
        return self.is_set or self.kind == "model"

    @property
    def needs_token(self) -> bool:
        return self.kind in ("c3s", "era5")

    @property
    def whole(self) -> "DataSet":
        """The same data as one file, at `whole_url`."""
        return replace(self, kind="file", url=self.whole_url, whole_url="", megabytes=self.whole_megabytes)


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
                raise InputError(
                    Text("'{name}' is outside any table.", name=name),
                    code="catalogue_key_outside_table",
                    file=str(path),
                    remedy=Text("Put it under a heading such as [ersst]."),
                )
            tables[name] = _merged(tables.get(name, {}), table)
    return [_data_set(name, table, paths[-1]) for name, table in tables.items()]


def _merged(known: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Unless a kind is given, an address says whether it is that of one file or of each month's."""
    table = known | changes
    if "kind" not in changes and isinstance(url := changes.get("url"), str):
        if "{year}" in url and table.get("kind", "file") == "file":
            table["kind"] = "monthly"
        elif "{year}" not in url and "whole_url" in known:
            table |= {"kind": "file", "megabytes": known.get("whole_megabytes", 1)}
        if "whole_url" not in changes:
            table.pop("whole_url", None)  # it would be another copy, or another version, of the data
    return table


def is_set_source(source: str) -> bool:
    """Whether a project's `source` is a set of models. A wrong name is reported where the source is read."""
    try:
        return find(source).is_set
    except InputError:
        return False


def find(source: str) -> DataSet:
    """The data set that a project's `source` names. A model's name may be followed by options, after colons."""
    name, colon, _ = source.strip().lower().partition(":")
    known = {entry.name.lower(): entry for entry in list_sources()}
    if name not in known:
        raise ProjectError(
            Text("There is no source '{source}'.", source=source),
            code="unknown_source",
            remedy=joined([suggestion(name, known), Text("`seasonal fetch` lists them.")]),
        )
    if colon and not known[name].is_model:
        raise ProjectError(
            Text("The source '{name}' takes nothing after its name.", name=name),
            code="source_takes_no_options",
            remedy=Text("Remove the colon and what follows it."),
        )
    return known[name]


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except OSError as error:
        raise InputError(
            Text("The catalogue {file} cannot be read ({reason}).", file=path, reason=error.strerror),
            code="catalogue_unreadable",
            remedy=Text("Check its path."),
        ) from error
    except ValueError as error:
        raise InputError(
            Text("The catalogue {file} is not TOML in UTF-8: {reason}.", file=path, reason=error),
            code="catalogue_not_toml",
            remedy=Text("Mend it or remove it."),
        ) from error


def _data_set(name: str, table: dict[str, Any], path: Path) -> DataSet:
    try:
        _check_entry(name, table)
    except InputError as error:
        raise error.replace(file=str(path), place=f"[{name}]") from None
    defaults = {"title": name, "predictand": table.get("kind") == "monthly" and table.get("cut", True)}
    return DataSet(**{**defaults, **table, "name": name, "missing": tuple(table.get("missing", ()))})


def _check_entry(name: str, table: dict[str, Any]) -> None:
    # The name becomes that of a folder in the cache.
    if not name.replace("-", "").replace("_", "").isalnum():
        raise InputError(
            Text("a name may hold only letters, digits, '-' and '_'."),
            code="catalogue_bad_name",
            remedy=Text("Rename it."),
        )
    for key, value in table.items():
        _check_value(key, value)
    kind = table.get("kind", "file")
    if kind not in _NEEDED:
        raise InputError(
            Text("there is no kind '{kind}'.", kind=kind),
            code="catalogue_unknown_kind",
            remedy=suggestion(kind, _NEEDED),
        )
    for key in _NEEDED[kind]:
        if key not in table:
            raise InputError(Text("'{key}' is missing.", key=key), code="catalogue_key_missing", remedy=Text("Add it."))
    if kind == "monthly" and not all(part in table["url"].rpartition("/")[2] for part in ("{year}", "{month}")):
        raise InputError(Text("the file name in 'url' must hold {{year}} and {{month}}."), code="catalogue_url_undated")


def _check_value(key: str, value: Any) -> None:
    if key not in _KEY_TYPES:
        raise InputError(
            Text("there is no key '{key}'.", key=key), code="catalogue_unknown_key", remedy=suggestion(key, _KEY_TYPES)
        )
    too_low = type(value) in (int, float) and not (0 < value < math.inf or (value == 0 and key in _MAY_BE_ZERO))
    if type(value) not in _KEY_TYPES[key] or too_low:
        if key in _TEXT_KEYS:
            cause = Text("'{key}' must be text in quotes.", key=key)
        elif key == "missing":
            cause = Text("'{key}' must be a list.", key=key)
        elif _KEY_TYPES[key] == (bool,):
            cause = Text("'{key}' must be true or false.", key=key)
        else:
            cause = Text("'{key}' must be a positive number.", key=key)
        raise InputError(cause, code="catalogue_wrong_type")
    if key == "missing" and not all(type(flag) in (int, float, str) for flag in value):
        raise InputError(Text("'missing' must list numbers or texts, such as [-9999]."), code="catalogue_wrong_type")
    if key.endswith("url") and not value.startswith(("http://", "https://")):
        raise InputError(Text("'{key}' must start with https:// or http://.", key=key), code="catalogue_bad_url")
