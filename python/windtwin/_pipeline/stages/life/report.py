"""The report on the remaining life."""

from __future__ import annotations

import numpy as np
import pandas as pd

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
from windtwin._pipeline.stages.life import report_simulated
from windtwin._pipeline.stages.life.stage import FAR

_SOURCES = {
    "simulated": " The loads are simulated.",
    "simulated, generic": " The loads are simulated on a generic model of the turbine.",
}
_LONGEST = 100  # years; more means only that fatigue does not govern


def _years(value: float) -> str:
    return f"over {_LONGEST}" if value > _LONGEST else f"{value:.1f}".replace("-", "−")


def _main_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Of a simulated tower's many sections, only the base and the worst."""
    if "bearing_deg" not in table:
        return table
    sections = table["bearing_deg"].notna()
    return table[~sections | (sections.cumsum() == 1) | (table["location"] == "tower_base")]


def _overview(table: pd.DataFrame, by_wind: pd.DataFrame) -> Picture:
    shown, first = _main_rows(table).head(12)[::-1], table["location"].iloc[0]
    figure, (left, right) = panels(1, 2, 3.2)
    used = 100 * shown[["consumed", "consumed_low", "consumed_high"]].to_numpy().T
    colours = np.where(shown["governing"], ALERT, MODEL)
    left.barh(range(len(shown)), used[0], 0.6, xerr=np.abs(used[1:] - used[0]), color=colours, capsize=2)
    left.axvline(100, color=ALERT, lw=0.8, ls="--")
    left.set(xlabel="Life used (%)", xlim=(0, max(110, min(1.05 * used.max(), 2.5 * used[0].max()))))
    left.set_yticks(range(len(shown)), shown["location"])
    left.tick_params(labelleft=True, labelbottom=True)
    rows = by_wind[by_wind["location"] == first]
    right.bar(rows["wind_m_s"], 100 * rows["site_per_year"], color=MODEL, label="this site")
    if rows["design_per_year"].notna().any():
        right.step(
            rows["wind_m_s"],
            100 * rows["design_per_year"],
            where="mid",
            color=FAINT,
            lw=2,
            label="design class",
        )
    right.set(xlabel=LABELS["wind_m_s"], ylabel="Life used a year (%)", title=first)
    right.tick_params(labelbottom=True)
    right.legend()
    return picture(
        figure,
        "The locations nearest their end, with 90 % intervals, and the winds that wear the governing one.",
    )


def chapter(context: Context) -> Chapter:
    table, summary = context.table("life.csv", text=("location",)), context.json("life.json")
    first, soonest = table.iloc[0], table.iloc[int(table["remaining_low_years"].argmin())]
    spans = [
        _years(a) + f" to {_years(b)}" * (a <= _LONGEST)
        for a, b in zip(table["remaining_low_years"], table["remaining_high_years"], strict=True)
    ]
    left = (
        f"{_years(first['remaining_years']).capitalize()} years are left"
        if first["remaining_years"] > 0
        else f"The life ran out {_years(-first['remaining_years'])} years ago"
    )
    text = (
        f"{left} (90 % interval: {spans[0]}). The governing location is {first['location']}, which has used "
        f"{first['consumed']:.0%} of its life in {summary['age_years']:.1f} years, against {first['basis']}."
    )
    text += _SOURCES.get(summary["loads"], "")
    if soonest["location"] != first["location"]:
        text += f" At the low end of its interval, {soonest['location']} comes first, with {_years(soonest['remaining_low_years'])} years."
    doubtful = (
        soonest["remaining_low_years"] < 1
        or first["extrapolated_share"] > FAR
        or "generic" in summary["loads"]
    )
    formats = {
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
    rows = table.assign(left=table["remaining_years"].map(_years), span=spans)
    assumptions = [(note,) for note in summary["assumptions"]]
    result = Chapter(
        "Remaining life",
        [Finding("check" if doubtful else "good", text, relative=True)],
        [
            _overview(table, context.table("life_by_wind.csv", text=("location",))),
            grid(rows, formats, "Every location (life.csv)", folded=len(table) > 15, relative=True),
            Grid("What these figures rest on (life.json)", ("Assumption",), assumptions, relative=True),
        ],
    )
    if summary["loads"] in _SOURCES:
        report_simulated.add_details(context, result, _main_rows(table))
    if summary["second_opinion"]:
        report_simulated.add_comparison(context, result, table, summary["second_opinion"])
    return result
