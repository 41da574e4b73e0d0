"""The causes fitted together, by generalised least squares with priors."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._types import Flags, Floats
from windtwin.turbine._model import BASELINE, Turbine, check_names

PRIORS = {
    "chord_scale": 0.02,
    "twist_offset_deg": 0.5,
    "polar_degradation": 0.15,
    "yaw_misalignment_deg": 15.0,
    "wind_speed_scale": 0.1,
}
_YAW = "yaw_misalignment_deg"  # means show only its square, so that is what is fitted

# What a steady model and a sensor may be off by with nothing wrong: in all bins alike, as a share of the
# value, and in each bin alone, as a share of the peak.
_TOLERANCES = {
    "power_kw": (0.015, 0.005),
    "pitch_deg": (0.01, 0.005),
    "rotor_rpm": (0.005, 0.003),
    "thrust_kn": (0.025, 0.007),
    "torque_knm": (0.03, 0.01),
}
_PITCH_ZERO_DEG = 0.25
# Standard deviations of a sound anemometer and of well-predicted lift. No amount of data shows less.
_RESOLUTION = {"wind_speed_scale": 0.005, "polar_degradation": 0.015}


@dataclass(frozen=True)
class Estimate:
    """A value with its 95 % interval. `finding` is "plausible cause", "no sign" or "not determined"."""

    value: float
    low: float
    high: float
    finding: str
    correlations: dict[str, float]
    confused_with: list[str]  # what the data cannot tell it from


@dataclass(frozen=True, eq=False)
class Calibration:
    estimates: dict[str, Estimate]
    misfit: float  # RMS of the weighted residuals; above 1.5, the causes do not explain the measurements
    means: pd.DataFrame  # of the calibrated model, a row a bin


def _whitening(bins: pd.DataFrame, name: str) -> Floats:
    """Makes one quantity's residuals independent, and of unit variance."""
    values = bins[name].to_numpy(float)
    shared, own = _TOLERANCES[name]
    peak = max(np.abs(values).max(), 10.0 if name == "pitch_deg" else 1e-9)
    sampling = bins.get(f"{name}_sigma", pd.Series(0.0, bins.index)).fillna(0).to_numpy(float)
    held = name in (
        "power_kw",
        "rotor_rpm",
    )  # at their limits, these are the controller's and not the model's
    common = shared * values * (1 - (values / peak) ** 8 if held else 1)
    covariance = np.diag((own * peak) ** 2 + sampling**2) + np.outer(common, common)
    if name == "pitch_deg":
        covariance += _PITCH_ZERO_DEG**2 * np.outer(*[np.clip(values - values.min(), 0, 1)] * 2)
    return np.asarray(np.linalg.inv(np.linalg.cholesky(covariance)))


def calibrate(
    turbine: Turbine,
    bins: pd.DataFrame,
    parameters: Sequence[str] = tuple(BASELINE),
    *,
    priors: Mapping[str, float] | None = None,
    controller_from_scada: bool = False,
    threads: int = 0,
) -> Calibration:
    """Fit the parameters of `Turbine.changed` to binned means.

    `bins` has `wind_m_s`, `turbulence_intensity`, any of power, pitch, speed, thrust and torque under their
    names in the curves, and optionally `air_density_kg_m3` and each mean's standard error as `<name>_sigma`.
    `priors` are standard deviations. A controller from the same SCADA shares its anemometer's error.
    """
    from scipy.optimize import least_squares
    from scipy.special import chdtri

    names = list(dict.fromkeys(parameters))
    check_names(names)
    used = {
        name: bins[name].notna().to_numpy()
        for name in _TOLERANCES
        if name in bins and bins[name].count() >= 5
    }
    if not used or not names:
        raise InputError("a calibration needs parameters, and at least five bins of wind with measurements")
    whitening = {name: _whitening(bins[rows], name) for name, rows in used.items()}
    sigma = [(PRIORS | dict(priors or {}))[name] for name in names]

    def values_of(steps: Floats) -> dict[str, float]:
        """Steps count prior deviations from the baseline."""
        return {
            name: float(width * np.sqrt(max(step, 0)) if name == _YAW else BASELINE[name] + width * step)
            for name, width, step in zip(names, sigma, steps, strict=True)
        }

    def means_of(steps: Floats) -> pd.DataFrame:
        values = values_of(steps)
        model = (
            turbine.with_anemometer(values.get("wind_speed_scale", 1.0)) if controller_from_scada else turbine
        )
        return model.changed(**values).binned_means(bins, threads=threads)

    @functools.lru_cache(maxsize=1)
    def residuals(steps: tuple[float, ...]) -> Floats:
        means = means_of(np.array(steps))
        misses = [
            whitening[n] @ (means[n].to_numpy()[rows] - bins[n].to_numpy()[rows]) for n, rows in used.items()
        ]
        return np.concatenate([*misses, steps])

    spans = np.diag([{_YAW: 0.4, "wind_speed_scale": 0.1}.get(name, 0.3) for name in names])
    reach = np.array(
        [
            min(0.45 / width, 9) if name.endswith(("scale", "degradation")) else 9
            for name, width in zip(names, sigma, strict=True)
        ]
    )
    signed = np.array(names) != _YAW

    def solved(start: Floats, free: Flags) -> Any:
        def whole(part: Floats) -> Floats:
            return np.asarray(np.eye(len(names))[:, free] @ part)

        def slopes(part: Floats) -> Floats:
            """Over spans wide enough to pass the model's small bumps, which would else look like evidence."""
            here = residuals(tuple(whole(part)))
            return np.column_stack(
                [(residuals(tuple(whole(part) + move)) - here) / move.sum() for move in spans[free]]
            )

        bounds = (-reach * signed)[free], reach[free]
        return least_squares(
            lambda part: residuals(tuple(whole(part))),
            start[free],
            slopes,
            bounds,
            "dogbox",
            xtol=3e-3,
            ftol=1e-2,
            max_nfev=8,
        )

    # Yaw can stand in for a lower wind, and a fit that strays into it seldom finds its way back. So it comes last.
    steps = np.zeros(len(names))
    if signed.any() and not signed.all():
        steps[signed] = solved(steps, signed).x
    fit = solved(steps, np.full(len(names), True))
    steps, misfit = fit.x, float(np.sqrt(np.mean(fit.fun[: -len(names)] ** 2)))
    data = fit.jac[: -len(names)] / max(misfit, 1.0)
    covariance = np.linalg.inv(data.T @ data + np.eye(len(names)))
    correlation = covariance / np.sqrt(np.outer(np.diag(covariance), np.diag(covariance)))
    covariance += np.diag(np.divide([_RESOLUTION.get(name, 0.0) for name in names], sigma) ** 2)
    spread = np.sqrt(np.diag(covariance))
    value, low, high = (values_of(steps + side * 1.96 * spread) for side in (0, -1, 1))
    estimates, clear = {}, np.abs(steps) > 1.96 * spread
    for k, name in enumerate(names):
        others = {other: round(float(correlation[k, j]), 3) for j, other in enumerate(names) if j != k}
        alike = np.flatnonzero(np.abs(correlation[k]) > 0.8)
        # Causes that stand in for each other may each be doubtful, while one of them must be at work.
        together = steps[alike] @ np.linalg.solve(covariance[np.ix_(alike, alike)], steps[alike]) > chdtri(
            len(alike), 0.05
        )
        # A yaw that the fit holds at zero is no part of that: only a negative square would help.
        suspected = clear[k] or (together and not clear[alike].any() and (signed[k] or steps[k] > 0))
        finding = "plausible cause" if suspected else "not determined" if spread[k] > 0.8 else "no sign"
        confused = [names[j] for j in alike if j != k]
        estimates[name] = Estimate(value[name], low[name], high[name], finding, others, confused)
    return Calibration(estimates, misfit, means_of(steps))
