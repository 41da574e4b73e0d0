"""Tuning a structure to what its sensors measure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windtwin._errors import InputError, suggestion, warn
from windtwin._types import Floats
from windtwin.sensing._expander import Expander, Signals
from windtwin.sensing._methods import Sensor
from windtwin.structure import Structure, find_modes

_PRIORS = {"stiffness": 0.1, "soil": 0.7, "top_mass": 0.1}  # standard deviations of the factors' logarithms
# A real rotor bends, which the lumped one does not: that moves the first modes a little and the rest a lot.
_FIRST_MODE, _HIGHER_MODE = 0.01, 0.15
_AGREEMENT = 40.0  # the sensors' whole disagreement weighs as a residual of this many sigmas


@dataclass(frozen=True, eq=False)
class Tuning:
    structure: Structure
    factors: dict[str, float]


def tune_structure(
    structure: Structure,
    parameters: Sequence[str] = ("soil", "top_mass"),
    *,
    frequencies_hz: Mapping[tuple[str, int], float] | None = None,
    sensors: Sequence[Sensor] = (),
    records: Sequence[tuple[Signals, float]] = (),
) -> Tuning:
    """Fit factors on the `stiffness` of the steel, the `soil` and the `top_mass`.

    The evidence is measured frequencies, by kind and order such as `("fore_aft", 1)`, and records, as signals
    and a time step. Where there are more sensors than loads, only the right tower lets one fit meet them all;
    unlike a frequency, that does not depend on the rotor.
    """
    from scipy.optimize import least_squares

    for name in set(parameters) - _PRIORS.keys():
        raise InputError(f"'{name}' cannot be tuned; {suggestion(name, _PRIORS)}")
    if "soil" in parameters and not np.size(structure.soil_z_m):
        raise InputError("the soil cannot be tuned, as the structure has no soil springs")
    measured = dict(frequencies_hz or {})
    # From the third modes on, the beam's own idealisation outweighs what is being tuned.
    second = [mode.frequency_hz for mode in find_modes(structure, 12, z_m=[]) if mode.kind == "fore_aft"][:2]
    highest = min(1.8 * second[-1], 3.5)

    def scaled(logs: Floats) -> Structure:
        return structure.scaled(**dict(zip(parameters, np.exp(logs), strict=True)))

    def disagreement(candidate: Structure) -> Floats:
        errors = [np.empty(0)]
        expander = Expander(candidate, sensors) if records else None
        for signals, step in records:
            assert expander
            for name, predicted in expander.predict(signals, step, sensors).items():
                noise = next(sensor._noise for sensor in sensors if sensor.name == name)
                error = np.nan_to_num(np.asarray(signals[name], float) - predicted) * (
                    np.ptp(signals[name]) > 0
                )
                spectrum = np.fft.rfft((error - error.mean()) * np.hanning(len(error))) / np.sqrt(len(error))
                errors.append(spectrum[2 : round(highest * step * len(error))].view(float) / noise)
        return np.concatenate(errors)

    def residuals(shifted: Floats, weight: float) -> Floats:
        logs = shifted - 3  # away from zero, as the solver's steps are relative
        candidate = scaled(logs)
        modes = {(m.kind, m.order): m.frequency_hz for m in find_modes(candidate, 12, z_m=[])}
        for key in measured.keys() - modes.keys():
            raise InputError(f"the mode {key} is not among the structure's lowest twelve")
        misses = [
            np.log(modes[key] / hz) / (_FIRST_MODE if key[1] == 1 else _HIGHER_MODE)
            for key, hz in measured.items()
        ]
        return np.concatenate(
            [misses, logs / [_PRIORS[name] for name in parameters], weight * disagreement(candidate)]
        )

    if not parameters or not (measured or records):
        raise InputError("tuning needs parameters, and measured frequencies or records")
    logs = np.zeros(len(parameters))
    for _ in range(2):  # the second pass weighs the sensors by what is left of their disagreement
        left = disagreement(scaled(logs))
        weight = _AGREEMENT / max(float(np.linalg.norm(left)), np.sqrt(left.size + 1))
        fit = least_squares(
            residuals, logs + 3, args=(weight,), bounds=(1, 5), diff_step=1e-3, xtol=3e-4, max_nfev=8
        )
        logs = fit.x - 3
    covariance = np.linalg.inv(fit.jac.T @ fit.jac)
    sigmas = np.sqrt(np.diag(covariance))
    for a, b in np.argwhere(np.abs(np.triu(covariance / np.outer(sigmas, sigmas), 1)) > 0.95):
        warn(
            f"The data hardly tell {parameters[a]} from {parameters[b]}; tune only the one that is in doubt."
        )
    for name, log in zip(parameters, logs, strict=True):
        if abs(log) > 2.5 * _PRIORS[name]:
            warn(
                f"Tuning changes {name} by a factor of {np.exp(log):.2f}, which points to a fault in the model."
            )
    return Tuning(
        scaled(logs), {name: float(np.exp(log)) for name, log in zip(parameters, logs, strict=True)}
    )
