"""Why a model and its measurements differ: one cause at a time, or all together."""

from windtwin.calibration._fit import Calibration, Estimate, calibrate
from windtwin.calibration._study import study
from windtwin.turbine import Turbine

__all__ = ["Calibration", "Estimate", "Turbine", "calibrate", "study"]
