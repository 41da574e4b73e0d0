"""A made-up load campaign whose every figure has a closed form.

The wind of each record is its mean with a slow sine on top. The blade's moment is a cosine at the rotor
speed, and the tower's is one at its natural frequency. Each has whole cycles in a record, and samples on its
crests, so its range is twice its amplitude.
"""

import numpy as np
import pandas as pd

RECORD_S = 200.0
STEP_S = 0.1
WINDS_M_S = (5.8, 6.0, 6.2, 8.8, 9.0, 9.2, 12.8, 13.0, 13.2, 17.0, 17.2, 17.4)
INTENSITY = 0.1
ROTOR_HZ = 0.2
TOWER_HZ = 0.5


def cosine(time_s, frequency_hz):
    return np.cos(2 * np.pi * frequency_hz * time_s)


def record(wind_m_s, *, scale=1.0, tower_hz=TOWER_HZ):
    """The tower's moment has the mean 100 · wind and the amplitude 10 · wind, and the blade's 0 and 500."""
    time_s = STEP_S * np.arange(round(RECORD_S / STEP_S))
    gusts = INTENSITY * np.sqrt(2) * cosine(time_s, 0.05)
    table = pd.DataFrame(index=pd.Index(time_s, name="Time"))
    table["wind_m_s"] = wind_m_s * (1 + gusts)
    table["speed_rpm"] = 60 * ROTOR_HZ
    table["tower_knm"] = scale * wind_m_s * (100 + 10 * cosine(time_s, tower_hz))
    table["blade_knm"] = scale * 500 * cosine(time_s, ROTOR_HZ)
    return table


def series(**changes):
    """All the records, end to end."""
    table = pd.concat([record(wind, **changes) for wind in WINDS_M_S])
    return table.set_axis(pd.Index(STEP_S * np.arange(len(table)), name="Time"))
