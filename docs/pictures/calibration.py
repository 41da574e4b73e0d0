"""The mark that each cause of error leaves on the curves of the demo's turbine."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windtwin import aero, calibration, control, turbine

CHANGES = {
    "chord_scale": (0.95, "chord × 0.95"),
    "twist_offset_deg": (1.0, "twist + 1°"),
    "polar_degradation": (0.1, "polars 10 % worse"),
    "yaw_misalignment_deg": (15.0, "yaw of 15°"),
    "wind_speed_scale": (0.95, "true wind × 0.95"),
}
LABELS = {
    "power_kw": "Change of power (kW)",
    "pitch_deg": "Change of pitch (°)",
    "thrust_kn": "Change of thrust (kN)",
}


def scanned_turbine(demo: Path) -> turbine.Turbine:
    polars = []
    for name in pd.read_csv(demo / "polars/stations.csv")["file"]:
        table = pd.read_csv(demo / "polars" / name)
        polars.append(aero.Polar(*table[["alpha_deg", "cl", "cd", "cm"]].to_numpy().T))
    stations = pd.read_csv(demo / "blade.csv")
    rotor = aero.Rotor.from_stations(stations, polars, blade_length_m=40, hub_radius_m=1.4, hub_height_m=64)
    controller = control.Controller(
        rated_power_kw=1500, efficiency=0.912, max_rotor_rpm=17.5, min_rotor_rpm=9, optimal_tsr=7.8
    )
    return turbine.Turbine(rotor=rotor, controller=controller, air=aero.Air(shear_exponent=0.18))


def draw(demo: Path) -> dict[str, Figure]:
    winds_m_s = np.arange(4, 20.1, 0.25)
    changes = {name: [value] for name, (value, _) in CHANGES.items()}
    table = calibration.study(scanned_turbine(demo), changes, winds_m_s, turbulence_intensity=0.1)
    curves = table.set_index(["change", "wind_m_s"])

    figure = Figure(figsize=(9, 3), layout="constrained")
    axes = figure.subplots(1, 3)
    for ax, quantity in zip(axes, LABELS, strict=True):
        for name, (_, words) in CHANGES.items():
            ax.plot(curves[quantity][name] - curves[quantity]["baseline"], label=words)
        ax.axhline(0, color="0.3", linewidth=0.8)
        ax.set(xlabel="Anemometer's wind (m/s)", ylabel=LABELS[quantity])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=len(CHANGES))
    return {"calibration-causes": figure}
