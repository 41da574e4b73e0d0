"""The same work on a Dask cluster."""

from __future__ import annotations

import itertools
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from windtwin._errors import InputError, noting, warn

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_CONNECT_S = 10
_AHEAD = 4  # tasks in hand for each of the cluster's threads
_LEAST_IN_HAND = 64  # so that workers that join later find work


def _on_worker(work: Callable[[_Item], _Result], item: _Item, folder: str) -> tuple[_Result, list[str]]:
    os.chdir(folder)  # users name files from where they stand
    notes: list[str] = []
    with noting(notes):
        return work(item), notes


def on_cluster(work: Callable[[_Item], _Result], items: Iterable[_Item], address: str) -> Iterator[_Result]:
    """Results in order. Dask gives the tasks of a worker that dies to another."""
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error})") from None
    with client:
        # As a task's result, `work` reaches each worker once, keeps its caches there, and survives a worker.
        shared = client.submit(lambda: work, pure=False)
        futures = (client.submit(_on_worker, shared, item, os.getcwd(), pure=False) for item in items)
        waiting: deque[Any] = deque()
        while True:
            window = max(_LEAST_IN_HAND, _AHEAD * sum(client.nthreads().values()))
            waiting.extend(itertools.islice(futures, max(window - len(waiting), 0)))
            if not waiting:
                return
            try:
                result, notes = waiting.popleft().result()
            except distributed.KilledWorker as error:
                raise InputError(
                    f"a task stopped every worker that tried it, perhaps for lack of memory ({error})"
                ) from None
            for note in notes:
                warn(note)
            yield result
