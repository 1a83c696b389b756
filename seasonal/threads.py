"""Sharing numerical work among the processor's cores."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from threadpoolctl import threadpool_limits

# Each thread holds a few copies of its data, and beyond this many they mostly wait for each other.
_MOST_THREADS = 4


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def worker_threads(count: int | None) -> Iterator[ThreadPoolExecutor]:
    """By default one for each core. Work that has not begun is dropped when the block ends, as on an error."""
    # The threads share out the cores, so the linear algebra inside each must not claim them too.
    with threadpool_limits(1), ThreadPoolExecutor(count or min(usable_cores(), _MOST_THREADS)) as pool:
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)
