"""How far a steady model and a sensor may differ with nothing wrong.

The residuals of one quantity, over its bins, have the covariance

    C = diag(scatter² + standard error²) + b bᵀ

where b is a bias that is common to all bins. The figures are typical ones.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from windtwin._types import Floats


class Tolerance(NamedTuple):
    bias: float  # common to all bins, as a share of the value
    scatter: float  # of each bin alone, as a share of the peak


TOLERANCES = {
    "power_kw": Tolerance(bias=0.015, scatter=0.005),
    "pitch_deg": Tolerance(bias=0.01, scatter=0.005),
    "rotor_rpm": Tolerance(bias=0.005, scatter=0.003),
    "thrust_kn": Tolerance(bias=0.025, scatter=0.007),
    "torque_knm": Tolerance(bias=0.03, scatter=0.01),
}

# At their limits these are the controller's and not the model's, so their bias fades as 1 − (value/peak)⁸.
_HELD_AT_A_LIMIT = ("power_kw", "rotor_rpm")
_FADING_EXPONENT = 8

_PITCH_ZERO_DEG = 0.25  # the error of the pitch's zero, which counts in full from 1° above the least pitch
_LEAST_PITCH_PEAK_DEG = 10.0  # so that a record of light winds gets no vanishing tolerance
_LEAST_PEAK = 1e-9  # keeps the covariance of a signal of zeros invertible


def whitening(bins: pd.DataFrame, name: str) -> Floats:
    """The matrix that makes one quantity's residuals independent, and of unit variance."""
    values = bins[name].to_numpy(float)
    tolerance = TOLERANCES[name]
    least_peak = _LEAST_PITCH_PEAK_DEG if name == "pitch_deg" else _LEAST_PEAK
    peak = max(np.abs(values).max(), least_peak)

    standard_error = np.zeros(len(values))
    if f"{name}_sigma" in bins:
        standard_error = bins[f"{name}_sigma"].fillna(0).to_numpy(float)
    variance = (tolerance.scatter * peak) ** 2 + standard_error**2

    bias = tolerance.bias * values
    if name in _HELD_AT_A_LIMIT:
        bias = bias * (1 - (values / peak) ** _FADING_EXPONENT)
    covariance = np.diag(variance) + np.outer(bias, bias)
    if name == "pitch_deg":
        pitching = np.clip(values - values.min(), 0, 1)
        covariance += _PITCH_ZERO_DEG**2 * np.outer(pitching, pitching)
    return np.asarray(np.linalg.inv(np.linalg.cholesky(covariance)))
