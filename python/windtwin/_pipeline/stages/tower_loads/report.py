"""The report on the tower's gauges. Where there are curves, the loads are drawn with the model in that chapter."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from windtwin._pipeline.report.parts import LABELS, Chapter, Finding, Picture, grid, panels, picture, scatter
from windtwin._pipeline.stage import Context
from windtwin._words import counted

_FORMATS = {
    "column": "|Gauge",
    "section": "|Section",
    "offset_microstrain": ".1f|Offset (µε)",
    "drift_microstrain_day": ".2f|Drift (µε/day)",
    "thermal_microstrain_c": ".2f|Thermal (µε/°C)",
    "gain": ".3f|Gain",
    "bearing_error_deg": "+.1f|Bearing error (°)",
    "fault": "|Left out because",
}


def _verdict(gauges: pd.DataFrame, summary: Mapping[str, Any]) -> Finding:
    faulty = gauges.loc[gauges["fault"].notna(), "column"].astype(str).tolist()
    sound = counted(len(gauges) - len(faulty), "gauge")
    text = f"The zeros of {sound} are fixed by {counted(summary['turns'], 'turn')} of the nacelle."
    if faulty:
        text += f" Left out as faulty: {', '.join(faulty)}."
    else:
        text += " No gauge is dead, drifts apart from the others or disagrees with them."
    efficiency = summary["gearbox_efficiency"]
    if efficiency:
        text += f" Torque and power give a gearbox efficiency of {100 * efficiency:.1f} %."
    return Finding("check" if faulty else "good", text)


def _against_wind(context: Context) -> Picture:
    loads = context.table("tower_loads.csv")
    loads = loads[loads["producing"] == 1]
    figure, axes = panels(1, 2)
    for ax, name in zip(axes, ("thrust_kn", "torque_knm"), strict=True):
        scatter(ax, loads["wind_m_s"], loads[name])
        ax.set(xlabel=LABELS["wind_m_s"], ylabel=LABELS[name])
    return picture(figure, "The rotor's thrust and torque as the tower measures them, in normal production.")


def chapter(context: Context) -> Chapter:
    gauges = context.table("gauges.csv")
    result = Chapter("Tower gauges", [_verdict(gauges, context.json("gauges.json"))])
    result.blocks.append(grid(gauges, _FORMATS, "What the turns show of each gauge (gauges.csv)"))
    if "curves" not in context.done:
        result.blocks.append(_against_wind(context))
    return result
