"""Levels at which a controller holds a signal while the wind goes on changing.

The values are sorted by their logarithm, so that every width is a share of the level, and from the end at
which the limit is sought. A level is a plateau if the n values within its width stand out from the m that lie
in an equal width on the way to it:

    n ≥ 2 m + 2 √m

which is twice the background and two of its Poisson deviations. The first such level is refined to the median
of its pile. The thresholds were chosen by trial.
"""

from __future__ import annotations

import numpy as np

from windtwin._types import Floats

_WIDTH = 0.005  # either way, as a share of the level; ten-minute means at a limit scatter by less
_FEWEST_ROWS = 4  # in a pile, so that a few equal spikes do not make one
_FEWEST_SHARE = 0.002  # of all rows, for the same reason in a long record
# The background is counted from 2 % to 12 % short of a level, which is clear of the pile's own skirt.
_BACKGROUND_FROM = 4 * _WIDTH
_BACKGROUND_TO = 24 * _WIDTH
_BACKGROUND_PILES = 10  # that stretch, in the full widths of a pile
_PEAK_WITHIN = 4 * _WIDTH  # how far past the pile's first value its densest point is sought
_OUTLIER_BEYOND = 6 * _WIDTH  # a value that is this far past the level contradicts it
# A top limit may be passed by this many spikes, or by this share of all rows.
_MOST_SPIKES = 2
_MOST_SPIKES_SHARE = 0.004
_DRIVER_QUANTILES = (0.05, 0.95)  # the driver's range, without its outliers
_LEAST_SPREAD = 0.1  # of the driver's highest value; a spell of even wind varies by less


def _count_between(ordered: Floats, start: Floats, stop: Floats) -> Floats:
    count = np.searchsorted(ordered, stop, "right") - np.searchsorted(ordered, start)
    return count.astype(float)


def _first_pile(ordered: Floats) -> float | None:
    """The middle of the first pile among sorted logarithms."""
    held = _count_between(ordered, ordered - _WIDTH, ordered + _WIDTH)
    on_the_way = _count_between(ordered, ordered + _BACKGROUND_FROM, ordered + _BACKGROUND_TO)
    background = on_the_way / _BACKGROUND_PILES
    significant = 2 * background + 2 * np.sqrt(background)
    fewest = max(_FEWEST_ROWS, _FEWEST_SHARE * ordered.size)
    piled = held >= np.maximum(fewest, significant)
    if not piled.any():
        return None
    first = ordered[np.argmax(piled)]
    near = np.flatnonzero((ordered >= first) & (ordered <= first + _PEAK_WITHIN))
    densest = near[np.argmax(held[near])]
    level = ordered[densest]
    for width in (_WIDTH, _WIDTH / 2):
        pile = ordered[np.abs(ordered - level) <= width]
        level = np.quantile(pile, 0.5, method="nearest")
    return float(level)


def plateau(
    values: Floats, driver: Floats, *, lowest: bool = False, spread: float = _LEAST_SPREAD
) -> float | None:
    """The highest (or lowest) level at which positive `values` pile up, if they do.

    `driver` must differ among the rows there by the share `spread`, which tells a limit from a spell of
    even wind. A few values may lie beyond the level: spikes above a top limit, starts below a bottom one.
    """
    known = np.isfinite(values) & np.isfinite(driver) & (values > 0)
    sign = 1 if lowest else -1  # so that the limit sought comes first
    logarithms = sign * np.log(values[known])
    level = _first_pile(np.sort(logarithms))
    if level is None:
        return None

    at_level = np.abs(logarithms - level) <= _WIDTH
    low, high = np.quantile(driver[known][at_level], _DRIVER_QUANTILES)
    if high - low < spread * high:
        return None

    most_outliers = max(_MOST_SPIKES, _MOST_SPIKES_SHARE * logarithms.size)
    if lowest:
        most_outliers = int(at_level.sum())
    if np.count_nonzero(logarithms < level - _OUTLIER_BEYOND) > most_outliers:
        return None
    return float(np.exp(sign * level))
