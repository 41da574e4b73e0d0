"""The report on the lidar's wind."""

from __future__ import annotations

from typing import Any

from windtwin._pipeline.report.parts import FAINT, LABELS, MODEL, Chapter, Finding, Picture, panels, picture
from windtwin._pipeline.stage import Context
from windtwin._words import counted

_SUMMARY = (
    "Over {seconds:.0f} s, the lidar measures a mean wind of {speed_m_s:.2f} m/s with a shear exponent of "
    "{shear_exponent:.2f}. Blade hits, ground hits and missing values make up {dropped_share:.0%} of its samples, "
    "and are dropped."
)


def _finding(summary: dict[str, Any]) -> Finding:
    text = _SUMMARY.format_map(summary)
    gaps = len(summary["gaps_s"])
    if gaps:
        return Finding("check", f"{text} The wind is interpolated across {counted(gaps, 'long gap')}.")
    return Finding("info", f"{text} It has no long gaps.")


def _picture(context: Context) -> Picture:
    wind = context.table("inflow_wind.csv")
    scans = context.table("inflow_scans.csv")
    figure, (speed, shear, direction) = panels(3, 1, 1.8)
    speed.plot(wind["time_s"], wind["hub_m_s"], color=FAINT, lw=0.8, label="at the hub")
    speed.plot(wind["time_s"], wind["rotor_mean_m_s"], color=MODEL, label="mean over the rotor")
    speed.set_ylabel(LABELS["wind_m_s"])
    speed.legend(ncols=2)
    shear.plot(scans["time_s"], scans["shear_exponent"], ".", color=MODEL, ms=3)
    shear.set(ylabel="Shear exponent", xlim=speed.get_xlim())
    direction.plot(scans["time_s"], scans["direction_deg"], ".", color=MODEL, ms=3)
    direction.set(ylabel="Direction (°)", xlim=speed.get_xlim(), xlabel="Time from the first sample (s)")
    caption = "The free wind at the rotor plane, and the shear and direction that are fitted to each scan."
    return picture(figure, caption)


def chapter(context: Context) -> Chapter:
    return Chapter("Inflow", [_finding(context.json("inflow.json"))], [_picture(context)])
