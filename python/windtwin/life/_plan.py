"""The fatigue cases of IEC 61400-1 that a simulated life rests on."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windtwin._errors import InputError
from windtwin._types import Floats
from windtwin.aero import Air
from windtwin.dynamics import Case, SteadyWind, Turbulence
from windtwin.life._timeline import RUNNING_M_S, Timeline
from windtwin.life._wind import DesignClass

FAMILIES = ("running", "idling", "start", "stop")
DESIGN_LOAD_CASES = {"running": "1.2", "idling": "6.4", "start": "3.1", "stop": "4.1"}
YAW_ERRORS_DEG = (0.0, -8.0, 8.0)  # customary for fatigue, each for a third of the time

_DESIGN_DENSITY_KG_M3 = 1.225
_DESIGN_SHEAR = 0.2
_IDLING_WINDS_M_S = (2.0, 10.0, 18.0, 26.0, 35.0)  # up to 0.7 of class I's reference wind
_IDLING_SEEDS = 3
_EVENT_S = 200.0  # long enough for the tower's ringing to have done its damage
_EVENT_TRANSIENT_S = 30.0
_LEAST_SIGMA_M_S = 0.1
_LEVEL_QUANTILES = (0.35, 0.96)  # of the site's turbulence; damage comes mostly from the upper part
# Between neighbouring levels: enough for their slope to stand clear of the seeds' scatter, and straight throughout.
_LEVEL_RATIOS = (1.3, 2.0)


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """The air of a site or of a design class. Each density and each yaw error holds for an equal share of the time."""

    sigma_m_s: tuple[float, float]  # the typical deviation is a + b · wind
    levels: Sequence[float] = (1.0,)  # the multiples of it that are simulated, in rising order
    density_kg_m3: Sequence[float] = (_DESIGN_DENSITY_KG_M3,)
    shear_exponent: float = _DESIGN_SHEAR
    yaw_deg: Sequence[float] = YAW_ERRORS_DEG  # the first is the usual one

    @classmethod
    def of_class(cls, design: DesignClass) -> Conditions:
        """The normal turbulence, shear and density of IEC 61400-1 for the class `design`."""
        return cls(sigma_m_s=design.sigma_m_s)

    @classmethod
    def of_site(cls, timeline: Timeline) -> Conditions:
        """The turbulence that `timeline` reaches, in the standard's air; change the rest with `dataclasses.replace`."""
        windy = (timeline.wind_m_s >= RUNNING_M_S[0]) & (timeline.sigma_m_s > 0)
        wind, sigma = timeline.wind_m_s[windy], timeline.sigma_m_s[windy]
        if not len(wind):
            raise InputError(f"the site has no turbulence in a wind of {RUNNING_M_S[0]:g} m/s or more")
        bins = np.rint(wind)
        centres, counts = np.unique(bins, return_counts=True)
        medians = [np.median(sigma[bins == centre]) for centre in centres]
        slope, level = np.polyfit(centres, medians, 1, w=counts**0.25) if len(centres) > 2 else (0.0, 0.0)
        if level < 0 or slope <= 0:
            slope, level = np.median(sigma / wind), 0.0
        low, high = np.quantile(sigma / (level + slope * wind), _LEVEL_QUANTILES)
        low = min(low, high / _LEVEL_RATIOS[0])
        levels = np.geomspace(low, high, 2 if high / low <= _LEVEL_RATIOS[1] else 3)
        return cls(sigma_m_s=(float(level), float(slope)), levels=tuple(map(float, levels)))

    def typical_sigma_m_s(self, wind_m_s: Floats | float) -> Floats:
        """At the mean wind `wind_m_s`."""
        return np.asarray(np.maximum(self.sigma_m_s[0] + self.sigma_m_s[1] * wind_m_s, _LEAST_SIGMA_M_S))

    def _air(self, turn: int) -> Air:
        """Over nine turns, each density meets each yaw error."""
        yaws, densities = self.yaw_deg, self.density_kg_m3
        density = densities[(turn + turn // len(yaws)) % len(densities)]
        return Air(density_kg_m3=density, shear_exponent=self.shear_exponent, yaw_deg=yaws[turn % len(yaws)])


@dataclass(frozen=True, kw_only=True)
class PlannedCase:
    name: str
    climate: str  # "site" or "design"
    family: str
    wind_m_s: float
    level: float  # of the turbulence, over the typical one
    seed: int  # counted from 0 at each wind
    case: Case


@dataclass(frozen=True, kw_only=True)
class LoadPlan:
    """Which cases a load set holds: running (1.2), starts (3.1), stops (4.1) and idling (6.4).

    The site and the design class meet the same gusts, so the seeds' scatter mostly cancels between them.
    """

    site: Conditions
    design: Conditions | None = None
    running_m_s: tuple[float, float] = RUNNING_M_S  # the lowest and the highest wind that is run
    winds: int = 12  # evenly over that range
    idling_m_s: Sequence[float] = _IDLING_WINDS_M_S
    seeds: int = 12  # at each wind
    seed: int = 1  # another gives other gusts throughout
    seconds: float = 600.0
    transient_s: float = 60.0
    longest_step_s: float | None = None  # of the integration; else set by the turbine's quickest mode
    stop_pitch_rate_deg_s: float | None = None
    blade_exponent: float = 10.0  # Wöhler's, for glass fibre
    steel_exponent: float = 4.0

    def __post_init__(self) -> None:
        if not (0 < self.running_m_s[0] < self.running_m_s[1] and self.winds >= 2 and self.seeds >= 1):
            raise InputError(
                "a load set needs a rising range of positive winds, two winds or more, and a seed"
            )

    def _sparse(self) -> LoadPlan:
        """Enough to tell how far a change of the model moves the damage."""
        low, high = self.running_m_s
        inside = (high - low) / 10
        return replace(
            self,
            site=replace(self.site, levels=(float(np.sqrt(self.site.levels[-1])),)),
            running_m_s=(low + inside, high - inside),
            winds=5,
            idling_m_s=tuple(self.idling_m_s[::3]),
            seeds=1,
        )

    def _with_few_seeds(self) -> LoadPlan:
        """Its cases are the first of this plan's own at every wind and level."""
        return replace(self, seeds=max(self.seeds // 6, 1))

    def _turbulent(self, climate: str, conditions: Conditions, family: str) -> Iterator[PlannedCase]:
        is_running = family == "running"
        winds = np.linspace(*self.running_m_s, self.winds).tolist() if is_running else self.idling_m_s
        levels = conditions.levels if is_running else [1.0]
        for place, wind in enumerate(winds):
            for seed in range(self.seeds if is_running else min(self.seeds, _IDLING_SEEDS)):
                sequence = np.random.SeedSequence([self.seed, FAMILIES.index(family), place, seed])
                gusts = int(sequence.generate_state(1)[0])
                for count, level in enumerate(levels, start=1):
                    intensity = float(level * conditions.typical_sigma_m_s(wind) / wind)
                    case = Case(
                        wind=Turbulence(wind, intensity, gusts),
                        state="running" if is_running else "idling",
                        seconds=self.seconds,
                        transient_s=self.transient_s,
                        air=conditions._air(seed + place),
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

    def _events(self, climate: str, conditions: Conditions, family: str) -> Iterator[PlannedCase]:
        """In steady wind, as the standard has them."""
        air = replace(conditions._air(0), density_kg_m3=float(np.median(conditions.density_kg_m3)))
        for wind in np.linspace(*self.running_m_s, self.winds).tolist():
            case = Case(
                wind=SteadyWind(wind),
                state="start" if family == "start" else "stop",
                seconds=_EVENT_S,
                transient_s=_EVENT_TRANSIENT_S,
                air=air,
                pitch_rate_deg_s=self.stop_pitch_rate_deg_s if family == "stop" else None,
                longest_step_s=self.longest_step_s,
                settle=True,
            )
            name = f"{climate}_{family}_{wind:04.1f}ms"
            yield PlannedCase(
                name=name, climate=climate, family=family, wind_m_s=wind, level=1.0, seed=0, case=case
            )

    def _climates(self) -> dict[str, Conditions]:
        return {"site": self.site} | ({"design": self.design} if self.design else {})

    def _cases(self) -> list[PlannedCase]:
        cases: list[PlannedCase] = []
        for climate, conditions in self._climates().items():
            for family in FAMILIES:
                make = self._turbulent if family in ("running", "idling") else self._events
                cases += make(climate, conditions, family)
        return cases
