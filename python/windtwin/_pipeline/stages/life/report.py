"""The report on the remaining life."""

from __future__ import annotations

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.report.parts import (
    ALERT,
    FAINT,
    LABELS,
    MODEL,
    Chapter,
    Finding,
    Grid,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life import loads, report_details, verdict

_SOURCES = {
    loads.SIMULATED: "The loads are simulated.",
    loads.GENERIC: "The loads are simulated on a generic model of the turbine.",
}
_COLOURS = {"alarm": ALERT, "check": "#d99a1f", "good": MODEL}
_FORMATS = {
    "location": "|Location",
    "basis": "|Set against",
    "m": "g",
    "consumed": ".1%|Used",
    "left": "|Years left",
    "span": "|90 % interval",
    "bearing_deg": ".0f|Worst bearing (°)",
    "records": "d|Records",
    "extrapolated_share": ".0%|Extrapolated",
}


def _main_rows(lives: pd.DataFrame) -> pd.DataFrame:
    """Those that a picture has room for. Of a simulated tower's many sections, only the base and the worst."""
    if "bearing_deg" in lives:
        is_section = lives["bearing_deg"].notna()
        is_worst = is_section.cumsum() == 1
        lives = lives[~is_section | is_worst | (lives["location"] == "tower_base")]
    return lives.head(report_details.MOST_BARS)


def _draw_life_used(ax: Axes, lives: pd.DataFrame) -> None:
    shown = lives[::-1]
    best, low, high = 100 * shown[["consumed", "consumed_low", "consumed_high"]].to_numpy().T
    colours = [_COLOURS[grade] for grade in verdict.grades(shown)]
    places = range(len(shown))
    ax.barh(places, best, 0.6, xerr=[best - low, high - best], color=colours, capsize=2)
    ax.axvline(100, color=ALERT, lw=0.8, ls="--")
    # One very wide interval is cut off, so that it does not squeeze the bars.
    reach = min(1.05 * high.max(), 2.5 * best.max())
    ax.set(xlabel="Life used (%)", xlim=(0, max(110, reach)))
    ax.set_yticks(places, shown["location"])
    ax.tick_params(labelleft=True, labelbottom=True)


def _draw_damage_by_wind(ax: Axes, rows: pd.DataFrame, location: str) -> None:
    winds = rows["wind_m_s"]
    ax.bar(winds, 100 * rows["site_per_year"], color=MODEL, label="this site")
    design = rows["design_per_year"]
    if design.notna().any():
        ax.step(winds, 100 * design, where="mid", color=FAINT, lw=2, label="design class")
    ax.set(xlabel=LABELS["wind_m_s"], ylabel="Life used a year (%)", title=location)
    ax.tick_params(labelbottom=True)
    ax.margins(y=0.18)  # leaves the top free for the legend
    ax.legend(loc="upper right", ncols=2)


def _overview(lives: pd.DataFrame, by_wind: pd.DataFrame) -> Picture:
    figure, (left, right) = panels(1, 2, 3.2)
    governing = lives["location"].iloc[0]
    _draw_life_used(left, lives)
    _draw_damage_by_wind(right, by_wind[by_wind["location"] == governing], governing)
    return picture(
        figure,
        "Left: the life that the most worn locations have used, with its 90 % interval. A red bar calls for action, and an "
        "amber one is to be checked. Right: the winds that wear the governing location.",
    )


def _finding(lives: pd.DataFrame, summary: dict[str, Any]) -> Finding:
    first = lives.iloc[0]
    years_left = first["remaining_years"]
    if years_left > 0:
        headline = f"{verdict.years(years_left).capitalize()} years are left"
    else:
        headline = f"The life ran out {verdict.years(-years_left)} years ago"
    sentences = [
        f"{headline} (90 % interval: {verdict.span(first)}).",
        f"The governing location is {first['location']}, which has used {first['consumed']:.0%} of its life in "
        f"{summary['age_years']:.1f} years, against {first['basis']}.",
    ]
    if summary["loads"] in _SOURCES:
        sentences.append(_SOURCES[summary["loads"]])
    return verdict.graded(lives, sentences)


def chapter(context: Context) -> Chapter:
    lives = context.table("life.csv", text=("location",))
    by_wind = context.table("life_by_wind.csv", text=("location",))
    summary = context.json("life.json")
    main_rows = _main_rows(lives)
    result = Chapter("Remaining life", [_finding(lives, summary)], [_overview(main_rows, by_wind)])
    if summary["loads"] in _SOURCES:
        report_details.add_simulated(context, result, lives, main_rows)

    is_long = len(lives) > report_details.MOST_OPEN_ROWS
    assumptions = [(note,) for note in summary["assumptions"]]
    result.blocks += [
        grid(verdict.in_words(lives), _FORMATS, "Every location (life.csv)", folded=is_long, relative=True),
        verdict.criterion(),
        Grid("What these figures rest on (life.json)", ("Assumption",), assumptions, relative=True),
    ]
    if summary["second_opinion"]:
        report_details.add_second_opinion(context, result, summary["second_opinion"])
    return result
