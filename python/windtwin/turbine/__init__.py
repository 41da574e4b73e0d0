"""The one model of a turbine: rotor, drivetrain, tower and controller, with the origin of each value."""

from windtwin.turbine._blade import estimate_blade_structure
from windtwin.turbine._completion import complete, rated_wind_m_s, turning_inertia_kg_m2
from windtwin.turbine._generic import GenericFit, fit_generic_turbine
from windtwin.turbine._model import Turbine
from windtwin.turbine._parts import Aerodynamics, Drivetrain, Origin

__all__ = [
    "Aerodynamics",
    "Drivetrain",
    "GenericFit",
    "Origin",
    "Turbine",
    "complete",
    "estimate_blade_structure",
    "fit_generic_turbine",
    "rated_wind_m_s",
    "turning_inertia_kg_m2",
]
