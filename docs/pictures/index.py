"""The front picture: the demo's scan, three sections and the power curve."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

MEASURED = "#7fb2dc"
MODEL = "#c2410c"


def draw_scan(axes: Axes, points: np.ndarray) -> None:
    above_ground = points[points[:, 2] > 5]
    in_plane, along_shaft = np.linalg.svd(above_ground[:, :2], full_matrices=False)[2]
    sideways = points[:, :2] @ (0.6 * in_plane + 0.8 * along_shaft)
    axes.plot(sideways, points[:, 2], ",", color="#24507a", alpha=0.5)
    axes.set(title="A laser scan")
    axes.axis("equal")
    axes.axis("off")


def draw_sections(axes: Axes, views: np.lib.npyio.NpzFile) -> None:
    stations = sorted(int(name.split("_")[1]) for name in views if name.startswith("points_"))
    for row, station in enumerate(stations):
        drop = [0, 0.7 * row**0.8]
        slab = views[f"points_{station}"]
        offsets = views[f"offsets_{station}"][slab[:, 2].astype(int)]
        aligned = slab[:, :2] - offsets - drop
        outline = views[f"outline_{station}"] - drop
        axes.scatter(*aligned.T, s=4, color=MEASURED, linewidths=0)
        axes.plot(*outline.T, color=MODEL, linewidth=0.9)
        nose = outline[outline[:, 0].argmin()]
        axes.annotate(f"{station} m  ", nose, ha="right", va="center")
    axes.set(title="gives the blade's sections")
    axes.axis("equal")
    axes.axis("off")


def draw_power(axes: Axes, demo: Path) -> None:
    scada = pd.read_csv(demo / "data/scada.csv")
    bins = pd.read_csv(demo / "comparison.csv")
    axes.plot(scada["WindSpeed"], scada["ActivePower"], ".", color=MEASURED, markersize=1.5, label="SCADA")
    axes.plot(bins["wind_m_s"], bins["model_power_kw"], color=MODEL, label="model")
    axes.set(title="and a model to set against SCADA", xlabel="wind (m/s)", ylabel="power (kW)")
    axes.legend(markerscale=6, loc="upper left")


def draw(demo: Path) -> dict[str, Figure]:
    figure = Figure(figsize=(10, 3.3), layout="constrained")
    scan, sections, power = figure.subplots(1, 3, width_ratios=(2, 3.4, 3))
    views = np.load(demo / "scan_views.npz")
    draw_scan(scan, views["cloud"])
    draw_sections(sections, views)
    draw_power(power, demo)
    return {"demo": figure}
