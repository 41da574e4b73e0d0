"""Ten-minute load records of the made-up turbine: its steady curves in gusts, on a tower that sways."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._demo.operation import AIR, CONTROLLER
from windtwin._demo.turbine import Turbine
from windtwin._types import Floats
from windtwin.aero import Rotor
from windtwin.control import steady_curves
from windtwin.structure import find_modes

_STEP_S, _SAMPLES, _RECORDS = 0.2, 3000, 96
_FREQUENCY = np.fft.rfftfreq(_SAMPLES, _STEP_S)
# The measurements, and two models of them: by the tower's frequency and damping over the true ones.
_SOURCES = {"measured": (1.0, 1.0), "tuned": (1.0, 1.1), "stiff": (1.2, 0.25)}


def _filtered(signal: Floats, gain: np.typing.NDArray[np.inexact]) -> Floats:
    return np.fft.irfft(np.fft.rfft(signal) * gain, _SAMPLES)


def _gusts(rng: np.random.Generator, wind: float) -> Floats:
    """Kaimal's spectrum at unit deviation."""
    amplitude = (_FREQUENCY > 0) * (1 + 6 * _FREQUENCY * 340 / wind) ** (-5 / 6)
    gusts = np.fft.irfft(amplitude * np.exp(2j * np.pi * rng.random(len(amplitude))), _SAMPLES)
    return np.asarray(gusts / gusts.std())


def _record(
    curves: pd.DataFrame,
    wind: float,
    sigma: float,
    tower: tuple[float, float],
    height_m: float,
    rng: np.random.Generator,
) -> pd.DataFrame:
    point = wind + sigma * _gusts(rng, wind)
    felt = _filtered(
        point, 1 / (1 + 1j * _FREQUENCY * 200 / wind)
    )  # averaged over the rotor, and by the controller

    def steady(name: str) -> Floats:
        return np.asarray(np.interp(felt, curves["wind_m_s"], curves[name]))

    def swaying(load: Floats, damping: float) -> Floats:
        ratio = _FREQUENCY / tower[0]
        return _filtered(load, 1 / (1 - ratio**2 + 2j * damping * tower[1] * ratio))

    azimuth = 2 * np.pi * np.cumsum(steady("rotor_rpm")) * _STEP_S / 60
    quick, across = point - felt, sigma * _gusts(rng, wind)
    thrust = steady("thrust_kn") + 9 * quick + 1.5 * across * np.sin(3 * azimuth)
    return pd.DataFrame(
        {
            "Time (s)": _STEP_S * np.arange(_SAMPLES),
            "Wind (m/s)": point,
            "RotorSpeed (rpm)": steady("rotor_rpm"),
            "TowerForeAft (kNm)": swaying(height_m * thrust, 0.06),
            "TowerSideSide (kNm)": swaying(steady("torque_knm") + height_m * 1.5 * across, 0.015),
            "BladeFlap (kNm)": steady("root_out_of_plane_knm")
            + 70 * quick
            + (9 * wind + 45 * across) * np.cos(azimuth),
            "BladeEdge (kNm)": steady("root_in_plane_knm") + 800 * np.sin(azimuth) + 15 * quick,
        }
    ).round(2)


def simulate_campaign(turbine: Turbine, rotor: Rotor, seed: int = 4) -> dict[str, pd.DataFrame]:
    """Each source as one long series. Its gusts are its own, and one measured record has a spike."""
    rng, curves = np.random.default_rng(seed), steady_curves(rotor, CONTROLLER, AIR, np.arange(2, 35, 0.25))
    first = find_modes(turbine.structure(), 1)[0].frequency_hz
    winds = rng.permutation(np.r_[np.linspace(3.6, 12.4, 54), np.linspace(12.6, 23.9, _RECORDS - 54)])
    sigmas = (0.1 * winds + 0.5) * rng.lognormal(0, 0.25, _RECORDS)
    series = {}
    for name, (stiffer, damping) in _SOURCES.items():
        tower = (stiffer * first, damping)
        records = [
            _record(curves, *pair, tower, turbine.hub_height_m, rng)
            for pair in zip(winds, sigmas, strict=True)
        ]
        series[f"{name}/campaign.parquet"] = pd.concat(records, ignore_index=True).assign(
            **{"Time (s)": _STEP_S * np.arange(_RECORDS * _SAMPLES)}
        )
    series["measured/campaign.parquet"].loc[10_000, "BladeFlap (kNm)"] = 9999.0
    return series
