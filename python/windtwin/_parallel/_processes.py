"""The same work in forked processes, where threads would queue for the interpreter."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from windtwin._errors import InputError, noting, warn

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_LARGEST_BATCH = 16  # items sent at once, which spreads the cost of sending
_BATCHES_A_WORKER = 16  # at least, so that the workers finish together
_AHEAD = 4  # batches in hand for each worker, so that a slow one does not stall the others
_work: list[Callable[[Any], Any]] = []  # in a worker: what it was forked to do


def _start(work: Callable[[Any], Any]) -> None:
    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    _work.append(work)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the pool
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


def _run(items: Sequence[Any]) -> tuple[list[Any], list[str]]:
    notes: list[str] = []
    with noting(notes):
        return [_work[0](item) for item in items], notes


def _collect(batch: Future[tuple[list[_Result], list[str]]]) -> list[_Result]:
    results, notes = batch.result()
    for note in notes:
        warn(note)
    return results


def in_processes(work: Callable[[_Item], _Result], items: Sequence[_Item], workers: int) -> Iterator[_Result]:
    """Results in order, with their warnings."""
    size = min(len(items) // (_BATCHES_A_WORKER * workers) + 1, _LARGEST_BATCH)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start, (work,))
    waiting: deque[Future[tuple[list[_Result], list[str]]]] = deque()
    try:
        for first in range(0, len(items), size):
            # Python warns of forking beside threads. These are BLAS's, and idle.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                waiting.append(pool.submit(_run, items[first : first + size]))
            if len(waiting) > _AHEAD * workers:
                yield from _collect(waiting.popleft())
        while waiting:
            yield from _collect(waiting.popleft())
    except BrokenProcessPool:
        raise InputError(
            "a worker process was ended, perhaps for lack of memory; use fewer --threads"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
