"""The report on the replay."""

from __future__ import annotations

import numpy as np
from scipy.signal import welch

from windtwin._pipeline.report.parts import MEASURED, MODEL, Chapter, Finding, grid, panels, picture
from windtwin._pipeline.stage import Context

_FORMATS = {
    "column": "|Quantity",
    "wind_offset_m_s": "+g|Wind offset (m/s)",
    "clock_offset_s": ".2f|Clock ahead (s)",
    "bias": "+.3g|Bias",
    "r_squared": ".3f|R²",
    "amplitude_ratio": ".3f|Amplitude ratio",
}


def chapter(context: Context) -> Chapter:
    figures, series = (
        context.table("replay.csv"),
        context.table("replay_series.csv").groupby(["file", "column"], sort=False),
    )
    figure, axes = panels(len(series), 2, 2.0)
    for ((_, column), rows), ax, beside in zip(series, axes[::2], axes[1::2], strict=True):
        step = float(np.median(np.diff(rows["time_s"])))
        for name, colour in (("measured", MEASURED), ("simulated", MODEL)):
            ax.plot(rows["time_s"], rows[name], color=colour, lw=0.7, label=name)
            frequency, density = welch(rows[name].to_numpy(), 1 / step, nperseg=max(len(rows) // 3, 8))
            beside.plot(frequency[1:], 10 * np.log10(density[1:] + 1e-30), color=colour, lw=0.7)
        ax.set_ylabel(str(column))
        beside.set(ylabel="Density (dB)", xlim=(0, min(2, 0.5 / step)))
    axes[0].legend(ncols=2)
    axes[-2].set_xlabel("Simulation time (s)")
    axes[-1].set_xlabel("Frequency (Hz)")
    plain = figures[figures["wind_offset_m_s"] == 0]
    text = "; ".join(
        f"{column} has R² {value:.2f}"
        for column, value in zip(plain["column"], plain["r_squared"], strict=True)
    )
    return Chapter(
        "Replay",
        [Finding("good" if plain["r_squared"].min() > 0.8 else "check", f"Second by second, {text}.")],
        [
            picture(figure, "Deflections are less their mean over a revolution."),
            grid(figures, _FORMATS, "Simulated against measured (replay.csv)"),
        ],
    )
