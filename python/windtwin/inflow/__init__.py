"""Measured wind as a solver's input, and a simulation in it against measurements, second by second.

`reconstruct_wind` turns a scanning nacelle lidar into a `WindField`. `align_series` puts a run in that field and
the measurements of the same minutes on one clock.
"""

from windtwin.inflow._compare import Agreement, compare_series, find_clock_offset, without_revolution_mean
from windtwin.inflow._dic import Deflection, section_deflection
from windtwin.inflow._field import WindField
from windtwin.inflow._induction import axial_induction
from windtwin.inflow._reconstruct import Reconstruction, reconstruct_wind
from windtwin.inflow._replay import Alignment, Pair, align_series, find_azimuth_lead
from windtwin.inflow._turbulence import add_turbulence

__all__ = [
    "Agreement",
    "Alignment",
    "Deflection",
    "Pair",
    "Reconstruction",
    "WindField",
    "add_turbulence",
    "align_series",
    "axial_induction",
    "compare_series",
    "find_azimuth_lead",
    "find_clock_offset",
    "reconstruct_wind",
    "section_deflection",
    "without_revolution_mean",
]
