"""Follows the manual's lessons as a reader would: `python -m scripts.follow_lessons FOLDER`.

A `toml` block that begins with `# NAME.toml` is saved under that name, and one that begins with `# Add to NAME.toml` is
added to it. An `sh` or `python` block is run. Every line of a `text` block must be in what the block before it
printed. The tests omit the slowest commands and draw nothing. This does it all, and leaves the figures in FOLDER for
`scripts.make_pictures`.
"""

import contextlib
import io
import re
import shlex
import sys
from collections.abc import Collection
from pathlib import Path

from scripts import make_lesson_data
from seasonal.cli import main

_DOCS = Path(__file__).parents[1] / "docs"
LESSONS = [*sorted(_DOCS.glob("lesson-*.md")), _DOCS / "notebook.md"]


def _printed(words: list[str]) -> str:
    with contextlib.redirect_stdout(io.StringIO()) as out:
        try:
            main(words)
        except SystemExit as stop:
            if stop.code:
                raise RuntimeError(f"seasonal {shlex.join(words)} failed.") from stop
    return " ".join(out.getvalue().split())


def follow(page: Path, folder: Path, skip: Collection[list[str]] = ()) -> list[str]:
    """The quoted lines that were not printed, each with what was. `skip` has the first words of commands to omit."""
    make_lesson_data.write(folder)
    wrong, printed, names = [], None, {}
    with contextlib.chdir(folder):
        for kind, text in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S):
            if kind == "toml" and (named := re.match(r"# (Add to )?(\S+\.toml)\n", text)):
                with Path(named[2]).open("a" if named[1] else "w", encoding="utf-8") as file:
                    file.write(text)
            elif kind == "sh":
                commands = [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("seasonal ")]
                skipped = any(words[: len(start)] == start for words in commands for start in skip)
                printed = None if skipped else " ".join(map(_printed, commands))
            elif kind == "python":
                with contextlib.redirect_stdout(io.StringIO()) as out:
                    exec(text, names)
                printed = " ".join(out.getvalue().split())
            elif kind == "text" and printed is not None:
                absent = [line for line in text.splitlines() if " ".join(line.split()) not in printed]
                wrong += [f"{page.name} quotes {absent}, but the command printed: {printed}"] if absent else []
    return wrong


if __name__ == "__main__":
    faults = [fault for page in LESSONS for fault in follow(page, Path(sys.argv[1]).resolve() / page.stem)]
    sys.exit("\n\n".join(faults) or 0)
