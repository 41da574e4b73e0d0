"""Leica's point clouds in text.

- PTS: each scan is a count, and then its points.
- PTX: each scan is its grid's numbers of columns and rows, its pose, and then a point for each ray, in the
  scanner's own axes. The pose comes twice: as a position and three axes, and as a 4 × 4 matrix that multiplies
  rows from the right. A ray that did not return is all zeros.
"""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._points import check_scan_count
from windtwin._text import encoding_of
from windtwin._types import Floats
from windtwin.io._archives import open_bytes
from windtwin.io._clouds.block import Block, points_text
from windtwin.io._clouds.lines import A_POINT, BLOCK_ROWS, XYZ, Lines

_HEAD_BYTES = 4096  # from which the encoding is told
_POSE_LINES = 8
_ROTATION = slice(4, 7)  # of the pose's lines
_TRANSLATION = 7


@contextmanager
def _open_lines(path: Path) -> Iterator[Lines]:
    with open_bytes(path) as stream:
        encoding = encoding_of(stream.read(_HEAD_BYTES))
        stream.seek(0)
        yield Lines(io.TextIOWrapper(stream, encoding, errors="replace"))


def _scans(lines: Lines) -> Iterator[int]:
    """The next scan's number, from zero, for as long as lines are left."""
    scan = 0
    while lines.peek():
        check_scan_count(scan + 1)
        yield scan
        scan += 1


def _uncounted_points(lines: Lines, scan: int, claimed: int) -> list[Floats]:
    """The points that follow a scan's counted ones, before the next count."""
    points = []
    while len(lines.peek().split()) > 1:
        points.append(lines.rows(1, XYZ, A_POINT))
        if len(points) > BLOCK_ROWS:
            raise InputError(f"scan {scan + 1} holds far more than the {points_text(claimed)} that it claims")
    return points


def read_pts(path: Path) -> Iterator[Block]:
    with _open_lines(path) as lines:
        # Some programs write no count, which leaves a plain table.
        if not lines.peek().isdecimal():
            from windtwin.io._clouds.xyz import read_xyz

            yield from read_xyz(path)
            return
        for scan in _scans(lines):
            claimed = lines.count("a count of points")
            for points in lines.points(claimed, XYZ):
                yield Block.of(points, scan)
            more = _uncounted_points(lines, scan, claimed)
            if more:
                held = claimed + len(more)
                warn(
                    f"{path}: scan {scan + 1} claims {points_text(claimed)}, but holds {held:,}; all are read."
                )
                yield Block.of(np.vstack(more), scan)


def read_ptx(path: Path) -> Iterator[Block]:
    with _open_lines(path) as lines:
        for scan in _scans(lines):
            columns = lines.count("a scan's number of columns")
            rows = lines.count("a scan's number of rows")
            pose = lines.rows(_POSE_LINES, XYZ, "a scan's pose")
            for rays in lines.points(columns * rows, XYZ):
                returned = rays[rays.any(axis=1)]
                yield Block.of(returned @ pose[_ROTATION] + pose[_TRANSLATION], scan)
