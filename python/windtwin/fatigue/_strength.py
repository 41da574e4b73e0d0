"""S-N curves, and the damage of cycles under them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError, suggestion
from windtwin._types import Floats
from windtwin.fatigue._counting import Cycles

_EUROCODE = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)

# DNV-RP-C203, April 2016, tables 2-1, 2-2 and 2-4. The first slope; its log a in air, with cathodic
# protection, and (at slope 3) in free corrosion; the thickness exponent, and that in free corrosion.
_DNV = {
    "B1": (4, 15.117, 14.917, 12.436, 0.00, 0.00),
    "B2": (4, 14.885, 14.685, 12.262, 0.00, 0.00),
    "C": (3, 12.592, 12.192, 12.115, 0.05, 0.15),
    "C1": (3, 12.449, 12.049, 11.972, 0.10, 0.15),
    "C2": (3, 12.301, 11.901, 11.824, 0.15, 0.15),
    "D": (3, 12.164, 11.764, 11.687, 0.20, 0.20),
    "E": (3, 12.010, 11.610, 11.533, 0.20, 0.20),
    "F": (3, 11.855, 11.455, 11.378, 0.25, 0.25),
    "F1": (3, 11.699, 11.299, 11.222, 0.25, 0.25),
    "F3": (3, 11.546, 11.146, 11.068, 0.25, 0.25),
    "G": (3, 11.398, 10.998, 10.921, 0.25, 0.25),
    "W1": (3, 11.261, 10.861, 10.784, 0.25, 0.25),
    "W2": (3, 11.107, 10.707, 10.630, 0.25, 0.25),
    "W3": (3, 10.970, 10.570, 10.493, 0.25, 0.25),
}


@dataclass(frozen=True, kw_only=True)
class SnCurve:
    """Cycles to failure against stress range: through (`cycles`, `range_mpa`) with the exponent `slope`.

    From `knee_cycles` on, the exponent is `second_slope`. Ranges that would last longer than
    `cutoff_cycles` do no damage.
    """

    range_mpa: float
    slope: float
    cycles: float = 2e6
    knee_cycles: float = np.inf
    second_slope: float | None = None
    cutoff_cycles: float = np.inf

    def __post_init__(self) -> None:
        values = (self.range_mpa, self.slope, self.cycles, self.knee_cycles, self.cutoff_cycles)
        if not all(value > 0 for value in (*values, 1 if self.second_slope is None else self.second_slope)):
            raise InputError("an S-N curve's ranges, cycles and slopes must be positive")
        if np.isfinite(self.knee_cycles) != (self.second_slope is not None):
            raise InputError("an S-N curve's knee and its second slope go together")

    @classmethod
    def eurocode(cls, category: int) -> SnCurve:
        """A detail category of EN 1993-1-9:2005 for direct stress, with no size effect or safety factor."""
        if category not in _EUROCODE:
            raise InputError(f"Eurocode 3 has no detail category {category}; there are {_EUROCODE}")
        return cls(range_mpa=category, slope=3, knee_cycles=5e6, second_slope=5, cutoff_cycles=1e8)

    @classmethod
    def dnv(
        cls,
        name: str,
        environment: Literal["air", "cathodic", "corrosion"] = "air",
        *,
        thickness_mm: float = 25.0,
    ) -> SnCurve:
        """A class of DNV-RP-C203 (April 2016), weakened for a wall thicker than 25 mm."""
        if name.upper() not in _DNV:
            raise InputError(f"DNV-RP-C203 has no class '{name}'; {suggestion(name, _DNV)}")
        slope, air, cathodic, corrosion, exponent, corroding_exponent = _DNV[name.upper()]
        excess = max(thickness_mm / 25, 1)
        if environment == "corrosion":
            return cls(range_mpa=10 ** (corrosion / 3) / excess**corroding_exponent, cycles=1, slope=3)
        if environment not in ("air", "cathodic"):
            raise InputError(f"the environment is 'air', 'cathodic' or 'corrosion', not '{environment}'")
        intercept, knee = (air, 1e7) if environment == "air" else (cathodic, 1e6)
        at_one_cycle = 10 ** (intercept / slope) / excess**exponent
        return cls(range_mpa=at_one_cycle, cycles=1, slope=slope, knee_cycles=knee, second_slope=5)

    def cycles_to_failure(self, range_mpa: ArrayLike) -> Floats:
        """Infinite where the range does no damage."""
        stress = np.asarray(range_mpa, dtype=float)
        if not (stress >= 0).all():
            raise InputError("stress ranges must be numbers, and not negative")
        with np.errstate(divide="ignore", over="ignore"):
            life = self.cycles * (self.range_mpa / stress) ** self.slope
            if self.second_slope is not None:
                beyond = self.knee_cycles * (life / self.knee_cycles) ** (self.second_slope / self.slope)
                life = np.where(life > self.knee_cycles, beyond, life)
        return np.where(life > self.cutoff_cycles, np.inf, life)


def miner_damage(cycles: Cycles, curve: SnCurve, *, mpa_per_unit: float = 1.0) -> float:
    """Miner's sum; 1 is failure. `mpa_per_unit` turns the cycles' ranges into stress, with any factors."""
    return float(np.sum(cycles.count / curve.cycles_to_failure(cycles.range * mpa_per_unit)))


def bending_stress_mpa(moment_knm: ArrayLike, outer_diameter_m: ArrayLike, wall_m: ArrayLike) -> Floats:
    """The stress at the outer fibre of a tube, by Navier's formula."""
    outer, wall = np.asarray(outer_diameter_m, dtype=float), np.asarray(wall_m, dtype=float)
    if not ((wall > 0) & (2 * wall <= outer)).all():
        raise InputError("a tube's wall must be positive, and at most half its diameter")
    return np.asarray(
        np.asarray(moment_knm) * 1e-3 * 32 * outer / (np.pi * (outer**4 - (outer - 2 * wall) ** 4))
    )
