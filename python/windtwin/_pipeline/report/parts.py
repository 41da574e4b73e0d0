"""What a chapter of the report is made of. All text is escaped when the page is rendered."""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from windtwin._pipeline.report.layout import lay_out

MODEL = "#0b5cad"
MEASURED = "#1b1b1b"
FAINT = "#a9b4bf"
ALERT = "#c8401e"

_NUMBER_FIRST = re.compile(r"(over )?[-+−±]?\d")
_WIDTH_INCHES = 10
_DOTS_PER_INCH = 125  # 175 once it is printed across an A4 page
_PNG_COMPRESSION = 3  # of 9; the default, 6, takes twice as long for files a tenth smaller
_MOST_DOTS = 20_000  # more only blacken the plot
_CROWDED_DOTS = 2000  # more are drawn smaller

STYLE: dict[Any, Any] = {
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,  # so that its place is not sought
    "xtick.bottom": False,  # the grid marks the ticks
    "ytick.left": False,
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
    if name in LABELS:
        return LABELS[name]
    words = name.removesuffix("_knm").replace("_", " ")
    words = words.replace("fore aft", "fore-aft").replace("side side", "side-side")
    return f"{words.capitalize()} (kN m)"


Grade = Literal["good", "check", "alarm", "info"]


@dataclass(frozen=True)
class Finding:
    """One line of the verdict.

    Attributes:
        grade: "good" where a stated criterion is met, "check" where an engineer must look, "alarm" where a
            limit is or will soon be passed, and "info" for a plain fact.
        text: Whole sentences.
        relative: Whether it gives away no value of the turbine's, and so stays when those are hidden.
    """

    grade: Grade
    text: str
    relative: bool = False


@dataclass(frozen=True)
class Picture:
    caption: str
    png: str  # base 64


@dataclass(frozen=True)
class Grid:
    """A table. A `folded` one opens on a click, and is printed in any case. `relative` is as a finding's."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    folded: bool = False
    relative: bool = False

    @property
    def alignments(self) -> list[str]:
        """Each column's side. Names and words go to the left, and numbers to the right."""
        sides = []
        for column in range(len(self.header)):
            cells = [row[column] for row in self.rows if row[column]]
            numbers = sum(bool(_NUMBER_FIRST.match(cell)) for cell in cells)
            sides.append("right" if column and 2 * numbers >= len(cells) else "left")
        return sides


@dataclass
class Chapter:
    """A stage's part of the report: its lines of the verdict, and its paragraphs, pictures and tables."""

    title: str
    findings: list[Finding] = field(default_factory=list)
    blocks: list[str | Picture | Grid] = field(default_factory=list)


def panels(rows: int, columns: int, height: float = 2.8) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the page, and its axes row by row. `height` is a row's, in inches."""
    figure = Figure(figsize=(_WIDTH_INCHES, height * rows), dpi=_DOTS_PER_INCH)
    FigureCanvasAgg(figure)  # whose renderer then both measures and draws
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def picture(figure: Figure, caption: str) -> Picture:
    """The figure laid out and drawn, with no legend on its data."""
    lay_out(figure)
    stream = io.BytesIO()
    compression = {"compress_level": _PNG_COMPRESSION}
    figure.savefig(stream, format="png", dpi="figure", metadata={"Software": None}, pil_kwargs=compression)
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
    header = []
    columns = []
    for name, entry in formats.items():
        if name in table:
            spec, _, heading = entry.partition("|")
            header.append(heading or LABELS.get(name, name))
            columns.append(["" if pd.isna(value) else format(value, spec) for value in table[name]])
    return Grid(caption, header, list(zip(*columns, strict=True)), folded, relative)


def scatter(axes: Axes, x: Any, y: Any, colour: str = FAINT, label: str | None = None) -> None:
    """Many rows as faint dots; of very many, an even sample."""
    sample = slice(None, None, len(x) // _MOST_DOTS + 1)
    size = 1.5 if len(x) > _CROWDED_DOTS else 3
    axes.plot(
        np.asarray(x)[sample], np.asarray(y)[sample], ".", ms=size, mew=0, color=colour, label=label, zorder=1
    )
