"""How much a rotor slows the wind in front of it.

By momentum theory, a thrust coefficient C_T gives the axial induction factor a = (1 − √(1 − C_T)) / 2. By the
vortex-sheet model, the wind at the distance x upwind of a rotor of radius R is U (1 − a (1 − x / √(x² + R²))).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from windtwin._types import Floats

if TYPE_CHECKING:
    from windtwin.turbine import Turbine

_WINDS_M_S = np.arange(3, 30, 0.25)  # from a typical cut-in to beyond any cut-out
_MOST_THRUST_COEFFICIENT = 0.96  # that of a = 0.4, beyond which momentum theory fails


def axial_induction(turbine: Turbine, *, threads: int = 0) -> Callable[[Floats], Floats]:
    """Derive a rotor's axial induction from its steady thrust curve, by momentum theory.

    Args:
        turbine: The turbine. Its `wind_speed_scale` is not applied, as a lidar measures the true wind.
        threads: How many threads solve the curve; 0 for every core.

    Returns:
        A function that gives the induction factor, at most 0.4, for free wind speeds in m/s. It serves as
        the `induction` of `reconstruct_wind`.
    """
    turbine = replace(turbine, wind_speed_scale=1.0)
    thrust_kn = turbine.curves(_WINDS_M_S, threads=threads)["thrust_kn"].to_numpy()
    dynamic_force_kn = 0.5e-3 * turbine.air.density_kg_m3 * np.pi * turbine.rotor.radius_m**2 * _WINDS_M_S**2
    coefficient = np.clip(thrust_kn / dynamic_force_kn, 0, _MOST_THRUST_COEFFICIENT)
    factors = (1 - np.sqrt(1 - coefficient)) / 2

    def at(wind_m_s: Floats) -> Floats:
        return np.asarray(np.interp(wind_m_s, _WINDS_M_S, factors))

    return at


def induction_felt(upwind_m: Floats, rotor_radius_m: float) -> Floats:
    """The share of the rotor's induction that reaches so far upwind."""
    return 1 - upwind_m / np.hypot(upwind_m, rotor_radius_m)
