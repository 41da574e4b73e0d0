"""The parts of the model that no other topic owns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from windtwin import _core
from windtwin._display import Brief


@dataclass(frozen=True)
class Origin:
    """Where a value of the model comes from.

    Attributes:
        kind: "measured" from the turbine's data, "given" by the user or a deck, or "assumed".
        basis: The source or the rule, in words.
    """

    kind: Literal["measured", "given", "assumed"]
    basis: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Drivetrain(Brief):
    """The hub, the gearbox and the generator. Inertias and the spring are about the rotor's shaft.

    Attributes:
        gear_ratio: The generator's speed over the rotor's.
        gearbox_efficiency: As a fraction.
        hub_mass_kg: In kg. It is part of the tower's top mass, and counts here for the shaft's loads.
        hub_inertia_kg_m2: In kg m².
        generator_inertia_kg_m2: The generator's own inertia times the gear ratio squared, in kg m².
        stiffness_nm_rad: The torsional stiffness in N m/rad; 0 for a rigid drivetrain.
        damping_nm_s_rad: The torsional damping, in N m s/rad.
        shaft_gauge_m: Where the shaft's bending is reported, in m downwind of the rotor's apex.
    """

    gear_ratio: float
    gearbox_efficiency: float
    hub_mass_kg: float
    hub_inertia_kg_m2: float
    generator_inertia_kg_m2: float
    stiffness_nm_rad: float = 0.0
    damping_nm_s_rad: float = 0.0
    shaft_gauge_m: float = 0.0

    def _to_core(self) -> _core.Drivetrain:
        return _core.Drivetrain(
            gear_ratio=self.gear_ratio,
            gearbox_efficiency=self.gearbox_efficiency,
            hub_mass=self.hub_mass_kg,
            hub_inertia=self.hub_inertia_kg_m2,
            generator_inertia=self.generator_inertia_kg_m2,
            stiffness=self.stiffness_nm_rad,
            damping=self.damping_nm_s_rad,
            shaft_gauge=self.shaft_gauge_m,
        )


@dataclass(frozen=True, kw_only=True, repr=False)
class Aerodynamics(Brief):
    """The aerodynamic models of a run in time.

    Attributes:
        induction: Whether the rotor slows the wind. A parked or idling rotor is often run without.
        dynamic_inflow: Whether the induction lags behind the load, by Øye's model.
        inflow_time_s: Øye's time constant τ₁, in s. With 0 it follows the wind and the induction.
        openfast_step_s: If positive, Øye's model is stepped as OpenFAST 4 and 5 do with this step, in s.
        unsteady_airfoils: Whether the airfoils' forces lag behind their angle of attack.
        unsteady_from_ratio: The share of the radius inside which polars stay static.
        skewed_wake: Whether a yawed rotor's induction varies round the disc.
        tower_influence: Whether the tower disturbs the wind at the blades.
        elements: The number of elements of a blade: 8, 16, 24 and so on to 64.
        polar_caps: Empty, or for each node the line at which OpenFAST's `UA_Mod` 2 and 3 cap its polar: the
            normal force's slope and its zero in radians, the friction drag, and the share of the leading
            edge's suction that is reached.
    """

    induction: bool = True
    dynamic_inflow: bool = True
    inflow_time_s: float = 0.0
    openfast_step_s: float = 0.0
    unsteady_airfoils: bool = True
    unsteady_from_ratio: float = 0.0
    skewed_wake: bool = True
    tower_influence: bool = True
    elements: int = 16
    polar_caps: Sequence[tuple[float, float, float, float]] = ()

    def _to_core(self) -> _core.Aerodynamics:
        return _core.Aerodynamics(
            induction=self.induction,
            dynamic_inflow=self.dynamic_inflow,
            inflow_time=self.inflow_time_s,
            openfast_step=self.openfast_step_s,
            unsteady_airfoils=self.unsteady_airfoils,
            unsteady_from=self.unsteady_from_ratio,
            skewed_wake=self.skewed_wake,
            tower_influence=self.tower_influence,
            elements=self.elements,
            polar_caps=[_core.PolarCap(*cap) for cap in self.polar_caps],
        )
