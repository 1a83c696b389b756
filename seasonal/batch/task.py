"""What a worker does with one job, whether it is a local process or part of a cluster."""

import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seasonal.batch.stamps import checksum, is_current, write_stamp
from seasonal.errors import SeasonalError
from seasonal.messages import Text, joined
from seasonal.project.files import parse_project


@dataclass(frozen=True)
class Task:
    name: str
    tables: dict[str, Any]
    folder: Path
    out: Path
    checksum: str
    figures: bool


def perform(task: Task) -> str:
    """Run the job. Returns why it failed, or "" if it did not. Doing it twice, as after a lost worker, is harmless."""
    from seasonal.workflow import run

    try:
        if is_current(task.out, task.checksum, figures=task.figures):
            return ""
        project = parse_project(task.tables, task.name)
        if checksum(project, task.folder, {}) != task.checksum:
            return Text(
                "The worker sees other input files, or another version of Seasonal, than the batch did when it began. "
                "Run the batch again; on a cluster, check that workers have the same version and the same folders."
            )
        run(project, task.folder, task.out, figures=task.figures, threads=1)
        write_stamp(task.out, task.checksum, figures=task.figures)
    except SeasonalError as error:
        return error.text
    except OSError as error:
        return str(error)
    except MemoryError:
        return Text("It ran out of memory. Run fewer jobs at once, or use a smaller domain.")
    except Exception as error:  # noqa: BLE001 - a bug that one job meets must not cost the others their results
        fault = Text("A fault in Seasonal: {reason}. Please report it.", reason=repr(error))
        return joined([fault, traceback.format_exc()], "\n")
    return ""
