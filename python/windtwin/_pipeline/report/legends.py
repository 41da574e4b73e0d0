"""Keeping legends off the data.

A legend goes to the first corner or edge of its axes where it covers nothing. Where there is none, it goes to the
top, and the y axis is lengthened until the data passes below it. All positions here are in pixels.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from windtwin._types import Floats

# Each place in matplotlib's name for it, and as shares of the free width and height; the likeliest first.
_PLACES: dict[Any, tuple[float, float]] = {
    "upper right": (1.0, 1.0),
    "upper left": (0.0, 1.0),
    "lower right": (1.0, 0.0),
    "lower left": (0.0, 0.0),
    "center right": (1.0, 0.5),
    "center left": (0.0, 0.5),
    "upper center": (0.5, 1.0),
    "lower center": (0.5, 0.0),
}
_MARGIN_PX = 8.0  # between a legend and the axes' edge, as matplotlib leaves it
_STEP_PX = 8.0  # between the points that stand for a line: less than a row of text is high
_MOST_STEPS = 256  # along one segment, which may run far outside the axes
_LEAST_DATA_SHARE = 0.4  # of the axes' height, that the data keeps however tall the legend is


def _along(vertices: Floats) -> Floats:
    """The vertices, and enough points between them that no legend fits in a gap."""
    segments = np.diff(vertices, axis=0)
    lengths = np.nan_to_num(np.hypot(*segments.T), posinf=0)
    steps = np.minimum(lengths // _STEP_PX, _MOST_STEPS).astype(int)
    segment = np.repeat(np.arange(len(steps)), steps)
    first_of_segment = np.cumsum(steps) - steps
    share = (np.arange(len(segment)) - first_of_segment[segment]) / steps[segment]
    return np.vstack([vertices, vertices[segment] + share[:, None] * segments[segment]])


def _outline(path: Path) -> Floats:
    return _along(np.asarray(path.vertices, dtype=float))


def _drawn_points(axes: Axes) -> Iterator[Floats]:
    for line in axes.lines:
        if line.get_transform() != axes.transData:
            continue  # a reference line, which spans the axes wherever the legend is
        vertices = axes.transData.transform(line.get_xydata())
        yield vertices if line.get_linestyle() == "None" else _along(vertices)
    for patch in axes.patches:
        if patch.get_data_transform() == axes.transData:
            yield _outline(patch.get_transform().transform_path(patch.get_path()))
    for collection in axes.collections:
        if collection.get_offset_transform() == axes.transData:
            yield axes.transData.transform(np.asarray(collection.get_offsets()))
        elif collection.get_transform() == axes.transData:
            yield from (_outline(axes.transData.transform_path(path)) for path in collection.get_paths())
    for text in axes.texts:
        yield _along(text.get_window_extent().corners())


def _inside(points: Floats, box: Bbox) -> Floats:
    is_inside = (points >= box.min) & (points <= box.max)
    return np.asarray(points[is_inside.all(axis=1)])


def _make_headroom(axes: Axes, covered: Floats, box: Bbox) -> None:
    bottom = axes.bbox.y0
    highest = max(covered[:, 1].max() - bottom, 1.0)
    share = np.clip((box.y0 - _MARGIN_PX - bottom) / highest, _LEAST_DATA_SHARE, 1)
    new_top = (axes.bbox.x0, bottom + axes.bbox.height / share)
    axes.set_ylim(top=axes.transData.inverted().transform(new_top)[1])


def is_inside_axes(axes: Axes) -> bool:
    """Whether the axes have a legend that nobody has anchored elsewhere."""
    legend = axes.get_legend()
    return legend is not None and legend.get_bbox_to_anchor() is axes.bbox


def place_legend(axes: Axes) -> None:
    """For axes whose layout is settled, and whose legend is inside them."""
    legend = axes.get_legend()
    assert legend is not None
    legend.set_loc("upper right")  # "best" would be searched for each time that its size is asked
    size = legend.get_window_extent().size
    frame = axes.bbox.padded(-_MARGIN_PX)
    points = _inside(np.vstack([np.empty((0, 2)), *_drawn_points(axes)]), axes.bbox)
    boxes = {}
    for place, shares in _PLACES.items():
        corner = frame.min + np.subtract(frame.size, size) * shares
        boxes[place] = Bbox([corner, corner + size])
        if not len(_inside(points, boxes[place])):
            legend.set_loc(place)
            return
    covered = {place: _inside(points, box) for place, box in boxes.items() if place.startswith("upper")}
    place = min(covered, key=lambda each: covered[each][:, 1].max())
    legend.set_loc(place)
    _make_headroom(axes, covered[place], boxes[place])
