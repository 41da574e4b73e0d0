"""LAS and LAZ. Scans are told apart by `point_source_id`."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path

import laspy
import lazrs
import numpy as np

from windtwin._errors import InputError
from windtwin.io._clouds.clouds import BLOCK, Block, check_point_count


def _check_header(path: Path) -> None:
    with path.open("rb") as stream:
        start, records = struct.unpack("<II", stream.read(104)[96:].ljust(8, b"\0"))
    if not 54 * records <= start <= path.stat().st_size:
        raise InputError("it is no whole LAS or LAZ file: its header claims more than it holds")


def _check_chunks(path: Path, header: laspy.LasHeader) -> None:
    """The decompressor allocates whatever the table of chunks claims, and ends the process if it cannot."""
    size, layout = path.stat().st_size, lazrs.LazVlr(header.vlrs.get("LasZipVlr")[0].record_data)
    with path.open("rb") as stream:
        stream.seek(header.offset_to_point_data)
        if (
            table := int.from_bytes(stream.read(8), "little", signed=True)
        ) == -1:  # it was written as a stream
            stream.seek(-8, 2)
            table = int.from_bytes(stream.read(8), "little", signed=True)
        if (
            not header.offset_to_point_data < table <= size - 8
            or layout.item_size() != header.point_format.size
        ):
            raise ValueError("it is cut off, or its table of chunks is missing")
        stream.seek(table + 4)
        if int.from_bytes(stream.read(4), "little") > size // 20:
            raise ValueError("it claims more chunks than it can hold")
        stream.seek(header.offset_to_point_data)
        chunks = lazrs.read_chunk_table(stream, layout)
    if sum(length for _, length in chunks) > size or any(
        count * layout.item_size() > 1 << 30 for count, _ in chunks
    ):
        raise ValueError("its chunks are larger than it can hold")
    if (held := sum(count for count, _ in chunks)) < header.point_count:
        raise InputError(f"its header claims {header.point_count:,} points, but it holds at most {held:,}")


def read_blocks(path: Path) -> Iterator[Block]:
    _check_header(path)
    try:
        with laspy.open(path, read_evlrs=False) as reader:
            header = reader.header
            check_point_count(header.point_count)
            held = (path.stat().st_size - header.offset_to_point_data) // header.point_format.size
            if not header.are_points_compressed and held < header.point_count:
                raise InputError(f"its header claims {header.point_count:,} points, but it holds {held:,}")
            if header.are_points_compressed and header.point_count:
                _check_chunks(path, header)
            for points in reader.chunk_iterator(BLOCK):
                # Whole numbers are recentred exactly, before they become floats.
                offsets = np.empty((3, len(points)), np.float32)
                origin = np.empty(3)
                for axis, name in enumerate("XYZ"):
                    counts = points.array[name]
                    middle = int(np.median(counts[::1000]))
                    origin[axis] = middle * header.scales[axis] + header.offsets[axis]
                    np.multiply(
                        counts - np.int32(middle), header.scales[axis], out=offsets[axis], casting="unsafe"
                    )
                yield Block(origin, offsets.T, points.array["point_source_id"].copy())
    except InputError:
        raise
    except (
        laspy.LaspyException,
        lazrs.LazrsError,
        ValueError,
        EOFError,
        OverflowError,
        IndexError,
        struct.error,
    ) as error:
        raise InputError(f"it is no whole LAS or LAZ file ({error})") from None
