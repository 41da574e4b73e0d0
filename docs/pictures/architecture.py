"""How measurements flow through the stages to a life."""

from itertools import pairwise
from pathlib import Path

from matplotlib.figure import Figure

# Each box's column and row.
INPUTS = {
    "laser scan": (0, 0),
    "SCADA": (0, 1),
    "tower drawing": (0, 2),
    "accelerometers": (0, 3),
    "tower gauges": (2, -1),
    "load campaign": (3, 2),
}
STAGES = {
    "blade": (1, 0),
    "polars": (2, 0),
    "controller": (1, 1),
    "modes": (1, 2),
    "turbine": (3, 1),
    "tower-loads": (3, -1),
    "calibrate": (4, -1),
    "curves": (4, 0),
    "load-set": (4, 1),
    "validate": (4, 2),
    "expand": (4, 3),
    "life": (5, 2),
}
CHAINS = [
    ["laser scan", "blade", "polars", "turbine", "load-set", "life"],
    ["SCADA", "controller", "turbine", "curves", "calibrate"],
    ["tower drawing", "modes", "turbine", "validate"],
    ["tower gauges", "tower-loads", "calibrate"],
    ["load campaign", "validate", "life"],
    ["accelerometers", "expand", "life"],
    ["modes", "expand"],
]


def draw(demo: Path) -> dict[str, Figure]:
    figure = Figure(figsize=(9.5, 3.2))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-0.5, 5.3), ylim=(3.4, -1.4))
    axes.axis("off")
    places = INPUTS | STAGES
    boxes = {}
    for name, place in places.items():
        fill = "#eeeeee" if name in INPUTS else "#d7e7f7"
        style = {"boxstyle": "round,pad=0.45", "facecolor": fill, "edgecolor": "#66727e"}
        boxes[name] = axes.text(*place, name, ha="center", va="center", size=10, bbox=style).get_bbox_patch()
    for chain in CHAINS:
        for start, end in pairwise(chain):
            arrow = {"arrowstyle": "-|>", "color": "#66727e", "patchA": boxes[start], "patchB": boxes[end]}
            axes.annotate("", places[end], places[start], arrowprops=arrow)
    return {"stages": figure}
