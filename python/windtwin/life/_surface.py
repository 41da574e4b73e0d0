"""A location's damage equivalent load as a smooth function of wind and turbulence, with its uncertainty."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import block_diag

from windtwin._errors import InputError
from windtwin._types import Floats

_KNOTS = np.arange(0.0, 41.0)  # m/s
_EXPONENT, _EXPONENT_SIGMA = 0.6, 0.4  # between a load of gravity alone (0) and one of gusts alone (1)
_BEND, _BEND_SIGMA = 0.05, 0.15  # where both add, the exponent grows with the gusts
_LEAST_INTENSITY = 0.02


def _terms(wind: Floats, intensity: Floats | None) -> Floats:
    hats = np.maximum(1 - np.abs(np.clip(wind, 0, _KNOTS[-1])[:, None] - _KNOTS), 0)
    usual = 0.09 + 0.5 / np.maximum(wind, 1)
    gusts = 0 * wind if intensity is None else np.log(np.maximum(intensity, _LEAST_INTENSITY) / usual)
    bent = np.clip(gusts, -1, 1)  # the bend ends where either part has taken over
    return np.column_stack([hats, hats * gusts[:, None], bent * (2 * gusts - bent)])


@functools.cache
def _prior() -> Floats:
    """The precision of a and b at the knots, and of c. Their slopes wander, and fade within a few m/s past the data."""
    summed, apart = np.tri(len(_KNOTS)), np.abs(_KNOTS[:, None] - _KNOTS)
    steep = np.clip(1.0 / np.maximum(_KNOTS, 1), 0.06, 0.3)  # loads grow about as a power of the wind
    level = 25.0 + summed @ (np.outer(steep, steep) * np.exp(-apart / 4)) @ summed.T
    exponent = _EXPONENT_SIGMA**2 * (0.7 + 0.3 * np.exp(-apart / 10))
    return np.asarray(block_diag(np.linalg.inv(level), np.linalg.inv(exponent), _BEND_SIGMA**-2))


class LoadSurface:
    """ln DEL = a(V) + b(V) · ln σ + c · ln² σ, fitted to records' 1 Hz loads by Bayesian regression.

    The scatter of records adds damage, as a mean of loadsᵐ exceeds the power of their mean, so the surface
    is raised until it gives the damage of the records near each wind. Without turbulence intensities, the
    load depends on the wind alone.
    """

    def __init__(
        self,
        wind_m_s: ArrayLike,
        turbulence_intensity: ArrayLike | None,
        loads: ArrayLike,
        m: float,
        *,
        seed: int = 0,
    ) -> None:
        wind, values = np.asarray(wind_m_s, float), np.asarray(loads, float)
        self.has_turbulence = turbulence_intensity is not None
        intensity = (
            np.zeros_like(wind) if turbulence_intensity is None else np.asarray(turbulence_intensity, float)
        )
        if wind.ndim != 1 or not wind.shape == intensity.shape == values.shape or not 0 < m < np.inf:
            raise InputError(
                "a load surface needs a positive exponent, and a wind, turbulence and load for each record"
            )
        if not (
            np.isfinite(wind + intensity + values) & (wind >= 0) & (intensity >= 0) & (values >= 0)
        ).all():
            raise InputError("every record's wind, turbulence and load must be a number of zero or more")
        if len(wind) < 5 or np.ptp(wind) < 3 or not values.any():
            raise InputError(
                f"a life needs at least five loaded records over 3 m/s of wind, and there are {len(wind)}"
            )
        self.m, self.records = float(m), len(wind)
        self.wind_range_m_s = float(wind.min()), float(wind.max())
        self.intensity_range = float(intensity.min()), float(intensity.max())
        logs = np.log(np.maximum(values, 0.01 * values.mean()))
        design = _terms(wind, intensity if self.has_turbulence else None)
        centre = np.append(np.repeat([logs.mean(), _EXPONENT], len(_KNOTS)), _BEND)
        gram, excess, noise = design.T @ design, logs - design @ centre, 0.1**2
        for _ in range(20):
            covariance = np.linalg.inv(gram / noise + _prior())
            shift = covariance @ (design.T @ excess) / noise
            left, used = excess - design @ shift, np.sum(covariance * gram) / noise
            noise = (left @ left + 2 * 0.05**2) / (
                len(wind) - used + 2
            )  # as if two more records were 5 % off
        self.scatter = float(np.sqrt(noise))
        rng = np.random.default_rng(seed)
        drawn = (
            rng.standard_normal((200, len(centre))) @ np.linalg.cholesky((covariance + covariance.T) / 2).T
        )
        self._coefficients = centre + shift + np.vstack([0 * shift, drawn, -drawn])
        # A fit leaves residuals smaller than the scatter, and no draw of it knows its own.
        left *= np.sqrt(len(wind) / (len(wind) - used))
        near = np.exp(-0.5 * ((_KNOTS[:, None] - np.clip(wind, 0, _KNOTS[-1])) / 2) ** 2) + 1e-6
        lift = np.log(near @ np.exp(m * left) / near.sum(axis=1)) / m
        self._coefficients[:, : len(_KNOTS)] += lift

    def draws(self, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike) -> Floats:
        """Loads by draw and condition. The first row is the best estimate, and the rest are as plausible."""
        wind = np.atleast_1d(np.asarray(wind_m_s, float))
        intensity = np.broadcast_to(np.asarray(turbulence_intensity, float), wind.shape)
        return np.asarray(
            np.exp(self._coefficients @ _terms(wind, intensity if self.has_turbulence else None).T)
        )

    def __call__(self, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike) -> Floats:
        return np.asarray(self.draws(wind_m_s, turbulence_intensity)[0])
