"""A load set's results, and the loads that they give in any wind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from windtwin._errors import InputError, suggestion
from windtwin._types import Floats
from windtwin.fatigue._counting import power_sum
from windtwin.life._plan import DESIGN_LOAD_CASES, LoadPlan, PlannedCase
from windtwin.life._probes import FIBRES, FIRST, LOAD, LOCATIONS, SECOND, exponents, fibres_of

# How far under the lowest level of turbulence and over the highest a load follows it.
_LEVEL_REACH = (0.3, 2.0)


def _bracket(nodes: Floats, values: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
    """The nodes below and above each value, and its part of the way, which runs on beyond the ends."""
    if len(nodes) == 1:
        only = np.zeros(len(values), np.intp)
        return only, only, np.zeros(len(values))
    below = np.clip(np.searchsorted(nodes, values) - 1, 0, len(nodes) - 2)
    return below, below + 1, (values - nodes[below]) / (nodes[below + 1] - nodes[below])


@dataclass(frozen=True, eq=False)
class Table:
    """One family of cases in one climate, by wind, level of turbulence and probe."""

    winds_m_s: Floats
    levels: Floats
    load: Floats  # the seeds' mean by damage
    first: Floats  # the seeds' mean extremes
    second: Floats
    scatter: Floats  # by probe: the deviation of an extreme between records, over their range
    seconds: float

    def _weights(self, wind_m_s: Floats, levels: Floats, nodes: Floats) -> Floats:
        weights = np.zeros((len(wind_m_s), len(self.winds_m_s), len(nodes)))
        rows = np.arange(len(wind_m_s))
        slower, faster, windier = _bracket(self.winds_m_s, np.clip(wind_m_s, *self.winds_m_s[[0, -1]]))
        calmer, gustier, part = _bracket(nodes, levels)
        for wind, by_wind in ((slower, 1 - windier), (faster, windier)):
            weights[rows, wind, calmer] += by_wind * (1 - part)
            weights[rows, wind, gustier] += by_wind * part
        return weights.reshape(len(rows), len(self.winds_m_s) * len(nodes))

    def at(self, wind_m_s: Floats, levels: Floats) -> tuple[Floats, Floats, Floats]:
        """The load and the two extremes, by row and probe. Between levels, the load goes as a power of turbulence."""
        levels = np.clip(levels, _LEVEL_REACH[0] * self.levels[0], _LEVEL_REACH[1] * self.levels[-1])
        linear = self._weights(wind_m_s, levels, self.levels)
        logarithmic = self._weights(wind_m_s, np.log(levels), np.log(self.levels))
        load, first, second = (
            values.reshape(linear.shape[1], -1) for values in (self.load, self.first, self.second)
        )
        return np.exp(logarithmic @ np.log(np.maximum(load, 1e-9))), linear @ first, linear @ second


@dataclass(frozen=True, eq=False, kw_only=True)
class LoadSet:
    """What `simulate_load_set` keeps of each case."""

    plan: LoadPlan
    sections_z_m: Sequence[float]  # of the tower, from its base up
    values: Floats  # by case; then the 1 Hz DEL and the two extremes, in kN m; then the place

    @cached_property
    def _cases(self) -> list[PlannedCase]:
        return self.plan._cases()

    @cached_property
    def _exponents(self) -> Floats:
        return exponents(self.plan, len(self.sections_z_m))

    def table(self) -> pd.DataFrame:
        """A row a case: its conditions, and the 1 Hz DELs of the main locations."""
        rows = pd.DataFrame(
            {
                "case": planned.name,
                "design_load_case": DESIGN_LOAD_CASES[planned.family],
                "climate": planned.climate,
                "state": planned.family,
                "wind_m_s": planned.wind_m_s,
                "turbulence_intensity": getattr(planned.case.wind, "intensity", 0.0),
                **vars(planned.case.air),
                "seconds": planned.case.seconds,
            }
            for planned in self._cases
        )
        base = fibres_of(0)
        probes = {name: k for k, name in enumerate(LOCATIONS)}
        probes |= {"tower_base_fore_aft": base.start, "tower_base_side_side": (base.start + base.stop) // 2}
        return rows.assign(**{f"{name}_del_knm": self.values[:, LOAD, k] for name, k in probes.items()})

    def running_del_knm(
        self, location: str, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike, *, z_m: float | None = None
    ) -> tuple[Floats, float]:
        """The running turbine's 1 Hz DELs in the site's air at each `wind_m_s` and `turbulence_intensity`, and their exponent.

        `location` is one of the blade's, "main_shaft" or "yaw_bearing"; or "tower_fore_aft" or "tower_side_side"
        at the height `z_m`, by default the base. An intensity that is missing is taken as the site's typical one.
        """
        wind = np.atleast_1d(np.asarray(wind_m_s, float))
        levels = wind * np.asarray(turbulence_intensity, float) / self.plan.site.typical_sigma_m_s(wind)
        loads = self._table("site", "running").at(wind, np.nan_to_num(levels, nan=1.0))[0]
        if location in LOCATIONS:
            probe = list(LOCATIONS).index(location)
            return loads[:, probe], float(self._exponents[probe])
        if (plane := location.replace("_base", "")) not in ("tower_fore_aft", "tower_side_side"):
            raise InputError(
                f"the model has no '{location}'; {suggestion(location, [*LOCATIONS, 'tower_fore_aft', 'tower_side_side'])}"
            )
        by_section = loads[:, len(LOCATIONS) + (0 if plane == "tower_fore_aft" else FIBRES // 2) :: FIBRES]
        height = self.sections_z_m[0] if z_m is None else z_m
        weights = [np.interp(height, self.sections_z_m, unit) for unit in np.eye(len(self.sections_z_m))]
        return by_section @ weights, self.plan.steel_exponent

    def _of_sections(self, sections: Sequence[int]) -> LoadSet:
        probes = np.r_[slice(len(LOCATIONS)), *map(fibres_of, sections)]
        return replace(
            self, sections_z_m=[self.sections_z_m[k] for k in sections], values=self.values[..., probes]
        )

    def _table(self, climate: str, family: str, seeds: Sequence[int] | None = None) -> Table:
        """`seeds` chooses among those of the family, if it has any of them."""
        every = [k for k, each in enumerate(self._cases) if (each.climate, each.family) == (climate, family)]
        chosen = [k for k in every if seeds is not None and self._cases[k].seed in seeds] or every
        winds = np.unique([self._cases[k].wind_m_s for k in chosen])
        levels = np.unique([self._cases[k].level for k in chosen])
        # The plan lists cases by wind, then seed, then level.
        values = (
            self.values[chosen].reshape(len(winds), -1, len(levels), *self.values.shape[1:]).swapaxes(0, 1)
        )
        load, first, second = (values[..., kind, :] for kind in (LOAD, FIRST, SECOND))
        span = np.maximum(np.abs(first - second).mean(axis=0), 1e-9)
        scatter = np.zeros(load.shape[-1])
        if len(values) > 1:
            variance = (first.var(axis=0, ddof=1) + second.var(axis=0, ddof=1)) / 2
            scatter = np.sqrt(variance.sum(axis=(0, 1)) / np.square(span).sum(axis=(0, 1)))
        mean_load = power_sum(load, self._exponents, 1 / len(values))
        seconds = self._cases[chosen[0]].case.seconds
        return Table(winds, levels, mean_load, first.mean(axis=0), second.mean(axis=0), scatter, seconds)
