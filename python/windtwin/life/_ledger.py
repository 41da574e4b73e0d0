"""The damage that a timeline does, by a load set.

Each period, start and stop is an entry with the damage of its own record. The cycles that are slower than a
record come from counting the entries' extremes in their order, less the one cycle between its own extremes
that each record has counted already (Larsen and Thomsen, 1996).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windtwin._types import Floats
from windtwin.fatigue import damage_equivalent_load
from windtwin.life._load_set import LoadSet
from windtwin.life._plan import FAMILIES
from windtwin.life._probes import FIBRE_STEP_DEG, FIBRES, LOCATIONS, fibres_of
from windtwin.life._timeline import Timeline

PARTS = ("running", "idling", "starts_and_stops", "slow_cycles")
WHOLE_WINDS_M_S = np.arange(61.0)

_RUNNING, _IDLING, _START, _STOP = range(4)  # as in FAMILIES
_WIND_CELL_M_S = 0.25
_SIGMA_CELL = 0.06  # in its logarithm
_LEAST_SIGMA_M_S = 0.01
# A record's extremes scatter. These are the means of the thirds of Gumbel's distribution, in deviations.
_EXCESSES = np.array([-0.97, -0.15, 1.12])


@dataclass(frozen=True, eq=False)
class Damage:
    """Σ cycles · rangeᵐ a year, in kN m, by probe. A tower's probes are compass bearings here."""

    by_part: Floats
    by_wind: Floats  # for each of `WHOLE_WINDS_M_S`, without the slow cycles
    beyond: Floats  # the part from winds or turbulence that the load set does not reach

    @property
    def total(self) -> Floats:
        return np.asarray(self.by_part.sum(axis=0))


class Ledger:
    """A timeline's entries, gathered once into cells of like conditions. With `weighted`, it is the usual year."""

    def __init__(self, timeline: Timeline, *, weighted: bool = False) -> None:
        count = len(timeline.wind_m_s)
        running = timeline.running
        stops = np.flatnonzero(timeline.stops)
        starts = np.flatnonzero(~running[:-1] & running[1:])
        restarts = np.flatnonzero(timeline.interrupted)
        # An event takes the conditions of the running row beside it, and follows the row that it comes after.
        rows = np.r_[np.arange(count), stops, starts + 1, restarts]
        family = np.r_[
            np.where(running, _RUNNING, _IDLING),
            np.full(len(stops), _STOP),
            np.full(len(starts) + len(restarts), _START),
        ]
        order = np.argsort(
            np.r_[3 * np.arange(count), 3 * stops + 1, 3 * starts + 2, 3 * restarts + 2], kind="stable"
        )
        rows, family = rows[order], family[order]

        wind = timeline.wind_m_s[rows]
        sigma = np.maximum(timeline.sigma_m_s[rows], _LEAST_SIGMA_M_S)
        excess = np.random.default_rng(0).integers(len(_EXCESSES), size=count)[rows]
        sigma_cell = np.rint(np.log(sigma / _LEAST_SIGMA_M_S) / _SIGMA_CELL).astype(int)
        keys = [family, excess, np.rint(wind / _WIND_CELL_M_S).astype(int), sigma_cell]
        _, first, cell = np.unique(
            np.ravel_multi_index(keys, [key.max() + 1 for key in keys]),
            return_index=True,
            return_inverse=True,
        )
        size = np.bincount(cell)
        self._family = family[first]
        self._excess = _EXCESSES[excess[first]]
        self._wind = np.bincount(cell, wind) / size
        self._sigma = np.bincount(cell, sigma) / size
        self._years = timeline.years
        self._period_s = timeline.period_s

        turn = np.rint(timeline.direction_deg[rows] / FIBRE_STEP_DEG).astype(int) % (2 * FIBRES)
        weight = timeline.weight[rows] if weighted else np.ones(len(rows))
        by_turn = cell * FIBRES + turn % FIBRES
        self._entries = np.bincount(by_turn, minlength=len(size) * FIBRES).reshape(-1, FIBRES).astype(float)
        self._weights = np.bincount(by_turn, weight, len(size) * FIBRES).reshape(-1, FIBRES).astype(float)
        # Where each entry's two extremes are, in a table by cell, then by which of them, then by angle round the tower.
        self._extremes = (2 * cell[:, None] + [0, 1]).ravel().astype(np.intp)
        angles = (np.arange(FIBRES)[:, None] - np.repeat(turn, 2)) % (2 * FIBRES)
        self._fibre_extremes = (2 * FIBRES * self._extremes + angles).astype(np.int32)

    def _by_cell(
        self, load_set: LoadSet, climate: str, faster: float, seeds: Sequence[int] | None
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """An entry's own damage and its two extremes by cell and probe, and whether a cell is beyond the set."""
        conditions = load_set.plan._climates()[climate]
        wind = faster * self._wind
        levels = faster * self._sigma / conditions.typical_sigma_m_s(wind)
        m = load_set._exponents
        damage, first, second = np.zeros((3, len(wind), len(m)))
        beyond = np.zeros(len(wind))
        for code, family in enumerate(FAMILIES):
            cells = self._family == code
            table = load_set._table(climate, family, seeds)
            load, first[cells], second[cells] = table.at(wind[cells], levels[cells])
            damage[cells] = load**m * (table.seconds if code in (_START, _STOP) else self._period_s)
            widening = np.outer(self._excess[cells], table.scatter) * (first[cells] - second[cells])
            first[cells] += widening
            second[cells] -= widening
            beyond[cells] = wind[cells] > table.winds_m_s[-1] + 1
            if len(table.levels) > 1:
                beyond[cells] = np.maximum(beyond[cells], levels[cells] > 1.25 * table.levels[-1])
        return damage, first, second, beyond

    def _summed(self, counts: Floats, by_cell: Floats) -> Floats:
        """Σ counts · values by probe, where a tower's fibres turn with the nacelle."""
        by_turn = counts.T @ by_cell
        plain = by_turn[:, : len(LOCATIONS)].sum(axis=0)
        fibres = by_turn[:, len(LOCATIONS) :].reshape(FIBRES, -1, FIBRES)
        turned = sum(np.roll(fibres[turn], turn, axis=-1) for turn in range(FIBRES))
        return np.concatenate([plain, np.ravel(turned)])

    def _counted(self, first: Floats, second: Floats, m: Floats) -> Floats:
        """The damage of the extremes in their order, by probe."""
        extremes = np.stack([first, second], axis=1).reshape(2 * len(first), -1).astype(np.float32)
        damage = [
            damage_equivalent_load(extremes[:, k][self._extremes], m[k], 1, threads=1) ** m[k]
            for k in range(len(LOCATIONS))
        ]
        for section in range((len(m) - len(LOCATIONS)) // FIBRES):
            half = extremes[:, fibres_of(section)]
            signals = np.hstack([half, -half]).ravel().take(self._fibre_extremes)
            damage += list(damage_equivalent_load(signals.T, m[-1], 1, threads=1) ** m[-1])
        return np.array(damage)

    def damage(
        self, load_set: LoadSet, climate: str, *, faster: float = 1.0, seeds: Sequence[int] | None = None
    ) -> Damage:
        """By the cases of `climate`, in winds that are `faster` times the timeline's."""
        own, first, second, beyond = self._by_cell(load_set, climate, faster, seeds)
        m = load_set._exponents

        def of(cells: Floats | np.typing.NDArray[np.bool_]) -> Floats:
            chosen = np.flatnonzero(cells)
            return self._summed(self._weights[chosen], own[chosen]) / self._years

        slow = self._counted(first, second, m) - self._summed(self._entries, np.abs(first - second) ** m)
        parts = [of(self._family == _RUNNING), of(self._family == _IDLING), of(self._family >= _START)]
        by_wind = [of(np.rint(self._wind) == wind) for wind in WHOLE_WINDS_M_S]
        return Damage(np.array([*parts, np.maximum(slow, 0) / self._years]), np.array(by_wind), of(beyond))
