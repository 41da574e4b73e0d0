"""From a blade's stations, a metre apart, to the nodes of a solver."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats

if TYPE_CHECKING:
    import pandas as pd

# The load falls to zero at the tip like a square root, so nodes at whole metres would lose 1 % of the power.
_TIP_NODES_M = np.array([2.2, 1.4, 0.8, 0.35, 0.1, 0.0])  # from the tip
_LEAST_GAP_M = 0.4  # between the last station and the first of those nodes, so that no element is a sliver
_LEAST_CHORD_SHARE = 0.1  # of the stations' least chord; a taper that runs on must not pass through zero
_RUNNING_ON = ("chord_m", "twist_deg", "prebend_m", "sweep_m")


def nodes_along(stations_m: Floats, blade_length_m: float) -> Floats:
    """The stations inboard, and then nodes that crowd towards the tip."""
    last_inboard = blade_length_m - _TIP_NODES_M[0] - _LEAST_GAP_M
    inboard = stations_m[stations_m < last_inboard]
    return np.concatenate([inboard, blade_length_m - _TIP_NODES_M])


def _one_step_further(values: Floats) -> Floats:
    return np.append(values, 2 * values[-1] - values[-2])


def shape_at(stations: pd.DataFrame, span_m: Floats) -> dict[str, Floats]:
    """The columns of `resample_blade`."""
    if "span_m" not in stations or "chord_m" not in stations or len(stations) < 2:
        raise InputError("a blade needs two stations or more, with the columns span_m and chord_m")
    stations_m = stations["span_m"].to_numpy(float)
    onward_m = _one_step_further(stations_m)
    shape = {"span_m": span_m}
    for name in _RUNNING_ON:
        if name in stations:
            onward = _one_step_further(stations[name].to_numpy(float))
            shape[name] = np.interp(span_m, onward_m, onward)
    least_chord = _LEAST_CHORD_SHARE * stations["chord_m"].min()
    shape["chord_m"] = np.maximum(shape["chord_m"], least_chord)
    if "thickness_ratio" in stations:
        thickness = stations["thickness_ratio"].to_numpy(float)
        shape["thickness_ratio"] = np.interp(span_m, stations_m, thickness)
    return shape


def resample_blade(stations: pd.DataFrame, span_m: ArrayLike) -> pd.DataFrame:
    """Interpolate a blade's shape at other places along its span.

    A scan's last station is short of the tip, so chord, twist, prebend and sweep keep their last slope for one
    more step. The chord stays above a tenth of the stations' least, and the thickness ratio keeps its last value.

    Args:
        stations: A table such as `blade.csv`, with `span_m` and `chord_m`, and any of `twist_deg`, `prebend_m`,
            `sweep_m` and `thickness_ratio`.
        span_m: The distances from the root at which the shape is wanted, in m.

    Returns:
        Those columns, with a row for each of `span_m`.

    Raises:
        InputError: If the table lacks the span or the chord, or has fewer than two rows.
    """
    import pandas as pd

    places = np.ravel(np.asarray(span_m, float))
    return pd.DataFrame(shape_at(stations, places))
