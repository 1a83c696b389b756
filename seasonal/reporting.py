"""How findings reach the caller: as Python warnings, and in the attribute `findings` of what is returned."""

import inspect
from collections.abc import Iterable, Mapping
from html import escape
from pathlib import Path
from warnings import warn as issue_warning

from seasonal.findings import Finding

_PACKAGE = Path(__file__).parent


class SeasonalWarning(UserWarning):
    """Something about the data or a fit that the user should look at. `code` is a stable word for its kind."""

    def __init__(self, message: str = "", code: str = "") -> None:
        super().__init__(message)
        self.code = code


def line_of(finding: Finding) -> str:
    return " ".join(f"{finding.level} [{finding.code}] {finding}".split())


def tell(findings: Iterable[Finding], known: str = "") -> str:
    """Warn of each warning that is not among the `known` lines. Returns those lines and the new ones."""
    lines = known.splitlines()
    for finding in findings:
        if (line := line_of(finding)) not in lines:
            lines.append(line)
            if finding.level == "warning":
                issue_warning(SeasonalWarning(str(finding), finding.code), stacklevel=_callers_level())
    return "\n".join(dict.fromkeys(lines))


def _callers_level() -> int:
    """So that a warning shows the user's own line."""
    frame, level = inspect.currentframe(), 0
    while frame is not None and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level


def html_table(title: str, rows: Mapping[str, str], findings: str = "", paragraph: str = "") -> str:
    """What a notebook shows of an object. Every part is text, and may be the user's."""
    left = 'style="text-align:left"'
    cells = "".join(f"<tr><th {left}>{escape(k)}</th><td {left}>{escape(v)}</td></tr>" for k, v in rows.items())
    items = "".join(f"<li>{escape(line)}</li>" for line in findings.splitlines())
    more = f"<details><summary>findings</summary><ul>{items}</ul></details>" if items else ""
    return f"<div><b>{escape(title)}</b><p>{escape(paragraph)}</p><table>{cells}</table>{more}</div>"
