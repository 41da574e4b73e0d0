"""A turbine's controller: found from SCADA, and run against a rotor in steady wind."""

from windtwin.control._compare import bin_by_wind
from windtwin.control._identify import SetPoints, identify_controller, producing
from windtwin.control._steady import Controller, steady_curves

__all__ = ["Controller", "SetPoints", "bin_by_wind", "identify_controller", "producing", "steady_curves"]
