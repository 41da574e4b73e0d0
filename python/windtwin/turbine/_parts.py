"""The parts of the model that no other topic owns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

from windtwin import _core


@dataclass(frozen=True)
class Origin:
    """Where a value of the model comes from."""

    kind: Literal["measured", "given", "assumed"]
    basis: str  # the source or the rule, in words


@dataclass(frozen=True, kw_only=True)
class Drivetrain:
    """Inertias and the spring are about the rotor's shaft: the generator's is its own times the ratio squared."""

    gear_ratio: float
    gearbox_efficiency: float
    hub_mass_kg: float  # it is part of the tower's top mass, and counts here for the shaft's loads
    hub_inertia_kg_m2: float
    generator_inertia_kg_m2: float
    stiffness_nm_rad: float = 0.0  # 0 for a rigid drivetrain
    damping_nm_s_rad: float = 0.0
    shaft_gauge_m: float = 0.0  # where the shaft's bending is reported, downwind of the apex

    def _to_core(self) -> _core.Drivetrain:
        return _core.Drivetrain(*vars(self).values())


@dataclass(frozen=True, kw_only=True)
class Aerodynamics:
    """The models of the air that act in time."""

    induction: bool = True
    dynamic_inflow: bool = True
    inflow_time_s: float = 0.0  # Øye's τ₁; 0 has it follow the wind and the induction
    openfast_step_s: float = 0.0  # if positive, Øye's model is stepped as OpenFAST 4 and 5 do with this step
    unsteady_airfoils: bool = True
    unsteady_from_ratio: float = 0.0  # the share of the radius inside which polars are static
    skewed_wake: bool = True
    tower_influence: bool = True
    elements: int = 16  # a blade: 8, 16, 24 and so on to 64
    # None, or for each node the line at which OpenFAST's UA_Mod 2 and 3 cap its polar: the normal force's slope
    # and zero in radians, the friction's drag, and the share of the nose's suction that is reached.
    polar_caps: Sequence[tuple[float, float, float, float]] = ()

    def _to_core(self) -> _core.Aerodynamics:
        values: dict[str, Any] = vars(self) | {
            "polar_caps": [_core.PolarCap(*cap) for cap in self.polar_caps]
        }
        return _core.Aerodynamics(*values.values())
