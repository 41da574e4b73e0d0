"""The work in threads, for work that releases the interpreter's lock."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from windtwin._process import stop_children

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_AHEAD = 2  # items in hand for each thread: enough to keep it busy, and few enough to keep memory flat


def in_threads(work: Callable[[_Item], _Result], items: Iterable[_Item], workers: int) -> Iterator[_Result]:
    """Results in order."""
    pool = ThreadPoolExecutor(workers)
    waiting: deque[Future[_Result]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > _AHEAD * workers:
                yield waiting[0].result()
                waiting.popleft()
        while waiting:
            yield waiting[0].result()
            waiting.popleft()
    finally:
        if waiting:  # interrupted, and the threads may be waiting for their programs
            pool.shutdown(wait=False, cancel_futures=True)
            stop_children()
        pool.shutdown(cancel_futures=True)
