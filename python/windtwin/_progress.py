"""Progress on standard error: a live line on a terminal, and plain lines in a log."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.status import Status

_T = TypeVar("_T")

_TERMINAL_EVERY_S = 0.1  # the live line is redrawn in place
_LOG_EVERY_S = 2.0  # a log keeps every line


class Progress:
    def __init__(self, shown: bool, name: str = "") -> None:
        self._shown = shown
        self._name = name
        self._status: Status | None = None

    def say(self, line: str) -> None:
        if self._shown:
            print(line, file=sys.stderr, flush=True)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        """A stage, whose time is told when it ends."""
        self._name = name
        start = time.perf_counter()
        with ExitStack() as stack:
            if self._shown and sys.stderr.isatty():
                from rich.console import Console

                self._status = stack.enter_context(Console(stderr=True).status(name))
                stack.callback(setattr, self, "_status", None)
            yield
        self.say(f"{name}: done in {time.perf_counter() - start:.1f} s")

    def doing(self, what: str) -> None:
        if self._status:
            from rich.text import Text

            self._status.update(Text(f"{self._name}: {what}"))
        else:
            self.say(f"{self._name}: {what}")

    def counting(self, items: Iterable[_T], total: int, what: str) -> Iterator[_T]:
        """Pass `items` on, and tell now and then how many are done and how long the rest will take."""
        start = time.perf_counter()
        told = start
        every_s = _TERMINAL_EVERY_S if self._status else _LOG_EVERY_S
        for done, item in enumerate(items, start=1):
            yield item
            now = time.perf_counter()
            if now - told > every_s:
                left = timedelta(seconds=round((now - start) / done * (total - done)))
                self.doing(f"{done} of {total} {what}, {left} left")
                told = now
