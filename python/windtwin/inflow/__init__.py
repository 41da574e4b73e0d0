"""Measured wind as OpenFAST's input, and a simulation in it against measurements, second by second."""

from windtwin.inflow._compare import Agreement, compare_series, find_clock_offset, without_revolution_mean
from windtwin.inflow._dic import section_deflection
from windtwin.inflow._field import WindField
from windtwin.inflow._reconstruct import Reconstruction, reconstruct_wind
from windtwin.inflow._turbulence import add_turbulence

__all__ = [
    "Agreement",
    "Reconstruction",
    "WindField",
    "add_turbulence",
    "compare_series",
    "find_clock_offset",
    "reconstruct_wind",
    "section_deflection",
    "without_revolution_mean",
]
