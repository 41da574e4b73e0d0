"""Counts and points in lines of text, as PTS, PTX and PLY files hold them."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterator

import numpy as np

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.io._limits import check_point_count

XYZ = [0, 1, 2]  # the columns of a point's coordinates
A_POINT = "a point's x, y and z"

BLOCK_ROWS = 200_000  # Lines take more memory than points, so their blocks are smaller.
QUOTED_CHARACTERS = 40  # of a faulty line, in a message
_LONGEST_LINE = 4096  # characters; it keeps a binary file from being read as one line
_COUNT = re.compile(r"[0-9]{1,18}")  # A count of 18 digits still fits 64 bits.


def _numbered_lines(text: io.TextIOBase, first_number: int) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers."""
    for number in itertools.count(first_number):
        line = text.readline(_LONGEST_LINE)
        if not line:
            return
        if line.strip(" \t\n\x1a"):
            yield number, line


def _with_blanks_and_points(text: str) -> str:
    """Text whose cells are parted by blanks. A comma is a decimal mark where something else parts the cells."""
    has_decimal_commas = "." not in text and re.search(r"\d[ \t;]+[-\d]", text)
    text = text.replace(",", "." if has_decimal_commas else " ")
    return text.replace(";", " ")


def _holds_numbers(line: str, columns: list[int]) -> bool:
    # Python would take 1_000 for a number, and NumPy does not.
    cells = line.replace("_", "?").split()
    try:
        for column in columns:
            float(cells[column])
    except (ValueError, IndexError):
        return False
    return True


def _unexpected(number: int | str, line: str, what: str) -> InputError:
    found = line.strip()[:QUOTED_CHARACTERS]
    return InputError(f"line {number}: expected {what}, but found '{found}'")


class Lines:
    """Numbers in lines of text, a block at a time. Blank lines do not count.

    Each method's `what` names the thing that is expected, for a message.
    """

    def __init__(self, text: io.TextIOBase, skipped: int = 0) -> None:
        self._lines = _numbered_lines(text, skipped + 1)
        self._peeked: list[tuple[int, str]] = []

    def peek(self) -> str:
        """The next line, which stays to be read, or "" at the end."""
        if not self._peeked:
            self._peeked = self._take(1)
        if not self._peeked:
            return ""
        _, line = self._peeked[0]
        return line.strip()

    def _take(self, count: int) -> list[tuple[int, str]]:
        """The next lines with their numbers: `count` of them, or fewer at the end."""
        lines = self._peeked
        self._peeked = []
        lines.extend(itertools.islice(self._lines, count - len(lines)))
        return lines

    def count(self, what: str) -> int:
        """A line that holds one whole number."""
        lines = self._take(1)
        if not lines:
            raise _unexpected("at the end", "", what)
        number, line = lines[0]
        if not _COUNT.fullmatch(line.strip()):
            raise _unexpected(number, line, what)
        return int(line.strip())

    def rows(self, count: int, columns: list[int], what: str) -> Floats:
        """Some columns of the next `count` lines."""
        lines = self._take(count)
        if len(lines) < count:
            raise InputError(f"it ends within {what}, so it holds less than its header claims")
        text = _with_blanks_and_points("".join([line for _, line in lines]))
        try:
            rows = np.loadtxt(io.StringIO(text), usecols=columns, ndmin=2, comments=None)
            return rows.reshape(count, len(columns))
        except ValueError:
            pass
        for (number, line), tidy_line in zip(lines, text.split("\n"), strict=False):
            if not _holds_numbers(tidy_line, columns):
                raise _unexpected(number, line, what)
        numbers = [number for number, _ in lines]
        raise InputError(f"lines {numbers[0]} to {numbers[-1]} do not hold {what}")

    def points(self, count: int, columns: list[int]) -> Iterator[Floats]:
        """As `rows`, in blocks."""
        check_point_count(count)
        for first in range(0, count, BLOCK_ROWS):
            yield self.rows(min(BLOCK_ROWS, count - first), columns, A_POINT)
