"""The report on the modes."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd
from matplotlib.axes import Axes

from windtwin._pipeline.report.parts import (
    ALERT,
    LABELS,
    MEASURED,
    MODEL,
    Chapter,
    Finding,
    Grade,
    Picture,
    grid,
    panels,
    picture,
)
from windtwin._pipeline.stage import Context

_MOST_SHAPES = 7  # that fit side by side
_TOLERANCE_PERCENT = (
    5  # between the model's first frequency and the measured one; this project's own criterion
)
_FORMATS = {
    "mode": "d|Mode",
    "direction": "|Direction",
    "frequency_hz": ".4f|Model (Hz)",
    "measured_hz": ".4f|Measured (Hz)",
}


def _draw_shape(ax: Axes, shape: pd.DataFrame, kind: str) -> None:
    colours = {"fore_aft_displacement_m": MODEL, "side_side_displacement_m": ALERT}
    if kind == "torsion":
        colours = {"twist_rad": MEASURED}
    largest = shape[list(colours)].abs().to_numpy().max() or 1.0
    for name, colour in colours.items():
        ax.plot(shape[name] / largest, shape["z_m"], color=colour)
    ax.set_xlim(-1.1, 1.1)
    ax.set_xticks([0], [""])


def _shapes(modes: pd.DataFrame, shapes: pd.DataFrame) -> Picture:
    shown = modes.head(_MOST_SHAPES).to_dict("records")
    figure, axes = panels(1, len(shown), 3.4)
    for ax, mode in zip(axes, shown, strict=True):
        shape = shapes[shapes["mode"] == mode["mode"]]
        _draw_shape(ax, shape, mode["direction"])
        kind = mode["direction"].replace("_", "-")
        ax.set_title(f"{kind}\n{mode['frequency_hz']:.3f} Hz")
    axes[0].set_ylabel(LABELS["z_m"])
    for ax in axes[1:]:
        ax.set_yticks([])
    return picture(figure, "Mode shapes: fore-aft in blue, side-side in red, and twist in black.")


def _verdict(modes: pd.DataFrame, factors: Mapping[str, float]) -> Finding:
    model_hz = modes["frequency_hz"].iloc[0]
    measured_hz = modes["measured_hz"].iloc[0]
    grade: Grade = "info"
    text = f"The first mode is at {model_hz:.3f} Hz"
    if measured_hz > 0:
        agrees = 100 * abs(model_hz / measured_hz - 1) <= _TOLERANCE_PERCENT
        grade = "good" if agrees else "check"
        margin = "within" if agrees else "more than"
        preposition = "of" if agrees else "from"
        text += f", {margin} {_TOLERANCE_PERCENT} % {preposition} the measured {measured_hz:.3f} Hz"
    if factors:
        changes = [f"the {name.replace('_', ' ')} by {factor:.3f}" for name, factor in factors.items()]
        text += f"; tuning scaled {', '.join(changes)}"
    return Finding(grade, f"{text}.")


def chapter(context: Context) -> Chapter:
    modes = context.table("modes.csv")
    factors = context.json("tuning.json")
    shapes = _shapes(modes, context.table("mode_shapes.csv"))
    formats = dict(_FORMATS)
    if factors:
        formats["untuned_hz"] = ".4f|Before tuning (Hz)"
    readable = modes.assign(direction=modes["direction"].str.replace("_", "-"))
    caption = (
        "Natural frequencies (modes.csv). The model's rotor is rigid, which shows from the second modes on."
    )
    return Chapter("Modes", [_verdict(modes, factors)], [shapes, grid(readable, formats, caption)])
