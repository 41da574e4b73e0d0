"""The places of the turbine whose loads are counted, and what is kept of one record at each.

A probe is one of the named locations, or one fibre of a tower section. The fibre at the angle θ from upwind is
bent by M = M_fore-aft · cos θ + M_side-side · sin θ. Of each record, a probe keeps its 1 Hz damage equivalent
load (DEL) and its two extremes, from which the cycles between records are counted later.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from windtwin._types import Floats
from windtwin.fatigue import combine_loads, damage_equivalent_load
from windtwin.io import Record
from windtwin.life._plan import LoadPlan

# Each location's channels. They are alike but for their phase, so each is one more sample of the same load.
_BLADE_LOCATIONS = {
    "blade_root_flap": ("RootMyb1", "RootMyb2", "RootMyb3"),
    "blade_root_edge": ("RootMxb1", "RootMxb2", "RootMxb3"),
    "blade_mid_flap": ("Spn1MLyb1", "Spn1MLyb2", "Spn1MLyb3"),
    "blade_mid_edge": ("Spn1MLxb1", "Spn1MLxb2", "Spn1MLxb3"),
}
LOCATIONS = _BLADE_LOCATIONS | {"main_shaft": ("LSSGagMya", "LSSGagMza"), "yaw_bearing": ("YawBrMyp",)}
# The fibres of each tower section go clockwise from upwind over half a turn. The other half's stress is opposite.
FIBRES = 12
FIBRE_STEP_DEG = 180 / FIBRES
SIDE_SIDE_FIBRE = FIBRES // 2

# What is kept: the DEL, and the two extremes in the order in which they come.
LOAD, FIRST, SECOND = range(3)


def channel_locations() -> dict[str, str]:
    """Where OpenFAST's load channels are in a load set.

    Returns:
        The location by the channel's name, such as "blade_root_flap" for "RootMyb1". `LoadSet.compare` and
        `LoadSet.running_del_knm` take these locations.
    """
    locations: dict[str, str] = {}
    for location, channels in LOCATIONS.items():
        locations |= dict.fromkeys(channels, location)
    return locations | {"TwrBsMyt": "tower_base_fore_aft", "TwrBsMxt": "tower_base_side_side"}


def exponent_of(plan: LoadPlan, location: str) -> float:
    return plan.blade_exponent if location in _BLADE_LOCATIONS else plan.steel_exponent


def exponents(plan: LoadPlan, sections: int) -> Floats:
    """Of each probe: the locations, and then each section's fibres."""
    named = [exponent_of(plan, location) for location in LOCATIONS]
    fibres = [plan.steel_exponent] * (sections * FIBRES)
    return np.array(named + fibres, float)


def fibres_of(section: int) -> slice:
    """The probes of that tower section."""
    first = len(LOCATIONS) + section * FIBRES
    return slice(first, first + FIBRES)


def probes_of(index: int) -> slice:
    """The probes of a location, by its place in `location_names`."""
    if index < len(LOCATIONS):
        return slice(index, index + 1)
    return fibres_of(index - len(LOCATIONS))


def _kept(signals: NDArray[np.floating], m: float, seconds: float, *, is_event: bool) -> Floats:
    """What is kept of each row of `signals`. In a turbulent record, the highest value counts as the first.

    An event is one swing, which the event in the other direction closes. So its residue counts in full.
    """
    load = damage_equivalent_load(signals.T, m, seconds, residue="repeat" if is_event else "half", threads=1)
    high = signals.max(axis=1)
    low = signals.min(axis=1)
    if not is_event:
        return np.array([load, high, low], float)
    rises = signals.argmin(axis=1) < signals.argmax(axis=1)
    first = np.where(rises, low, high)
    second = np.where(rises, high, low)
    return np.array([load, first, second], float)


def _pooled(kept: Floats, m: float) -> Floats:
    """One probe's column from those of its channels: the mean by damage, and the mean extremes."""
    load = float(combine_loads(kept[LOAD], m, 1 / kept.shape[1]))
    extremes = kept[FIRST:]
    high = extremes.max(axis=0).mean()
    low = extremes.min(axis=0).mean()
    if np.mean(kept[SECOND] - kept[FIRST]) > 0:
        return np.array([[load], [low], [high]])
    return np.array([[load], [high], [low]])


def _tower_moments(
    record: Record, axis: str, gauges_z_m: Sequence[float], sections_z_m: Sequence[float]
) -> list[NDArray[np.float32]]:
    """`gauges_z_m` are the base, the record's gauges and the top. Between them the moment is taken as linear."""
    between = [f"TwHt{k}ML{axis}t" for k in range(1, len(gauges_z_m) - 1)]
    names = [f"TwrBsM{axis}t", *between, f"YawBrM{axis}p"]
    gauged = record.read(names)
    moments = []
    for position in np.interp(sections_z_m, gauges_z_m, np.arange(len(names))):
        below = min(int(position), len(names) - 2)
        part = position - below
        moment = gauged[below]
        if part:
            moment = moment + part * (gauged[below + 1] - moment)
        moments.append(moment.astype(np.float32))
    return moments


def reduce_record(
    record: Record,
    plan: LoadPlan,
    gauges_z_m: Sequence[float],
    sections_z_m: Sequence[float],
    *,
    is_event: bool,
) -> Floats:
    """What is kept, by probe, in kN m."""
    seconds = record.duration_s
    columns = []
    for location, channels in LOCATIONS.items():
        m = exponent_of(plan, location)
        signals = np.array(record.read(channels))
        columns.append(_pooled(_kept(signals, m, seconds, is_event=is_event), m))

    angles = np.radians(FIBRE_STEP_DEG * np.arange(FIBRES, dtype=np.float32))[:, None]
    cosines = np.cos(angles)
    sines = np.sin(angles)
    about_x = _tower_moments(record, "x", gauges_z_m, sections_z_m)
    about_y = _tower_moments(record, "y", gauges_z_m, sections_z_m)
    for side_side, fore_aft in zip(about_x, about_y, strict=True):
        fibres = cosines * fore_aft + sines * side_side
        columns.append(_kept(fibres, plan.steel_exponent, seconds, is_event=is_event))
    return np.hstack(columns)
