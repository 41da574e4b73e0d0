"""A rotor from a table of blade stations, such as a scan gives for each whole metre of span.

The stations become the nodes of the blade element model, except near the tip. There the load falls to zero
like a square root, and whole metres would lose 1 % of the power, so the last nodes close up towards the tip.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Polar, Rotor

_TIP_NODES_M = np.array([2.2, 1.4, 0.8, 0.35, 0.1, 0.0])  # distances from the tip
# A station that is nearer than this to the first tip node is dropped, as it would make a sliver of an element.
_SHORTEST_JOINING_ELEMENT_M = 0.4
# Of the narrowest station's chord. The taper, continued past the last station, must not close the blade.
_LEAST_CHORD_RATIO = 0.1
_CONTINUED_TO_THE_TIP = ("chord_m", "twist_deg", "prebend_m", "sweep_m")


def _continued(values: Floats) -> Floats:
    """With one more value, on the straight line through the last two."""
    return np.append(values, 2 * values[-1] - values[-2])


def blade_shape_at(stations: pd.DataFrame | Mapping[str, ArrayLike], span_m: ArrayLike) -> pd.DataFrame:
    """A blade's shape between its stations, and beyond the last one.

    Values are interpolated linearly. The last station is short of the tip, so chord, twist, prebend and sweep
    run on at their last slope for one more interval. The thickness ratio keeps its last value.

    Args:
        stations: `span_m` from the root, increasing, and any of `chord_m`, `twist_deg`, `prebend_m`,
            `sweep_m` and `thickness_ratio`, as in `blade.csv`. Other columns are ignored.
        span_m: The distances from the root at which the shape is wanted, in m.

    Returns:
        A row for each distance, with `span_m` and those of the five columns that `stations` has.

    Raises:
        InputError: If there are fewer than two stations.
    """
    known_m = np.asarray(stations["span_m"], float)
    if known_m.size < 2:
        raise InputError("a blade needs at least two stations")
    wanted_m = np.atleast_1d(np.asarray(span_m, float))
    shape = {"span_m": wanted_m}
    for name in _CONTINUED_TO_THE_TIP:
        if name in stations:
            values = np.asarray(stations[name], float)
            shape[name] = np.interp(wanted_m, _continued(known_m), _continued(values))
    if "chord_m" in stations:
        narrowest_m = np.asarray(stations["chord_m"], float).min()
        shape["chord_m"] = np.maximum(shape["chord_m"], _LEAST_CHORD_RATIO * narrowest_m)
    if "thickness_ratio" in stations:
        thickness = np.asarray(stations["thickness_ratio"], float)
        shape["thickness_ratio"] = np.interp(wanted_m, known_m, thickness)
    return pd.DataFrame(shape)


def rotor_from_stations(
    stations: pd.DataFrame | Mapping[str, ArrayLike],
    polars: Sequence[Polar],
    *,
    blade_length_m: float,
    hub_radius_m: float,
    hub_height_m: float,
    precone_deg: float = 0.0,
    shaft_tilt_deg: float = 0.0,
) -> Rotor:
    """A rigid rotor whose nodes are a blade's stations, with six closer ones over the last 2.2 m.

    Args:
        stations: `span_m`, `chord_m`, `twist_deg` and `prebend_m`, as in `blade.csv`.
        polars: One for each station. A node takes that of its nearest station.
        blade_length_m: From the root to the tip, in m.
        hub_radius_m: From the shaft's axis to the blade's root, in m.
        hub_height_m: Above the ground, in m.
        precone_deg: Positive where the blades lean upwind, in degrees.
        shaft_tilt_deg: Positive where the hub is raised, in degrees.

    Returns:
        The rotor. `estimate_blade_structure` gives the mass and stiffness that let its blades bend.

    Raises:
        InputError: If the numbers of polars and stations differ.
    """
    stations_m = np.asarray(stations["span_m"], float)
    if len(polars) != len(stations_m):
        raise InputError(f"each of the {len(stations_m)} stations needs one polar")
    inboard = stations_m < blade_length_m - _TIP_NODES_M[0] - _SHORTEST_JOINING_ELEMENT_M
    span_m = np.concatenate([stations_m[inboard], blade_length_m - _TIP_NODES_M])
    shape = blade_shape_at(stations, span_m)
    nearest = np.abs(span_m[:, None] - stations_m).argmin(axis=1)
    return Rotor(
        span_m=span_m,
        chord_m=np.array(shape["chord_m"]),
        twist_deg=np.array(shape["twist_deg"]),
        prebend_m=np.array(shape["prebend_m"]),
        polars=[polars[station] for station in nearest],
        hub_radius_m=hub_radius_m,
        hub_height_m=hub_height_m,
        precone_deg=precone_deg,
        shaft_tilt_deg=shaft_tilt_deg,
    )
