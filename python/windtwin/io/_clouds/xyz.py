"""Any table of x, y and z as a point cloud."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from windtwin._errors import InputError
from windtwin.io._clouds.block import Block, with_scan_column
from windtwin.io._tables.table import Table, read_table

_AXIS_NAMES = (("x", "y", "z"), ("easting", "northing", "height"))
_AROUND_A_NAME = re.compile(r"^\W+|\s*[(\[].*")  # CloudCompare's leading "//", and a unit in brackets
_LISTED_COLUMNS = 8  # in a message


def _coordinate_fields(table: Table, names: list[str]) -> list[int]:
    """The columns that are named as axes, or the first three of a table without a header."""
    if len(names) < 3:
        raise InputError(f"a cloud needs the columns x, y and z, but it has {len(names)}")
    for axes in _AXIS_NAMES:
        if set(axes) <= set(names):
            return [names.index(axis) for axis in axes]
    has_header = names[0] != "1"
    if has_header:
        listed = ", ".join(table.names[:_LISTED_COLUMNS])
        raise InputError(f"its columns are {listed}; name three of them x, y and z")
    return [0, 1, 2]


def read_xyz(path: Path) -> Iterator[Block]:
    table = read_table(path)
    names = [_AROUND_A_NAME.sub("", name).lower() for name in table.names]
    fields = with_scan_column(_coordinate_fields(table, names), names)
    for columns in table._blocks(fields):
        yield Block.of_columns(*columns)
