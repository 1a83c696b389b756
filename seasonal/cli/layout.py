"""Facts and findings as text for a terminal."""

import sys
import textwrap
from collections.abc import Iterable, Mapping

from seasonal.findings import Finding
from seasonal.language import say, tr

_WIDTH = 100


def _wrapped(text: str, first: str) -> str:
    # A file's own text must not send control codes to the terminal.
    shown = "".join(letter if letter.isprintable() else " " for letter in say(text))
    return textwrap.fill(
        shown,
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_on_hyphens=False,
        break_long_words=False,
    )


def section(title: str, facts: Mapping[str, str], *, own_labels: bool = False) -> str:
    """With `own_labels`, labels that are plain strings are ours, and are translated too."""
    facts = {tr(label) if own_labels else say(label): text for label, text in facts.items()}
    width = max(map(len, facts), default=0)
    return "\n".join(
        [_wrapped(title, ""), *(_wrapped(text, f"  {label:{width}}  ") for label, text in facts.items() if text)]
    )


def finding_sections(findings: Iterable[Finding]) -> list[str]:
    """The notes and then the warnings, which are thus the last thing on the screen."""
    findings = list(findings)
    return [
        "\n".join([title, *lines])
        for level, title in (("note", tr("Notes")), ("warning", tr("Warnings")))
        if (lines := [_wrapped(finding.text, "  - ") for finding in findings if finding.level == level])
    ]


def print_findings(findings: Iterable[Finding], *, aside: bool = False) -> None:
    """`aside` sends them to standard error, for a command whose output a script may read."""
    for text in finding_sections(findings):
        print(f"\n{text}", file=sys.stderr if aside else sys.stdout)
