"""The report on the expansion."""

from __future__ import annotations

import numpy as np
import pandas as pd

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

_COLOURS = {"fore_aft": MODEL, "side_side": ALERT}
_BANDS = {
    "low_hz": ".2f|From (Hz)",
    "high_hz": ".2f|To (Hz)",
    "condition_number": ".3g|Condition number",
    "worst_condition_number": ".3g|At worst",
}


def _against_height(context: Context, summary: pd.DataFrame) -> Picture:
    some = pd.read_csv(context.out / "del.csv", nrows=20 * len(summary))
    figure, axes = panels(1, 2, 4.2)
    for ax, name, label in zip(axes, ("del_knm", "des_mpa"), ("DEL (kN m)", "DES (MPa)"), strict=True):
        for direction, colour in _COLOURS.items():
            for _, rows in some[some["direction"] == direction].groupby("record"):
                ax.plot(rows[name], rows["z_m"], color=colour, lw=0.5, alpha=0.3)
            rows = summary[summary["direction"] == direction]
            ax.plot(rows[name], rows["z_m"], color=colour, lw=2, label=direction.replace("_", "-"))
        for z in {sensor.z_m for sensor in sensors.section(context).sensors}:
            ax.axhline(z, color=FAINT, ls=":")
        ax.set(xlabel=label, ylabel=LABELS["z_m"], xlim=(0, None))
    axes[0].legend()
    return picture(
        figure, "1 Hz equivalent ranges over all records (bold) and of the first ones; sensors are dotted."
    )


def _spectra(context: Context, bands: pd.DataFrame) -> Picture:
    spectra = context.table("spectra.csv").query("frequency_hz > 0.01")
    figure, (ax,) = panels(1, 1, 3)
    for direction, colour in _COLOURS.items():
        ax.loglog(
            spectra["frequency_hz"],
            spectra[direction],
            color=colour,
            lw=0.9,
            label=direction.replace("_", "-"),
        )
    ax.set(
        xlabel="Frequency (Hz)", ylabel="Density of acceleration", xlim=(0.01, spectra["frequency_hz"].max())
    )
    for low, high in bands[["low_hz", "high_hz"]].to_numpy()[1::2]:
        ax.axvspan(low, high, color=FAINT, alpha=0.2, lw=0)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.yaxis.set_major_formatter("{x:.0e}")
    ax.legend()
    return picture(figure, "The sensors' mean spectra, with every other band shaded.")


def chapter(context: Context) -> Chapter:
    sensing, summary, bands = (
        sensors.section(context),
        context.table("del_summary.csv"),
        context.table("bands.csv"),
    )
    bands = bands.fillna(np.inf)
    worst = summary.iloc[int(summary["des_mpa"].argmax())]
    text = (
        f"By the {expand.method_name(context)} method, the highest 1 Hz stress range (m = {sensing.wohler_exponent:g}) is "
        f"{worst['des_mpa']:.1f} MPa, {worst['direction'].replace('_', '-')} at {worst['z_m']:g} m."
    )
    result = Chapter(
        "Virtual sensing",
        [Finding("info", text)],
        [_against_height(context, summary), _spectra(context, bands)],
    )
    if sensing.reference or sensors.sensors(sensing, left_out=True):
        error = context.table("expand_errors.csv")["error"].abs()
        text = f"Against the reference or left-out sensors, the error is {error.median():.1%} (median) and {error.max():.1%} at worst."
        result.findings += [Finding("good" if error.max() < 0.1 else "check", text)] if len(error) else []
    formats = {"z_m": "g", "direction": "|Direction", "del_knm": ".0f|DEL (kN m)", "des_mpa": ".2f|DES (MPa)"}
    formats |= {
        "lifetime_des_mpa": ".2f|Lifetime DES (MPa)",
        "uncovered_probability": ".1%|Wind without records",
    }
    result.blocks += [
        grid(bands, _BANDS, "Bands (bands.csv)"),
        grid(summary, formats, "Every height (del_summary.csv)", folded=True),
    ]
    return result
