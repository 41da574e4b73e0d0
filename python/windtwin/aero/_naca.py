"""NACA four-digit and five-digit airfoils.

The half thickness 5 t (0.2969 √x − 0.126 x − 0.3516 x² + 0.2843 x³ − 0.1015 x⁴) is laid off at right angles to
the camber line. Points in the plane are complex numbers, x + i y, in units of the chord.
"""

from __future__ import annotations

import re

import numpy as np

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero._airfoil import Airfoil

_DESIGNATION = re.compile(r"(?:naca)?[\s_-]*(\d{4}|\d[1-5]0\d\d)", re.IGNORECASE)
_CAMBER_AT_THE_NOSE = re.compile(r"[1-9]0\d\d")
_THICKNESS_ROOT = 0.2969
_THICKNESS_POLYNOMIAL = [-0.1015, 0.2843, -0.3516, -0.126, 0]
_POINTS_A_SIDE = 601  # six times as fine as the grid that the outline is then resampled to
_CREST_ITERATIONS = 50  # the iteration contracts, and this many leave no visible error


def naca(designation: str) -> Airfoil:
    """Make a four-digit or an unreflexed five-digit NACA airfoil.

    Args:
        designation: Its name, such as "NACA 4418" or "23018".

    Returns:
        The airfoil.

    Raises:
        InputError: If the name is of another family, or describes no airfoil.
    """
    digits = _digits_of(designation)
    angle = np.linspace(0, np.pi, _POINTS_A_SIDE)
    x = 0.5 * (1 - np.cos(angle))
    thickness_percent = int(digits[-2:])
    distribution = _THICKNESS_ROOT * np.sqrt(x) + np.polyval(_THICKNESS_POLYNOMIAL, x)
    half_thickness = thickness_percent / 20 * distribution

    camber_of = _four_digit_camber if len(digits) == 4 else _five_digit_camber
    camber = camber_of(digits, x)
    slope_angle = np.arctan(np.gradient(camber, x))
    normal = np.exp(1j * (slope_angle + np.pi / 2))
    camber_line = x + 1j * camber
    upper = camber_line + half_thickness * normal
    lower = camber_line - half_thickness * normal
    loop = np.concatenate([upper[::-1], lower])
    return Airfoil.from_outline(f"NACA {digits}", np.column_stack([loop.real, loop.imag]))


def _digits_of(designation: str) -> str:
    match = _DESIGNATION.fullmatch(designation.strip())
    if match:
        digits = match[1]
        has_thickness = not digits.endswith("00")
        if has_thickness and not _CAMBER_AT_THE_NOSE.fullmatch(digits):
            return digits
    raise InputError(
        f"'{designation}' is no four-digit or unreflexed five-digit NACA designation; "
        "give other airfoils as coordinate files"
    )


def _four_digit_camber(digits: str, x: Floats) -> Floats:
    """Two parabolas that meet at the crest."""
    height = int(digits[0]) / 100
    crest = int(digits[1]) / 10
    if crest == 0:  # A symmetric airfoil has no crest, and any place will do.
        crest = 0.5
    reach = np.where(x < crest, crest, 1 - crest)
    return height * (1 - ((x - crest) / reach) ** 2)


def _five_digit_camber(digits: str, x: Floats) -> Floats:
    """A cubic up to `r`, then straight. `r` puts the crest at the stated place, and `k` gives the design lift."""
    design_lift = 0.15 * int(digits[0])
    crest = int(digits[1]) / 20
    r = crest
    for _ in range(_CREST_ITERATIONS):
        r = crest + r * np.sqrt(r / 3)
    polynomial = 3 * r - 7 * r**2 + 8 * r**3 - 4 * r**4
    q = polynomial / np.sqrt(r * (1 - r))
    cosine = 1 - 2 * r
    k = 6 * design_lift / (q - 1.5 * cosine * np.arccos(cosine))
    cubic = x**3 - 3 * r * x**2 + r**2 * (3 - r) * x
    straight = r**3 * (1 - x)
    return np.asarray(k / 6 * np.where(x < r, cubic, straight))
