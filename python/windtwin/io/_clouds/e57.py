"""E57: several scans a file, each with its pose, in Cartesian or spherical coordinates."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pye57 import libe57

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.io._clouds.clouds import BLOCK, Block, check_point_count
from windtwin.scan._cloud import check_scan_count

_CARTESIAN = ("cartesianX", "cartesianY", "cartesianZ")
_SPHERICAL = ("sphericalRange", "sphericalAzimuth", "sphericalElevation")


def _pose(scan: Any) -> tuple[Floats, Floats]:
    """Rotation matrix and translation; either may be absent."""

    def part(name: str, keys: str, default: list[float]) -> Floats:
        if not scan.isDefined(f"pose/{name}"):
            return np.array(default)
        return np.array([scan["pose"][name][key].value() for key in keys], float)

    quaternion = part("rotation", "wxyz", [1, 0, 0, 0])
    rotation = np.eye(3)
    if size := np.linalg.norm(quaternion):  # some writers leave zeros for "no rotation"
        w, x, y, z = quaternion / size
        cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
        rotation = rotation + 2 * w * cross + 2 * cross @ cross
    return rotation, part("translation", "xyz", [0, 0, 0])


def _scan_points(image: Any, scan: Any, number: int) -> Iterator[Floats]:
    points = scan["points"]
    if (count := points.childCount()) == 0:
        return
    check_point_count(count)
    prototype = libe57.StructureNode(points.prototype())
    names = next((names for names in (_CARTESIAN, _SPHERICAL) if all(map(prototype.isDefined, names))), None)
    if names is None:
        raise InputError(f"scan {number + 1} has neither Cartesian nor spherical coordinates")
    state = "cartesianInvalidState" if names is _CARTESIAN else "sphericalInvalidState"
    fields = [*names, state] if prototype.isDefined(state) else names
    columns = np.zeros((4, min(count, BLOCK)))
    buffers = libe57.VectorSourceDestBuffer()
    for name, column in zip(fields, columns, strict=False):
        buffers.append(libe57.SourceDestBuffer(image, name, column, column.size, True, True))
    reader = points.reader(buffers)
    try:
        while read := reader.read():
            count -= read
            a, b, c = columns[:3, :read][:, columns[3, :read] == 0]
            if names is _SPHERICAL:
                a, b, c = a * np.cos(c) * np.cos(b), a * np.cos(c) * np.sin(b), a * np.sin(c)
            yield np.column_stack([a, b, c])
    finally:
        reader.close()
    if count > 0:
        raise InputError(f"scan {number + 1} claims {count:,} more points than it holds")


def read_blocks(path: Path) -> Iterator[Block]:
    try:
        image = libe57.ImageFile(str(path), "r")
        try:
            scans = image.root()["data3D"]
            check_scan_count(len(scans))
            for number in range(len(scans)):
                rotation, translation = _pose(scans[number])
                for points in _scan_points(image, scans[number], number):
                    yield Block.of(points @ rotation.T + translation, number)
        finally:
            image.close()
    except libe57.E57Exception as error:
        raise InputError(f"it is no whole E57 file ({str(error).strip().splitlines()[0]})") from None
