"""Airfoil outlines."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windtwin import _core
from windtwin._errors import InputError
from windtwin._types import Floats

_GRID = np.array(_core.chord_grid())


@dataclass(frozen=True, eq=False)
class Airfoil:
    """A level outline of unit chord: ordinates of the suction (upper) and pressure side at `x`."""

    name: str
    upper: Floats
    lower: Floats

    @classmethod
    def from_outline(cls, name: str, points: ArrayLike) -> Airfoil:
        """From (x, y) rows that run from the trailing edge round the nose and back, at any scale or tilt."""
        xy = np.asarray(points, dtype=float)
        if xy.ndim != 2 or xy.shape[1] != 2:
            raise InputError(f"an outline needs two columns, x and y, but has the shape {xy.shape}")
        return cls._from_core(name, _core.normalise_outline(xy))

    @property
    def x(self) -> Floats:
        return _GRID.copy()

    @property
    def thickness_ratio(self) -> float:
        return float(np.max(self.upper - self.lower))

    @property
    def outline(self) -> Floats:
        """(x, y) rows in Selig order: from the trailing edge over the suction side, and back."""
        return np.column_stack([np.r_[_GRID[::-1], _GRID[1:]], np.r_[self.upper[::-1], self.lower[1:]]])

    @classmethod
    def _from_core(cls, name: str, airfoil: _core.Airfoil) -> Airfoil:
        return cls(name, np.array(airfoil.upper), np.array(airfoil.lower))

    def _to_core(self) -> _core.Airfoil:
        if np.shape(self.upper) != _GRID.shape or np.shape(self.lower) != _GRID.shape:
            raise InputError(f"airfoil {self.name}: each side needs {_GRID.size} ordinates; use from_outline")
        return _core.Airfoil(list(self.upper), list(self.lower))


def naca(designation: str) -> Airfoil:
    """A four-digit or (unreflexed) five-digit NACA airfoil, such as "NACA 4418" or "23018"."""
    match = re.fullmatch(r"(?:naca)?[\s_-]*(\d{4}|\d[1-5]0\d\d)", designation.strip(), re.IGNORECASE)
    if not match or match[1].endswith("00") or re.fullmatch(r"[1-9]0\d\d", match[1]):
        raise InputError(
            f"'{designation}' is no four-digit or unreflexed five-digit NACA designation; "
            "give other airfoils as coordinate files"
        )
    digits = match[1]
    x = 0.5 * (1 - np.cos(np.linspace(0, np.pi, 601)))
    half = (
        int(digits[-2:]) / 20 * (0.2969 * np.sqrt(x) + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], x))
    )
    camber = _four_digit_camber(digits, x) if len(digits) == 4 else _five_digit_camber(digits, x)
    normal = np.exp(1j * (np.arctan(np.gradient(camber, x)) + np.pi / 2))
    line = x + 1j * camber
    loop = np.r_[(line + half * normal)[::-1], line - half * normal]
    return Airfoil.from_outline(f"NACA {digits}", np.column_stack([loop.real, loop.imag]))


def _four_digit_camber(digits: str, x: Floats) -> Floats:
    height, place = int(digits[0]) / 100, int(digits[1]) / 10 or 0.5
    return height * (1 - ((x - place) / np.where(x < place, place, 1 - place)) ** 2)


def _five_digit_camber(digits: str, x: Floats) -> Floats:
    """A cubic up to `r`, then straight; `r` puts the crest at the stated place and `k` gives the design lift."""
    place, lift = int(digits[1]) / 20, 0.15 * int(digits[0])
    r = place
    for _ in range(50):
        r = place + r * np.sqrt(r / 3)
    q = (3 * r - 7 * r**2 + 8 * r**3 - 4 * r**4) / np.sqrt(r * (1 - r))
    k = 6 * lift / (q - 1.5 * (1 - 2 * r) * np.arccos(1 - 2 * r))
    return np.asarray(k / 6 * np.where(x < r, x**3 - 3 * r * x**2 + r**2 * (3 - r) * x, r**3 * (1 - x)))
