"""The loads of one family of cases in any wind and turbulence.

Seeds are pooled by damage: DEL = (mean of DELᵐ)^(1/m). Between the simulated winds, ln DEL is linear in the
wind. Between the levels of turbulence it is linear in ln level, so the load goes as a power of the turbulence.
The extremes are linear in both.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windtwin._types import Floats
from windtwin.fatigue import combine_loads
from windtwin.life._probes import FIRST, LOAD, SECOND

# A load follows the turbulence down to this factor of the lowest level, and up to this factor of the highest.
# Beyond them it stays, so that a faulty row of SCADA cannot do a year's damage.
_REACH_BELOW = 0.3
_REACH_ABOVE = 2.0
_TINY_KNM = 1e-9  # stands for zero in a logarithm or a divisor


def _bracket(nodes: Floats, values: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    """The nodes below and above each value, and its part of the way, which runs on beyond the ends."""
    if len(nodes) == 1:
        only = np.zeros(len(values), np.intp)
        return only, only, np.zeros(len(values))
    below = np.clip(np.searchsorted(nodes, values) - 1, 0, len(nodes) - 2)
    above = below + 1
    part = (values - nodes[below]) / (nodes[above] - nodes[below])
    return below, above, part


def _scatter(first: Floats, second: Floats) -> Floats:
    """By probe, the standard deviation of an extreme between seeds, over the mean range between the extremes."""
    if len(first) == 1:
        return np.zeros(first.shape[-1])
    span = np.maximum(np.abs(first - second).mean(axis=0), _TINY_KNM)
    variance = (first.var(axis=0, ddof=1) + second.var(axis=0, ddof=1)) / 2
    conditions = (0, 1)
    return np.asarray(np.sqrt(variance.sum(axis=conditions) / np.square(span).sum(axis=conditions)))


@dataclass(frozen=True, eq=False, kw_only=True)
class Table:
    """One family of cases in one climate. Its loads and extremes are by wind, level of turbulence and probe."""

    winds_m_s: Floats
    levels: Floats
    load: Floats
    first: Floats
    second: Floats
    scatter: Floats
    seconds: float

    @classmethod
    def pooled(cls, values: Floats, winds_m_s: Floats, levels: Floats, m: Floats, seconds: float) -> Table:
        """`values` are those of the cases, which a plan lists by wind, then seed, then level."""
        by_wind = values.reshape(len(winds_m_s), -1, len(levels), *values.shape[1:])
        by_seed = by_wind.swapaxes(0, 1)
        load = combine_loads(by_seed[..., LOAD, :], m, 1 / len(by_seed))
        first = by_seed[..., FIRST, :]
        second = by_seed[..., SECOND, :]
        return cls(
            winds_m_s=winds_m_s,
            levels=levels,
            load=load,
            first=first.mean(axis=0),
            second=second.mean(axis=0),
            scatter=_scatter(first, second),
            seconds=seconds,
        )

    def _weights(self, wind_m_s: Floats, levels: Floats, nodes: Floats) -> Floats:
        """The bilinear weights of the table's entries, with a row for each wind and level."""
        count = len(wind_m_s)
        inside = np.clip(wind_m_s, self.winds_m_s[0], self.winds_m_s[-1])
        slower, faster, windier = _bracket(self.winds_m_s, inside)
        calmer, gustier, part = _bracket(nodes, levels)
        weights = np.zeros((count, len(self.winds_m_s), len(nodes)))
        rows = np.arange(count)
        for wind, by_wind in ((slower, 1 - windier), (faster, windier)):
            weights[rows, wind, calmer] += by_wind * (1 - part)
            weights[rows, wind, gustier] += by_wind * part
        return weights.reshape(count, len(self.winds_m_s) * len(nodes))

    def at(self, wind_m_s: Floats, levels: Floats) -> tuple[Floats, Floats, Floats]:
        """The load and the two extremes, by row and probe."""
        levels = np.clip(levels, _REACH_BELOW * self.levels[0], _REACH_ABOVE * self.levels[-1])
        linear = self._weights(wind_m_s, levels, self.levels)
        logarithmic = self._weights(wind_m_s, np.log(levels), np.log(self.levels))
        entries = linear.shape[1]
        log_load = np.log(np.maximum(self.load.reshape(entries, -1), _TINY_KNM))
        load = np.exp(logarithmic @ log_load)
        first = linear @ self.first.reshape(entries, -1)
        second = linear @ self.second.reshape(entries, -1)
        return load, first, second
