"""The report on the study, after Fig. 24 of Galhardo et al."""

from __future__ import annotations

import matplotlib
import numpy as np

from windtwin._pipeline.inputs import measurements
from windtwin._pipeline.report.parts import LABELS, MEASURED, Chapter, label, panels, picture
from windtwin._pipeline.stage import Context


def chapter(context: Context) -> Chapter:
    table = context.table("study.csv").sort_values("wind_m_s")
    bins = context.once(measurements.bins) if context.project.scada else None
    baseline = table[table["change"] == "baseline"]
    changes = [name for name in context.project.study.model_dump() if (table["change"] == name).any()]
    if not changes:
        return Chapter("Study", [], ["No changes are asked for."])
    load = next(name for name in ("low_fore_aft_knm", "base_fore_aft_knm", "thrust_kn") if name in table)
    rated = baseline["wind_m_s"].iloc[
        int(np.argmax(baseline["power_kw"] > 0.99 * baseline["power_kw"].max()))
    ]
    views = {"power_kw": (None, rated + 2), "pitch_deg": (rated - 2, rated + 7), load: (None, None)}
    figure, axes = panels(len(changes), 3, 2.1)
    for k, change in enumerate(changes):
        for ax, (name, (low, high)) in zip(axes[3 * k :], views.items(), strict=False):
            shown = table[table["wind_m_s"].between(low or 0, high or 99)]
            groups = shown[shown["change"] == change].groupby("value")
            colours = matplotlib.colormaps["viridis"](np.linspace(0.15, 0.9, max(len(groups), 1)))
            for (value, rows), colour in zip(groups, colours, strict=False):
                ax.plot(rows["wind_m_s"], rows[name], color=colour, lw=1, label=f"{value:g}")
            rows = shown[shown["change"] == "baseline"]
            ax.plot(rows["wind_m_s"], rows[name], "k--", lw=1)
            if bins is not None and name in bins:
                near = bins[bins["wind_m_s"].between(low or 0, high or 99)]
                ax.plot(near["wind_m_s"], near[name], "o", ms=2, color=MEASURED)
            ax.set(ylabel=label(name), xlabel=LABELS["wind_m_s"] if k == len(changes) - 1 else "")
        axes[3 * k].legend(title=change.removesuffix("_deg").replace("_", " "), fontsize=7, loc="upper left")
    caption = "Each change alone, against the baseline (dashed) and measured ten-minute means (dots), which gusts round off near rated."
    return Chapter("Study", [], [picture(figure, caption)])
