"""What the report adds for a simulated life: where the damage comes from, the doubts, and the measured loads."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._pipeline.report.parts import (
    ALERT,
    FAINT,
    MODEL,
    Chapter,
    Finding,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context

_PARTS = {
    "running_share": ("running", MODEL),
    "slow_cycles_share": ("slow cycles", "#e0a458"),
    "starts_and_stops_share": ("starts and stops", ALERT),
    "idling_share": ("idling", FAINT),
}
_CLOSE = 0.15  # the share by which a model's DEL may miss the measured one and still be called close


def _sources(rows: pd.DataFrame, round_tower: pd.DataFrame) -> Picture:
    figure, (left, right) = panels(1, 2, 3.2)
    shown = rows.head(12)[::-1]
    start = np.zeros(len(shown))
    for column, (label, colour) in _PARTS.items():
        left.barh(range(len(shown)), 100 * shown[column], 0.6, left=start, color=colour, label=label)
        start += 100 * shown[column].to_numpy()
    left.set_yticks(range(len(shown)), shown["location"])
    left.set(xlabel="Share of the damage (%)", xlim=(0, 100))
    left.tick_params(labelleft=True, labelbottom=True)
    left.legend(
        ncols=4, loc="lower right", bbox_to_anchor=(1, 1), fontsize=8, columnspacing=0.8, handlelength=1
    )
    if not len(round_tower):
        right.set_axis_off()
        return picture(figure, "Where each location's damage comes from.")
    used = 100 * round_tower.pivot_table("consumed", "z_m", "bearing_deg")
    mesh = right.pcolormesh(used.columns, used.index, used, shading="nearest", cmap="YlOrRd", vmin=0)
    figure.colorbar(mesh, ax=right, label="Life used (%)")
    right.set(xlabel="Bearing from north (°)", ylabel="Height (m)", xticks=range(0, 360, 90))
    return picture(
        figure, "Where each location's damage comes from, and the life used round the tower (life_tower.csv)."
    )


def add_details(context: Context, section: Chapter, rows: pd.DataFrame) -> None:
    """`rows` are the main ones of life.csv, with the governing one first."""
    location = rows["location"].iloc[0]
    doubts = context.table("life_doubts.csv", text=("location",))
    doubts = doubts[doubts["location"] == location]
    first = doubts.iloc[0]
    text = (
        f"The weightiest doubt at {location} is {first['doubt']}, with {first['variance_share']:.0%} of the variance. "
        f"What would narrow the life most: {first['measurement']}."
    )
    section.findings.append(Finding("info", text, relative=True))
    formats = {
        "doubt": "|Doubt",
        "measurement": "|What would settle it",
        "variance_share": ".0%|Share of the variance",
        "remaining_low_years": ".1f|Years left then, from",
        "remaining_high_years": ".1f|to",
    }
    section.blocks[1:1] = [
        _sources(rows, context.table("life_tower.csv", text=("location",))),
        grid(
            doubts,
            formats,
            f"Which measurement would narrow the life at {location} most (life_doubts.csv)",
            relative=True,
        ),
    ]


def add_comparison(context: Context, section: Chapter, leading: pd.DataFrame, other: str) -> None:
    """`other` is "measured" or "simulated": the loads that do not lead."""
    second = context.table(f"life_{other}.csv", text=("location",))
    compared = context.table("life_comparison.csv", text=("channel",))
    text = (
        f"The {other} loads leave {second['remaining_years'].iloc[0]:.1f} years at {second['location'].iloc[0]}, "
        f"against {leading['remaining_years'].iloc[0]:.1f}."
    )
    misses = compared["model_over_measured"] - 1
    if len(compared):
        text += f" The model's fatigue loads are {misses.min():+.0%} to {misses.max():+.0%} off the measured ones."
    is_close = len(compared) and misses.abs().max() <= _CLOSE
    section.findings.append(Finding("good" if is_close else "check", text, relative=True))
    lives = {
        "location": "|Location",
        "consumed": ".1%|Used",
        "remaining_years": ".1f|Years left",
        "remaining_low_years": ".1f|from",
        "remaining_high_years": ".1f|to",
    }
    loads = {
        "channel": "|Measured channel",
        "model_location": "|In the model",
        "m": "g",
        "records": "d|Records",
        "miss": "+.1%|Model's DEL is off by",
    }
    if len(compared):
        caption = (
            "The model's loads against the measured ones, in the records' own wind (life_comparison.csv)"
        )
        section.blocks.append(grid(compared.assign(miss=misses), loads, caption, relative=True))
    caption = f"The life by the {other} loads (life_{other}.csv)"
    section.blocks.append(grid(second, lives, caption, folded=len(second) > 15, relative=True))
