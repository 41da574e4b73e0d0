"""The report on the curves, and on how they compare with SCADA."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._pipeline.inputs import measurements
from windtwin._pipeline.report.parts import (
    ALERT,
    LABELS,
    MEASURED,
    MODEL,
    Chapter,
    Finding,
    Grid,
    Picture,
    grid,
    label,
    panels,
    picture,
    scatter,
)
from windtwin._pipeline.stage import Context

_FORMATS = {
    "wind_m_s": ".1f",
    "power_kw": ".0f",
    "pitch_deg": ".2f",
    "rotor_rpm": ".2f",
    "thrust_kn": ".1f",
    "torque_knm": ".0f",
}


def _curves(curves: pd.DataFrame, gusty: pd.DataFrame, caption: str) -> Picture:
    last = next((name for name in ("base_fore_aft_knm", "root_out_of_plane_knm") if name in curves), None)
    figure, axes = panels(2, 3, 2.5)
    for ax, name in zip(axes, filter(None, [*list(_FORMATS)[1:], last]), strict=False):
        ax.plot(curves["wind_m_s"], curves[name], ".-", color=MODEL)
        for (level, rows), colour in zip(
            gusty.groupby("turbulence_intensity"), ("#8fb8de", "#e0a458", ALERT), strict=True
        ):
            ax.plot(rows["wind_m_s"], rows[name], lw=0.8, color=colour, label=f"{level:.0%} turbulence")
        ax.set(xlabel=LABELS["wind_m_s"], ylabel=label(name))
    axes[0].legend()
    return picture(figure, caption)


def _against_scada(context: Context, bins: pd.DataFrame, names: list[str]) -> Picture:
    rows = context.once(measurements.rows)
    figure, axes = panels(2, len(names), 2.6)
    for name, ax, below in zip(names, axes, axes[len(names) :], strict=False):
        if name in rows:
            scatter(ax, rows["wind_m_s"], rows[name])
        ax.plot(
            bins["wind_m_s"], bins[f"measured_{name}"], "o", ms=3, color=MEASURED, label="measured, binned"
        )
        ax.plot(bins["wind_m_s"], bins[f"model_{name}"], color=MODEL, label="model")
        below.bar(bins["wind_m_s"], bins[f"model_{name}"] - bins[f"measured_{name}"], 0.4, color=MODEL)
        ax.set_ylabel(label(name))
        below.set(xlabel=LABELS["wind_m_s"], ylabel="Model − measured", xlim=ax.get_xlim())
    axes[0].legend()
    return picture(
        figure, "The model at each bin's wind and turbulence against the measurements, and the difference."
    )


def _bias(bins: pd.DataFrame, name: str) -> tuple[float, float, float]:
    """Mean and RMS of model − measured, and the measured mean, with bins weighted by their rows."""
    known = bins.dropna(subset=f"measured_{name}")
    error, weight = known[f"model_{name}"] - known[f"measured_{name}"], known["rows"] / known["rows"].sum()
    return float(error @ weight), float(np.sqrt(error**2 @ weight)), float(known[f"measured_{name}"] @ weight)


def _verdict(bins: pd.DataFrame, names: list[str], model: str) -> Finding:
    bias, rms, mean = _bias(bins, "power_kw")
    close = abs(bias) < 0.03 * mean and rms < 0.05 * mean
    text = f"its mean power is {100 * bias / mean:+.1f} % off, with an RMS of {100 * rms / mean:.1f} % by bin"
    if "pitch_deg" in names:
        bias, rms, _ = _bias(bins, "pitch_deg")
        close = close and rms < 1
        text += f"; its pitch is {bias:+.2f}° off, with an RMS of {rms:.2f}°"
    return Finding(
        "good" if close else "check",
        f"The {model} {'agrees with' if close else 'departs from'} SCADA: {text}.",
    )


def chapter(context: Context) -> Chapter:
    curves, chosen = context.table("curves.csv").sort_values("wind_m_s"), context.project.curves
    wind = f"{chosen.turbulence_intensity:.0%} turbulence" if chosen.turbulence_intensity else "steady wind"
    peak = curves.iloc[int(curves["thrust_kn"].argmax())]
    model = "generic model" if "generic" in context.done else "model"
    result = Chapter("Curves")
    bins = context.table("comparison.csv") if context.project.scada else pd.DataFrame()
    if len(bins):
        names = [name.removeprefix("measured_") for name in bins.columns if name.startswith("measured_")]
        rows = [(label(name), *(f"{value:.2f}" for value in _bias(bins, name))) for name in names]
        result.findings.append(_verdict(bins, names, model))
        result.blocks += [
            *(_against_scada(context, bins, group) for group in measurements.grouped(names)),
            Grid(
                "Model − measured, with bins weighted by their rows (comparison.csv). The verdict's agreement means a "
                "power bias under 3 %, and an RMS under 5 % in power and 1° in pitch.",
                ("Quantity", "Bias", "RMS", "Measured mean"),
                rows,
            ),
        ]
    result.findings.append(
        Finding(
            "info",
            f"In {wind}, the {model}'s highest thrust solved is {peak['thrust_kn']:.0f} kN, at {peak['wind_m_s']:g} m/s.",
        )
    )
    result.blocks += [
        _curves(
            curves,
            context.table("curves_turbulent.csv").sort_values("wind_m_s"),
            f"The {model} in {wind} (dots), and its ten-minute means.",
        ),
        grid(curves, _FORMATS, "The curves (curves.csv)", folded=True),
    ]
    return result
