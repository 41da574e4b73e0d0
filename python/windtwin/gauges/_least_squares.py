"""Least squares on data with gaps."""

from __future__ import annotations

import numpy as np

from windtwin._types import Floats

_WORST_CONDITION = 100  # of the scaled equations; beyond it, an error of 1 % is as large as the answer


def solve_where_known(matrix: Floats, values: Floats) -> Floats:
    """Least squares for each column of `values`, on its finite rows; NaN where those do not fix the answer."""
    equations, unknowns = matrix.shape
    known = np.isfinite(values)
    # Columns with the same gaps share one inverse. Their pattern of gaps is coded as a binary number.
    bits = 1 << np.arange(equations, dtype=np.int64)
    patterns = bits @ known
    column_scale = np.abs(matrix).max(axis=0)
    solution = np.full((unknowns, values.shape[1]), np.nan)
    for pattern in np.unique(patterns):
        columns = patterns == pattern
        rows = known[:, np.argmax(columns)]
        if rows.sum() < unknowns:
            continue
        if np.linalg.cond(matrix[rows] / column_scale) < _WORST_CONDITION:
            inverse = np.linalg.pinv(matrix[rows])
            solution[:, columns] = inverse @ values[np.ix_(rows, columns)]
    return solution
