"""Airfoils, their polars, and the loads of a rotor in steady wind."""

from windtwin.aero._airfoil import Airfoil
from windtwin.aero._beam import BladeStructure
from windtwin.aero._mesh import resample_blade
from windtwin.aero._naca import naca
from windtwin.aero._polar import Polar, correct_for_rotation, extend_to_full_circle
from windtwin.aero._predict import PolarSettings, blade_polars, predict_polar
from windtwin.aero._rotor import Air, Rotor, RotorLoads, rotor_loads
from windtwin.aero._xfoil import xfoil_polars

__all__ = [
    "Air",
    "Airfoil",
    "BladeStructure",
    "Polar",
    "PolarSettings",
    "Rotor",
    "RotorLoads",
    "blade_polars",
    "correct_for_rotation",
    "extend_to_full_circle",
    "naca",
    "predict_polar",
    "resample_blade",
    "rotor_loads",
    "xfoil_polars",
]
