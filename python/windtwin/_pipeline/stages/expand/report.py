"""The report on the expansion."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.inputs import sensors
from windtwin._pipeline.report.parts import (
    ALERT,
    FAINT,
    LABELS,
    MODEL,
    Chapter,
    Finding,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.expand import stage as expand

_RECORDS_DRAWN = 20
_LOWEST_DRAWN_HZ = 0.01
_GOOD_ERROR_PERCENT = 10  # at worst, in an equivalent load; this project's own criterion
_COLOURS = {"fore_aft": MODEL, "side_side": ALERT}
_RANGES = {"del_knm": "Equivalent moment range, DEL (kN m)", "des_mpa": "Equivalent stress range, DES (MPa)"}
_BANDS = {
    "low_hz": ".2f|From (Hz)",
    "high_hz": ".2f|To (Hz)",
    "condition_number": ".3g|Condition number",
    "worst_condition_number": ".3g|At worst",
}
_HEIGHTS = {
    "z_m": "g",
    "direction": "|Direction",
    "del_knm": ".0f|DEL (kN m)",
    "des_mpa": ".2f|DES (MPa)",
    "lifetime_des_mpa": ".2f|Lifetime DES (MPa)",
    "uncovered_probability": ".1%|Wind without records",
}


def _in_words(direction: str) -> str:
    if direction.startswith("bearing_"):
        return f"towards {direction.removeprefix('bearing_')}°"
    return direction.replace("_", "-")


def _draw_ranges(ax: Axes, name: str, summary: pd.DataFrame, records: pd.DataFrame) -> None:
    for direction, colour in _COLOURS.items():
        overall = summary[summary["direction"] == direction]
        heights = overall["z_m"]
        each_record = records.loc[records["direction"] == direction, name].to_numpy()
        ax.plot(each_record.reshape(-1, len(heights)).T, heights, color=colour, lw=0.5, alpha=0.3)
        ax.plot(overall[name], heights, color=colour, lw=2, label=_in_words(direction))
    ax.set(xlabel=_RANGES[name], ylabel=LABELS["z_m"], xlim=(0, None))
    ax.locator_params(axis="x", nbins=5)


def _against_height(context: Context, summary: pd.DataFrame) -> Picture:
    first_records = pd.read_csv(context.out / "del.csv", nrows=_RECORDS_DRAWN * len(summary))
    levels = {sensor.z_m for sensor in sensors.section(context).sensors}
    figure, axes = panels(1, 2, 4.2)
    for ax, name in zip(axes, _RANGES, strict=True):
        _draw_ranges(ax, name, summary, first_records)
        for z in levels:
            ax.axhline(z, color=FAINT, ls=":")
    axes[0].legend(loc="lower right")
    return picture(
        figure,
        f"1 Hz damage equivalent ranges against height, over all records (bold) and for up to {_RECORDS_DRAWN} "
        "single records (thin). Dotted lines mark the sensors.",
    )


def _spectra(context: Context, bands: pd.DataFrame) -> Picture:
    spectra = context.table("spectra.csv")
    spectra = spectra[spectra["frequency_hz"] > _LOWEST_DRAWN_HZ]
    frequency = spectra["frequency_hz"]
    figure, (ax,) = panels(1, 1, 3)
    for direction, colour in _COLOURS.items():
        ax.loglog(frequency, spectra[direction], color=colour, lw=0.9, label=_in_words(direction))
    ax.set(xlabel="Frequency (Hz)", ylabel="Spectral density of acceleration")
    ax.set_xlim(_LOWEST_DRAWN_HZ, frequency.max())
    edges = bands[["low_hz", "high_hz"]].to_numpy()
    for low, high in edges[1::2]:
        ax.axvspan(low, high, color=FAINT, alpha=0.2, lw=0)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:.0e}")
    ax.minorticks_off()
    ax.legend(loc="upper left")
    return picture(figure, "The sensors' mean spectra. Every other band of the expansion is shaded.")


def _highest_stress(context: Context, summary: pd.DataFrame) -> Finding:
    worst = summary.iloc[int(summary["des_mpa"].argmax())]
    m = sensors.section(context).wohler_exponent
    return Finding(
        "info",
        f"By the {expand.method_name(context)} method, the highest 1 Hz equivalent stress range (m = {m:g}) is "
        f"{worst['des_mpa']:.1f} MPa, {_in_words(worst['direction'])} at {worst['z_m']:g} m.",
    )


def _accuracy(context: Context) -> list[Finding]:
    sensing = sensors.section(context)
    if not (sensing.reference or sensors.sensors(sensing, left_out=True)):
        return []
    error_percent = 100 * context.table("expand_errors.csv")["error"].abs()
    if error_percent.empty:
        return []
    worst = error_percent.max()
    text = (
        f"Against the reference or the left-out sensors, the equivalent loads differ by {error_percent.median():.1f} % "
        f"(median) and by {worst:.1f} % at worst. The criterion is {_GOOD_ERROR_PERCENT} % at worst."
    )
    return [Finding("good" if worst < _GOOD_ERROR_PERCENT else "check", text)]


def chapter(context: Context) -> Chapter:
    summary = context.table("del_summary.csv")
    bands = context.table("bands.csv").fillna(np.inf)
    readable = summary.assign(direction=summary["direction"].map(_in_words))
    result = Chapter("Virtual sensing", [_highest_stress(context, summary), *_accuracy(context)])
    result.blocks.append(_against_height(context, summary))
    result.blocks.append(_spectra(context, bands))
    result.blocks.append(
        grid(bands, _BANDS, "How well the sensors separate the loads in each band (bands.csv)")
    )
    result.blocks.append(grid(readable, _HEIGHTS, "Every height (del_summary.csv)", folded=True))
    return result
