"""The vertices of a PLY file, in text or binary."""

from __future__ import annotations

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import numpy as np

from windtwin._errors import InputError
from windtwin.io._clouds.clouds import BLOCK, SCAN_NAMES, Block, check_point_count, scan_numbers
from windtwin.io._clouds.text_clouds import Lines

_NAMES = "char int8 uchar uint8 short int16 ushort uint16 int int32 uint uint32 float float32 double float64"
_TYPES = {
    name: ("i1", "u1", "i2", "u2", "i4", "u4", "f4", "f8")[k // 2] for k, name in enumerate(_NAMES.split())
}
_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}


@dataclass
class _Element:
    name: str
    count: int
    types: dict[str, str | None] = field(default_factory=dict)  # None for a list

    def row(self, order: str) -> np.dtype[np.void]:
        if None in self.types.values():
            raise InputError(f"its element '{self.name}' holds lists; export the points alone")
        return np.dtype([(f"f{k}", f"{order}{kind}") for k, kind in enumerate(self.types.values())])


def _header(stream: IO[bytes]) -> tuple[str, list[_Element], int]:
    """The byte order, the elements, and the number of lines."""
    order, elements = None, list[_Element]()
    if stream.readline(16).removeprefix(b"\xef\xbb\xbf").strip() != b"ply":
        raise InputError("it is no PLY file")
    for number in range(2, 10_000):
        match (line := stream.readline(1 << 16)).decode("latin-1").split():
            case ["end_header"] if order is not None:
                return order, elements, number
            case ["format", form, _] if form in _ORDERS:
                order = _ORDERS[form]
            case ["element", name, count] if count.isdecimal() and len(count) < 19:
                elements.append(_Element(name, int(count)))
            case ["property", *kind, name] if (
                elements
                and kind
                and name.lower() not in elements[-1].types
                and (kind[0] == "list" or kind[0] in _TYPES)
            ):
                elements[-1].types[name.lower()] = _TYPES.get(kind[0])
            case ["comment" | "obj_info", *_] | [] if line:
                pass
            case _:
                raise InputError(
                    f"line {number}: '{line[:40].decode('latin-1').strip()}' belongs in no PLY header"
                )
    raise InputError("its header does not end")


def read_blocks(path: Path) -> Iterator[Block]:
    with path.open("rb") as stream:
        order, elements, skipped = _header(stream)
        place = next((k for k, element in enumerate(elements) if element.name == "vertex"), None)
        if place is None or not {"x", "y", "z"} <= elements[place].types.keys():
            raise InputError("it has no vertices with x, y and z")
        vertex, before = elements[place], elements[:place]
        names, row = list(vertex.types), vertex.row(order)
        columns = [
            *map(names.index, "xyz"),
            *[k for k, name in enumerate(names) if SCAN_NAMES.fullmatch(name)][:1],
        ]
        check_point_count(vertex.count)
        if not order:
            lines = Lines(io.TextIOWrapper(stream, "latin-1"), skipped)
            for _ in lines.points(sum(element.count for element in before), [0]):
                pass
            for rows in lines.points(vertex.count, columns):
                yield Block.of(rows[:, :3], scan_numbers(rows[:, 3]) if len(columns) > 3 else 0)
            return
        start = stream.tell() + sum(element.count * element.row(order).itemsize for element in before)
        if (held := max(path.stat().st_size - start, 0) // row.itemsize) < vertex.count:
            raise InputError(f"its header claims {vertex.count:,} points, but it holds {held:,}")
        stream.seek(start if vertex.count else 0)
        for first in range(0, vertex.count, BLOCK):
            packed = np.frombuffer(stream.read(min(BLOCK, vertex.count - first) * row.itemsize), row)
            x, y, z, *scan = (packed[f"f{k}"] for k in columns)
            block = Block.of(np.column_stack([x, y, z]), scan_numbers(scan[0]) if scan else 0)
            if (
                vertex.types["y"] == "f4"
                and (step := np.spacing(np.float32(np.abs(block.origin).max()))) > 0.01
            ):
                raise InputError(
                    f"its coordinates are single precision, in steps of {step:.2g} m; export doubles, or shift the cloud to the origin"
                )
            yield block
