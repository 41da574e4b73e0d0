"""Airfoil outlines. All share one grid along the chord, so that any two can be blended point by point."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError
from windtwin._types import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID = np.array(_core.chord_grid())


def _round_the_nose(upper: Floats, lower: Floats) -> Floats:
    """Two sides' values as one loop from the trailing edge, with the nose once."""
    return np.concatenate([upper[::-1], lower[1:]])


@dataclass(frozen=True, eq=False, repr=False)
class Airfoil:
    """A level outline of unit chord. Make one with `Airfoil.from_outline`, `naca` or `io.read_airfoil`.

    Attributes:
        name: The airfoil's name.
        upper: The suction side's ordinates at `x`, over the chord.
        lower: The pressure side's ordinates at `x`, over the chord.
    """

    name: str
    upper: Floats
    lower: Floats

    @classmethod
    def from_outline(cls, name: str, points: ArrayLike) -> Airfoil:
        """Level, scale and resample an outline.

        Args:
            name: The airfoil's name.
            points: Rows of (x, y) that run from the trailing edge round the nose and back, in any unit and at
                any tilt.

        Returns:
            The airfoil, at unit chord.

        Raises:
            InputError: If the points are no such loop.
        """
        xy = np.asarray(points, dtype=float)
        if xy.ndim != 2 or xy.shape[1] != 2:
            raise InputError(f"an outline needs two columns, x and y, but has the shape {xy.shape}")
        return cls._from_core(name, _core.normalise_outline(xy))

    @property
    def x(self) -> Floats:
        """The places along the chord at which the ordinates are given, from 0 at the nose to 1."""
        return _GRID.copy()

    @property
    def thickness_ratio(self) -> float:
        """The greatest thickness, over the chord."""
        return float(np.max(self.upper - self.lower))

    @property
    def outline(self) -> Floats:
        """Rows of (x, y) in Selig order: from the trailing edge over the suction side, and back."""
        x = _round_the_nose(_GRID, _GRID)
        y = _round_the_nose(self.upper, self.lower)
        return np.column_stack([x, y])

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the outline to scale.

        Args:
            ax: The axes to draw on; by default, those of a new figure.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        x, y = self.outline.T
        ax.plot(x, y, label=self.name)
        ax.set(xlabel="x / chord (–)", ylabel="y / chord (–)", aspect="equal")
        return ax

    @classmethod
    def _from_core(cls, name: str, airfoil: _core.Airfoil) -> Airfoil:
        return cls(name, np.array(airfoil.upper), np.array(airfoil.lower))

    def _to_core(self) -> _core.Airfoil:
        for side in (self.upper, self.lower):
            if np.shape(side) != _GRID.shape:
                raise InputError(
                    f"airfoil {self.name}: each side needs {_GRID.size} ordinates; use from_outline"
                )
        return _core.Airfoil(list(self.upper), list(self.lower))

    def __repr__(self) -> str:
        return summary(self, name=self.name, thickness_ratio=self.thickness_ratio)
