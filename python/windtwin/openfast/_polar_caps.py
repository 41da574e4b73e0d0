"""The lines of attached flow that a deck's airfoil files state, at which OpenFAST caps their polars."""

from __future__ import annotations

from math import radians, sqrt

from windtwin._errors import InputError
from windtwin._units import RPM
from windtwin.aero import Rotor
from windtwin.openfast._airfoil_file import AirfoilFile
from windtwin.openfast._files import DeckFile

Cap = tuple[float, float, float, float]

_NO_CAP = (0.0, 0.0, 0.0, 1.0)
_CAPPING_MODELS = (2, 3)
_SOUND_M_S = 335.0
_USUAL_SPEED = 0.9  # of the top speed, for the Mach number; a line's slope changes by under 1 % with it
_MOST_MACH = 0.9


def _cap(airfoil: AirfoilFile, mach: float) -> Cap:
    try:
        slope, zero_lift_deg, drag, recovery = (
            airfoil.number(key) for key in ("C_nalpha", "alpha0", "Cd0", "eta_e")
        )
    except InputError:  # OpenFAST then finds a line that fits the polar
        return _NO_CAP
    return slope / sqrt(1 - min(mach, _MOST_MACH) ** 2), radians(zero_lift_deg), drag, recovery


def polar_caps(rotor: Rotor, aero: DeckFile, max_rotor_rpm: float) -> list[Cap]:
    """For `Aerodynamics`. `rotor` has the nodes of the AeroDyn file `aero`."""
    if aero.number("UA_Mod", "UAMod") not in _CAPPING_MODELS:
        return []
    (ids,) = aero.open("ADBlFile(1)").table("NumBlNds", "BlAFID")
    names = list(aero.raw("AFNames"))
    airfoils = {k: aero.airfoil(names[int(k) - 1]) for k in set(ids)}
    machs = _USUAL_SPEED * max_rotor_rpm * RPM * (rotor.hub_radius_m + rotor.span_m) / _SOUND_M_S
    return [_cap(airfoils[k], mach) for k, mach in zip(ids, machs, strict=True)]
