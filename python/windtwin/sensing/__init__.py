"""Virtual sensing: moments and fatigue at every height of a tower, from sensors at a few."""

from windtwin.sensing._campaign import DamageSum, compare_left_out
from windtwin.sensing._expander import Expander
from windtwin.sensing._frequencies import find_peaks, match_modes, mean_spectra, spectral_peaks
from windtwin.sensing._methods import Band, LoadDriven, MultiBand
from windtwin.sensing._sensors import Sensor, SensorRecord
from windtwin.sensing._tuning import Tuning, tune_structure

__all__ = [
    "Band",
    "DamageSum",
    "Expander",
    "LoadDriven",
    "MultiBand",
    "Sensor",
    "SensorRecord",
    "Tuning",
    "compare_left_out",
    "find_peaks",
    "match_modes",
    "mean_spectra",
    "spectral_peaks",
    "tune_structure",
]
