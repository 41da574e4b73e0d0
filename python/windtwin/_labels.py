"""A DataFrame in gives labelled results out. Whoever passes arrays never imports pandas here.

A function computes on arrays, and ends with:

    if is_frame(signal):
        return labelled(loads, signal.columns)
    return loads

The result is an array that carries labels, and not a pandas object. pandas aligns its own objects by their
labels, so a program that puts such a result into a table of its own would get NaN where it expects values.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import pandas as pd

# What the array takes over from its table. `keys` and `name` would make pandas mistake it for one.
_FROM_PANDAS = (
    *("columns", "index", "iloc", "loc", "items", "idxmax", "idxmin", "sort_values", "describe", "plot"),
    *("to_csv", "to_dict", "to_frame", "to_numpy"),
)


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, LabelledArray) else value


def _is_label(key: object) -> bool:
    if isinstance(key, list) and key:
        return all(isinstance(each, str) for each in key)
    return isinstance(key, str)


class LabelledArray(np.ndarray[Any, Any]):
    """An array in every way, which also prints as a table and gives its rows by name.

    Arithmetic, rounding and picking rows keep the labels. Anything else that may move the values drops them.
    """

    _labels: tuple[pd.Index[Any], ...] = ()  # for each axis; a view or a copy starts without
    _name: str | None = None

    def to_pandas(self) -> Any:
        """The result as a Series, or as a DataFrame if it has two axes."""
        import pandas as pd

        labels = self._labels if self._has_labels() else (None, None)
        if self.ndim == 1:
            return pd.Series(_plain(self), labels[0], name=self._name)
        return pd.DataFrame(_plain(self), labels[0], labels[1])

    def sort(self, *arguments: Any, **options: Any) -> None:
        self._labels = ()
        super().sort(*arguments, **options)

    def partition(self, *arguments: Any, **options: Any) -> None:
        self._labels = ()
        super().partition(*arguments, **options)

    def round(self, decimals: Any = 0, out: Any = None) -> Any:
        rounded = _plain(self).round(decimals, out)
        return self._alike(rounded) if out is None else out

    def _has_labels(self) -> bool:
        return bool(self._labels) and tuple(map(len, self._labels)) == self.shape

    def _alike(self, values: Any) -> Any:
        """`values` with these labels, if they are a plain array of this shape."""
        if type(values) is np.ndarray and values.shape == self.shape and self._has_labels():
            return labelled(values, *self._labels, name=self._name)
        return values

    def _agrees_with(self, other: object) -> bool:
        if not isinstance(other, LabelledArray) or other.shape != self.shape or not other._labels:
            return True
        return all(map(lambda own, theirs: own.equals(theirs), self._labels, other._labels))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        targets = options.get("out", ())
        plain_options = {name: _plain(value) for name, value in options.items()}
        if targets:
            plain_options["out"] = tuple(map(_plain, targets))
        result = getattr(ufunc, method)(*map(_plain, inputs), **plain_options)
        if len(targets) == 1:
            return targets[0]
        is_elementwise = method == "__call__" and ufunc.signature is None
        if is_elementwise and all(map(self._agrees_with, inputs)):
            return self._alike(result)
        return result

    def __getitem__(self, key: Any) -> Any:
        if _is_label(key):
            return self.to_pandas().loc[key]
        values = _plain(self)[key]
        picks_rows = isinstance(key, slice) or (isinstance(key, list | np.ndarray) and np.ndim(key) == 1)
        if picks_rows and self._has_labels():
            index, *columns = self._labels
            return labelled(values, index[_plain(key)], *columns, name=self._name)
        return values

    def __getattr__(self, name: str) -> Any:
        if name in _FROM_PANDAS and self._has_labels():
            return getattr(self.to_pandas(), name)
        raise AttributeError(f"this array has no attribute '{name}'; to_pandas() gives it as a table")

    def __repr__(self) -> str:
        return repr(self.to_pandas() if self._has_labels() else _plain(self))

    def __str__(self) -> str:
        return str(self.to_pandas() if self._has_labels() else _plain(self))


def is_frame(value: object) -> TypeGuard[pd.DataFrame]:
    """Whether `value` is a DataFrame. It cannot be one unless the caller has imported pandas."""
    frame = getattr(sys.modules.get("pandas"), "DataFrame", None)
    return frame is not None and isinstance(value, frame)


def labelled(values: ArrayLike, index: Any, columns: Any = None, *, name: str | None = None) -> LabelledArray:
    """`values` with labels.

    Args:
        values: The result, in one dimension or two.
        index: The labels down its first axis.
        columns: The labels along its second axis, if it has one.
        name: What a result of one dimension is called.
    """
    import pandas as pd

    result = np.asarray(values).view(LabelledArray)
    axes = (index, columns)[: result.ndim]
    result._labels = tuple(each if isinstance(each, pd.Index) else pd.Index(each) for each in axes)
    result._name = name
    return result
