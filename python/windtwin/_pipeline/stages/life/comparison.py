"""How far the model's loads are from the measured ones, in the measured records' own wind."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from windtwin import _units
from windtwin._errors import InputError, concerning, suggestion, warn
from windtwin._pipeline.inputs import service, turbine
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life import places
from windtwin._pipeline.stages.load_set import store
from windtwin.life import LoadSet
from windtwin.life._probes import LOCATIONS

_BY_CHANNEL = {channel: location for location, channels in LOCATIONS.items() for channel in channels}
_BY_CHANNEL |= {"TwrBsMyt": "tower_base_fore_aft", "TwrBsMxt": "tower_base_side_side"}
_EXPANDED = re.compile(r"(fore_aft|side_side) (\S+)")  # a channel of `expand`, with its height
COLUMNS = [
    "channel",
    "model_location",
    "m",
    "records",
    "measured_del_knm",
    "simulated_del_knm",
    "model_over_measured",
]


def _is_moment(unit: str) -> bool:
    try:
        _units.factor(unit, "kN-m")
    except InputError:
        return False
    return True


def _modelled(
    context: Context, load_set: LoadSet, channel: str, rows: pd.DataFrame
) -> tuple[str, float, pd.DataFrame] | None:
    """The model's location and exponent, and the records' loads there in kN m; None if it has no such place."""
    life, unit = service.settings(context.project), rows["unit"].iloc[0]
    conditions = (rows["wind_m_s"], rows["turbulence_intensity"])
    tower = turbine.whole(context).tower
    if channel in _BY_CHANNEL and channel not in life.compare and not _is_moment(unit):
        warn(f"'{channel}' has no unit of moment, so it is not set against the model's.")
        return None
    if location := life.compare.get(channel) or _BY_CHANNEL.get(channel):
        if location not in (known := list(dict.fromkeys(_BY_CHANNEL.values()))):
            raise InputError(f"the model has no '{location}'; {suggestion(location, known)}")
        simulated, m = load_set.running_del_knm(location, *conditions)
        measured = rows["del"] * _units.factor(unit, "kN-m")
    elif (found := _EXPANDED.fullmatch(channel)) and tower and float(found[2]) >= load_set.sections_z_m[0]:
        location, height = f"tower_{found[1]}", float(found[2])
        if height > load_set.sections_z_m[-1]:
            return None
        simulated, m = load_set.running_del_knm(location, *conditions, z_m=height)
        measured = rows["del"] * 1e3 * float(tower.structure.section_modulus_m3(height))
    else:
        return None
    return location, m, pd.DataFrame({"measured": measured, "simulated": simulated})


def compared(context: Context) -> pd.DataFrame:
    """A row for each measured channel that has a place in the model. The DELs are means by damage."""
    project, life = context.project, service.settings(context.project)
    load_set = store.stored(context)[0]
    channels = places.channels(context)
    for channel in life.compare.keys() - channels.keys():
        raise InputError(
            f"{project.path}: [life] compare names '{channel}', which is not measured; {suggestion(channel, channels)}"
        )
    rows = []
    for channel, records in channels.items():
        records = records[records["wind_m_s"].between(*load_set.plan.running_m_s)]
        with concerning(f"{project.path}: [life] compare '{channel}'"):
            found = _modelled(context, load_set, channel, records) if len(records) else None
        if found is None:
            continue
        location, m, loads = found
        if m != (measured_m := float(records["m"].iloc[0])):
            warn(
                f"Measured loads for m = {measured_m:g} are not set against the model's for m = {m:g}; "
                "see [life] steel_exponent and blade_exponent."
            )
            continue
        measured, simulated = np.mean(loads.to_numpy() ** m, axis=0) ** (1 / m)
        rows.append((channel, location, m, len(loads), measured, simulated, simulated / measured))
    if not rows:
        warn("No measured channel is set against the model's loads; name their places in [life] compare.")
    return pd.DataFrame(rows, columns=COLUMNS)
