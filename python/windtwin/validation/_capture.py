"""The capture matrix."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError
from windtwin._types import Floats

# Table 1 of Guntur et al.
WIND_EDGES_M_S = (3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 10.5, 11.5, 12.5, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0)
TURBULENCE_EDGES = (0.0, 0.03, 0.05, 0.07, 0.09, 0.11, 0.13, 0.15, 0.17, 0.19, 0.21, 0.23)


def binned(values: ArrayLike, edges: Sequence[float]) -> tuple[NDArray[np.intp], Floats]:
    """Each value's bin, which holds its lower edge, and the edges, with a bin more where values lie outside."""
    known, bounds = np.asarray(values, float), np.asarray(edges, float)
    if len(bounds) < 2 or not (np.diff(bounds) > 0).all():
        raise InputError("bins need at least two edges, each higher than the last")
    if not (np.isfinite(known) & (known >= 0)).all():
        raise InputError("every record needs a wind speed and a turbulence intensity of zero or more")
    if (known < bounds[0]).any():
        bounds = np.r_[0.0, bounds]
    if (known >= bounds[-1]).any():
        width = bounds[-1] - bounds[-2]
        bounds = np.r_[bounds, round(bounds[-1] + width * ((known.max() - bounds[-1]) // width + 1.0), 9)]
    return np.minimum(np.searchsorted(bounds, known, "right"), len(bounds) - 1) - 1, bounds


def capture_matrix(
    wind_m_s: ArrayLike,
    turbulence_intensity: ArrayLike,
    *,
    wind_edges_m_s: Sequence[float] = WIND_EDGES_M_S,
    turbulence_edges: Sequence[float] = TURBULENCE_EDGES,
    fewest_per_cell: int = 3,
    fewest_per_wind_bin: int = 6,
) -> pd.DataFrame:
    """A row a cell, with its edges, its `records`, and how many more the cell and its wind bin lack."""
    (column, winds), (row, levels) = (
        binned(wind_m_s, wind_edges_m_s),
        binned(turbulence_intensity, turbulence_edges),
    )
    counts = np.zeros((len(winds) - 1, len(levels) - 1), int)
    np.add.at(counts, (column, row), 1)
    i, j = np.indices(counts.shape).reshape(2, -1)
    return pd.DataFrame(
        {
            "wind_low_m_s": winds[i],
            "wind_high_m_s": winds[i + 1],
            "turbulence_low": levels[j],
            "turbulence_high": levels[j + 1],
            "records": counts.ravel(),
            "cell_lacks": np.maximum(fewest_per_cell - counts.ravel(), 0),
            "wind_bin_lacks": np.maximum(fewest_per_wind_bin - counts.sum(axis=1), 0)[i],
        }
    )
