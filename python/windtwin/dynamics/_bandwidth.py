"""The pitch loop's bandwidth, from SCADA's ten-minute standard deviations of speed and pitch.

Well above rated wind, the gusts set how far the blades pitch, whatever the controller. A quicker loop does it
for less change of speed. So the ratio σ(speed) / σ(pitch) tells the bandwidth, and needs no anemometer. The
turbine is run at five bandwidths, and SCADA's median ratio is interpolated between theirs on logarithmic scales.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._parallel import parallel_map
from windtwin._types import Floats
from windtwin._words import counted
from windtwin.control import Controller
from windtwin.dynamics._case import Case
from windtwin.dynamics._solver import Solver
from windtwin.dynamics._wind import Turbulence
from windtwin.turbine import Turbine

_COLUMNS = ["wind_m_s", "wind_std_m_s", "power_kw", "pitch_deg", "pitch_std_deg", "rotor_std_rpm"]
# Five hours of rows; the median of fewer follows a single storm.
_FEWEST_ROWS = 30
# The mean pitch is this many standard deviations above fine pitch, so that the loop is at work throughout a row.
_CLEAR_OF_FINE_PITCH = 3.0
# A row with less than this share of rated power was curtailed, or fell below rated wind.
_AT_RATED = 0.97
# A standard deviation under this share of the top speed is that of a filtered signal or a set point, not of a rotor.
_LEAST_SPEED_DEVIATION = 0.002
# The factors on the loop's frequency that are run, evenly spaced in their logarithm.
_FACTORS = np.array([0.4, 0.63, 1.0, 1.6, 2.5])
# Each is run at these quantiles of the rows' wind, with this many seeds at each.
_WIND_QUANTILES = (0.25, 0.5, 0.75)
_SEEDS = 2


@dataclass(frozen=True, kw_only=True)
class BandwidthFit:
    """What SCADA's standard deviations tell of the pitch loop.

    Attributes:
        factor: The factor on the loop's frequency, for `control.Gains.quickened`. None where SCADA cannot tell.
        basis: What the factor rests on, or why there is none, in words.
    """

    factor: float | None
    basis: str


def _pitching_rows(scada: pd.DataFrame, controller: Controller) -> pd.DataFrame:
    """The rows at rated power in which the blades never came down to fine pitch."""
    rows = scada[_COLUMNS].dropna()
    deviation_deg = rows["pitch_std_deg"]
    lowest_deg = rows["pitch_deg"] - _CLEAR_OF_FINE_PITCH * deviation_deg
    is_clear = lowest_deg > min(controller.pitch_table_deg)
    is_at_rated = rows["power_kw"] > _AT_RATED * controller.rated_power_kw
    return rows[is_clear & (deviation_deg > 0) & is_at_rated]


def _cases_like(rows: pd.DataFrame, wind_speed_scale: float) -> list[Case]:
    intensities = rows["wind_std_m_s"] / rows["wind_m_s"]
    intensity = float(intensities.median())
    winds = rows["wind_m_s"].quantile(_WIND_QUANTILES) * wind_speed_scale
    cases = []
    for seed, wind in enumerate(np.repeat(winds, _SEEDS)):
        cases.append(Case(wind=Turbulence(wind, intensity, seed), settle=True))
    return cases


def _simulated_ratio(turbine: Turbine, cases: list[Case]) -> float:
    """The speed's standard deviation over the pitch's, in rpm a degree. It is NaN where the loop is unstable."""
    solver = Solver(turbine)
    ratios = []
    for case in cases:
        try:
            run = solver.run(case)
        except InputError:
            return np.nan
        ratios.append(run["RotSpeed"].std() / run["BldPitch1"].std())
    return float(np.mean(ratios))


def _factor_at(measured: float, ratios: Floats) -> float | None:
    """The ratio falls as the loop quickens, until the loop nears instability. Only that first stretch is used."""
    is_falling = np.diff(ratios, prepend=np.inf) < 0
    is_stable = np.logical_and.accumulate(is_falling)
    stable_ratios = ratios[is_stable]
    if len(stable_ratios) < 2 or not stable_ratios[-1] <= measured <= stable_ratios[0]:
        return None
    log_factors = np.log(_FACTORS[is_stable])
    log_factor = np.interp(-np.log(measured), -np.log(stable_ratios), log_factors)
    return float(np.exp(log_factor))


def fit_pitch_bandwidth(turbine: Turbine, scada: pd.DataFrame, *, threads: int = 0) -> BandwidthFit:
    """Find the pitch loop's frequency at which the turbine's speed and pitch vary as they did in SCADA.

    Args:
        turbine: A whole turbine, with the gains to start from; see `turbine.complete`.
        scada: Ten-minute rows with `wind_m_s`, `wind_std_m_s`, `power_kw`, `pitch_deg`, `pitch_std_deg` and
            `rotor_std_rpm`. The pitch is one blade's, so it holds any individual pitch.
        threads: How many bandwidths are run at once; 0 for every core.

    Returns:
        The factor on the loop's frequency, or the reason why SCADA cannot tell.

    Raises:
        InputError: The turbine has no gains.
    """
    gains = turbine.gains
    if gains is None:
        raise InputError("fitting a bandwidth needs gains to start from; see turbine.complete")
    lacking = [name for name in _COLUMNS if name not in scada]
    if lacking:
        return BandwidthFit(factor=None, basis=f"SCADA has no {lacking[-1]}")
    rows = _pitching_rows(scada, turbine.controller)
    if len(rows) < _FEWEST_ROWS:
        few = counted(len(rows), "row of SCADA is", "rows of SCADA are")
        return BandwidthFit(factor=None, basis=f"only {few} pitching throughout")
    speed_deviation_rpm = rows["rotor_std_rpm"]
    if speed_deviation_rpm.median() < _LEAST_SPEED_DEVIATION * turbine.controller.max_rotor_rpm:
        basis = "SCADA's speed hardly varies above rated wind, as no real rotor's does"
        return BandwidthFit(factor=None, basis=basis)

    measured = float((speed_deviation_rpm / rows["pitch_std_deg"]).median())
    cases = _cases_like(rows, turbine.wind_speed_scale)

    def ratio_at(factor: float) -> float:
        quickened = replace(turbine, gains=gains.quickened(factor))
        return _simulated_ratio(quickened, cases)

    ratios = np.array(list(parallel_map(ratio_at, _FACTORS, threads)))
    factor = _factor_at(measured, ratios)
    if factor is None:
        basis = f"no stable loop gives SCADA's {measured:.2g} rpm for a degree of pitch"
    else:
        basis = f"the deviations of speed and pitch in {len(rows):,} rows of SCADA"
    return BandwidthFit(factor=factor, basis=basis)
