"""Which files of a set belong to one dynamical model, as their names tell."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

_SUFFIXES = re.compile(r"(\.(nc4?|cdf|tsv|txt|csv|cpt|dat|gri?b[12]?|xlsx?|tiff?|gz|bz2|xz|zip))+$", re.I)
# Long marks may be run together with the model's name, as in "CanSIPSv2fcst". Short ones must stand alone.
_ALONE = r"(?<![a-z0-9])(?:{})(?=(?:(?:19|20)\d\d)?(?![a-z0-9]))"
_HINDCAST = re.compile(
    r"hindcasts?|re-?forecasts?|re-?fcst|hcst|hcast|retrospectiv[eo]s?|retro|"
    + _ALONE.format("h|hc|hind|hist|historical"),
    re.I,
)
_FORECAST = re.compile(
    r"forecasts?|fcst|fcast|real[-_ ]?time|pr[eé]visions?|previs[aã]o|pron[oó]sticos?|"
    + _ALONE.format("f|fc|fct|rt|nrt"),
    re.I,
)
# A year, with any month and day after it.
_DATE = re.compile(r"(?<!\d)(?:19[5-9]|20[0-9])\d(?:-?(?:0[1-9]|1[0-2])(?:-?[0-3]\d)?)?(?!\d)")
_OBSERVED = re.compile(
    r"obs|observ\w*|predictand|stations?|gauges?|chir[pt]s?\w*|ucsb\w*|gpc[cp]\w*|cru\w*|cmap|cmorph|persiann\w*|tamsat\w*"
    r"|enacts|arc2|imerg\w*|trmm\w*|mswep\w*|aphrodite|ghcn\w*|era-?5\w*|ersst\w*|oisst\w*|hadisst\w*",
    re.I,
)


@dataclass(frozen=True)
class ModelFiles:
    """`words` are those that its files' names share. `files` has the hindcasts, and then the forecasts by date."""

    words: tuple[str, ...]
    files: tuple[Path, ...]

    @property
    def named_as_observed(self) -> bool:
        return any(_OBSERVED.fullmatch(word) or _OBSERVED.fullmatch(word.partition("-")[0]) for word in self.words)


def group_files(files: Sequence[Path], forecasts: Sequence[Path] = ()) -> list[ModelFiles]:
    """Files are one model's if their names differ only in dates, in order, and in words such as "forecast".

    `forecasts` are known to be forecasts, whatever they and their folder are called.
    """
    by_stem = _by_stem([file for file in files if file not in forecasts])
    by_stem |= {f"{stem}_forecast": file for stem, file in _by_stem(forecasts).items()}
    groups: dict[frozenset[str], list[str]] = {}
    for stem in sorted(by_stem, key=_in_time):
        groups.setdefault(frozenset("-".join(_words(stem)).casefold().split("-")), []).append(stem)
    found = [ModelFiles(_words(stems[0]), tuple(by_stem[stem] for stem in stems)) for stems in groups.values()]
    return sorted(found, key=lambda model: [word.casefold() for word in model.words])


def _by_stem(files: Sequence[Path]) -> dict[str, Path]:
    """By their paths below the folder that holds them all. PyCPT keeps a download both as text and as NetCDF."""
    if not files:
        return {}
    root = Path(os.path.commonpath([file.absolute().parent for file in files]))
    ordered = sorted(files, key=lambda file: ".nc" in file.suffixes)
    return {_SUFFIXES.sub("", file.absolute().relative_to(root).as_posix()): file for file in ordered}


def _in_time(stem: str) -> tuple[bool, list[str], str]:
    return bool(_FORECAST.search(_HINDCAST.sub("_", stem))), _DATE.findall(stem), stem


def _words(stem: str) -> tuple[str, ...]:
    bare = _DATE.sub("_", _FORECAST.sub("_", _HINDCAST.sub("_", stem)))
    # A full stop between digits belongs to a version, as in "GFDL-CM2.1".
    words = (word.strip("-") for word in re.split(r"[_\s/()]|(?<!\d)\.|\.(?!\d)", bare))
    return tuple(dict.fromkeys(word for word in words if word))


def short_names(models: Sequence[Sequence[str]]) -> list[str]:
    """A name for each model from its words, without those that all have, such as the variable and the season."""
    if len(models) == 1:
        return [" ".join(models[0][:1])]
    shared = set.intersection(*({word.casefold() for word in words} for words in models))
    names = [" ".join([word for word in words if word.casefold() not in shared] or words[:1]) for words in models]
    # Where hyphens alone divide the names, what they share comes last, as in "CCSM4-prcp".
    while all("-" in name for name in names) and len({name.rpartition("-")[2] for name in names}) == 1:
        names = [name.rpartition("-")[0] for name in names]
    return names
