"""The report on the tower's gauges. The loads are drawn with the model, under Curves."""

from __future__ import annotations

from windtwin._pipeline.report.parts import LABELS, Chapter, Finding, grid, label, panels, picture, scatter
from windtwin._pipeline.stage import Context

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


def chapter(context: Context) -> Chapter:
    gauges, summary = context.table("gauges.csv"), context.json("gauges.json")
    faulty = gauges.loc[gauges["fault"].notna(), "column"].astype(str).tolist()
    text = f"{summary['turns']} turns of the nacelle fix the zeros of {len(gauges) - len(faulty)} gauges"
    text += f"; left out: {', '.join(faulty)}." if faulty else "."
    if efficiency := summary["gearbox_efficiency"]:
        text += f" Torque and power give a gearbox efficiency of {efficiency:.1%}."
    result = Chapter(
        "Tower gauges",
        [Finding("check" if faulty else "good", text)],
        [grid(gauges, _FORMATS, "Gauges (gauges.csv)")],
    )
    if "curves" not in context.done:
        loads = context.table("tower_loads.csv").query("producing == 1")
        figure, axes = panels(1, 2)
        for ax, name in zip(axes, ("thrust_kn", "torque_knm"), strict=True):
            scatter(ax, loads["wind_m_s"], loads[name])
            ax.set(xlabel=LABELS["wind_m_s"], ylabel=label(name))
        result.blocks.append(picture(figure, "The rotor's loads from the tower, in normal production."))
    return result
