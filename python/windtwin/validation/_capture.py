"""The capture matrix: how many records there are of each mean wind and turbulence intensity."""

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

_EDGE_DECIMALS = 9  # so that an added edge reads 0.25, and not 0.25000000000000006


def checked_edges(edges: Sequence[float]) -> Floats:
    bounds = np.asarray(edges, float)
    if len(bounds) < 2 or not (np.diff(bounds) > 0).all():
        raise InputError("bins need at least two edges, each higher than the last")
    return bounds


def binned(values: ArrayLike, edges: Sequence[float]) -> tuple[NDArray[np.intp], Floats]:
    """Each value's bin, which holds its lower edge, and the edges, with a bin more where values lie outside."""
    known = np.asarray(values, float)
    bounds = checked_edges(edges)
    if not (np.isfinite(known) & (known >= 0)).all():
        raise InputError("every record needs a wind speed and a turbulence intensity of zero or more")
    if (known < bounds[0]).any():
        bounds = np.r_[0.0, bounds]
    top = bounds[-1]
    if (known >= top).any():
        width = top - bounds[-2]
        widths_needed = (known.max() - top) // width + 1.0
        new_top = round(top + width * widths_needed, _EDGE_DECIMALS)
        bounds = np.r_[bounds, new_top]
    edge_above = np.searchsorted(bounds, known, "right")
    return np.minimum(edge_above, len(bounds) - 1) - 1, bounds


def capture_matrix(
    wind_m_s: ArrayLike,
    turbulence_intensity: ArrayLike,
    *,
    wind_edges_m_s: Sequence[float] = WIND_EDGES_M_S,
    turbulence_edges: Sequence[float] = TURBULENCE_EDGES,
    fewest_per_cell: int = 3,
    fewest_per_wind_bin: int = 6,
) -> pd.DataFrame:
    """Count records by mean wind and turbulence intensity.

    A bin holds its lower edge. One more is added at either end if records lie outside the edges.

    Args:
        wind_m_s: Each record's mean wind, in m/s.
        turbulence_intensity: Each record's standard deviation of the wind over its mean.
        wind_edges_m_s: The edges of the wind bins, in m/s.
        turbulence_edges: The edges of the turbulence bins, as shares: 0.1 is 10 %.
        fewest_per_cell: How many records a cell should have.
        fewest_per_wind_bin: How many records a wind bin should have, of any turbulence.

    Returns:
        A row for each cell, with its edges `wind_low_m_s`, `wind_high_m_s`, `turbulence_low` and
        `turbulence_high`, and its number of `records`. `cell_lacks` and `wind_bin_lacks` are how many more
        records the cell and its wind bin need.

    Raises:
        InputError: If the edges do not rise, or a record's value is negative or missing.
    """
    wind_bins, winds = binned(wind_m_s, wind_edges_m_s)
    turbulence_bins, levels = binned(turbulence_intensity, turbulence_edges)
    counts = np.zeros((len(winds) - 1, len(levels) - 1), int)
    np.add.at(counts, (wind_bins, turbulence_bins), 1)
    cell_lacks = np.maximum(fewest_per_cell - counts, 0)
    wind_bin_lacks = np.maximum(fewest_per_wind_bin - counts.sum(axis=1), 0)

    wind_bin, turbulence_bin = np.indices(counts.shape).reshape(2, -1)
    cells = pd.DataFrame()
    cells["wind_low_m_s"] = winds[wind_bin]
    cells["wind_high_m_s"] = winds[wind_bin + 1]
    cells["turbulence_low"] = levels[turbulence_bin]
    cells["turbulence_high"] = levels[turbulence_bin + 1]
    cells["records"] = counts.ravel()
    cells["cell_lacks"] = cell_lacks.ravel()
    cells["wind_bin_lacks"] = wind_bin_lacks[wind_bin]
    return cells
