"""S-N curves, and the damage of cycles under them.

A detail lasts N = N_ref · (Δσ_ref / Δσ)^slope cycles of the stress range Δσ. Past the knee the curve goes on
from that point with a second slope, and past the cut-off N is infinite. Miner's sum of damage is
Σ count / N, and the detail fails when it reaches 1.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windtwin._display import axes_or_new
from windtwin._errors import InputError, suggestion
from windtwin._types import Floats
from windtwin.fatigue._cycles import Cycles

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# EN 1993-1-9:2005 names each detail category by its stress range in MPa at two million cycles.
_EUROCODE_CATEGORIES = (160, 140, 125, 112, 100, 90, 80, 71, 63, 56, 50, 45, 40, 36)


class _DnvClass(NamedTuple):
    """A curve log N = log a − slope · log Δσ. In free corrosion the slope is always 3."""

    slope: int
    log_a_in_air: float
    log_a_cathodic: float
    log_a_corroding: float
    thickness_exponent: float
    thickness_exponent_corroding: float


# DNV-RP-C203, April 2016, tables 2-1, 2-2 and 2-4.
_DNV_CLASSES = {
    "B1": _DnvClass(4, 15.117, 14.917, 12.436, 0.00, 0.00),
    "B2": _DnvClass(4, 14.885, 14.685, 12.262, 0.00, 0.00),
    "C": _DnvClass(3, 12.592, 12.192, 12.115, 0.05, 0.15),
    "C1": _DnvClass(3, 12.449, 12.049, 11.972, 0.10, 0.15),
    "C2": _DnvClass(3, 12.301, 11.901, 11.824, 0.15, 0.15),
    "D": _DnvClass(3, 12.164, 11.764, 11.687, 0.20, 0.20),
    "E": _DnvClass(3, 12.010, 11.610, 11.533, 0.20, 0.20),
    "F": _DnvClass(3, 11.855, 11.455, 11.378, 0.25, 0.25),
    "F1": _DnvClass(3, 11.699, 11.299, 11.222, 0.25, 0.25),
    "F3": _DnvClass(3, 11.546, 11.146, 11.068, 0.25, 0.25),
    "G": _DnvClass(3, 11.398, 10.998, 10.921, 0.25, 0.25),
    "W1": _DnvClass(3, 11.261, 10.861, 10.784, 0.25, 0.25),
    "W2": _DnvClass(3, 11.107, 10.707, 10.630, 0.25, 0.25),
    "W3": _DnvClass(3, 10.970, 10.570, 10.493, 0.25, 0.25),
}
_DNV_REFERENCE_THICKNESS_MM = 25
_DNV_KNEE_CYCLES = {"air": 1e7, "cathodic": 1e6}

_PLOTTED_CYCLES = (1e4, 1e9)  # the span over which the standards' curves are usually drawn


@dataclass(frozen=True, kw_only=True)
class SnCurve:
    """Cycles to failure against stress range, with one slope or two and an optional cut-off.

    Attributes:
        range_mpa: The stress range that the detail bears for `cycles` cycles, in MPa.
        slope: The Wöhler exponent through that point.
        cycles: The number of cycles at that point.
        knee_cycles: The number of cycles from which `second_slope` holds.
        second_slope: The Wöhler exponent past the knee, or None for a curve without one.
        cutoff_cycles: Ranges that would last for more cycles than this do no damage.

    Raises:
        InputError: If a value is not positive, or only one of the knee and the second slope is given.
    """

    range_mpa: float
    slope: float
    cycles: float = 2e6
    knee_cycles: float = np.inf
    second_slope: float | None = None
    cutoff_cycles: float = np.inf

    def __post_init__(self) -> None:
        values = [self.range_mpa, self.slope, self.cycles, self.knee_cycles, self.cutoff_cycles]
        if self.second_slope is not None:
            values.append(self.second_slope)
        if not all(value > 0 for value in values):
            raise InputError("an S-N curve's ranges, cycles and slopes must be positive")
        has_knee = np.isfinite(self.knee_cycles)
        if has_knee != (self.second_slope is not None):
            raise InputError("an S-N curve's knee and its second slope go together")

    @classmethod
    def eurocode(cls, category: int) -> SnCurve:
        """A detail category of EN 1993-1-9:2005 for direct stress.

        Args:
            category: The category, which is its stress range in MPa at two million cycles: 36 to 160.

        Returns:
            The curve, with no size effect and no safety factor.

        Raises:
            InputError: If the standard has no such category.
        """
        if category not in _EUROCODE_CATEGORIES:
            raise InputError(
                f"Eurocode 3 has no detail category {category}; there are {_EUROCODE_CATEGORIES}"
            )
        return cls(range_mpa=category, slope=3, knee_cycles=5e6, second_slope=5, cutoff_cycles=1e8)

    @classmethod
    def dnv(
        cls,
        name: str,
        environment: Literal["air", "cathodic", "corrosion"] = "air",
        *,
        thickness_mm: float = 25.0,
    ) -> SnCurve:
        """A class of DNV-RP-C203 (April 2016).

        Args:
            name: The class, from "B1" to "W3".
            environment: In "air", in seawater with "cathodic" protection, or in free "corrosion".
            thickness_mm: The wall's thickness, in mm. One over 25 mm weakens the detail.

        Returns:
            The curve, with no safety factor.

        Raises:
            InputError: If the class or the environment is not known.
        """
        detail = _DNV_CLASSES.get(name.upper())
        if detail is None:
            raise InputError(f"DNV-RP-C203 has no class '{name}'; {suggestion(name, _DNV_CLASSES)}")
        relative_thickness = max(thickness_mm / _DNV_REFERENCE_THICKNESS_MM, 1)
        if environment == "corrosion":
            weakening = relative_thickness**detail.thickness_exponent_corroding
            at_one_cycle = 10 ** (detail.log_a_corroding / 3) / weakening
            return cls(range_mpa=at_one_cycle, cycles=1, slope=3)
        if environment not in _DNV_KNEE_CYCLES:
            raise InputError(f"the environment is 'air', 'cathodic' or 'corrosion', not '{environment}'")
        log_a = detail.log_a_in_air if environment == "air" else detail.log_a_cathodic
        weakening = relative_thickness**detail.thickness_exponent
        at_one_cycle = 10 ** (log_a / detail.slope) / weakening
        knee = _DNV_KNEE_CYCLES[environment]
        return cls(range_mpa=at_one_cycle, cycles=1, slope=detail.slope, knee_cycles=knee, second_slope=5)

    def cycles_to_failure(self, range_mpa: ArrayLike) -> Floats:
        """How many cycles of a stress range the detail lasts.

        Args:
            range_mpa: The stress ranges, in MPa.

        Returns:
            The number of cycles for each range. It is infinite where the range does no damage.

        Raises:
            InputError: If a range is negative or no number.
        """
        stress = np.asarray(range_mpa, dtype=float)
        if not (stress >= 0).all():
            raise InputError("stress ranges must be numbers, and not negative")
        with np.errstate(divide="ignore", over="ignore"):
            life = self.cycles * (self.range_mpa / stress) ** self.slope
            if self.second_slope is not None:
                slope_ratio = self.second_slope / self.slope
                past_knee = self.knee_cycles * (life / self.knee_cycles) ** slope_ratio
                life = np.where(life > self.knee_cycles, past_knee, life)
        return np.where(life > self.cutoff_cycles, np.inf, life)

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the curve on logarithmic axes, from 10⁴ to 10⁹ cycles.

        Args:
            ax: The axes to draw on, or None for a new figure.
            label: The line's name in a legend.

        Returns:
            The axes.
        """
        ax = axes_or_new(ax)
        corners = np.clip([self.knee_cycles, self.cutoff_cycles], *_PLOTTED_CYCLES)
        lives = np.union1d(_PLOTTED_CYCLES, corners)
        ax.loglog(lives, [self._range_mpa_at(life) for life in lives], label=label)
        ax.set(xlabel="Cycles to failure", ylabel="Stress range (MPa)")
        return ax

    def _range_mpa_at(self, life: float) -> float:
        life = min(life, self.cutoff_cycles)
        up_to_knee = min(life, self.knee_cycles)
        stress: float = self.range_mpa * (self.cycles / up_to_knee) ** (1 / self.slope)
        if self.second_slope is not None:
            stress *= (up_to_knee / life) ** (1 / self.second_slope)
        return stress


def miner_damage(cycles: Cycles, curve: SnCurve, *, mpa_per_unit: float = 1.0) -> float:
    """Miner's sum of the damage that counted cycles do to a detail.

    Args:
        cycles: The cycles of a load or a stress.
        curve: The detail's S-N curve.
        mpa_per_unit: The stress in MPa for one unit of the cycles' ranges, with any stress concentration
            and safety factors.

    Returns:
        The damage, at 1 of which the detail fails.
    """
    lives = curve.cycles_to_failure(cycles.range * mpa_per_unit)
    return float(np.sum(cycles.count / lives))


def bending_stress_mpa(moment_knm: ArrayLike, outer_diameter_m: ArrayLike, wall_m: ArrayLike) -> Floats:
    """The stress at the outer fibre of a circular tube, by Navier's formula: 32 M D / (π (D⁴ − d⁴)).

    Args:
        moment_knm: The bending moment, in kN m.
        outer_diameter_m: The tube's outer diameter, in m.
        wall_m: The wall's thickness, in m.

    Returns:
        The stress in MPa. The arguments broadcast against each other.

    Raises:
        InputError: If the wall is not positive, or thicker than the tube's radius.
    """
    outer = np.asarray(outer_diameter_m, dtype=float)
    wall = np.asarray(wall_m, dtype=float)
    is_tube = (wall > 0) & (2 * wall <= outer)
    if not is_tube.all():
        raise InputError("a tube's wall must be positive, and at most half its diameter")
    inner = outer - 2 * wall
    moment_mnm = np.asarray(moment_knm) * 1e-3
    return np.asarray(moment_mnm * 32 * outer / (np.pi * (outer**4 - inner**4)))
