"""The report on the curves, and on how they compare with SCADA."""

from __future__ import annotations

import pandas as pd
from matplotlib.axes import Axes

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
from windtwin.calibration import Comparison

_FORMATS = {
    "wind_m_s": ".1f",
    "power_kw": ".0f",
    "pitch_deg": "z.2f",
    "rotor_rpm": ".2f",
    "thrust_kn": ".1f",
    "torque_knm": ".0f",
}
_OPERATION = ("power_kw", "pitch_deg", "rotor_rpm")
_ROTOR_LOADS = ("thrust_kn", "torque_knm")
_GENERIC = "generic model"
_MOMENTS_A_FIGURE = 4
_TURBULENCE_COLOURS = ("#8fb8de", "#e0a458", ALERT)
_TICKS = 5  # at most, on an axis; ticks take much of the time of drawing


def _curves(curves: pd.DataFrame, turbulent: pd.DataFrame, caption: str) -> Picture:
    moment = "base_fore_aft_knm" if "base_fore_aft_knm" in curves else "root_out_of_plane_knm"
    names = [name for name in (*_OPERATION, *_ROTOR_LOADS, moment) if name in curves]
    by_intensity = list(turbulent.groupby("turbulence_intensity"))
    figure, axes = panels(2, 3, 2.5)
    for ax, name in zip(axes, names, strict=False):
        ax.plot(curves["wind_m_s"], curves[name], ".-", color=MODEL)
        for (intensity, rows), colour in zip(by_intensity, _TURBULENCE_COLOURS, strict=True):
            ax.plot(rows["wind_m_s"], rows[name], lw=0.8, color=colour, label=f"{intensity:.0%} turbulence")
        ax.set(xlabel=LABELS["wind_m_s"], ylabel=label(name))
        ax.locator_params(nbins=_TICKS)
    axes[0].legend(loc="lower right")
    return picture(figure, caption)


def _groups(names: list[str]) -> list[tuple[str, list[str]]]:
    """The subject and the quantities of each figure."""
    groups = [
        ("SCADA", [name for name in names if name in _OPERATION]),
        ("the rotor's loads from the tower's gauges", [name for name in names if name in _ROTOR_LOADS]),
    ]
    moments = [name for name in names if name not in _OPERATION + _ROTOR_LOADS]
    for first in range(0, len(moments), _MOMENTS_A_FIGURE):
        groups.append(("the tower's measured moments", moments[first : first + _MOMENTS_A_FIGURE]))
    return [(subject, group) for subject, group in groups if group]


def _draw_quantity(upper: Axes, lower: Axes, name: str, rows: pd.DataFrame, bins: pd.DataFrame) -> None:
    wind_m_s = bins["wind_m_s"]
    measured = bins[f"measured_{name}"]
    model = bins[f"model_{name}"]
    if name in rows:
        scatter(upper, rows["wind_m_s"], rows[name])
    upper.plot(wind_m_s, measured, "o", ms=3, color=MEASURED)
    upper.plot(wind_m_s, model, color=MODEL)
    upper.set_ylabel(label(name))
    lower.vlines(wind_m_s, 0, model - measured, color=MODEL, lw=2)
    unit = label(name).rpartition("(")[2]
    lower.set(xlabel=LABELS["wind_m_s"], ylabel=f"Model − measured ({unit}", xlim=upper.get_xlim())
    upper.locator_params(nbins=_TICKS)
    lower.locator_params(nbins=_TICKS)


def _against_measurements(context: Context, bins: pd.DataFrame, subject: str, names: list[str]) -> Picture:
    rows = context.once(measurements.rows)
    figure, axes = panels(2, len(names), 2.4)
    for column, name in enumerate(names):
        _draw_quantity(axes[column], axes[len(names) + column], name, rows, bins)
    caption = (
        f"The model (blue line) against {subject}, at the wind and turbulence of each bin. Grey dots are "
        "measured ten-minute means, and black dots their bins. The lower row is the difference."
    )
    return picture(figure, caption)


def _verdict(comparison: Comparison, model: str) -> Finding:
    errors = comparison.errors().to_dict("index")
    power = errors["power_kw"]
    bias_percent = 100 * power["bias"] / power["measured_mean"]
    rms_percent = 100 * power["rms"] / power["measured_mean"]
    text = f"its mean power is {bias_percent:+z.1f} % off, with an RMS error of {rms_percent:.1f} % by bin"
    if "pitch_deg" in errors:
        pitch = errors["pitch_deg"]
        text += f"; its pitch is {pitch['bias']:+z.2f}° off, with an RMS error of {pitch['rms']:.2f}°"
    if not comparison.agrees:
        return Finding("check", f"The {model} departs from SCADA: {text}.")
    if model == _GENERIC:
        # It was fitted to this SCADA, so its agreement proves nothing.
        return Finding("info", f"The {model} agrees with SCADA, to which it was fitted: {text}.")
    return Finding("good", f"The {model} agrees with SCADA: {text}.")


def _errors(comparison: Comparison) -> Grid:
    rows = []
    for name, values in comparison.errors().iterrows():
        cells = [f"{value:z.2f}" for value in values]
        rows.append([label(str(name)), *cells])
    caption = (
        "The model less the measurements, with each bin weighted by its rows (comparison.csv). They agree if "
        "the bias of power is under 3 %, and the RMS error is under 5 % in power and 1° in pitch."
    )
    return Grid(caption, ("Quantity", "Bias", "RMS error", "Measured mean"), rows)


def _add_comparison(result: Chapter, context: Context, model: str) -> None:
    bins = context.table("comparison.csv")
    if not len(bins):
        return
    comparison = Comparison(bins)
    result.findings.append(_verdict(comparison, model))
    for subject, names in _groups(comparison.quantities):
        result.blocks.append(_against_measurements(context, bins, subject, names))
    result.blocks.append(_errors(comparison))


def chapter(context: Context) -> Chapter:
    model = _GENERIC if "generic" in context.done else "model"
    result = Chapter("Curves")
    if context.project.scada:
        _add_comparison(result, context, model)

    curves = context.table("curves.csv").sort_values("wind_m_s")
    turbulent = context.table("curves_turbulent.csv").sort_values("wind_m_s")
    intensity = context.project.curves.turbulence_intensity
    wind = f"{intensity:.0%} turbulence" if intensity else "steady wind"
    peak = curves.iloc[int(curves["thrust_kn"].argmax())]
    text = (
        f"In {wind}, the {model}'s highest thrust among the winds solved is {peak['thrust_kn']:.0f} kN, "
        f"at {peak['wind_m_s']:g} m/s."
    )
    result.findings.append(Finding("info", text))
    caption = f"The {model} in {wind} (dots), and its ten-minute means at three turbulence intensities."
    result.blocks.append(_curves(curves, turbulent, caption))
    result.blocks.append(grid(curves, _FORMATS, "The curves (curves.csv)", folded=True))
    return result
