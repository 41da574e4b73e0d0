"""A sketch of where the scanner stands."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from windtwin import aero

POSITIONS = 8
BLADE = np.array([-0.22, 0.0])  # The sketch is in units of the ring's radius, with the wind from the left.
CHORD = 0.26


def draw(demo: Path) -> dict[str, Figure]:
    figure = Figure(figsize=(5, 3.8))
    ax = figure.subplots()
    angles = 2 * np.pi * (np.arange(POSITIONS) + 0.5) / POSITIONS
    stands = BLADE + np.column_stack([np.cos(angles), np.sin(angles)])
    for stand in stands:
        ray = np.array([stand, BLADE])
        ax.plot(*ray.T, color="0.85", linewidth=0.8, zorder=0)
    ax.plot(*stands.T, "^", color="C1", markersize=9, label="scanner")
    outline = BLADE + CHORD * (aero.naca("4421").outline - [0.5, 0])
    ax.fill(*outline.T, color="C0", label="hanging blade, feathered")
    ax.add_patch(Circle((0.2, 0), 0.09, color="0.4", label="tower"))
    ax.annotate("wind", (-1.0, 0), (-1.6, 0), arrowprops={"arrowstyle": "->"}, va="center")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5), title="From above, not to scale")
    ax.set(aspect="equal", xlim=(-1.65, 0.85))
    ax.set_axis_off()
    return {"scanning_positions": figure}
