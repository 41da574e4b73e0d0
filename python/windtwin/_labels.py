"""A DataFrame in gives labelled results out. Whoever passes arrays never imports pandas here.

A function computes on arrays, and ends with:

    if is_frame(signal):
        return labelled(loads, signal.columns, name="del")
    return loads
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import pandas as pd


def is_frame(value: object) -> TypeGuard[pd.DataFrame]:
    """Whether `value` is a DataFrame. It cannot be one unless the caller has imported pandas."""
    frame = getattr(sys.modules.get("pandas"), "DataFrame", None)
    return frame is not None and isinstance(value, frame)


def labelled(values: ArrayLike, index: Any, columns: Any = None, *, name: str | None = None) -> Any:
    """A result with labels, which a program that expects an array can still use as one.

    Args:
        values: The result, in one dimension or two.
        index: The labels down its first axis.
        columns: The labels along its second axis, if it has one. Text or floats serve best, because an
            integer in brackets is always a position.
        name: What a result of one dimension is called.

    Returns:
        A Series or a DataFrame, of the shape of `values`.
    """
    from windtwin._labelled import LabelledMatrix, LabelledVector

    array = np.asarray(values)
    if array.ndim == 1:
        return LabelledVector(array, index=index, name=name)
    return LabelledMatrix(array, index=index, columns=columns)
