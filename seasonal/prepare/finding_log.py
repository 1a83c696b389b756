"""The notes, warnings and errors about one source of data."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from seasonal.errors import DataError, Key
from seasonal.findings import Finding, note, warning
from seasonal.messages import Text


@dataclass(frozen=True)
class FindingLog:
    """`label` names the file and `key` its table in the project. `findings` gathers what is said about it.

    A `setting` is the key of that table which is at fault, or which settles the matter.
    """

    label: str
    key: Key = ()
    findings: list[Finding] = field(default_factory=list)

    def note(self, cause: str, setting: str = "", *, code: str = "", remedy: str = "") -> None:
        self.findings.append(note(self.label, cause, code=code, remedy=remedy, key=self._key_of(setting)))

    def warn(self, cause: str, setting: str = "", *, code: str = "", remedy: str = "") -> None:
        self.findings.append(warning(self.label, cause, code=code, remedy=remedy, key=self._key_of(setting)))

    def error(
        self, cause: str, setting: str = "file", *, code: str = "", remedy: str = "", place: str = ""
    ) -> DataError:
        return DataError(cause, self._key_of(setting), code=code, file=self.label, place=place, remedy=remedy)

    def _key_of(self, setting: str) -> Key:
        return (*self.key, setting) if setting else ()


_COUNTS: Mapping[str, Callable[[int], Text]] = {
    "case": lambda n: Text("1 case") if n == 1 else Text("{count:,} cases", count=n),
    "forecast": lambda n: Text("1 forecast") if n == 1 else Text("{count:,} forecasts", count=n),
    "grid point": lambda n: Text("1 grid point") if n == 1 else Text("{count:,} grid points", count=n),
    "missing seasonal value": lambda n: (
        Text("1 missing seasonal value") if n == 1 else Text("{count:,} missing seasonal values", count=n)
    ),
    "month": lambda n: Text("1 month") if n == 1 else Text("{count:,} months", count=n),
    "monthly value": lambda n: Text("1 monthly value") if n == 1 else Text("{count:,} monthly values", count=n),
    "outlier": lambda n: Text("1 outlier") if n == 1 else Text("{count:,} outliers", count=n),
    "point": lambda n: Text("1 point") if n == 1 else Text("{count:,} points", count=n),
    "season": lambda n: Text("1 season") if n == 1 else Text("{count:,} seasons", count=n),
    "seasonal value": lambda n: Text("1 seasonal value") if n == 1 else Text("{count:,} seasonal values", count=n),
    "series": lambda n: Text("1 series") if n == 1 else Text("{count:,} series", count=n),
    "station": lambda n: Text("1 station") if n == 1 else Text("{count:,} stations", count=n),
    "value": lambda n: Text("1 value") if n == 1 else Text("{count:,} values", count=n),
    "warning": lambda n: Text("1 warning") if n == 1 else Text("{count:,} warnings", count=n),
    "year": lambda n: Text("1 year") if n == 1 else Text("{count:,} years", count=n),
    "zone": lambda n: Text("1 zone") if n == 1 else Text("{count:,} zones", count=n),
}


def counted(number: int, noun: str) -> Text:
    """Such as "1 station" and "1,211 grid points". Each noun has its own templates, for translators."""
    return _COUNTS[noun](number)
