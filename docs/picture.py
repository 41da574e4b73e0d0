"""Draw demo.png from the demo's folder: the scan, three sections and the power curve."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure


def draw(folder: Path) -> Figure:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    cloud, sections, power = figure.subplots(1, 3, width_ratios=(2, 3.4, 3))
    views = np.load(folder / "scan_views.npz")
    points = views["cloud"]
    in_plane, along_shaft = np.linalg.svd(points[points[:, 2] > 5, :2], full_matrices=False)[2]
    cloud.plot(
        points[:, :2] @ (0.6 * in_plane + 0.8 * along_shaft), points[:, 2], ",", color="#24507a", alpha=0.5
    )
    cloud.set(title="A laser scan")
    cloud.axis("equal")
    cloud.axis("off")

    stations = sorted(int(name.split("_")[1]) for name in views if name.startswith("points_"))
    for row, station in enumerate(stations):
        slab, outline, drop = views[f"points_{station}"], views[f"outline_{station}"], [0, 0.7 * row**0.8]
        aligned = slab[:, :2] - views[f"offsets_{station}"][slab[:, 2].astype(int)] - drop
        sections.scatter(*aligned.T, s=4, color="#7fb2dc", linewidths=0)
        sections.plot(*(outline - drop).T, color="#c2410c", linewidth=0.9)
        nose = outline[outline[:, 0].argmin()] - drop
        sections.annotate(f"{station} m  ", nose, ha="right", va="center")
    sections.set(title="gives the blade's sections")
    sections.axis("equal")
    sections.axis("off")

    scada, bins = pd.read_csv(folder / "data/scada.csv"), pd.read_csv(folder / "comparison.csv")
    power.plot(scada["WindSpeed"], scada["ActivePower"], ".", color="#7fb2dc", markersize=1.5, label="SCADA")
    power.plot(bins["wind_m_s"], bins["model_power_kw"], color="#c2410c", label="model")
    power.set(title="and a model to set against SCADA", xlabel="wind (m/s)", ylabel="power (kW)")
    power.legend(frameon=False, markerscale=6, loc="upper left")
    power.spines[["top", "right"]].set_visible(False)
    return figure


if __name__ == "__main__":
    draw(Path(sys.argv[1])).savefig(Path(__file__).with_name("demo.png"), dpi=90)
