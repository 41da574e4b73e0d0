"""A turbine's controller: found from SCADA, run against a rotor in steady wind, and tuned for runs in time."""

from windtwin.control._compare import bin_by_wind
from windtwin.control._gains import ControllerLibrary, Gains, TorqueLaw, WindEstimator, tune_controller
from windtwin.control._identify import SetPoints, identify_controller, producing
from windtwin.control._steady import Controller, steady_curves

__all__ = [
    "Controller",
    "ControllerLibrary",
    "Gains",
    "SetPoints",
    "TorqueLaw",
    "WindEstimator",
    "bin_by_wind",
    "identify_controller",
    "producing",
    "steady_curves",
    "tune_controller",
]
