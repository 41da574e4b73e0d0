"""Laying out a figure's panels, quickly.

matplotlib's own layout builds and measures every tick many times over, which takes longer than drawing the figure.
For a plain grid of panels it is enough to measure each axis's longest tick label once. Any other figure is left to
matplotlib. All lengths here are in pixels, unless their names say points.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import TightLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator, MaxNLocator
from matplotlib.transforms import offset_copy

from windtwin._pipeline.report import legends
from windtwin._types import Floats

_TICK_PT = 7.0  # a tick's length and the gap to its label, as matplotlib draws them
_LABEL_GAP_PT = 4.0  # between the tick labels and the axis's name
_TITLE_GAP_PT = 6.0
_PANEL_GAP_PT = 4.0  # round each panel and all its text
_LINE_HEIGHT = 1.2  # of a line of text, over the font's size
_TIGHT_PAD = 0.7  # of matplotlib's layout, over the font's size
_END_TOLERANCE = 1e-9  # of an axis's length, within which a tick at its end still shows


@dataclass(frozen=True)
class _Margins:
    left: float
    right: float
    bottom: float
    top: float


def _pixels(figure: Any, points: float) -> float:
    return float(points * figure.dpi / 72)


def _height(text: Text, content: str) -> float:
    return len(content.splitlines()) * _pixels(text.figure, _LINE_HEIGHT * float(text.get_fontsize()))


def _shown_ticks(axis: Axis) -> Floats:
    low, high = sorted(axis.get_view_interval())
    slack = _END_TOLERANCE * (high - low)
    places = np.asarray(axis.get_majorticklocs(), dtype=float)
    return np.asarray(places[(places >= low - slack) & (places <= high + slack)])


def _tick_label_size(axis: Axis) -> tuple[float, float]:
    """The width and height of the longest tick label, or zeros where none shows."""
    sample = axis.majorTicks[0].label1
    labels = axis.get_major_formatter().format_ticks(list(_shown_ticks(axis)))
    if not sample.get_visible() or not any(labels):
        return 0.0, 0.0
    lines = sorted((line for label in labels for line in label.splitlines()), key=len)
    renderer = cast(Any, axis.figure.canvas).get_renderer()
    font = sample.get_fontproperties()
    # Of words, one with fewer letters may be the wider.
    width = max(renderer.get_text_width_height_descent(line, font, False)[0] for line in lines[-2:])
    return width, max(_height(sample, label) for label in labels)


def _label_offset(axis: Axis, tick_label: float) -> float:
    return tick_label + _pixels(axis.figure, _TICK_PT + _LABEL_GAP_PT)


def _margins(axes: Axes) -> _Margins:
    """The room that the panel's text takes on each side."""
    gap = _pixels(axes.figure, _PANEL_GAP_PT)
    top = gap + _pixels(axes.figure, _TITLE_GAP_PT) + _height(axes.title, axes.get_title())
    if not axes.axison or not axes.get_visible():
        return _Margins(gap, gap, gap, top)
    x_width, x_height = _tick_label_size(axes.xaxis)
    y_width, _ = _tick_label_size(axes.yaxis)
    if axes.yaxis.get_major_formatter().get_offset():  # such as 1e6, above the axis
        top = max(top, gap + _height(axes.title, "1e6"))
    below = _height(axes.xaxis.label, axes.get_xlabel() or axes.xaxis.get_major_formatter().get_offset())
    return _Margins(
        left=gap + _label_offset(axes.yaxis, y_width) + _height(axes.yaxis.label, axes.get_ylabel()),
        right=gap + x_width / 2,
        bottom=gap + _label_offset(axes.xaxis, x_height) + below,
        top=top,
    )


def _spans(before: Floats, after: Floats, ratios: Floats, whole: float) -> Floats:
    """Each panel's start and length along one side of the figure, as shares of it."""
    lengths = (whole - before.sum() - after.sum()) * ratios / ratios.sum()
    ends = np.cumsum(before + lengths + after) - after
    return np.column_stack([(ends - lengths) / whole, lengths / whole])


def _arrange(figure: Figure, grid: Any) -> None:
    left, right = np.zeros((2, grid.ncols))
    top, bottom = np.zeros((2, grid.nrows))
    cells = [divmod(cast(Any, axes.get_subplotspec()).num1, grid.ncols) for axes in figure.axes]
    for axes, (row, column) in zip(figure.axes, cells, strict=True):
        margins = _margins(axes)
        left[column] = max(left[column], margins.left)
        right[column] = max(right[column], margins.right)
        top[row] = max(top[row], margins.top)
        bottom[row] = max(bottom[row], margins.bottom)
    across = _spans(left, right, np.array(grid.get_width_ratios()), figure.bbox.width)
    down = _spans(top, bottom, np.array(grid.get_height_ratios()), figure.bbox.height)
    for axes, (row, column) in zip(figure.axes, cells, strict=True):
        x, width = across[column]
        from_top, height = down[row]
        axes.set_position((x, 1 - from_top - height, width, height))


def _settle(axes: Axes) -> None:
    """Fix the ticks and the names of the axes where they are, so that drawing does not seek them again."""
    figure = cast(Figure, axes.figure)
    for axis in (axes.xaxis, axes.yaxis):
        if isinstance(axis.get_major_locator(), MaxNLocator):
            axis.set_major_locator(FixedLocator(list(_shown_ticks(axis))))
    below = _label_offset(axes.xaxis, _tick_label_size(axes.xaxis)[1]) / figure.dpi
    beside = _label_offset(axes.yaxis, _tick_label_size(axes.yaxis)[0]) / figure.dpi
    axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, figure, y=-below))
    axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, figure, x=-beside))


def _plain_grid(figure: Figure) -> Any:
    """The figure's grid, if each panel has one cell to itself and nothing stands beside them. Else None."""
    cells = [axes.get_subplotspec() for axes in figure.axes]
    if not cells or figure.legends or figure.texts:
        return None
    grid = figure.axes[0].get_gridspec()
    for axes, cell in zip(figure.axes, cells, strict=True):
        if cell is None or cell.get_gridspec() is not grid or cell.num1 != cell.num2 or cells.count(cell) > 1:
            return None
        if axes.get_legend() and not legends.is_inside_axes(axes):
            return None
        if axes.xaxis.majorTicks[0].label1.get_rotation():
            return None
    return grid


def lay_out(figure: Figure) -> None:
    """Place the panels and their legends. Nothing may be added to the figure afterwards."""
    with_legends = [axes for axes in figure.axes if legends.is_inside_axes(axes)]
    grid = _plain_grid(figure)
    if grid:
        _arrange(figure, grid)
    else:
        for axes in with_legends:
            cast(Any, axes.get_legend()).set_in_layout(False)
        TightLayoutEngine(pad=_TIGHT_PAD).execute(figure)  # one left on the figure would have it drawn twice
    for axes in figure.axes:
        axes.apply_aspect()
    for axes in with_legends:
        legends.place_legend(axes)
    for axes in figure.axes if grid else ():
        _settle(axes)
