"""The damage that a timeline does, by a load set. Damage here is Σ cycles · rangeᵐ, with ranges in kN m.

Each period, start and stop is an entry with the damage of its own record, seconds · DELᵐ. The cycles that are
slower than a record come from counting the entries' extremes in their order, less the one cycle between its own
extremes that each record has counted already (Larsen and Thomsen, 1996). A tower's fibres turn with the nacelle,
so its probes become compass bearings here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windtwin._types import Flags, Floats
from windtwin.fatigue import damage_equivalent_load
from windtwin.life._assess import WIND_MARGIN_M_S
from windtwin.life._climate import WHOLE_WINDS_M_S
from windtwin.life._load_set import LoadSet
from windtwin.life._plan import EVENTS, FAMILIES
from windtwin.life._probes import FIBRE_STEP_DEG, FIBRES, LOCATIONS, fibres_of
from windtwin.life._timeline import Timeline

Indices = NDArray[np.intp]

PARTS = ("running", "idling", "starts_and_stops", "slow_cycles")

_RUNNING, _IDLING, _START, _STOP = range(4)  # as in FAMILIES
_BEARINGS = 2 * FIBRES  # round the whole tower
# Entries are gathered into cells, within which the load hardly changes.
_WIND_CELL_M_S = 0.25
_SIGMA_CELL = 0.06  # in the logarithm of the wind's standard deviation
_LEAST_SIGMA_M_S = 0.01  # calmer entries share the lowest cell
# A record's extremes scatter. These are the means of the thirds of Gumbel's distribution, in standard deviations.
_EXCESSES = np.array([-0.97, -0.15, 1.12])
# Loads count as extrapolated beyond this factor of the highest simulated level of turbulence.
_LEVEL_MARGIN = 1.25


def _entries(timeline: Timeline) -> tuple[Indices, Indices]:
    """In order of time, the row whose conditions each entry has, and its family.

    An event takes the conditions of the running row beside it. After each row come any stop, and then any start.
    """
    running = timeline.running
    periods = np.arange(len(running))
    stops = np.flatnonzero(timeline.stops)
    before_starts = np.flatnonzero(~running[:-1] & running[1:])
    restarts = np.flatnonzero(timeline.interrupted)
    rows = np.concatenate([periods, stops, before_starts + 1, restarts])

    of_periods = np.where(running, _RUNNING, _IDLING)
    of_stops = np.full(len(stops), _STOP)
    of_starts = np.full(len(before_starts) + len(restarts), _START)
    family = np.concatenate([of_periods, of_stops, of_starts])

    follows = np.concatenate([periods, stops, before_starts, restarts])
    order = np.argsort(follows, kind="stable")
    return rows[order], family[order]


def _cells(keys: list[Indices]) -> tuple[Indices, Indices]:
    """The first entry of each cell, and each entry's cell. The entries of a cell have all keys alike."""
    sizes = [key.max() + 1 for key in keys]
    _, first, cell = np.unique(np.ravel_multi_index(keys, sizes), return_index=True, return_inverse=True)
    return first, cell


def _summed(counts: Floats, by_cell: Floats) -> Floats:
    """Σ counts · values by probe. `counts` are by cell and by the nacelle's turn, with which the fibres go round."""
    by_turn = counts.T @ by_cell
    named = by_turn[:, : len(LOCATIONS)].sum(axis=0)
    fibres = by_turn[:, len(LOCATIONS) :].reshape(FIBRES, -1, FIBRES)
    bearings = np.zeros(fibres.shape[1:])
    for turn in range(FIBRES):
        bearings += np.roll(fibres[turn], turn, axis=-1)
    return np.concatenate([named, bearings.ravel()])


class Ledger:
    """A timeline's entries, gathered once into cells of like conditions."""

    def __init__(self, timeline: Timeline) -> None:
        self.years = timeline.years
        self._period_s = timeline.period_s
        rows, family = _entries(timeline)
        wind = timeline.wind_m_s[rows]
        sigma = np.maximum(timeline.sigma_m_s[rows], _LEAST_SIGMA_M_S)
        excess_of_row = np.random.default_rng(0).integers(len(_EXCESSES), size=len(timeline.wind_m_s))
        excess = excess_of_row[rows]
        wind_cell = np.rint(wind / _WIND_CELL_M_S).astype(int)
        sigma_cell = np.rint(np.log(sigma / _LEAST_SIGMA_M_S) / _SIGMA_CELL).astype(int)
        first, cell = _cells([family, excess, wind_cell, sigma_cell])

        size = np.bincount(cell)
        self.family = family[first]
        self.wind_m_s = np.bincount(cell, wind) / size
        self._sigma_m_s = np.bincount(cell, sigma) / size
        self._excess = _EXCESSES[excess[first]]

        # The entries by cell and by the nacelle's turn: as they were logged, and as they weigh in the usual year.
        turn = np.rint(timeline.direction_deg[rows] / FIBRE_STEP_DEG).astype(int) % _BEARINGS
        slot = cell * FIBRES + turn % FIBRES
        slots = len(size) * FIBRES
        self.logged = np.bincount(slot, minlength=slots).reshape(-1, FIBRES).astype(float)
        self.usual = np.bincount(slot, timeline.weight[rows], slots).reshape(-1, FIBRES).astype(float)

        # Where each entry's two extremes are, in a table by cell, then by which of them, then by angle from upwind.
        # They are held as NumPy's own index type, which it would otherwise convert them to at every use.
        self._extremes = (2 * cell[:, None] + [0, 1]).ravel().astype(np.intp)
        angles = (np.arange(FIBRES)[:, None] - np.repeat(turn, 2)) % _BEARINGS
        self._fibre_extremes = _BEARINGS * self._extremes + angles

    def _counted(self, first: Floats, second: Floats, m: Floats) -> Floats:
        """The damage of the extremes in their order, by probe."""
        extremes = np.stack([first, second], axis=1).reshape(2 * len(first), -1).astype(np.float32)
        damage = []
        for probe in range(len(LOCATIONS)):
            signal = extremes[:, probe][self._extremes]
            damage.append(damage_equivalent_load(signal, m[probe], 1, threads=1) ** m[probe])
        steel = m[-1]
        sections = (len(m) - len(LOCATIONS)) // FIBRES
        for section in range(sections):
            half = extremes[:, fibres_of(section)]
            signals = np.hstack([half, -half]).ravel().take(self._fibre_extremes)
            damage.extend(damage_equivalent_load(signals.T, steel, 1, threads=1) ** steel)
        return np.array(damage)

    def damage(
        self, load_set: LoadSet, climate: str, *, faster: float = 1.0, seeds: Sequence[int] | None = None
    ) -> Damage:
        """By the cases of `climate`, in winds that are `faster` times the timeline's."""
        conditions = load_set.plan._climates()[climate]
        wind = faster * self.wind_m_s
        levels = faster * self._sigma_m_s / conditions.typical_sigma_m_s(wind)
        m = load_set._exponents
        own, first, second = np.zeros((3, len(wind), len(m)))
        is_beyond = np.zeros(len(wind), bool)
        for code, family in enumerate(FAMILIES):
            cells = self.family == code
            table = load_set._table(climate, family, seeds)
            load, mean_first, mean_second = table.at(wind[cells], levels[cells])
            seconds = table.seconds if family in EVENTS else self._period_s
            own[cells] = load**m * seconds
            widening = np.outer(self._excess[cells], table.scatter) * (mean_first - mean_second)
            first[cells] = mean_first + widening
            second[cells] = mean_second - widening
            is_beyond[cells] = wind[cells] > table.winds_m_s[-1] + WIND_MARGIN_M_S
            if len(table.levels) > 1:
                is_beyond[cells] |= levels[cells] > _LEVEL_MARGIN * table.levels[-1]

        counted_already = _summed(self.logged, np.abs(first - second) ** m)
        slow = np.maximum(self._counted(first, second, m) - counted_already, 0)
        return Damage(self, own, slow / self.years, is_beyond, self.logged)


@dataclass(frozen=True, eq=False)
class Damage:
    """The damage of a year of one timeline. Its methods give it by probe."""

    ledger: Ledger
    own: Floats  # of one entry, by cell and probe
    slow: Floats
    is_beyond: Flags  # the cells whose wind or turbulence the load set does not reach
    counts: Floats

    def as_usual_year(self) -> Damage:
        """With each row at its weight. The slow cycles stay, as they depend on the rows' order."""
        return Damage(self.ledger, self.own, self.slow, self.is_beyond, self.ledger.usual)

    def _of(self, cells: Flags) -> Floats:
        chosen = np.flatnonzero(cells)
        return _summed(self.counts[chosen], self.own[chosen]) / self.ledger.years

    def by_part(self) -> Floats:
        """A row for each of `PARTS`."""
        family = self.ledger.family
        running = self._of(family == _RUNNING)
        idling = self._of(family == _IDLING)
        events = self._of(family >= _START)
        return np.array([running, idling, events, self.slow])

    def total(self) -> Floats:
        return np.asarray(self.by_part().sum(axis=0))

    def by_wind(self) -> Floats:
        """A row for each of `WHOLE_WINDS_M_S`, without the slow cycles."""
        nearest = np.rint(self.ledger.wind_m_s)
        return np.array([self._of(nearest == wind) for wind in WHOLE_WINDS_M_S])

    def extrapolated(self) -> Floats:
        return self._of(self.is_beyond)
