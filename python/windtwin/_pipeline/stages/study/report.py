"""The report on the study, after Fig. 24 of Galhardo et al."""

from __future__ import annotations

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.inputs import measurements
from windtwin._pipeline.report.parts import LABELS, MEASURED, Chapter, label, panels, picture
from windtwin._pipeline.stage import Context

# The load that is drawn is the first of these that there is: a gauged section's can be set against measurements.
_LOADS = ("low_fore_aft_knm", "base_fore_aft_knm", "thrust_kn")
_AT_RATED = 0.99  # of the highest power
_KNEE_M_S = 2  # either way of rated wind, where both power and pitch are drawn
_PITCHING_M_S = 7  # above rated wind, up to which the pitch is drawn
_COLOUR_RANGE = (0.15, 0.9)  # of the colour map, whose ends are too dark and too light
_TICKS = 4  # at most, on an axis; ticks take much of the time of drawing
_CAPTION = (
    "Each change alone, against the baseline (dashed). Any dots are measured ten-minute means, which gusts "
    "round off near rated wind."
)


def _wind_ranges(baseline: pd.DataFrame) -> dict[str, tuple[float, float]]:
    """The quantities that are drawn, each with the winds in which a change shows in it."""
    at_rated = baseline["power_kw"] > _AT_RATED * baseline["power_kw"].max()
    rated_m_s = baseline["wind_m_s"].iloc[int(np.argmax(at_rated))]
    load = next(name for name in _LOADS if name in baseline)
    return {
        "power_kw": (0, rated_m_s + _KNEE_M_S),
        "pitch_deg": (rated_m_s - _KNEE_M_S, rated_m_s + _PITCHING_M_S),
        load: (0, np.inf),
    }


def _line(table: pd.DataFrame, name: str, winds: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """The winds within a range, and a quantity at those winds."""
    lowest, highest = winds
    wind_m_s = table["wind_m_s"].to_numpy()
    shown = (wind_m_s >= lowest) & (wind_m_s <= highest)
    return wind_m_s[shown], table[name].to_numpy()[shown]


def _draw_change(axes: list[Axes], rows: pd.DataFrame, baseline: pd.DataFrame, bins: pd.DataFrame) -> None:
    by_value = list(rows.groupby("value"))
    colours = matplotlib.colormaps["viridis"](np.linspace(*_COLOUR_RANGE, len(by_value)))
    for ax, (name, winds) in zip(axes, _wind_ranges(baseline).items(), strict=True):
        for (value, curves), colour in zip(by_value, colours, strict=True):
            ax.plot(*_line(curves, name, winds), color=colour, lw=1, label=f"{value:g}")
        ax.plot(*_line(baseline, name, winds), "k--", lw=1)
        if name in bins:
            ax.plot(*_line(bins, name, winds), "o", ms=2, color=MEASURED)
        ax.set_ylabel(label(name))
        ax.locator_params(nbins=_TICKS)


def chapter(context: Context) -> Chapter:
    table = context.table("study.csv").sort_values("wind_m_s")
    by_change = dict(list(table.groupby("change")))
    changes = [name for name in context.project.study.model_dump() if name in by_change]
    if not changes:
        return Chapter("Study", [], ["No changes are asked for."])
    bins = context.once(measurements.bins) if context.project.scada else pd.DataFrame()
    figure, axes = panels(len(changes), 3, 2.1)
    for row, change in enumerate(changes):
        row_axes = axes[3 * row : 3 * row + 3]
        _draw_change(row_axes, by_change[change], by_change["baseline"], bins)
        title = change.removesuffix("_deg").replace("_", " ")
        if change.endswith("_deg"):
            title += " (°)"
        row_axes[0].legend(title=title, fontsize=7, title_fontsize=8, loc="upper left", alignment="left")
    for ax in axes[-3:]:
        ax.set_xlabel(LABELS["wind_m_s"])
    return Chapter("Study", [], [picture(figure, _CAPTION)])
