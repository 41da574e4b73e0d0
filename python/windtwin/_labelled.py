"""A Series and a DataFrame that also serve as arrays. `_labels.labelled` makes them.

A function returns an array for an array, and one of these for a DataFrame. The code that takes the result
should not have to know which, so where NumPy and pandas give one spelling two meanings, NumPy's holds:

- Integers, slices and masks in brackets are positions. Other keys, and `loc`, go by label.
- Iteration gives values or rows.
- `max()`, `std()` and their like take the whole array, with NumPy's defaults.
- Arithmetic goes by position and broadcasts. Only the same labels in another order are aligned first.

The methods that only pandas has return ordinary pandas objects.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import NDArray

_PANDAS_KEYWORDS = {"skipna", "numeric_only", "bool_only", "min_count"}


def _is_position(key: object) -> bool:
    if key is None or key is Ellipsis:
        return True
    if isinstance(key, tuple):
        return all(map(_is_position, key))
    if isinstance(key, slice):
        return _is_position((key.start, key.stop))
    return np.asarray(key).dtype.kind in "iub"


def _plain(value: Any) -> Any:
    return value._array() if isinstance(value, _ServesAsArray) else value


def _serving_as_array(result: Any) -> Any:
    if isinstance(result, pd.Series):
        return LabelledVector(result)
    if isinstance(result, pd.DataFrame):
        return LabelledMatrix(result)
    return result


def _labelled_like(table: Any, result: Any) -> Any:
    """`result` with the labels of `table`, if it has its shape. An ordinary DataFrame stays one."""
    if not isinstance(result, np.ndarray) or result.shape != table.shape:
        return result
    if result.ndim == 1:
        return LabelledVector(result, index=table.index, name=table.name)
    kind = LabelledMatrix if isinstance(table, LabelledMatrix) else pd.DataFrame
    return kind(result, index=table.index, columns=table.columns)


def _in_order_of(table: Any, operand: Any) -> Any:
    """An operand's values, in the order of `table` along each axis on which the two have the same labels."""
    if not isinstance(operand, pd.Series | pd.DataFrame):
        return operand
    values = np.asarray(operand)
    for axis, labels in enumerate(table.axes[-operand.ndim :]):
        own = operand.axes[axis]
        if not own.equals(labels) and own.is_unique and set(own) == set(labels):
            values = values.take(own.get_indexer(labels), axis)
    return values


def _by_pandas(name: str) -> Callable[..., Any]:
    """A method that means the same in both libraries. Its result serves as an array too."""

    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        pandas_method = getattr(super(_ServesAsArray, self), name)
        return _serving_as_array(pandas_method(*arguments, **options))

    return method


def _on_ordinary_copy(name: str) -> Callable[..., Any]:
    """A method of pandas that relies inside on a spelling whose meaning is changed here."""

    def method(self: Any, *arguments: Any, **options: Any) -> Any:
        ordinary = pd.Series(self) if self.ndim == 1 else pd.DataFrame(self)
        return getattr(ordinary, name)(*arguments, **options)

    return method


def _by_numpy(name: str) -> Callable[..., Any]:
    """A method that takes an axis, with NumPy's meaning unless it is called in pandas's own words."""

    def method(self: Any, axis: Any = None, *arguments: Any, **options: Any) -> Any:
        if isinstance(axis, str) or options.keys() & _PANDAS_KEYWORDS:
            pandas_method = getattr(super(_ServesAsArray, self), name)
            return pandas_method(*arguments, axis=axis or 0, **options)
        result = getattr(self._array(), name)(axis, *arguments, **options)
        if self.ndim == 2 and np.ndim(result) == 1 and isinstance(axis, int):
            other_axis = 1 - axis % 2
            return LabelledVector(result, index=self.axes[other_axis])
        return _labelled_like(self, result)

    return method


class _ServesAsArray(NDArrayOperatorsMixin):
    """What the two classes share. Its operators all lead to `__array_ufunc__`."""

    # Both are above a DataFrame's, so that `table / result` comes here too.
    __pandas_priority__ = 5000
    __array_priority__ = 5000

    def _array(self: Any) -> NDArray[Any]:
        """The values themselves, which may be changed in place as an array's may."""
        values: NDArray[Any] = self.to_numpy()
        values.flags.writeable = True
        return values

    def __array_ufunc__(self: Any, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        tables = [each for each in (self, *inputs) if isinstance(each, pd.Series | pd.DataFrame)]
        leader = max(tables, key=np.ndim)
        operands = [_in_order_of(leader, each) for each in inputs]
        targets = options.get("out", ())
        if targets:
            options["out"] = tuple(map(_plain, targets))
        result = getattr(ufunc, method)(*operands, **options)
        if len(targets) != 1:
            return _labelled_like(leader, result)
        if targets[0] is self:
            self.iloc[:] = result  # for a table of mixed types, whose array is a copy
        return targets[0]

    def __getitem__(self: Any, key: Any) -> Any:
        if not _is_position(key):
            return super().__getitem__(key)  # type: ignore[misc]
        if isinstance(key, slice):
            return _serving_as_array(self.iloc[key])
        if not isinstance(key, tuple) and np.ndim(key) == 1:
            return _serving_as_array(self.iloc[np.asarray(key)])
        try:
            return self._array()[_plain(key)]
        except IndexError as error:
            raise IndexError(
                f"{error}; an integer in brackets is a position, and .loc takes labels"
            ) from None

    def __setitem__(self: Any, key: Any, value: Any) -> None:
        if not _is_position(key):
            super().__setitem__(key, value)  # type: ignore[misc]
            return
        values = self._array().copy()
        values[_plain(key)] = value
        self.iloc[:] = values

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(np.ndarray, name):
            return getattr(self._array(), name)
        return super().__getattr__(name)  # type: ignore[misc]

    def __bool__(self) -> bool:
        return bool(self._array())

    def __float__(self) -> float:
        return float(self._array().item())

    def argsort(self, *arguments: Any, **options: Any) -> NDArray[np.intp]:
        return self._array().argsort(*arguments, **options)

    def dot(self, other: Any) -> Any:
        return self._array().dot(other)

    all = _by_numpy("all")
    any = _by_numpy("any")
    argmax = _by_numpy("argmax")
    argmin = _by_numpy("argmin")
    cumprod = _by_numpy("cumprod")
    cumsum = _by_numpy("cumsum")
    max = _by_numpy("max")
    mean = _by_numpy("mean")
    min = _by_numpy("min")
    prod = _by_numpy("prod")
    std = _by_numpy("std")
    sum = _by_numpy("sum")
    var = _by_numpy("var")

    astype = _by_pandas("astype")
    clip = _by_pandas("clip")
    copy = _by_pandas("copy")
    round = _by_pandas("round")
    squeeze = _by_pandas("squeeze")
    transpose = _by_pandas("transpose")

    __repr__ = _on_ordinary_copy("__repr__")
    agg = _on_ordinary_copy("agg")
    aggregate = _on_ordinary_copy("aggregate")
    compare = _on_ordinary_copy("compare")
    describe = _on_ordinary_copy("describe")
    get = _on_ordinary_copy("get")
    groupby = _on_ordinary_copy("groupby")
    idxmax = _on_ordinary_copy("idxmax")
    idxmin = _on_ordinary_copy("idxmin")
    to_latex = _on_ordinary_copy("to_latex")
    to_string = _on_ordinary_copy("to_string")


class LabelledVector(_ServesAsArray, pd.Series):  # type: ignore[misc]
    """A Series that also serves as an array of one dimension."""

    def __contains__(self, key: object) -> bool:  # type: ignore[misc]
        if isinstance(key, numbers.Real):
            return key in self._array()
        return super().__contains__(key)


class LabelledMatrix(_ServesAsArray, pd.DataFrame):  # type: ignore[misc]
    """A DataFrame that also serves as an array of two dimensions."""

    def __iter__(self) -> Iterator[Any]:
        return iter(self._array())

    _repr_html_ = _on_ordinary_copy("_repr_html_")
    to_html = _on_ordinary_copy("to_html")
