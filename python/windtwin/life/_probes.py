"""The places of the turbine whose loads are counted, and what is kept of one record at each."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from windtwin._types import Floats
from windtwin.fatigue import damage_equivalent_load
from windtwin.fatigue._counting import power_sum
from windtwin.io import Record
from windtwin.life._plan import LoadPlan

# Each location's channels. They are alike but for their phase, so each is one more sample of the same load.
BLADE_LOCATIONS = {
    "blade_root_flap": ("RootMyb1", "RootMyb2", "RootMyb3"),
    "blade_root_edge": ("RootMxb1", "RootMxb2", "RootMxb3"),
    "blade_mid_flap": ("Spn1MLyb1", "Spn1MLyb2", "Spn1MLyb3"),
    "blade_mid_edge": ("Spn1MLxb1", "Spn1MLxb2", "Spn1MLxb3"),
}
LOCATIONS = BLADE_LOCATIONS | {"main_shaft": ("LSSGagMya", "LSSGagMza"), "yaw_bearing": ("YawBrMyp",)}
# Fibres round each tower section, clockwise from upwind over half a turn. The other half's stress is opposite.
FIBRES = 12
FIBRE_STEP_DEG = 180 / FIBRES

# What is kept: the 1 Hz damage equivalent range, and the two extremes in the order in which they come.
LOAD, FIRST, SECOND = range(3)


def exponents(plan: LoadPlan, sections: int) -> Floats:
    """Of each probe: the locations, and then each section's fibres."""
    blades = np.full(len(BLADE_LOCATIONS), plan.blade_exponent)
    steel = np.full(len(LOCATIONS) - len(blades) + sections * FIBRES, plan.steel_exponent)
    return np.concatenate([blades, steel])


def fibres_of(section: int) -> slice:
    """The probes of that tower section."""
    return slice(len(LOCATIONS) + section * FIBRES, len(LOCATIONS) + (section + 1) * FIBRES)


def _kept(signals: NDArray[np.floating], m: float, seconds: float, *, is_event: bool) -> Floats:
    """An event is one swing, which the event in the other direction closes. So its residue counts in full."""
    load = damage_equivalent_load(signals.T, m, seconds, residue="repeat" if is_event else "half", threads=1)
    high, low = signals.max(axis=1), signals.min(axis=1)
    rising = is_event & (signals.argmin(axis=1) < signals.argmax(axis=1))
    return np.array([load, np.where(rising, low, high), np.where(rising, high, low)], float)


def _tower_moments(
    record: Record, axis: str, gauges_z_m: Sequence[float], sections_z_m: Sequence[float]
) -> list[Floats]:
    """`gauges_z_m` are the base, the record's gauges and the top. Between them the moment is taken as linear."""
    names = [
        f"TwrBsM{axis}t",
        *(f"TwHt{k}ML{axis}t" for k in range(1, len(gauges_z_m) - 1)),
        f"YawBrM{axis}p",
    ]
    gauged = record.read(names)
    moments = []
    for position in np.interp(sections_z_m, gauges_z_m, np.arange(len(names))):
        below = min(int(position), len(names) - 2)
        part = position - below
        moments.append(gauged[below] + part * (gauged[below + 1] - gauged[below]) if part else gauged[below])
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
        m = plan.blade_exponent if location in BLADE_LOCATIONS else plan.steel_exponent
        signals = np.array(record.read(channels))
        kept = _kept(signals, m, seconds, is_event=is_event)
        high, low = kept[FIRST:].max(axis=0).mean(), kept[FIRST:].min(axis=0).mean()
        extremes = (low, high) if np.mean(kept[SECOND] - kept[FIRST]) > 0 else (high, low)
        columns.append([[float(power_sum(kept[LOAD], m, 1 / len(channels)))], *([each] for each in extremes)])
    angles = np.radians(FIBRE_STEP_DEG * np.arange(FIBRES, dtype=np.float32))[:, None]
    about_x, about_y = (_tower_moments(record, axis, gauges_z_m, sections_z_m) for axis in "xy")
    for side_side, fore_aft in zip(about_x, about_y, strict=True):
        fibres = np.cos(angles) * fore_aft.astype(np.float32) + np.sin(angles) * side_side.astype(np.float32)
        columns.append(_kept(fibres, plan.steel_exponent, seconds, is_event=is_event).tolist())
    return np.hstack(columns)
