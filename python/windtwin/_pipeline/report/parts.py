"""What a report section is made of. All text is escaped when the page is rendered."""

from __future__ import annotations

import base64
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine

MODEL, MEASURED, FAINT, ALERT = "#0b5cad", "#1b1b1b", "#a9b4bf", "#c8401e"
STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "grid.color": "#e6e9ec",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "text.parse_math": False,  # users' names may hold dollar signs
}
LABELS = {
    "span_m": "Span (m)",
    "chord_m": "Chord (m)",
    "twist_deg": "Twist (°)",
    "thickness_ratio": "Thickness / chord",
    "prebend_m": "Prebend (m)",
    "sweep_m": "Sweep (m)",
    "wind_m_s": "Wind (m/s)",
    "power_kw": "Power (kW)",
    "pitch_deg": "Pitch (°)",
    "rotor_rpm": "Rotor speed (rpm)",
    "generator_rpm": "Generator speed (rpm)",
    "thrust_kn": "Thrust (kN)",
    "torque_knm": "Torque (kN m)",
    "z_m": "Height (m)",
}


def label(name: str) -> str:
    """A column's name in words."""
    return (
        LABELS.get(name)
        or name.removesuffix("_knm")
        .replace("_", " ")
        .replace("e aft", "e-aft")
        .replace("e side", "e-side")
        .capitalize()
        + " (kN m)"
    )


Grade = Literal["good", "check", "alarm", "info"]


@dataclass(frozen=True)
class Finding:
    """One line of the verdict."""

    grade: Grade
    text: str
    relative: bool = (
        False  # whether it gives away no value of the turbine's, and so stays when those are hidden
    )


@dataclass(frozen=True)
class Picture:
    caption: str
    png: str  # base 64


@dataclass(frozen=True)
class Grid:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded: bool = False
    relative: bool = False


@dataclass
class Chapter:
    title: str
    findings: list[Finding] = field(default_factory=list)
    blocks: list[str | Picture | Grid] = field(default_factory=list)


def panels(rows: int, columns: int, height: float = 2.8) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(10, height * rows), dpi=125)
    FigureCanvasAgg(figure)  # whose renderer then both measures and draws
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def picture(figure: Figure, caption: str) -> Picture:
    stream = io.BytesIO()
    TightLayoutEngine(pad=0.7).execute(figure)  # an engine left on the figure would have it drawn twice
    figure.savefig(stream, format="png", dpi="figure", metadata={"Software": None})
    return Picture(caption, base64.b64encode(stream.getvalue()).decode())


def grid(
    table: pd.DataFrame,
    formats: Mapping[str, str],
    caption: str,
    *,
    folded: bool = False,
    relative: bool = False,
) -> Grid:
    """The columns that `formats` names and the table has. A format may end in "|heading"."""
    shown = {name: spec.partition("|") for name, spec in formats.items() if name in table}
    columns = [
        ["" if pd.isna(v) else format(v, spec) for v in table[name]] for name, (spec, _, _) in shown.items()
    ]
    header = [heading or LABELS.get(name, name) for name, (_, _, heading) in shown.items()]
    return Grid(caption, header, list(zip(*columns, strict=True)), folded, relative)


def scatter(axes: Axes, x: Any, y: Any, colour: str = FAINT, label: str | None = None) -> None:
    """Many rows as faint dots; of very many, an even sample."""
    every = len(x) // 20_000 + 1
    size = 1.5 if len(x) > 2000 else 3
    axes.plot(
        np.asarray(x)[::every],
        np.asarray(y)[::every],
        ".",
        ms=size,
        mew=0,
        color=colour,
        label=label,
        zorder=1,
    )
