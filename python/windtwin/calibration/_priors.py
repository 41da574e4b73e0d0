"""How far each cause of error is likely to be from its baseline, before any measurement is seen."""

from __future__ import annotations

import numpy as np
import pandas as pd

YAW = "yaw_misalignment_deg"

# Standard deviations. They are typical figures, and wide where the measurements should decide.
PRIORS = {
    "chord_scale": 0.02,
    "twist_offset_deg": 0.5,
    "polar_degradation": 0.15,
    YAW: 15.0,
    "wind_speed_scale": 0.1,
}

_WORKING_FROM = 0.3  # of the span; outboard of it the blade does most of its work
_PITCH_SENSOR_DEG = 0.2  # the scan's twist is no better than the pitch that SCADA gave for it


def priors_from_scan(stations: pd.DataFrame) -> dict[str, float]:
    """The prior deviations of chord and twist that a scan's own uncertainty gives.

    Args:
        stations: The scanned blade, as in `blade.csv`, with `span_m`, `chord_m`, `chord_sigma_m` and
            `twist_sigma_deg`.

    Returns:
        The `priors` of `calibrate` for `chord_scale` and `twist_offset_deg`. They are medians over the outer
        70 % of the span, and the twist's includes 0.2° for the pitch sensor.
    """
    span_m = stations["span_m"]
    working = stations[span_m > _WORKING_FROM * span_m.max()]
    chord_share = working["chord_sigma_m"] / working["chord_m"]
    twist_deg = np.hypot(working["twist_sigma_deg"].median(), _PITCH_SENSOR_DEG)
    return {"chord_scale": float(chord_share.median()), "twist_offset_deg": float(twist_deg)}
