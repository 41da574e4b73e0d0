"""The report on the replay."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.report.parts import MEASURED, MODEL, Chapter, Finding, Picture, grid, panels, picture
from windtwin._pipeline.stage import Context
from windtwin.validation import power_spectra

_GOOD_R_SQUARED = 0.8  # chosen by trial
_HIGHEST_HZ = 2.0  # typically above a large turbine's first modes and 3P
_SEGMENTS = 3  # of the series, for the spectra's mean
_LEAST_DENSITY = 1e-30  # keeps the logarithm of a constant signal's finite
_FORMATS = {
    "column": "|Quantity",
    "wind_offset_m_s": "+g|Wind offset (m/s)",
    "clock_offset_s": ".2f|Clock ahead (s)",
    "bias": "+.3g|Bias",
    "r_squared": ".3f|R²",
    "amplitude_ratio": ".3f|Amplitude ratio",
}


def _finding(figures: pd.DataFrame) -> Finding:
    as_measured = figures[figures["wind_offset_m_s"] == 0]
    parts = []
    for column, r_squared in zip(as_measured["column"], as_measured["r_squared"], strict=True):
        value = "undefined" if np.isnan(r_squared) else f"{r_squared:.2f}"
        parts.append(f"{value} for {column}")
    text = f"Second by second, the R² between simulation and measurement is {', '.join(parts)}."
    if (as_measured["r_squared"] > _GOOD_R_SQUARED).all():
        return Finding(
            "good", f"{text} This meets the criterion of more than {_GOOD_R_SQUARED} for every quantity."
        )
    return Finding(
        "check", f"{text} The criterion of more than {_GOOD_R_SQUARED} for every quantity is not met."
    )


def _draw_quantity(rows: pd.DataFrame, in_time: Axes, in_frequency: Axes) -> None:
    step_s = float(np.median(np.diff(rows["time_s"])))
    highest_hz = min(_HIGHEST_HZ, 0.5 / step_s)
    resolution_hz = min(_SEGMENTS / (len(rows) * step_s), highest_hz / 2)
    frequency_hz = np.arange(0, highest_hz, resolution_hz)
    for name, colour in (("measured", MEASURED), ("simulated", MODEL)):
        in_time.plot(rows["time_s"], rows[name], color=colour, lw=0.7, label=name)
        (density,) = power_spectra(rows[name].to_numpy(), step_s, frequency_hz)
        decibels = 10 * np.log10(density + _LEAST_DENSITY)
        in_frequency.plot(frequency_hz[1:], decibels[1:], color=colour, lw=0.7)
    in_frequency.set(ylabel="Spectral density (dB)", xlim=(0, highest_hz))


def _picture(series: pd.DataFrame) -> Picture:
    quantities = series.groupby(["file", "column"], sort=False)
    figure, axes = panels(len(quantities), 2, 2.0)
    for (_, rows), in_time, in_frequency in zip(quantities, axes[::2], axes[1::2], strict=True):
        _draw_quantity(rows, in_time, in_frequency)
        in_time.set_ylabel(str(rows["column"].iloc[0]))
    axes[0].legend(ncols=2)
    axes[-2].set_xlabel("Simulation time (s)")
    axes[-1].set_xlabel("Frequency (Hz)")
    caption = (
        "Each quantity in time and in frequency. Deflections have their mean over one revolution taken out."
    )
    return picture(figure, caption)


def chapter(context: Context) -> Chapter:
    figures = context.table("replay.csv")
    table = grid(
        figures, _FORMATS, "Simulated against measured; the bias is simulated less measured (replay.csv)"
    )
    return Chapter("Replay", [_finding(figures)], [_picture(context.table("replay_series.csv")), table])
