"""The fatigue cases of IEC 61400-1 that a simulated life rests on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windtwin._display import summary
from windtwin._errors import InputError
from windtwin.dynamics import Case, SteadyWind, Turbulence
from windtwin.life._climate import RUNNING_M_S
from windtwin.life._conditions import Conditions

FAMILIES = ("running", "idling", "start", "stop")
EVENTS = ("start", "stop")
DESIGN_LOAD_CASES = {"running": "1.2", "idling": "6.4", "start": "3.1", "stop": "4.1"}

_IDLING_WINDS_M_S = (2.0, 10.0, 18.0, 26.0, 35.0)  # up to 0.7 of class I's reference wind
_IDLING_SEEDS = 3  # idling does little of the damage
_EVENT_S = 200.0  # long enough for the tower's ringing to have done its damage
_EVENT_TRANSIENT_S = 30.0  # a steady wind settles sooner than a turbulent one

# A sparse plan runs the middles of this many equal parts of the range of wind, and every third idling wind.
_SPARSE_WINDS = 5
_SPARSE_IDLING_STRIDE = 3
# A doubt that moves the best estimate gets one seed in this many: two of the usual twelve.
_FEW_SEEDS_DIVISOR = 6
# Each state is shown by about this many records: at a low, a middle and a high wind.
_SAMPLES = 3


@dataclass(frozen=True, kw_only=True)
class PlannedCase:
    name: str
    climate: str  # "site" or "design"
    family: str
    wind_m_s: float
    level: float  # the turbulence over the typical one
    seed: int  # counted from 0 at each wind
    case: Case


@dataclass(frozen=True, kw_only=True, repr=False)
class LoadPlan:
    """Which of IEC 61400-1's cases a load set holds: running (1.2), starts (3.1), stops (4.1) and idling (6.4).

    The site and the design class meet the same gusts, so the seeds' scatter mostly cancels between them.

    Attributes:
        site: The site's air.
        design: The design class's air, if the life is to be set against a class.
        running_m_s: The lowest and the highest wind in which the turbine runs, in m/s.
        winds: How many winds are run, evenly over that range.
        idling_m_s: The winds in which it idles, in m/s.
        seeds: The turbulent records at each wind and level of turbulence. Idling has three at most.
        seed: Another gives other gusts throughout.
        seconds: The length of a turbulent record, in s.
        transient_s: The time that is run before it, in s.
        longest_step_s: The longest step of the integration, in s; by default set by the turbine's quickest mode.
        stop_pitch_rate_deg_s: How fast a stop pitches, in °/s; by default 4.
        blade_exponent: The Wöhler exponent of the blades; 10 is usual for glass fibre.
        steel_exponent: That of the shaft, the yaw bearing and the tower.

    Raises:
        InputError: The winds do not rise from above zero, or there are fewer than two, or there is no seed.
    """

    site: Conditions
    design: Conditions | None = None
    running_m_s: tuple[float, float] = RUNNING_M_S
    winds: int = 12
    idling_m_s: Sequence[float] = _IDLING_WINDS_M_S
    seeds: int = 12
    seed: int = 1
    seconds: float = 600.0
    transient_s: float = 60.0
    longest_step_s: float | None = None
    stop_pitch_rate_deg_s: float | None = None
    blade_exponent: float = 10.0
    steel_exponent: float = 4.0

    def __post_init__(self) -> None:
        cut_in, cut_out = self.running_m_s
        if not (0 < cut_in < cut_out and self.winds >= 2 and self.seeds >= 1):
            raise InputError(
                "a load set needs a rising range of positive winds, two winds or more, and a seed"
            )

    def __repr__(self) -> str:
        return summary(
            self,
            climates=tuple(self._climates()),
            running_m_s=self.running_m_s,
            winds=self.winds,
            seeds=self.seeds,
            seconds=self.seconds,
        )

    def sample_cases(self) -> dict[str, Case]:
        """A few of the site's cases to look at: each state over the range of wind, in the highest turbulence.

        Returns:
            The cases, by their names in the load set's table.
        """
        shown_levels = (self.site.levels[-1], 1.0)
        samples = {}
        for family in FAMILIES:
            planned = self._family("site", family)
            firsts = [each for each in planned if each.seed == 0 and each.level in shown_levels]
            stride = max(len(firsts) // _SAMPLES, 1)
            for each in firsts[1::stride]:
                samples[each.name] = each.case
        return samples

    def _sparse(self) -> LoadPlan:
        """Enough to tell how far a change of the model moves the damage.

        Its one level of turbulence is midway between the typical one and the highest, where most damage is done.
        """
        low, high = self.running_m_s
        inside = (high - low) / (2 * _SPARSE_WINDS)
        level = float(np.sqrt(self.site.levels[-1]))
        return replace(
            self,
            site=replace(self.site, levels=(level,)),
            running_m_s=(low + inside, high - inside),
            winds=_SPARSE_WINDS,
            idling_m_s=tuple(self.idling_m_s[::_SPARSE_IDLING_STRIDE]),
            seeds=1,
        )

    def _with_few_seeds(self) -> LoadPlan:
        """Its cases are the first of this plan's own at every wind and level."""
        return replace(self, seeds=max(self.seeds // _FEW_SEEDS_DIVISOR, 1))

    def _running_winds_m_s(self) -> list[float]:
        winds: list[float] = np.linspace(*self.running_m_s, self.winds).tolist()
        return winds

    def _gusts(self, family: str, place: int, seed: int) -> int:
        """The turbulence's own seed. It is the same in both climates, and at every level."""
        sequence = np.random.SeedSequence([self.seed, FAMILIES.index(family), place, seed])
        return int(sequence.generate_state(1)[0])

    def _turbulent(self, climate: str, family: str) -> Iterator[PlannedCase]:
        """By wind, then seed, then level."""
        conditions = self._climates()[climate]
        winds: Sequence[float] = self._running_winds_m_s()
        levels = conditions.levels
        seeds = self.seeds
        if family == "idling":
            winds = self.idling_m_s
            levels = [1.0]
            seeds = min(seeds, _IDLING_SEEDS)
        for place, wind in enumerate(winds):
            typical_sigma_m_s = conditions.typical_sigma_m_s(wind)
            for seed in range(seeds):
                gusts = self._gusts(family, place, seed)
                air = conditions._air(seed + place)
                for count, level in enumerate(levels, start=1):
                    intensity = float(level * typical_sigma_m_s / wind)
                    case = Case(
                        wind=Turbulence(wind, intensity, gusts),
                        state="idling" if family == "idling" else "running",
                        seconds=self.seconds,
                        transient_s=self.transient_s,
                        air=air,
                        longest_step_s=self.longest_step_s,
                        settle=True,
                    )
                    name = f"{climate}_{family}_{wind:04.1f}ms_level{count}_seed{seed + 1}"
                    yield PlannedCase(
                        name=name,
                        climate=climate,
                        family=family,
                        wind_m_s=wind,
                        level=level,
                        seed=seed,
                        case=case,
                    )

    def _events(self, climate: str, family: str) -> Iterator[PlannedCase]:
        """In steady wind, as the standard has them."""
        conditions = self._climates()[climate]
        density = float(np.median(conditions.density_kg_m3))
        air = replace(conditions._air(0), density_kg_m3=density)
        is_stop = family == "stop"
        for wind in self._running_winds_m_s():
            case = Case(
                wind=SteadyWind(wind),
                state="stop" if is_stop else "start",
                seconds=_EVENT_S,
                transient_s=_EVENT_TRANSIENT_S,
                air=air,
                pitch_rate_deg_s=self.stop_pitch_rate_deg_s if is_stop else None,
                longest_step_s=self.longest_step_s,
                settle=True,
            )
            name = f"{climate}_{family}_{wind:04.1f}ms"
            yield PlannedCase(
                name=name, climate=climate, family=family, wind_m_s=wind, level=1.0, seed=0, case=case
            )

    def _climates(self) -> dict[str, Conditions]:
        climates = {"site": self.site}
        if self.design:
            climates["design"] = self.design
        return climates

    def _family(self, climate: str, family: str) -> Iterator[PlannedCase]:
        if family in EVENTS:
            return self._events(climate, family)
        return self._turbulent(climate, family)

    def _cases(self) -> list[PlannedCase]:
        cases: list[PlannedCase] = []
        for climate in self._climates():
            for family in FAMILIES:
                cases += self._family(climate, family)
        return cases
