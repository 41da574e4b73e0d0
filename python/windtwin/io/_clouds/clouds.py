"""Point cloud files, read a block at a time into one compact cloud."""

from __future__ import annotations

import importlib
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError, concerning
from windtwin._types import FilePath, Floats, path_list
from windtwin.scan._cloud import Cloud, check_scan_count, origin_near

MAX_POINTS = 500_000_000
BLOCK = 1_000_000

SCAN_NAMES = re.compile(r"(scalar_)?(scan_?(id|index|number)?|point_?source_?id|original_cloud_index)")
_READERS = {
    ".las": "las:read_blocks",
    ".laz": "las:read_blocks",
    ".e57": "e57:read_blocks",
    ".ply": "ply:read_blocks",
    ".pts": "text_clouds:read_pts",
    ".ptx": "text_clouds:read_ptx",
    **dict.fromkeys((".xyz", ".asc", ".txt", ".csv", ".parquet"), "text_clouds:read_xyz"),
}


@dataclass(frozen=True)
class Block:
    """Points at `origin + offsets`, with their scans as the file numbers them."""

    origin: Floats
    offsets: NDArray[np.float32]
    scan: NDArray[np.uint16] | int

    @classmethod
    def of(cls, points: Floats, scan: NDArray[np.uint16] | int = 0) -> Block:
        origin = origin_near(points)
        with np.errstate(
            over="ignore", invalid="ignore"
        ):  # the engine passes over points that are not finite
            return cls(origin, (points - origin).astype(np.float32), scan)


def scan_numbers(values: NDArray[np.generic]) -> NDArray[np.uint16]:
    with np.errstate(invalid="ignore"):
        numbers = values.astype(np.uint16)
    if (numbers != values).any():
        raise InputError("its scan numbers must be whole numbers from 0 to 65535")
    return numbers


def check_point_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"{count:,} points are more than the limit of {MAX_POINTS:,}; crop or thin the cloud"
        )


def _blocks(path: Path) -> Iterator[Block]:
    named = path.with_suffix("") if path.suffix.lower() in (".gz", ".zip") else path
    if (reader := _READERS.get(named.suffix.lower())) is None or (named != path and "text" not in reader):
        raise InputError(
            f"a point cloud's name must end in one of {', '.join(_READERS)}; only text may be packed"
        )
    path.open("rb").close()
    module, function = reader.split(":")
    yield from getattr(importlib.import_module(f"{__package__}.{module}"), function)(path)


def read_cloud(paths: FilePath | Iterable[FilePath]) -> Cloud:
    """One cloud from one file or several. Each file's scans stay apart from each other's and other files'."""
    files = path_list(paths)
    blocks: list[tuple[Block, NDArray[np.uint16]]] = []
    scans = total = 0
    for path in files:
        with concerning(path):
            found = []
            used = np.zeros(1 << 16, bool)
            for block in _blocks(path):
                if len(block.offsets):
                    found.append(block)
                    used[block.scan] = True
                    total += len(block.offsets)
                    check_point_count(total)
            if not found:
                raise InputError("it holds no points")
            check_scan_count(scans + int(used.sum()))
            numbers = (scans + np.cumsum(used) - 1).astype(np.uint16)
            blocks += [(block, numbers) for block in found]
            scans += int(used.sum())
            del found
    if not blocks:
        raise InputError("no point cloud file is given")

    origin = np.round(np.median([block.origin for block, _ in blocks], axis=0))
    cloud = Cloud(origin, np.empty((total, 3), np.float32), np.empty(total, np.uint16))
    while blocks:  # from the end, so that each block's memory is freed as the cloud's is first touched
        block, numbers = blocks.pop()
        rows = slice(total - len(block.offsets), total)
        total = rows.start
        for axis in range(3):
            np.add(
                block.offsets[:, axis],
                np.float32(block.origin[axis] - origin[axis]),
                out=cloud.offsets_m[rows, axis],
            )
        cloud.scan[rows] = numbers[block.scan]
    return cloud
