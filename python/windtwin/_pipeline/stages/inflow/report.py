"""The report on the lidar's wind."""

from __future__ import annotations

from windtwin._pipeline.report.parts import FAINT, LABELS, MODEL, Chapter, Finding, panels, picture
from windtwin._pipeline.stage import Context


def chapter(context: Context) -> Chapter:
    summary, wind, scans = (
        context.json("inflow.json"),
        context.table("inflow_wind.csv"),
        context.table("inflow_scans.csv"),
    )
    figure, axes = panels(3, 1, 1.8)
    axes[0].plot(wind["time_s"], wind["hub_m_s"], color=FAINT, lw=0.8, label="hub")
    axes[0].plot(wind["time_s"], wind["rotor_mean_m_s"], color=MODEL, label="rotor mean")
    axes[0].set_ylabel(LABELS["wind_m_s"])
    axes[0].legend(ncols=2)
    for ax, name, label in zip(
        axes[1:], ("shear_exponent", "direction_deg"), ("Shear exponent", "Direction (°)"), strict=True
    ):
        ax.plot(scans["time_s"], scans[name], ".", color=MODEL, ms=3)
        ax.set(ylabel=label, xlim=axes[0].get_xlim())
    axes[-1].set_xlabel("Time from the first sample (s)")
    text = (
        f"{summary['seconds']:.0f} s of lidar give {summary['speed_m_s']:.2f} m/s with a shear exponent of "
        f"{summary['shear_exponent']:.2f}; {summary['dropped_share']:.0%} of its samples are dropped, and it has "
        f"{len(summary['gaps_s']) or 'no'} long gaps."
    )
    caption = "The free wind at the rotor plane, and each scan's fit at the lidar's focus."
    return Chapter(
        "Inflow", [Finding("check" if summary["gaps_s"] else "info", text)], [picture(figure, caption)]
    )
