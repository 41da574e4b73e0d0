"""How results show themselves in a notebook: short reprs, and axes for their plots."""

from __future__ import annotations

import dataclasses
import numbers
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from windtwin._words import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_VALUE = 60  # characters; a longer value is told by its kind and size
_LONGEST_REPR = 400  # characters, or about four lines of a notebook's cell


def brief(value: object) -> str:
    """A value in a few characters: a number to five figures, and an array or a table by its shape."""
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return f"{float(value):.5g}"
    shape = getattr(value, "shape", None)
    if isinstance(shape, tuple) and shape:
        kind = "table" if hasattr(value, "columns") else "array"
        return f"<{kind} {'×'.join(map(str, shape))}>"
    if isinstance(value, list | tuple | Mapping) and len(value) > _LONGEST_VALUE:
        return f"<{len(value)} items>"
    if isinstance(value, tuple):
        text = f"({', '.join(map(brief, value))})"
    else:
        text = repr(value)
    if len(text) <= _LONGEST_VALUE:
        return text
    if isinstance(value, str):
        return repr(value[: _LONGEST_VALUE - 1] + "…")
    if isinstance(value, Sequence | Mapping):
        return f"<{counted(len(value), 'item')}>"
    return f"<{type(value).__name__}>"


def summary(owner: object, /, **values: object) -> str:
    """A repr of `owner` from the values that tell most about it: `Cycles(count=412, largest=8.3)`."""
    parts: list[str] = []
    for name, value in values.items():
        if sum(map(len, parts)) > _LONGEST_REPR:
            parts.append("…")
            break
        parts.append(f"{name}={brief(value)}")
    return f"{type(owner).__name__}({', '.join(parts)})"


class Brief:
    """Gives a data class with `repr=False` a short repr of its public fields. Those that are None are left out."""

    __slots__ = ()

    def __repr__(self) -> str:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        values = {field.name: getattr(self, field.name) for field in fields if not field.name.startswith("_")}
        return summary(self, **{name: value for name, value in values.items() if value is not None})


def axes_or_new(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new pyplot figure, which a notebook shows."""
    if ax is not None:
        return ax
    return stacked_axes(None, 1)[0]


def stacked_axes(axes: Sequence[Axes] | None, count: int) -> list[Axes]:
    """The caller's axes, or `count` new ones above each other with a common x axis."""
    if axes is not None:
        if len(axes) != count:
            raise ValueError(f"this plot needs {count} axes, and was given {len(axes)}")
        return list(axes)
    from matplotlib import pyplot

    height_inches = 1.8 + 1.8 * count
    _, grid = pyplot.subplots(
        count, sharex=True, squeeze=False, figsize=(7, height_inches), layout="constrained"
    )
    for each in grid.flat:
        each.grid(alpha=0.3)
    return list(grid.flat)
