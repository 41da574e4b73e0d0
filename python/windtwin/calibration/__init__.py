"""How a model and its measurements differ, and why: one cause at a time, or all together."""

from windtwin.calibration._comparison import Comparison, compare
from windtwin.calibration._fit import calibrate
from windtwin.calibration._priors import priors_from_scan
from windtwin.calibration._results import Calibration, Estimate
from windtwin.calibration._study import study
from windtwin.turbine import Turbine

__all__ = [
    "Calibration",
    "Comparison",
    "Estimate",
    "Turbine",
    "calibrate",
    "compare",
    "priors_from_scan",
    "study",
]
