"""Levels at which a controller holds a signal while the wind goes on changing."""

from __future__ import annotations

import numpy as np

from windtwin._types import Floats

_WIDTH = 0.005  # either way, as a share of the level
_FEWEST = 4


def plateau(values: Floats, driver: Floats, *, lowest: bool = False, spread: float = 0.1) -> float | None:
    """The highest (or lowest) level at which positive `values` pile up, if they do.

    `driver` must differ among the rows there by the share `spread`, which tells a limit from a spell of
    even wind. A few values may lie beyond the level: spikes above a top limit, starts below a bottom one.
    """
    known = np.isfinite(values) & np.isfinite(driver) & (values > 0)
    values, driver = values[known], driver[known]
    sign = 1 if lowest else -1
    place = np.sort(sign * np.log(values))  # so the limit sought comes first

    def count(start: Floats, stop: Floats) -> Floats:
        return (np.searchsorted(place, stop, "right") - np.searchsorted(place, start)).astype(float)

    held = count(place - _WIDTH, place + _WIDTH)
    passing = (
        count(place + 4 * _WIDTH, place + 24 * _WIDTH) / 10
    )  # in an equal width, on the way to the limit
    piled = held >= np.maximum(max(_FEWEST, 0.002 * place.size), 2 * passing + 2 * np.sqrt(passing))
    if not piled.any():
        return None
    first = place[np.argmax(piled)]
    near = np.flatnonzero((place >= first) & (place <= first + 4 * _WIDTH))
    level = place[near[np.argmax(held[near])]]
    for width in (_WIDTH, _WIDTH / 2):
        level = np.quantile(place[np.abs(place - level) <= width], 0.5, method="nearest")
    rows = np.abs(sign * np.log(values) - level) <= _WIDTH
    beyond = np.count_nonzero(place < level - 6 * _WIDTH)
    low, high = np.quantile(driver[rows], [0.05, 0.95])
    if high - low < spread * high or beyond > (rows.sum() if lowest else max(2, 0.004 * place.size)):
        return None
    return float(np.exp(sign * level))
