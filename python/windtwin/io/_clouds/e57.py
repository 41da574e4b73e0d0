"""E57: several scans a file, each with its pose, in Cartesian or spherical coordinates.

A pose is a unit quaternion (w, v) and a translation. Its rotation matrix is I + 2w[v]× + 2[v]×², where [v]× is
the matrix of the cross product with v.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pye57 import libe57

from windtwin._errors import InputError
from windtwin._points import check_scan_count
from windtwin._types import Floats
from windtwin.io._clouds.block import BLOCK_POINTS, Block
from windtwin.io._limits import check_point_count

# The three coordinates, and then a state that is zero where a point is valid. A scan need not have the state.
_CARTESIAN = ("cartesianX", "cartesianY", "cartesianZ", "cartesianInvalidState")
_SPHERICAL = ("sphericalRange", "sphericalAzimuth", "sphericalElevation", "sphericalInvalidState")


def _pose_part(scan: Any, part: str, keys: str) -> Floats:
    """The rotation's or the translation's numbers, which are zeros if the scan has none."""
    if not scan.isDefined(f"pose/{part}"):
        return np.zeros(len(keys))
    node = scan["pose"][part]
    return np.array([node[key].value() for key in keys], float)


def _rotation(scan: Any) -> Floats:
    quaternion = _pose_part(scan, "rotation", "wxyz")
    size = np.linalg.norm(quaternion)
    # Some writers store zeros for "no rotation" too.
    if size == 0:
        return np.eye(3)
    w, x, y, z = quaternion / size
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.asarray(np.eye(3) + 2 * w * cross + 2 * cross @ cross)


def _fields(prototype: Any, number: int) -> tuple[str, ...]:
    for fields in (_CARTESIAN, _SPHERICAL):
        if all(map(prototype.isDefined, fields[:3])):
            return fields
    raise InputError(f"scan {number + 1} has neither Cartesian nor spherical coordinates")


def _from_spherical(distance: Floats, azimuth: Floats, elevation: Floats) -> tuple[Floats, Floats, Floats]:
    horizontal = distance * np.cos(elevation)
    x = horizontal * np.cos(azimuth)
    y = horizontal * np.sin(azimuth)
    z = distance * np.sin(elevation)
    return x, y, z


def _scan_points(image: Any, scan: Any, number: int) -> Iterator[Floats]:
    """A scan's valid points in the scanner's own axes, a block at a time."""
    points = scan["points"]
    remaining = points.childCount()
    if remaining == 0:
        return
    check_point_count(remaining)
    prototype = libe57.StructureNode(points.prototype())
    fields = _fields(prototype, number)
    columns = np.zeros((len(fields), min(remaining, BLOCK_POINTS)))
    buffers = libe57.VectorSourceDestBuffer()
    for name, column in zip(fields, columns, strict=True):
        if prototype.isDefined(name):
            # The two flags ask the library to convert whole numbers, and to scale them.
            buffers.append(libe57.SourceDestBuffer(image, name, column, column.size, True, True))
    reader = points.reader(buffers)
    try:
        while count := reader.read():
            remaining -= count
            is_valid = columns[3, :count] == 0
            coordinates = tuple(columns[:3, :count][:, is_valid])
            if fields is _SPHERICAL:
                coordinates = _from_spherical(*coordinates)
            yield np.column_stack(coordinates)
    finally:
        reader.close()
    if remaining > 0:
        noun = "point" if remaining == 1 else "points"
        raise InputError(f"scan {number + 1} claims {remaining:,} more {noun} than it holds")


def _image_blocks(image: Any) -> Iterator[Block]:
    scans = image.root()["data3D"]
    check_scan_count(len(scans))
    for number in range(len(scans)):
        scan = scans[number]
        rotation = _rotation(scan)
        translation = _pose_part(scan, "translation", "xyz")
        for points in _scan_points(image, scan, number):
            yield Block.of(points @ rotation.T + translation, number)


def read_e57(path: Path) -> Iterator[Block]:
    try:
        image = libe57.ImageFile(str(path), "r")
        try:
            yield from _image_blocks(image)
        finally:
            image.close()
    except libe57.E57Exception as error:
        cause = str(error).strip().splitlines()[0]
        raise InputError(f"it is no whole E57 file ({cause})") from None
