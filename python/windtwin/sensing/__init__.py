"""Virtual sensing: moments and fatigue at every height of a tower, from sensors at a few."""

from windtwin.sensing._expander import Expander
from windtwin.sensing._frequencies import find_peaks, match_modes
from windtwin.sensing._methods import Band, LoadDriven, MultiBand, Sensor
from windtwin.sensing._tuning import Tuning, tune_structure

__all__ = [
    "Band",
    "Expander",
    "LoadDriven",
    "MultiBand",
    "Sensor",
    "Tuning",
    "find_peaks",
    "match_modes",
    "tune_structure",
]
