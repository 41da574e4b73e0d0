"""Frames of digital image correlation, as Vic-3D exports them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._types import FilePath
from windtwin.io._tables.table import read_table


def read_vic3d(path: FilePath, *, metres_per_unit: float = 1e-3) -> pd.DataFrame:
    """Each point's reference place (`x_m`, …) and its displacement (`u_m`, …), NaN where `valid` is false.

    The file's `U` is metric and its `u` in pixels; points that were lost are zeros with a `sigma` of −1.
    """
    *metric, sigma = read_table(path).numbers([*"XYZUVW", "sigma"])
    valid = sigma >= 0
    columns = {
        f"{name}_m": np.where(valid, values * metres_per_unit, np.nan)
        for name, values in zip("xyzuvw", metric, strict=True)
    }
    return pd.DataFrame(columns | {"valid": valid})
