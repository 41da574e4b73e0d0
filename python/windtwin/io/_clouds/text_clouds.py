"""Point clouds as text: Leica's PTS and PTX, and any table of x, y and z."""

from __future__ import annotations

import io
import itertools
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._text import encoding_of
from windtwin._types import Floats
from windtwin.io._clouds.clouds import SCAN_NAMES, Block, check_point_count, scan_numbers
from windtwin.io._tables.delimited import open_bytes
from windtwin.io._tables.table import read_table
from windtwin.scan._cloud import check_scan_count

_ROWS = 200_000
_LONGEST_LINE = 4096


class Lines:
    """Numbers in lines of text, a block at a time. Blank lines do not count."""

    def __init__(self, text: io.TextIOBase, skipped: int = 0) -> None:
        lines = enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), start=skipped + 1)
        self._lines = (entry for entry in lines if entry[1].strip(" \t\n\x1a"))
        self._ahead: list[tuple[int, str]] = []

    def peek(self) -> str:
        """The next line, or "" at the end."""
        self._ahead = self._ahead or list(itertools.islice(self._lines, 1))
        return self._ahead[0][1].strip() if self._ahead else ""

    def rows(self, count: int, columns: list[int], what: str) -> Floats:
        lines, self._ahead = [*self._ahead, *itertools.islice(self._lines, count - len(self._ahead))], []
        if len(lines) < count:
            raise InputError(f"it ends within {what}, so it holds less than its header claims")
        text = "".join(line for _, line in lines)
        text = text.replace(
            ",", "." if "." not in text and re.search(r"\d[ \t;]+[-\d]", text) else " "
        ).replace(";", " ")
        try:
            return np.loadtxt(io.StringIO(text), usecols=columns, ndmin=2, comments=None).reshape(
                count, len(columns)
            )
        except ValueError:
            pass
        for (number, line), tidy in zip(lines, text.split("\n"), strict=False):
            try:
                [float(tidy.split()[k].replace("_", "?")) for k in columns]
            except (ValueError, IndexError):
                raise InputError(f"line {number}: expected {what}, but found '{line.strip()[:40]}'") from None
        raise InputError(f"lines {lines[0][0]} to {lines[-1][0]} do not hold {what}")

    def count(self, what: str) -> int:
        if len(self.peek().split()) != 1 or not re.fullmatch(r"[0-9]{1,18}", self.peek()):
            raise InputError(
                f"line {self._ahead[0][0] if self._ahead else 'at the end'}: expected {what}, but found '{self.peek()[:40]}'"
            )
        return int(self._ahead.pop()[1].strip())

    def points(self, count: int, columns: list[int]) -> Iterator[Floats]:
        check_point_count(count)
        for first in range(0, count, _ROWS):
            yield self.rows(min(_ROWS, count - first), columns, "a point's x, y and z")


@contextmanager
def _lines(path: Path) -> Iterator[Lines]:
    with open_bytes(path) as stream:
        encoding = encoding_of(stream.read(4096))
        stream.seek(0)
        yield Lines(io.TextIOWrapper(stream, encoding, errors="replace"))


def read_pts(path: Path) -> Iterator[Block]:
    """Each scan is a count, then its points. Some programs write no count."""
    with _lines(path) as lines:
        if not lines.peek().isdecimal():
            yield from read_xyz(path)
            return
        for scan in itertools.takewhile(lambda _: lines.peek(), itertools.count()):
            check_scan_count(scan + 1)
            for points in lines.points(count := lines.count("a count of points"), [0, 1, 2]):
                yield Block.of(points, scan)
            more = []
            while len(lines.peek().split()) > 1:
                more.append(lines.rows(1, [0, 1, 2], "a point's x, y and z"))
                if len(more) > _ROWS:
                    raise InputError(
                        f"scan {scan + 1} holds far more than the {count:,} points that it claims"
                    )
            if more:
                warn(
                    f"{path}: scan {scan + 1} claims {count:,} points, but holds {count + len(more):,}; all are read."
                )
                yield Block.of(np.vstack(more), scan)


def read_ptx(path: Path) -> Iterator[Block]:
    """Each scan is a grid in the scanner's own axes, with its pose. A ray that did not return is all zeros."""
    with _lines(path) as lines:
        for scan in itertools.takewhile(lambda _: lines.peek(), itertools.count()):
            check_scan_count(scan + 1)
            count = lines.count("a scan's number of columns") * lines.count("a scan's number of rows")
            pose = lines.rows(8, [0, 1, 2], "a scan's pose")[4:]
            for points in lines.points(count, [0, 1, 2]):
                yield Block.of(points[points.any(axis=1)] @ pose[:3] + pose[3], scan)


def read_xyz(path: Path) -> Iterator[Block]:
    """Columns named x, y and z, or else the first three; and any column of scan numbers."""
    table = read_table(path)
    names = [re.sub(r"^\W+|\s*[(\[].*", "", name).lower() for name in table.names]
    if len(names) < 3:
        raise InputError(f"a cloud needs the columns x, y and z, but it has {len(names)}")
    named = next(
        (axes for axes in ("xyz", ("easting", "northing", "height")) if set(axes) <= set(names)), None
    )
    if not named and names[0] != "1":
        raise InputError(f"its columns are {', '.join(table.names[:8])}; name three of them x, y and z")
    fields = [names.index(axis) for axis in named] if named else [0, 1, 2]
    fields += [k for k, name in enumerate(names) if SCAN_NAMES.fullmatch(name)][:1]
    for x, y, z, *scan in table._blocks(fields):
        yield Block.of(np.column_stack([x, y, z]), scan_numbers(scan[0]) if scan else 0)
