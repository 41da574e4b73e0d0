"""The report on the controller."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from windtwin._pipeline.inputs import sources
from windtwin._pipeline.report.parts import (
    ALERT,
    LABELS,
    Chapter,
    Finding,
    Grid,
    Picture,
    panels,
    picture,
    scatter,
)
from windtwin._pipeline.stage import Context
from windtwin._units import RPM
from windtwin.control import producing

_SET_POINTS = {
    "rated_power_kw": ("Rated power", "{:.0f} kW"),
    "rated_wind_m_s": ("Rated wind", "{:.1f} m/s"),
    "max_rotor_rpm": ("Top rotor speed", "{:.2f} rpm"),
    "min_rotor_rpm": ("Minimum rotor speed", "{:.2f} rpm"),
    "max_generator_rpm": ("Top generator speed", "{:.0f} rpm"),
    "min_generator_rpm": ("Minimum generator speed", "{:.0f} rpm"),
    "optimal_tsr": ("Optimal tip-speed ratio", "{:.2f}"),
    "fine_pitch_deg": ("Fine pitch", "{:.1f}°"),
    "rated_generator_torque_knm": ("Rated generator torque", "{:.2f} kN m"),
}


def _scatter(context: Context, found: Mapping[str, Any]) -> Picture:
    rows, sheet = context.once(sources.scada), context.project.turbine
    used = producing(rows)
    shaft = "rotor" if "rotor_rpm" in rows else "generator"
    views = [
        (LABELS[name], rows[name], keys)
        for name, keys in {
            "power_kw": ["rated_power_kw"],
            f"{shaft}_rpm": [f"max_{shaft}_rpm", f"min_{shaft}_rpm"],
            "pitch_deg": [],
        }.items()
        if name in rows
    ]
    ratio = 1.0 if shaft == "rotor" else sheet.gear_ratio
    if sheet.radius_m and ratio and f"{shaft}_rpm" in rows:
        tip_speed = rows[f"{shaft}_rpm"] / ratio * RPM * sheet.radius_m
        views.append(("Tip-speed ratio", tip_speed / rows["wind_m_s"], ["optimal_tsr"]))
    figure, axes = panels(2, 2) if len(views) == 4 else panels(1, len(views), 3.2)
    for ax, (label, values, keys) in zip(axes, views, strict=True):
        scatter(ax, rows["wind_m_s"][used], values[used], "#6d7c8b", "producing")
        for level in filter(None, (found[key] for key in keys)):
            ax.axhline(level, color=ALERT, ls="--", lw=1)
        if label == LABELS["pitch_deg"]:
            ax.plot(found["pitch_table_wind_m_s"], found["pitch_table_deg"], "--", color=ALERT, lw=1)
        ax.set(xlabel=LABELS["wind_m_s"], ylabel=label, xlim=ax.get_xlim(), ylim=ax.get_ylim())
        scatter(ax, rows["wind_m_s"][~used], values[~used], "#e8c48f", "left out")
    axes[0].legend(markerscale=5)
    return picture(
        figure, f"Set points (dashed) on SCADA: {used.sum():,} of {len(rows):,} rows are normal production."
    )


def chapter(context: Context) -> Chapter:
    found = context.json("controller.json")
    origin = "from the deck" if found["source"] == "deck" else "from SCADA"
    values = {
        key: form.format(found[key]) for key, (_, form) in _SET_POINTS.items() if found[key] is not None
    }
    rows = [
        (
            name,
            values.get(key, "unknown"),
            found["reasons"].get(key, "given" if key in found["given"] else origin),
        )
        for key, (name, _) in _SET_POINTS.items()
    ]
    main = (
        "rated_power_kw",
        "max_rotor_rpm" if "max_rotor_rpm" in values else "max_generator_rpm",
        "optimal_tsr",
    )
    text = ", ".join(
        f"{_SET_POINTS[key][0].lower()} {values.get(key, 'unknown')}" for key in (*main, "fine_pitch_deg")
    )
    result = Chapter("Controller", [Finding("info", f"{text[0].upper()}{text[1:]}.")])
    if context.project.scada:
        result.blocks.append(_scatter(context, found))
    result.blocks.append(Grid("Set points (controller.json)", ("Set point", "Value", "Basis"), rows))
    return result
