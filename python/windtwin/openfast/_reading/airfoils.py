"""A deck's airfoil files: polars, thickness, and the lines of attached flow at which OpenFAST caps the polars.

Such a line is the normal force Cn = C_nalpha (α − alpha0) / √(1 − M²), with Prandtl and Glauert's factor for the
Mach number M.
"""

from __future__ import annotations

from math import radians, sqrt

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._units import RPM
from windtwin.aero import Polar, Rotor
from windtwin.io import read_airfoil
from windtwin.openfast._input_file import InputFile

Cap = tuple[float, float, float, float]  # as `Aerodynamics.polar_caps` has them

_NO_CAP = (0.0, 0.0, 0.0, 1.0)
_CAPPING_MODELS = (2, 3)  # values of UA_Mod
_SOUND_M_S = 335.0  # typical of decks
_USUAL_SPEED = 0.9  # of the top speed, for the Mach number; a line's slope changes by under 1 % with it
_MOST_MACH = 0.9  # keeps the factor finite


def node_airfoils(aero: InputFile) -> list[InputFile]:
    """The airfoil file of each node of AeroDyn's first blade. Nodes of one airfoil get the same object."""
    blade = aero.open("ADBlFile(1)")
    (numbers,) = blade.table("NumBlNds", "BlAFID")
    paths = aero.locate_list("AFNames", "NumAFfiles")
    if not 1 <= numbers.min() <= numbers.max() <= len(paths):
        raise InputError(f"{blade.path}: BlAFID must lie between 1 and {len(paths)}, the number of AFNames")
    indices = numbers.astype(int) - 1
    files = {index: aero.source.open(paths[index]) for index in sorted(set(indices))}
    return [files[index] for index in indices]


def read_polar(airfoil: InputFile, aero: InputFile) -> Polar:
    """The airfoil's first table. A coefficient whose column AeroDyn gives as 0 is zero."""
    if airfoil.number("NumTabs") > 1 and aero.number("AFTabMod") != 1:
        warn(f"{aero.path}: only the first table of each airfoil is used.")
    table = airfoil.rows("NumAlf")
    columns = []
    for name in ("Alfa", "Cl", "Cd", "Cm"):
        place = aero.integer(f"InCol_{name}")
        if place > table.shape[1]:
            raise InputError(f"{airfoil.path}: its table lacks a column that {aero.path.name} names")
        columns.append(table[:, place - 1] if place > 0 else np.zeros(len(table)))
    return Polar(*columns)


def read_thickness(airfoil: InputFile) -> float:
    """Over the chord, or NaN. OpenFAST only draws the outlines, so decks often lack them."""
    outline = airfoil.path
    if airfoil.value("NumCoords").startswith("@"):
        outline = airfoil.locate("NumCoords")
    try:
        thickness = read_airfoil(outline).thickness_ratio
    except InputError:
        return np.nan
    airfoil.source.seen.append(outline)
    return thickness


def polar_caps(rotor: Rotor, aero: InputFile, max_rotor_rpm: float) -> list[Cap]:
    """For `Aerodynamics`. `rotor` has the nodes of the AeroDyn file `aero`."""
    if aero.number("UA_Mod", "UAMod") not in _CAPPING_MODELS:
        return []
    radius_m = rotor.hub_radius_m + rotor.span_m
    machs = _USUAL_SPEED * max_rotor_rpm * RPM * radius_m / _SOUND_M_S
    return [_cap(airfoil, mach) for airfoil, mach in zip(node_airfoils(aero), machs, strict=True)]


def _cap(airfoil: InputFile, mach: float) -> Cap:
    try:
        slope = airfoil.number("C_nalpha")
        zero_lift_deg = airfoil.number("alpha0")
        drag = airfoil.number("Cd0")
        recovery = airfoil.number("eta_e")
    except InputError:  # OpenFAST then finds a line that fits the polar
        return _NO_CAP
    compressibility = sqrt(1 - min(mach, _MOST_MACH) ** 2)
    return slope / compressibility, radians(zero_lift_deg), drag, recovery
