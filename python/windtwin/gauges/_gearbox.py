"""The gearbox's efficiency from the tower's torque: η_gearbox = P / (η_generator · Q · Ω).

It is taken near rated power. There the tower's torque is most exact, and torque and speed vary too little
within a period to blur the product of their means.
"""

from __future__ import annotations

import pandas as pd

from windtwin._errors import warn
from windtwin._units import RPM

_RATED_QUANTILE = 0.98  # of the power, which stands for the rated power and passes over spikes
_NEAR_RATED = 0.9  # of that power
_LEAST_ROWS = 10  # for a median that one bad period cannot move far
_PLAUSIBLE = (0.85, 1.02)  # any real gearbox, with 2 % for the error of the torque
_DECIMALS = 4


def gearbox_efficiency(
    rows: pd.DataFrame, *, generator_efficiency: float, gear_ratio: float | None = None
) -> float | None:
    """Estimate the gearbox's efficiency near rated power, from the electrical power and the rotor's torque.

    Args:
        rows: Ten-minute means with `power_kw`, `torque_knm`, either `rotor_rpm` or `generator_rpm`, and
            `producing`, which is True in normal production.
        generator_efficiency: The generator's efficiency, as a fraction.
        gear_ratio: The generator's speed over the rotor's, which `generator_rpm` needs.

    Returns:
        The efficiency as a fraction of at most 1, or None if the rows cannot tell it.

    Warns:
        InputWarning: If the rows have a torque and a speed, but give no plausible efficiency.
    """
    if "torque_knm" not in rows:
        return None
    if "rotor_rpm" in rows:
        rotor_rpm = rows["rotor_rpm"]
    elif gear_ratio and "generator_rpm" in rows:
        rotor_rpm = rows["generator_rpm"] / gear_ratio
    else:
        return None
    power_kw = rows["power_kw"]
    rated_kw = power_kw.quantile(_RATED_QUANTILE)
    near_rated = rows["producing"] & (power_kw > _NEAR_RATED * rated_kw)
    rotor_kw = rows["torque_knm"] * rotor_rpm * RPM
    efficiencies = (power_kw / generator_efficiency / rotor_kw)[near_rated].dropna()
    lowest, highest = _PLAUSIBLE
    if len(efficiencies) < _LEAST_ROWS or not lowest < efficiencies.median() < highest:
        warn("The tower's torque gives no plausible gearbox efficiency.")
        return None
    efficiency = min(float(efficiencies.median()), 1.0)
    return round(efficiency, _DECIMALS)
