"""The progress bar, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from seasonal.language import say, tr
from seasonal.progress import Progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A moving bar on a terminal; in a log, one line for each new stage."""
    if not sys.stderr.isatty():
        seen: set[str] = set()

        def log(fraction: float, message: str) -> None:
            if message not in seen:
                seen.add(message)
                print(f"[{fraction:4.0%}] {say(message)}", file=sys.stderr, flush=True)

        yield Progress(log)
        return

    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.description}", markup=False),
    )
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(tr("Starting"), total=1.0)
        yield Progress(lambda fraction, message: bar.update(task, completed=fraction, description=say(message)))
