"""SCADA and tower loads in normal production, by row and by bin, for the stages that compare with them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import warn
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.tower_loads import stage as tower_loads
from windtwin.control import bin_by_wind, producing

_OPERATION, _ROTOR = ("power_kw", "pitch_deg", "rotor_rpm"), ("thrust_kn", "torque_knm")


def needs(context: Context) -> list[str]:
    return [] if tower_loads.STAGE.lacks(context.project) else ["tower-loads"]


def rows(context: Context) -> pd.DataFrame:
    project = context.project
    table = context.once(sources.timed_scada)[0] if needs(context) else context.once(sources.scada)
    table = table.assign(air_density_kg_m3=sources.air_density(project, table))[producing(table)]
    ratio = context.once(sources.deck).gear_ratio if project.model else project.turbine.gear_ratio
    if "rotor_rpm" not in table and "generator_rpm" in table and ratio:
        table = table.assign(rotor_rpm=table["generator_rpm"] / ratio)
    if needs(context):
        loads = context.table("tower_loads.csv").drop(columns=["wind_m_s", "producing"])
        table = table.merge(loads.assign(time=pd.to_datetime(loads["time"], utc=True)), on="time", how="left")
    return table


def bins(context: Context) -> pd.DataFrame:
    table = bin_by_wind(context.once(rows))
    if "turbulence_intensity" not in table:
        warn(
            "SCADA has no wind_std_m_s, so the model is compared at an assumed turbulence intensity of 12 %."
        )
        table["turbulence_intensity"] = np.nan
    return table.assign(turbulence_intensity=table["turbulence_intensity"].fillna(0.12).clip(0, 1))


def compared(measured: pd.DataFrame, model: pd.DataFrame) -> list[str]:
    names = [
        *_OPERATION,
        *_ROTOR,
        *(name for name in model.columns if name.endswith(("_aft_knm", "_side_knm"))),
    ]
    return [name for name in names if name in measured and measured[name].notna().any()]


def grouped(names: list[str]) -> list[list[str]]:
    """For figures: operation, the rotor's loads, and the tower's moments four at a time."""
    moments = [name for name in names if name not in (*_OPERATION, *_ROTOR)]
    groups = [[name for name in names if name in kind] for kind in (_OPERATION, _ROTOR)]
    return [group for group in groups + [moments[k : k + 4] for k in range(0, len(moments), 4)] if group]
