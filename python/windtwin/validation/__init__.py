"""A model against a load campaign, after IEC 61400-13 and Guntur et al. (2017).

A `Procedure` says which channels to compare and how, and a `Campaign` applies it to the measurements and to
any number of models. The functions are its steps, each of which can be used alone on arrays.
"""

from windtwin.validation._campaign import Campaign
from windtwin.validation._capture import TURBULENCE_EDGES, WIND_EDGES_M_S, capture_matrix
from windtwin.validation._channels import Derived, Mapped
from windtwin.validation._derived import (
    BladeCalibration,
    root_to_blade_frame,
    root_to_rotor_frame,
    shaft_to_fixed_frame,
    tip_deflection,
)
from windtwin.validation._mast import air_density, shear_exponent
from windtwin.validation._procedure import Channel, Conditions, Procedure
from windtwin.validation._ranking import rank_models
from windtwin.validation._records import cut_records, find_fault, record_statistics
from windtwin.validation._spectra import power_spectra, spectral_peaks

__all__ = [
    "TURBULENCE_EDGES",
    "WIND_EDGES_M_S",
    "BladeCalibration",
    "Campaign",
    "Channel",
    "Conditions",
    "Derived",
    "Mapped",
    "Procedure",
    "air_density",
    "capture_matrix",
    "cut_records",
    "find_fault",
    "power_spectra",
    "rank_models",
    "record_statistics",
    "root_to_blade_frame",
    "root_to_rotor_frame",
    "shaft_to_fixed_frame",
    "shear_exponent",
    "spectral_peaks",
    "tip_deflection",
]
