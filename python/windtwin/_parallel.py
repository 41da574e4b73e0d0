"""Work on many records at once, in order, with only a few of them in hand."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from windtwin._errors import InputError
from windtwin._process import stop_children

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


_forking = False


def allow_forking() -> None:
    """For the command line, which owns its process. A host's may hold locks that a fork would copy."""
    global _forking
    _forking = sys.platform == "linux"


def cores(asked: int = 0) -> int:
    return asked or (
        len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    )


def _attempt(work: Callable[[_Item], _Result], item: _Item) -> _Result | InputError:
    try:
        return work(item)
    except InputError as error:
        return InputError(str(error))  # without the traceback, which would keep the record alive


def each(
    work: Callable[[_Item], _Result], items: Iterable[_Item], threads: int = 0, scheduler: str | None = None
) -> Iterator[_Result | InputError]:
    """`work` of each item, or the refusal that it met, so that one bad file does not stop the rest.

    With a Dask `scheduler`, its workers do the work, and must see the same files under the same names.
    """
    attempt = partial(_attempt, work)
    if scheduler:
        from windtwin._cluster import on_cluster

        yield from on_cluster(attempt, items, scheduler)
        return
    if (workers := cores(threads)) == 1:
        yield from map(attempt, items)
        return
    pool = ThreadPoolExecutor(workers)
    waiting: deque[Future[_Result | InputError]] = deque()
    try:
        for item in items:
            waiting.append(pool.submit(attempt, item))
            if len(waiting) > 2 * workers:
                yield waiting[0].result()
                waiting.popleft()
        while waiting:
            yield waiting[0].result()
            waiting.popleft()
    finally:
        if waiting:  # interrupted: the threads are waiting for their programs
            pool.shutdown(wait=False, cancel_futures=True)
            stop_children()
        pool.shutdown(cancel_futures=True)


def each_file(
    work: Callable[[_Item], _Result], items: Sequence[_Item], threads: int = 0, scheduler: str | None = None
) -> Iterator[_Result | InputError]:
    """As `each`, for work that is partly Python's and has a small result. Many files go to processes."""
    if scheduler or not _forking or cores(threads) == 1 or len(items) < 24:
        return each(work, items, threads, scheduler)
    from windtwin._workers import in_processes

    return in_processes(partial(_attempt, work), items, min(cores(threads), len(items) // 8))


def unthreaded(
    work: Callable[[_Item], _Result], items: Sequence[_Item], threads: int = 0
) -> Iterator[_Result]:
    """Slow work that threads must not share: in processes where they may be forked, and else in turn."""
    if not _forking or (workers := min(cores(threads), len(items))) < 2:
        return map(work, items)
    from windtwin._workers import in_processes

    return in_processes(work, items, workers)


def all_of(work: Callable[[_Item], _Result], items: Iterable[_Item], threads: int = 0) -> Iterator[_Result]:
    """As `each`, for work in which any refusal ends it all."""
    for result in each(work, items, threads):
        if isinstance(result, InputError):
            raise result
        yield result
