"""Frames of digital image correlation, as Vic-3D exports them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._types import FilePath
from windtwin.io._tables.table import read_table

# The case matters: the file's U is a length, and its u is in pixels.
_COLUMNS = {"X": "x_m", "Y": "y_m", "Z": "z_m", "U": "u_m", "V": "v_m", "W": "w_m"}


def read_vic3d(path: FilePath, *, metres_per_unit: float = 1e-3) -> pd.DataFrame:
    """Read one frame of digital image correlation.

    Vic-3D writes the points that it lost as zeros with a `sigma` of −1. They become NaN here.

    Args:
        path: A table with the columns `X`, `Y`, `Z`, `U`, `V`, `W` and `sigma`.
        metres_per_unit: The size of the file's unit of length, in m. The default is the millimetre.

    Returns:
        A row for each point, with its reference position (`x_m`, `y_m`, `z_m`), its displacement (`u_m`,
        `v_m`, `w_m`), and whether it is `valid`.

    Raises:
        InputError: If the table cannot be read, or lacks one of the columns.
    """
    *lengths, sigma = read_table(path).numbers([*_COLUMNS, "sigma"])
    valid = sigma >= 0
    columns = {}
    for name, values in zip(_COLUMNS.values(), lengths, strict=True):
        columns[name] = np.where(valid, values * metres_per_unit, np.nan)
    columns["valid"] = valid
    return pd.DataFrame(columns)
