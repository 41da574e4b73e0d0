"""What the report adds for a simulated life, and for a second opinion."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windtwin._pipeline.report.parts import (
    FAINT,
    MEASURED,
    MODEL,
    Chapter,
    Finding,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life import verdict

MOST_BARS = 12  # whose labels fit a picture's height
MOST_OPEN_ROWS = 15  # a longer table is folded
# The model's DELs are called close within this share of the measured ones. That is engineering judgement.
_CLOSE = 0.15

_PARTS = {
    "running_share": ("running", MODEL),
    "slow_cycles_share": ("slow cycles", "#6fb1e4"),
    "starts_and_stops_share": ("starts and stops", MEASURED),
    "idling_share": ("idling", FAINT),
}
_DOUBT_FORMATS = {
    "doubt": "|Doubt",
    "measurement": "|What would settle it",
    "variance_share": ".0%|Share of the variance",
    "remaining_low_years": ".1f|Years left then, from",
    "remaining_high_years": ".1f|to",
}
_LIFE_FORMATS = {
    "location": "|Location",
    "consumed": ".1%|Used",
    "left": "|Years left",
    "span": "|90 % interval",
}
_LOAD_FORMATS = {
    "channel": "|Measured channel",
    "model_location": "|In the model",
    "m": "g",
    "records": "d|Records",
    "miss": "+.1%|Model's DEL is off by",
}


def _draw_parts(ax: Axes, lives: pd.DataFrame) -> None:
    shown = lives[::-1]
    places = range(len(shown))
    start = np.zeros(len(shown))
    for column, (label, colour) in _PARTS.items():
        per_cent = 100 * shown[column].to_numpy()
        ax.barh(places, per_cent, 0.6, left=start, color=colour, label=label)
        start = start + per_cent
    ax.set_yticks(places, shown["location"])
    ax.set(xlabel="Share of the damage (%)", xlim=(0, 100))
    ax.tick_params(labelleft=True, labelbottom=True)
    ax.legend(
        ncols=4, loc="lower right", bbox_to_anchor=(1, 1), fontsize=8, columnspacing=0.8, handlelength=1
    )


def _draw_tower(figure: Figure, ax: Axes, round_tower: pd.DataFrame) -> None:
    used = 100 * round_tower.pivot_table("consumed", "z_m", "bearing_deg")
    mesh = ax.pcolormesh(used.columns, used.index, used, shading="nearest", cmap="Blues", vmin=0)
    figure.colorbar(mesh, ax=ax, label="Life used (%)")
    ax.set(xlabel="Bearing from north (°)", ylabel="Height (m)", xticks=range(0, 360, 90))


def _sources(lives: pd.DataFrame, round_tower: pd.DataFrame) -> Picture:
    figure, (left, right) = panels(1, 2, 3.2)
    _draw_parts(left, lives)
    if not len(round_tower):
        right.set_axis_off()
        return picture(figure, "Where each location's damage comes from.")
    _draw_tower(figure, right, round_tower)
    return picture(
        figure,
        "Left: where each location's damage comes from. Right: the life used round the tower (life_tower.csv).",
    )


def _add_doubts(chapter: Chapter, location: str, doubts: pd.DataFrame) -> None:
    first = doubts.iloc[0]
    text = (
        f"The weightiest doubt at {location} is {first['doubt']}, with {first['variance_share']:.0%} of the variance. "
        f"The interval would be narrowed most by {first['measurement']}."
    )
    chapter.findings.append(Finding("info", text, relative=True))
    caption = f"Which measurement would narrow the life at {location} most (life_doubts.csv)"
    chapter.blocks.append(grid(doubts, _DOUBT_FORMATS, caption, relative=True))


def add_simulated(context: Context, chapter: Chapter, lives: pd.DataFrame, drawn: pd.DataFrame) -> None:
    """The doubts are those of the governing location, and of the one that sets the grade if that is another."""
    round_tower = context.table("life_tower.csv", text=("location",))
    chapter.blocks.append(_sources(drawn, round_tower))
    doubts = context.table("life_doubts.csv", text=("location",))
    governing = lives["location"].iloc[0]
    soonest = verdict.soonest(lives)["location"]
    for location in dict.fromkeys([governing, soonest]):
        _add_doubts(chapter, location, doubts[doubts["location"] == location])


def _agreement(misses: pd.Series) -> Finding:
    if not len(misses):
        return Finding("check", "No measured channel is set against the model's loads.", relative=True)
    off = f"{misses.min():+.0%}"
    if len(misses) > 1:
        off += f" to {misses.max():+.0%}"
    text = f"The model's fatigue loads are {off.replace('-', '−')} off the measured ones"
    if misses.abs().max() <= _CLOSE:
        return Finding(
            "good", f"{text}, which is within the {_CLOSE:.0%} that counts as close.", relative=True
        )
    return Finding("check", f"{text}, where up to {_CLOSE:.0%} counts as close.", relative=True)


def add_second_opinion(context: Context, chapter: Chapter, other: str) -> None:
    """`other` is "measured" or "simulated": the loads that do not lead. Their life is graded as the leading one is."""
    lives = context.table(f"life_{other}.csv", text=("location",))
    first = lives.iloc[0]
    opinion = (
        f"As a second opinion, the {other} loads leave {verdict.years(first['remaining_years'])} years at "
        f"{first['location']} (90 % interval: {verdict.span(first)})."
    )
    chapter.findings.append(verdict.graded(lives, [opinion]))

    compared = context.table("life_comparison.csv", text=("channel",))
    misses = compared["model_over_measured"] - 1
    chapter.findings.append(_agreement(misses))
    if len(compared):
        caption = (
            "The model's loads against the measured ones, in the records' own wind (life_comparison.csv)"
        )
        chapter.blocks.append(grid(compared.assign(miss=misses), _LOAD_FORMATS, caption, relative=True))
    caption = f"The life by the {other} loads (life_{other}.csv)"
    is_long = len(lives) > MOST_OPEN_ROWS
    chapter.blocks.append(
        grid(verdict.in_words(lives), _LIFE_FORMATS, caption, folded=is_long, relative=True)
    )
