"""The turbine in time: flexible blades and tower under their controller, in turbulent wind."""

from windtwin.dynamics._bandwidth import BandwidthFit, fit_pitch_bandwidth
from windtwin.dynamics._case import Case
from windtwin.dynamics._solver import Simulation, Solver, simulate
from windtwin.dynamics._wind import MannBox, SteadyWind, Turbulence, WindFile

__all__ = [
    "BandwidthFit",
    "Case",
    "MannBox",
    "Simulation",
    "Solver",
    "SteadyWind",
    "Turbulence",
    "WindFile",
    "fit_pitch_bandwidth",
    "simulate",
]
