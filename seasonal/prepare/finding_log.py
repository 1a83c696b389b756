"""Where data came from, for the messages about them."""

from dataclasses import dataclass, field

from seasonal.errors import DataError
from seasonal.findings import Finding, note, warning


@dataclass(frozen=True)
class FindingLog:
    """`label` names the file and `key` its table in the project. `findings` gathers what is said about it."""

    label: str
    key: tuple[str | int, ...] = ()
    findings: list[Finding] = field(default_factory=list)

    def note(self, message: str) -> None:
        self.findings.append(note(self.label, message))

    def warn(self, message: str) -> None:
        self.findings.append(warning(self.label, message))

    def error(self, message: str, setting: str = "file") -> DataError:
        return DataError(f"{self.label}: {message}", (*self.key, setting))


def counted(number: int, noun: str) -> str:
    """Such as "1 station" and "1,211 grid points"."""
    return f"{number:,} {noun}{'' if number == 1 or noun.endswith('s') else 's'}"
