"""What a model may have assumed, how far that may be off, and which measurement would settle it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from windtwin.aero import BladeStructure
from windtwin.dynamics import Case, SteadyWind
from windtwin.life._plan import LoadPlan
from windtwin.turbine import Turbine, rated_wind_m_s, turning_inertia_kg_m2

Model = tuple[Turbine, LoadPlan]

# A typical airfoil's lift slope, which is about 2π a radian, and the lift coefficient at which it works.
_LIFT_SLOPE_PER_DEG = 0.11
_WORKING_LIFT = 1.05
_STEEPEST_SHEAR = 1.0  # the highest exponent that a project may state
# Individual pitch came in with large rotors. Its chance rises between these diameters, by engineering judgement.
_INDIVIDUAL_PITCH_DIAMETERS_M = (80.0, 120.0)
_INDIVIDUAL_PITCH_CHANCES = (0.15, 0.6)
# The factors on a pitch loop's frequency that was fitted to SCADA. They are not 1, as its damping stays unknown.
_FITTED_BANDWIDTH_ENDS = (0.8, 1.25)


@dataclass(frozen=True, kw_only=True)
class Doubt:
    """`ends` are the values of `vary`'s last argument at the ends of a 90 % range.

    With one end, the effect is taken as alike in size on the other side, unless `chances_of` names the doubt.
    """

    what: str
    measurement: str
    vary: Callable[[Turbine, LoadPlan, float], Model]
    ends: tuple[float, ...]


def _with_blade(turbine: Turbine, change: Callable[[BladeStructure], BladeStructure]) -> Turbine:
    blade = turbine.rotor.structure
    if blade is None:
        return turbine
    rotor = replace(turbine.rotor, structure=change(blade))
    return replace(turbine, rotor=rotor)


def _bandwidth(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    if turbine.gains is None:
        return turbine, plan
    return replace(turbine, gains=turbine.gains.quickened(factor)), plan


def _individual_pitch(turbine: Turbine, plan: LoadPlan, share_of_rated: float) -> Model:
    from_m_s = share_of_rated * rated_wind_m_s(turbine)
    controller = replace(turbine.controller, individual_pitch_from_m_s=from_m_s)
    return replace(turbine, controller=controller), plan


def _generator_inertia(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    """The gains grow with the inertia, so that the loops keep their bandwidth, which is a doubt of its own."""
    drivetrain = turbine.drivetrain
    gains = turbine.gains
    if not (drivetrain and gains):
        return turbine, plan
    drivetrain = replace(drivetrain, generator_inertia_kg_m2=factor * drivetrain.generator_inertia_kg_m2)
    heavier = replace(turbine, drivetrain=drivetrain)
    ratio = turning_inertia_kg_m2(heavier) / turning_inertia_kg_m2(turbine)
    estimator = replace(gains.estimator, inertia_kg_m2=ratio * gains.estimator.inertia_kg_m2)
    names = ("torque_proportional_nm_s", "torque_integral_nm", "pitch_proportional_s", "pitch_integral")
    scaled = {name: ratio * getattr(gains, name) for name in names}
    gains = replace(gains, estimator=estimator, **scaled)
    return replace(heavier, gains=gains), plan


def _blade_mass(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    def heavier(blade: BladeStructure) -> BladeStructure:
        return blade.scaled(blade.length_m, factor * blade.mass_kg)

    return _with_blade(turbine, heavier), plan


def _blade_centre(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    def further_out(blade: BladeStructure) -> BladeStructure:
        return blade.centred(factor * blade.centre_m)

    return _with_blade(turbine, further_out), plan


def _blade_stiffness(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    def stiffer(blade: BladeStructure) -> BladeStructure:
        factors = np.multiply(blade.stiffness_factor, factor)
        return replace(blade, stiffness_factor=factors.tolist())

    return _with_blade(turbine, stiffer), plan


def _tower_stiffness(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    if turbine.tower is None:
        return turbine, plan
    structure = turbine.tower.structure.scaled(stiffness=factor)
    tower = replace(turbine.tower, structure=structure)
    return replace(turbine, tower=tower), plan


def _tower_damping(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    if turbine.tower is None:
        return turbine, plan
    ratios = [factor * ratio for ratio in turbine.tower.damping_ratio]
    tower = replace(turbine.tower, damping_ratio=ratios)
    return replace(turbine, tower=tower), plan


def _polars(turbine: Turbine, plan: LoadPlan, loss: float) -> Model:
    return turbine.changed(polar_degradation=loss), plan


def _solidity(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    """SCADA fixes the lift that the blades give, and not the chord that they give it with."""
    twist_deg = _WORKING_LIFT * (1 - 1 / factor) / _LIFT_SLOPE_PER_DEG
    return turbine.changed(chord_scale=factor, twist_offset_deg=twist_deg), plan


def _stop_rate(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    cut_in_m_s = plan.running_m_s[0]
    stop = Case(wind=SteadyWind(cut_in_m_s), state="stop", pitch_rate_deg_s=plan.stop_pitch_rate_deg_s)
    rate_deg_s = factor * stop.manoeuvre.pitch_rate_deg_s
    return turbine, replace(plan, stop_pitch_rate_deg_s=rate_deg_s)


def _shear(turbine: Turbine, plan: LoadPlan, change: float) -> Model:
    exponent = min(plan.site.shear_exponent + change, _STEEPEST_SHEAR)
    site = replace(plan.site, shear_exponent=exponent)
    return turbine, replace(plan, site=site)


def _density(turbine: Turbine, plan: LoadPlan, factor: float) -> Model:
    densities = tuple(factor * density for density in plan.site.density_kg_m3)
    site = replace(plan.site, density_kg_m3=densities)
    return turbine, replace(plan, site=site)


# By the name of the origin that raises each when it is assumed. The ranges are engineering judgement, from the
# spread among published turbines.
DOUBTS = {
    "pitch_bandwidth": Doubt(
        what="the pitch loop's bandwidth",
        measurement="SCADA's ten-minute deviations of rotor speed and pitch",
        vary=_bandwidth,
        ends=(0.65, 2.2),
    ),
    "individual_pitch": Doubt(
        what="whether the blades pitch individually",
        measurement="a minute of all three pitch angles in strong wind",
        vary=_individual_pitch,
        ends=(1.0,),  # from rated wind, as below it individual pitch costs energy
    ),
    "generator_inertia": Doubt(
        what="the generator's inertia",
        measurement="the generator's data sheet",
        vary=_generator_inertia,
        ends=(3.0,),
    ),
    "blade_mass": Doubt(
        what="the blade's mass", measurement="the blade's name plate", vary=_blade_mass, ends=(1.25,)
    ),
    "blade_centre": Doubt(
        what="the blade's centre of mass",
        measurement="the blade's lifting plan",
        vary=_blade_centre,
        ends=(1.15,),
    ),
    "blade_stiffness": Doubt(
        what="the blade's stiffness",
        measurement="the blade's flap and edge frequencies",
        vary=_blade_stiffness,
        ends=(0.7, 1.4),
    ),
    "tower": Doubt(
        what="the tower's stiffness and top mass",
        measurement="the tower's first frequency, or its drawings",
        vary=_tower_stiffness,
        ends=(0.65, 1.6),
    ),
    "tower_damping": Doubt(
        what="the tower's damping",
        measurement="the tower's ringing after a stop",
        vary=_tower_damping,
        ends=(2.5,),
    ),
    "polars": Doubt(
        what="the airfoils' lift", measurement="thrust from tower gauges", vary=_polars, ends=(0.07,)
    ),
    "rotor": Doubt(
        what="the blade's shape", measurement="a laser scan of a blade", vary=_solidity, ends=(0.85, 1.2)
    ),
    "stop_pitch_rate": Doubt(
        what="how fast a stop pitches",
        measurement="the pitch through one normal stop",
        vary=_stop_rate,
        ends=(1.8,),
    ),
    "shear": Doubt(
        what="the site's shear", measurement="a mast or a lidar at two heights", vary=_shear, ends=(0.1,)
    ),
    "air_density": Doubt(
        what="the site's air density",
        measurement="the site's altitude and temperature",
        vary=_density,
        ends=(0.95,),
    ),
}


def chances_of(turbine: Turbine) -> dict[str, float]:
    """Of the doubts that either hold in full or not at all."""
    diameter_m = 2 * turbine.rotor.radius_m
    chance = np.interp(diameter_m, _INDIVIDUAL_PITCH_DIAMETERS_M, _INDIVIDUAL_PITCH_CHANCES)
    return {"individual_pitch": float(chance)}


def doubts_of(turbine: Turbine) -> dict[str, Doubt]:
    """Those that its origins raise."""
    doubts = {name: doubt for name, doubt in DOUBTS.items() if turbine.is_assumed(name)}
    origin = turbine.origins.get("pitch_bandwidth")
    if origin and origin.kind == "measured":
        doubts["pitch_bandwidth"] = replace(DOUBTS["pitch_bandwidth"], ends=_FITTED_BANDWIDTH_ENDS)
    return doubts
