"""Run tasks on a dask.distributed cluster."""

import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import CancelledError
from typing import Any, TypeVar

from seasonal.errors import InputError
from seasonal.messages import Text
from seasonal.progress import Progress

T = TypeVar("T")
_CONNECT_SECONDS = 15
# Long enough for a queueing system to replace its workers; dask itself would wait for ever.
_WORKERLESS_SECONDS = 600


def run_on_cluster(
    work: Callable[[T], str], tasks: Sequence[T], address: str, progress: Progress
) -> Generator[tuple[T, str]]:
    """Yield each task as it ends, with what `work` returned or why the cluster could not run it.

    The scheduler gives a dead worker's tasks to another.
    """
    with _connect(address) as client:
        # Not pure: the answer depends on files, so one that the scheduler remembers must not be reused.
        pending = {client.submit(work, task, pure=False): task for task in tasks}
        staffed = time.monotonic()
        while pending:
            progress.check()
            for future in [future for future in pending if future.done()]:
                answer = _answer(future)
                if answer is not None:
                    yield pending.pop(future), answer
                    future.release()
            if _has_workers(client):
                staffed = time.monotonic()
            elif time.monotonic() - staffed > _WORKERLESS_SECONDS:
                for task in pending.values():
                    yield (
                        task,
                        Text(
                            "The cluster has had no workers for {seconds} s. Start some and run again.",
                            seconds=_WORKERLESS_SECONDS,
                        ),
                    )
                return
            time.sleep(0.2)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(
            Text("--scheduler needs dask."),
            code="dask_missing",
            remedy=Text('Install it: pip install "dask[distributed]"'),
        ) from error
    if not address.strip():
        raise InputError(
            Text("The scheduler's address is empty."),
            code="scheduler_address_empty",
            remedy=Text("Give the one that `dask scheduler` prints."),
        )
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            Text("No dask scheduler answers at {address} ({reason}).", address=address, reason=error),
            code="scheduler_unreachable",
            remedy=Text("Give the address that `dask scheduler` prints."),
        ) from error


def _has_workers(client: Any) -> bool:
    try:
        return client.status == "running" and bool(client.nthreads())
    except (OSError, CancelledError):
        return False


def _answer(future: Any) -> str | None:
    """None if the answer was lost with its worker, and the scheduler is having it made again."""
    from distributed import KilledWorker

    try:
        return future.result(timeout=5)
    except TimeoutError:
        return None
    except KilledWorker:
        return Text("Several workers died while they had it. If memory ran out, give the workers more.")
    except (CancelledError, OSError):
        return Text("The scheduler was lost, or cancelled it. Run the batch again: finished jobs are kept.")
    except Exception as error:  # noqa: BLE001 - whatever a worker raised comes back here, and fails only this task
        return Text(
            "A worker could not run it ({reason}). Install the same version of Seasonal on every worker.",
            reason=repr(error),
        )
