"""A load set's results, and the loads that they give in any wind."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windtwin._display import axes_or_new, summary
from windtwin._errors import InputError, suggestion
from windtwin._types import Floats
from windtwin._units import size_of
from windtwin.life._plan import DESIGN_LOAD_CASES, LoadPlan, PlannedCase
from windtwin.life._probes import FIBRES, LOAD, LOCATIONS, SIDE_SIDE_FIBRE, exponent_of, exponents, fibres_of
from windtwin.life._table import Table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TOWER_PLANES = {"tower_fore_aft": 0, "tower_side_side": SIDE_SIDE_FIBRE}
# The cases that are drawn. Each group is shifted by a part of a m/s, so that it does not hide the others.
_DRAWN = {("site", "running"): -0.25, ("design", "running"): 0.25, ("site", "idling"): 0.0}


def _row(planned: PlannedCase) -> dict[str, object]:
    case = planned.case
    return {
        "case": planned.name,
        "design_load_case": DESIGN_LOAD_CASES[planned.family],
        "climate": planned.climate,
        "state": planned.family,
        "wind_m_s": planned.wind_m_s,
        "turbulence_intensity": getattr(case.wind, "intensity", 0.0),
        **vars(case.air),
        "seconds": case.seconds,
    }


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class LoadSet:
    """What is kept of each simulated fatigue case. `simulate_load_set` makes it.

    Attributes:
        plan: The cases that were run.
        sections_z_m: The heights of the tower's sections from its base up, in m.
        values: Moments in kN m: by case; then the 1 Hz damage equivalent load (DEL) and the two extremes; then
            the place on the turbine. `table` gives the main ones with their labels.
    """

    plan: LoadPlan
    sections_z_m: Sequence[float]
    values: Floats

    def __repr__(self) -> str:
        return summary(self, cases=len(self.values), tower_sections=len(self.sections_z_m))

    def table(self) -> pd.DataFrame:
        """Each case's conditions and main loads.

        Returns:
            A row for each `case`, with its `design_load_case`, `climate`, `state`, `wind_m_s`,
            `turbulence_intensity`, air and `seconds`. The 1 Hz DELs are in columns such as
            `blade_root_flap_del_knm` and `tower_base_fore_aft_del_knm`.
        """
        table = pd.DataFrame(map(_row, self._cases))
        probes = {name: k for k, name in enumerate(LOCATIONS)}
        probes["tower_base_fore_aft"] = fibres_of(0).start
        probes["tower_base_side_side"] = fibres_of(0).start + SIDE_SIDE_FIBRE
        for name, probe in probes.items():
            table[f"{name}_del_knm"] = self.values[:, LOAD, probe]
        return table

    def exponent_of(self, location: str) -> float:
        """The Wöhler exponent with which a location's loads were counted.

        Args:
            location: One of `location_names`.

        Returns:
            The plan's exponent for the blades, or that for steel.
        """
        return exponent_of(self.plan, location)

    def height_of(self, location: str) -> float | None:
        """Where a location is on the tower.

        Args:
            location: One of `location_names`.

        Returns:
            The section's height in m, or None if the location is no section of the tower.
        """
        section_names = location_names(self)[len(LOCATIONS) :]
        heights = dict(zip(section_names, self.sections_z_m, strict=True))
        return heights.get(location)

    def running_del_knm(
        self, location: str, wind_m_s: ArrayLike, turbulence_intensity: ArrayLike, *, z_m: float | None = None
    ) -> tuple[Floats, float]:
        """The running turbine's loads in the site's air, between the simulated winds and levels of turbulence.

        Args:
            location: One of the blade's, "main_shaft", "yaw_bearing", "tower_fore_aft" or "tower_side_side".
            wind_m_s: The mean winds, in m/s.
            turbulence_intensity: The turbulence intensity at each, as a share. One that is missing is taken as the
                site's typical one.
            z_m: The height on the tower, in m; by default its base.

        Returns:
            The 1 Hz DEL at each wind in kN m, and the Wöhler exponent.

        Raises:
            InputError: The model has no such location.
        """
        wind = np.atleast_1d(np.asarray(wind_m_s, float))
        sigma = wind * np.asarray(turbulence_intensity, float)
        levels = np.nan_to_num(sigma / self.plan.site.typical_sigma_m_s(wind), nan=1.0)
        loads, _, _ = self._table("site", "running").at(wind, levels)
        if location in LOCATIONS:
            probe = list(LOCATIONS).index(location)
            return loads[:, probe], float(self._exponents[probe])
        fibre = _TOWER_PLANES.get(location.replace("_base", ""))
        if fibre is None:
            known = [*LOCATIONS, *_TOWER_PLANES]
            raise InputError(f"the model has no '{location}'; {suggestion(location, known)}")
        by_section = loads[:, len(LOCATIONS) + fibre :: FIBRES]
        heights = self.sections_z_m
        height = heights[0] if z_m is None else z_m
        weights = [np.interp(height, heights, unit) for unit in np.eye(len(heights))]
        return by_section @ weights, self.plan.steel_exponent

    def compare(
        self,
        location: str,
        records: pd.DataFrame,
        *,
        z_m: float | None = None,
        section_modulus_m3: float | None = None,
    ) -> dict[str, float]:
        """Set the model's loads against measured ones, in the measured records' own wind and turbulence.

        Args:
            location: As for `running_del_knm`.
            records: The running turbine's records, with `wind_m_s`, `turbulence_intensity` and the 1 Hz `del` in
                kN m, counted with the model's exponent.
            z_m: The height on the tower, in m; by default its base.
            section_modulus_m3: If `del` is a bending stress in MPa instead, the section's modulus in m³.

        Returns:
            The exponent `m`, the number of `records`, their means by damage `measured_del_knm` and
            `simulated_del_knm`, and the ratio `model_over_measured`.

        Raises:
            InputError: The model has no such location.
        """
        wind = records["wind_m_s"]
        simulated, m = self.running_del_knm(location, wind, records["turbulence_intensity"], z_m=z_m)
        measured = records["del"].to_numpy(float)
        if section_modulus_m3 is not None:
            measured = measured * (size_of("MPa") / size_of("kN-m")) * section_modulus_m3
        both = np.array([measured, simulated])
        measured_mean, simulated_mean = np.mean(both**m, axis=1) ** (1 / m)
        return {
            "m": m,
            "records": len(records),
            "measured_del_knm": measured_mean,
            "simulated_del_knm": simulated_mean,
            "model_over_measured": simulated_mean / measured_mean,
        }

    def plot(self, location: str = "tower_base_fore_aft", ax: Axes | None = None) -> Axes:
        """Draw each turbulent case's load against its wind.

        Args:
            location: One of the blade's, "main_shaft", "yaw_bearing", "tower_base_fore_aft" or "tower_base_side_side".
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.

        Raises:
            InputError: The model has no such location.
        """
        table = self.table()
        column = f"{location}_del_knm"
        if column not in table:
            known = [name.removesuffix("_del_knm") for name in table.filter(like="_del_knm").columns]
            raise InputError(f"the model has no '{location}'; {suggestion(location, known)}")
        ax = axes_or_new(ax)
        for (climate, state), shift_m_s in _DRAWN.items():
            rows = table[(table["climate"] == climate) & (table["state"] == state)]
            if len(rows):
                ax.plot(rows["wind_m_s"] + shift_m_s, rows[column], ".", label=f"{climate}, {state}")
        ax.set(xlabel="Wind (m/s)", ylabel="1 Hz DEL (kN m)", title=location, ylim=(0, None))
        ax.legend()
        return ax

    @cached_property
    def _cases(self) -> list[PlannedCase]:
        return self.plan._cases()

    @cached_property
    def _exponents(self) -> Floats:
        return exponents(self.plan, len(self.sections_z_m))

    def _of_sections(self, sections: Sequence[int]) -> LoadSet:
        probes = np.r_[slice(len(LOCATIONS)), *map(fibres_of, sections)]
        heights = [self.sections_z_m[k] for k in sections]
        return replace(self, sections_z_m=heights, values=self.values[..., probes])

    def _table(self, climate: str, family: str, seeds: Sequence[int] | None = None) -> Table:
        """`seeds` chooses among those of the family, if it has any of them."""
        cases = self._cases
        chosen = [k for k, each in enumerate(cases) if each.climate == climate and each.family == family]
        if seeds is not None:
            of_those_seeds = [k for k in chosen if cases[k].seed in seeds]
            if of_those_seeds:
                chosen = of_those_seeds
        winds = np.unique([cases[k].wind_m_s for k in chosen])
        levels = np.unique([cases[k].level for k in chosen])
        seconds = cases[chosen[0]].case.seconds
        return Table.pooled(self.values[chosen], winds, levels, self._exponents, seconds)


def location_names(load_set: LoadSet) -> list[str]:
    """The locations at which a load set gives a life.

    Args:
        load_set: The load set.

    Returns:
        The blade's root and middle in flap and edge, such as "blade_root_flap"; "main_shaft"; "yaw_bearing";
        "tower_base"; and each higher section of the tower, such as "tower_21.5m".
    """
    higher = [f"tower_{z_m:.5g}m" for z_m in load_set.sections_z_m[1:]]
    return [*LOCATIONS, "tower_base", *higher]
