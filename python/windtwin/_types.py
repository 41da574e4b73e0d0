"""Type aliases, and conversions to them."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Vector3: TypeAlias = tuple[float, float, float]
FilePath: TypeAlias = str | PathLike[str]


def vector3(values: Floats | list[float]) -> Vector3:
    x, y, z = map(float, values)
    return x, y, z


def mean_direction_deg(angles_deg: Floats) -> float:
    return float(np.angle(np.exp(1j * np.radians(angles_deg)).mean(), deg=True))


def path_list(paths: FilePath | Iterable[FilePath]) -> list[Path]:
    return [Path(paths)] if isinstance(paths, str | PathLike) else list(map(Path, paths))
