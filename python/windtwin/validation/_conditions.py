"""A record's shear and air density, from a mast."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Flags, Floats

_DRY_AIR = 287.05  # J / (kg K)


def shear_exponent(
    heights_m: ArrayLike, speeds_m_s: ArrayLike, *, fallback: float = 0.2
) -> tuple[Floats, Flags]:
    """The power law's exponent for each row of mean speeds, by least squares, and whether it was fitted.

    It is `fallback` where a speed is missing or under 1 m/s, where the profile has a jet or strays from
    the law by over 3 %, or where the exponent is outside −0.3 to 0.8.
    """
    heights, speeds = np.asarray(heights_m, float), np.atleast_2d(np.asarray(speeds_m_s, float))
    if (
        heights.ndim != 1
        or not (heights > 0).all()
        or len(set(heights)) < 2
        or speeds.shape[1:] != heights.shape
    ):
        raise InputError("shear needs at least two heights above the ground, and a column of speeds for each")
    order = np.argsort(heights)
    logs = np.log(np.where(np.isfinite(speeds) & (speeds >= 1), speeds, np.nan))[:, order]
    levels = np.log(heights[order]) - np.log(heights).mean()
    exponent = logs @ levels / (levels @ levels)
    astray = np.abs(logs - logs.mean(axis=1, keepdims=True) - np.outer(exponent, levels)).max(axis=1)
    jet = logs.max(axis=1) - np.maximum(
        logs[:, levels == levels[0]].max(axis=1), logs[:, levels == levels[-1]].max(axis=1)
    )
    fitted = (astray < 0.03) & (jet < 0.01) & (exponent >= -0.3) & (exponent <= 0.8)
    return np.where(fitted, exponent, fallback), fitted


def air_density(temperature_c: ArrayLike, pressure_hpa: ArrayLike) -> Floats:
    """Of dry air, in kg/m³."""
    return np.asarray(
        100 * np.asarray(pressure_hpa, float) / (_DRY_AIR * (np.asarray(temperature_c, float) + 273.15))
    )
