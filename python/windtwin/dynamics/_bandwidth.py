"""The pitch loop's bandwidth, from SCADA's ten-minute deviations of speed and pitch.

Well above rated wind, the gusts set how far the blades pitch, whatever the controller. A quicker loop does it
for less change of speed. So the ratio of the two deviations tells the bandwidth, and needs no anemometer.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windtwin._errors import InputError
from windtwin._parallel import parallel_map
from windtwin.dynamics._case import Case
from windtwin.dynamics._solver import Solver
from windtwin.dynamics._wind import Turbulence
from windtwin.turbine import Turbine

_COLUMNS = ["wind_m_s", "wind_std_m_s", "power_kw", "pitch_deg", "pitch_std_deg", "rotor_std_rpm"]
_FEWEST_ROWS = 30
_CLEAR_OF_FINE_PITCH = 3.0  # in deviations of the pitch, so that the loop is at work throughout a row
_AT_RATED = 0.97  # of rated power
_LEAST_SPEED_DEVIATION = 0.002  # of top speed; less is a filtered signal or a set point, not the rotor
_FACTORS = np.array([0.4, 0.63, 1.0, 1.6, 2.5])  # on the loop's frequency
_WIND_QUANTILES = (0.25, 0.5, 0.75)
_SEEDS = 2  # at each of those winds


@dataclass(frozen=True, kw_only=True)
class BandwidthFit:
    """What SCADA's deviations tell of the pitch loop."""

    factor: float | None  # for `Gains.quickened`; None where they cannot tell
    basis: str  # what it rests on, or why there is none


def _ratio(turbine: Turbine, cases: list[Case]) -> float:
    """Of the speed's deviation to the pitch's; NaN where the loop is unstable."""
    solver = Solver(turbine)
    try:
        runs = [solver.run(case) for case in cases]
    except InputError:
        return np.nan
    return float(np.mean([run["RotSpeed"].std() / run["BldPitch1"].std() for run in runs]))


def fit_pitch_bandwidth(turbine: Turbine, scada: pd.DataFrame, *, threads: int = 0) -> BandwidthFit:
    """The factor on the pitch loop's frequency at which the whole `turbine` varies as `scada` did.

    `scada` has ten-minute rows of `wind_m_s`, `wind_std_m_s`, `power_kw`, `pitch_deg`, `pitch_std_deg` and
    `rotor_std_rpm`. The pitch is one blade's, so it holds any individual pitch.
    """
    law, gains = turbine.controller, turbine.gains
    if gains is None:
        raise InputError("fitting a bandwidth needs gains to start from; see turbine.complete")
    if lacking := [name for name in _COLUMNS if name not in scada]:
        return BandwidthFit(factor=None, basis=f"SCADA has no {lacking[-1]}")
    rows = scada[_COLUMNS].dropna()
    clear = rows["pitch_deg"] - _CLEAR_OF_FINE_PITCH * rows["pitch_std_deg"] > min(law.pitch_table_deg)
    rows = rows[clear & (rows["pitch_std_deg"] > 0) & (rows["power_kw"] > _AT_RATED * law.rated_power_kw)]
    if len(rows) < _FEWEST_ROWS:
        return BandwidthFit(factor=None, basis=f"only {len(rows)} rows of SCADA are pitching throughout")
    if rows["rotor_std_rpm"].median() < _LEAST_SPEED_DEVIATION * law.max_rotor_rpm:
        return BandwidthFit(
            factor=None, basis="SCADA's speed hardly varies above rated wind, as no real rotor's does"
        )

    measured = float((rows["rotor_std_rpm"] / rows["pitch_std_deg"]).median())
    intensity = float((rows["wind_std_m_s"] / rows["wind_m_s"]).median())
    winds = np.repeat(rows["wind_m_s"].quantile(_WIND_QUANTILES) * turbine.wind_speed_scale, _SEEDS)
    cases = [Case(wind=Turbulence(wind, intensity, seed), settle=True) for seed, wind in enumerate(winds)]
    variants = [replace(turbine, gains=gains.quickened(factor)) for factor in _FACTORS]
    ratios = np.array(list(parallel_map(lambda variant: _ratio(variant, cases), variants, threads)))
    falling = np.logical_and.accumulate(np.diff(ratios, prepend=np.inf) < 0)
    if falling.sum() < 2 or not ratios[falling][-1] <= measured <= ratios[0]:
        return BandwidthFit(
            factor=None, basis=f"no stable loop gives SCADA's {measured:.2g} rpm for a degree of pitch"
        )
    factor = np.exp(np.interp(-np.log(measured), -np.log(ratios[falling]), np.log(_FACTORS[falling])))
    return BandwidthFit(
        factor=float(factor), basis=f"the deviations of speed and pitch in {len(rows):,} rows of SCADA"
    )
