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


def in_processes(work: Callable[[_Item], _Result], items: Sequence[_Item], workers: int) -> Iterator[_Result]:
    """Results in order, with their warnings."""
    size = min(len(items) // (16 * workers) + 1, 16)
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _start, (work,))
    waiting: deque[Future[tuple[list[_Result], list[str]]]] = deque()
    try:
        for first in range(0, len(items), size):
            with warnings.catch_warnings(
                action="ignore", category=DeprecationWarning
            ):  # of BLAS's idle threads
                waiting.append(pool.submit(_run, items[first : first + size]))
            while len(waiting) > (2 * workers if first + size < len(items) else 0):
                results, notes = waiting.popleft().result()
                for note in notes:
                    warn(note)
                yield from results
    except BrokenProcessPool:
        raise InputError(
            "a worker process was ended, perhaps for lack of memory; use fewer --threads"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)
