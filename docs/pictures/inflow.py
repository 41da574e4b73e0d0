"""A simulated rosette lidar in Kaimal turbulence, and the wind that is reconstructed from it."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from scipy.interpolate import RegularGridInterpolator

from windtwin import dynamics, inflow

RADIUS_M = 40
HUB_M = 70
RANGE_M = 80
SECONDS = 150
BLUE = "#0b5cad"


def scan(truth: inflow.WindField) -> pd.DataFrame:
    time = np.arange(0, SECONDS, 1 / 312)
    beam = 0.25 * (np.exp(2j * np.pi * 6.5 * time) + np.exp(-2j * np.pi * 3.5 * time))
    left = beam.real
    up = beam.imag
    ahead = np.sqrt(1 - np.abs(beam) ** 2)
    wind = RegularGridInterpolator((truth.time_s, truth.z_m, truth.y_m), truth.velocity_m_s)
    arrival = time + RANGE_M * ahead / truth.speed_m_s
    u, v, w = wind((arrival, HUB_M + RANGE_M * up, RANGE_M * left)).T
    return pd.DataFrame(
        {
            "time_s": time,
            "azimuth_deg": np.degrees(np.arctan2(left, ahead)),
            "elevation_deg": np.degrees(np.arcsin(up)),
            "range_m": RANGE_M,
            "line_of_sight_m_s": u * ahead - v * left - w * up,
            "y_m": RANGE_M * left,
            "z_m": HUB_M + RANGE_M * up,
        }
    )


def draw_pattern(ax: Axes, samples: pd.DataFrame) -> None:
    one_scan = samples.query("time_s < 2")
    ax.plot(one_scan["y_m"], one_scan["z_m"], ".", ms=2, color=BLUE)
    ax.add_patch(Circle((0, HUB_M), RADIUS_M, fill=False, color="0.5"))
    ax.plot([0, 0], [0, HUB_M], color="0.5")
    ax.set(xlim=(50, -50), ylim=(0, 118), aspect="equal", xlabel="y, to the left (m)", ylabel="Height z (m)")
    ax.set_title("One scan, looking downwind")


def draw(demo: Path) -> dict[str, Figure]:
    truth = dynamics.Turbulence(10.0, 0.12).field(hub_height_m=HUB_M, radius_m=RADIUS_M, shear_exponent=0.2)
    samples = scan(truth)
    found = inflow.reconstruct_wind(samples, rotor_radius_m=RADIUS_M, hub_height_m=HUB_M).field

    figure = Figure(figsize=(9, 3.7), layout="constrained")
    axes = figure.subplot_mosaic([["scan", "hub"], ["scan", "rotor"]], width_ratios=[1, 2.2])
    draw_pattern(axes["scan"], samples)
    for field, colour, label in ((truth, "0.6", "true"), (found, BLUE, "reconstructed")):
        shown = field.time_s <= SECONDS
        time = field.time_s[shown]
        axes["hub"].plot(time, field.at([0, 0, HUB_M])[shown], color=colour, lw=1, label=label)
        axes["rotor"].plot(time, field.rotor_mean(RADIUS_M)[shown], color=colour, lw=1)
    axes["hub"].set(ylabel="u at the hub (m/s)", xticklabels=[])
    axes["hub"].legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
    axes["rotor"].set(ylabel="Rotor mean (m/s)", xlabel="Time (s)")
    return {"inflow_lidar": figure}
