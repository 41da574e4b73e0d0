"""Typical values for what a model lacks, each marked as assumed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from windtwin import _core
from windtwin._errors import InputError
from windtwin._units import RPM
from windtwin.control import steady_curves, tune_controller
from windtwin.control._gains import PITCH_DAMPING, PITCH_FREQUENCY_RATIO
from windtwin.gauges import Tower
from windtwin.structure import Body, Elements, Structure, find_modes
from windtwin.turbine._model import Turbine
from windtwin.turbine._parts import Drivetrain, Origin

# Round figures for geared land turbines of 1.5 to 5 MW.
GENERATOR_RPM = 1500.0
GEARBOX_EFFICIENCY = 0.96
OVERHANG_RATIO = 0.08  # of the rotor's radius
_GENERATOR_INERTIA_RATIO = 0.15  # of the rotor's
_DRIVETRAIN_DAMPING = 0.05  # of critical, with the damper that controllers have
_NACELLE_KG_PER_KW = 45.0  # with the hub
_TOP_RULE = f"a generic top mass: the blades, and {_NACELLE_KG_PER_KW:g} kg for each rated kW"
TOWER_DAMPING_RULE = "1 % of critical for the tower alone, which is about a third of that with its top"
_HUB_RISE_RATIO = 0.03  # of the hub above the tower's top, over the rotor's radius

# A quick pitch loop takes damping from the tower, so designers keep its crossover, 2 ζ ω, under a third of the
# tower's frequency.
_PITCH_OVER_TOWER = 1 / (3 * 2 * PITCH_DAMPING)

_TOWER_STRESS_PA = 90e6  # at the base, under the highest steady thrust
_DIAMETER_OVER_WALL = 160.0
_TOP_DIAMETER_RATIO = 0.6
_TOWER_SECTIONS = 10
_FREQUENCY_WINDOW = (1.25, 2.2)  # of the first mode over the top speed: clear of 1P, and below 3P


def _tower_of(base_diameter_m: float, height_m: float, top: Body) -> Structure:
    z = np.linspace(0, height_m, _TOWER_SECTIONS + 1)
    diameter = base_diameter_m * np.interp(z[:-1] + z[1:], [0, 2 * height_m], [1, _TOP_DIAMETER_RATIO])
    elements = Elements(
        z_bottom_m=z[:-1],
        z_top_m=z[1:],
        outer_diameter_m=diameter,
        wall_m=diameter / _DIAMETER_OVER_WALL,
        youngs_modulus_pa=210e9,
        shear_modulus_pa=80.8e9,
        density_kg_m3=8500.0,  # with flanges and fittings
    )
    return Structure(elements=elements, rna=top)


def _generic_top(turbine: Turbine, overhang_m: float, rise_m: float) -> Body:
    """The nacelle balances the blades, all but a third of their moment."""
    blades = 3 * turbine.rotor.structure.mass_kg if turbine.rotor.structure else 0.0
    mass = blades + _NACELLE_KG_PER_KW * turbine.controller.rated_power_kw
    return Body(mass_kg=mass, centre_m=(-overhang_m * blades / (3 * mass), 0.0, rise_m))


def _generic_tower(turbine: Turbine, overhang_m: float, top: Body | None) -> Tower:
    """A steel tube sized for strength, and then for a first frequency between 1P and 3P."""
    rotor = turbine.rotor
    rise = _HUB_RISE_RATIO * rotor.radius_m
    height = round(rotor.hub_height_m - rise, 1)
    top = top or _generic_top(turbine, overhang_m, rise)
    moment = (
        1e3 * turbine.curves(np.arange(7.0, 16.0, 0.5), threads=1)["thrust_kn"].max() * rotor.hub_height_m
    )
    diameter = (4 * _DIAMETER_OVER_WALL * moment / (np.pi * _TOWER_STRESS_PA)) ** (1 / 3)
    for _ in range(3):
        ratio = (
            find_modes(_tower_of(diameter, height, top), 1)[0].frequency_hz
            * 60
            / turbine.controller.max_rotor_rpm
        )
        diameter *= np.sqrt(np.clip(ratio, *_FREQUENCY_WINDOW) / ratio)  # the frequency goes as its square
    return Tower(
        structure=_tower_of(diameter, height, top),
        sections_z_m={"base": 0.0},
        hub_height_m=rotor.hub_height_m,
        overhang_m=overhang_m,
        shaft_tilt_deg=rotor.shaft_tilt_deg,
        shear_exponent=turbine.air.shear_exponent,
    )


def turning_inertia_kg_m2(turbine: Turbine) -> float:
    """About the shaft: of `turbine`'s blades, and of its hub and generator where it has a drivetrain."""
    drivetrain = (
        turbine.drivetrain._to_core() if turbine.drivetrain else _core.Drivetrain(1, 1, 0, 0, 0, 0, 0, 0)
    )
    return _core.turning_inertia(turbine.rotor._engine, turbine.rotor._blade(), drivetrain)


def rated_wind_m_s(turbine: Turbine) -> float:
    """The lowest true wind, to a quarter of a m/s, in which the steady `turbine` gives its highest power."""
    winds = np.arange(6.0, 20.0, 0.25)
    power = steady_curves(turbine.rotor, turbine.controller, turbine.air, winds, threads=1)["power_kw"]
    return float(winds[np.argmax(power > 0.999 * power.max())])


def _usual_pitch_frequency_rad_s(turbine: Turbine) -> float:
    by_speed = PITCH_FREQUENCY_RATIO * turbine.controller.max_rotor_rpm * RPM
    if turbine.tower is None:
        return by_speed
    return min(
        by_speed, _PITCH_OVER_TOWER * 2 * np.pi * find_modes(turbine.tower.structure, 1)[0].frequency_hz
    )


def complete(
    turbine: Turbine,
    *,
    gear_ratio: float | None = None,
    gearbox_efficiency: float | None = None,
    generator_inertia_kg_m2: float | None = None,
    drivetrain_stiffness_nm_rad: float | None = None,
    overhang_m: float | None = None,
    top: Body | None = None,
    pitch_frequency_rad_s: float | None = None,
    pitch_damping: float | None = None,
    threads: int = 0,
) -> Turbine:
    """The `turbine` with all that a run in time needs. What it lacks is assumed, and `origins` says so.

    The rotor needs its structure. The other arguments state what is known of a part that is lacking. For the
    drivetrain: its `gear_ratio`, its `gearbox_efficiency`, the `generator_inertia_kg_m2` about the
    generator's own shaft, and the `drivetrain_stiffness_nm_rad` about the rotor's. For the tower: the apex's
    `overhang_m`, and the rotor and nacelle as its `top`. For the gains: the pitch loop's natural
    `pitch_frequency_rad_s` and its `pitch_damping` ratio.
    """
    rotor, law = turbine.rotor, turbine.controller
    if rotor.structure is None:
        raise InputError("the rotor needs its blade's structure; see estimate_blade_structure")
    origins: dict[str, Origin] = {}

    def note(name: str, stated: object, rule: str) -> None:
        origins[name] = Origin("given", "stated") if stated else Origin("assumed", rule)

    if turbine.tower is None:
        overhang = overhang_m or OVERHANG_RATIO * rotor.radius_m
        turbine = replace(turbine, tower=_generic_tower(turbine, overhang, top))
        note("tower", None, "a generic steel tube, sized for the rotor's thrust and to clear 1P and 3P")
        note("top_mass", top, _TOP_RULE)
        note("overhang", overhang_m, f"{OVERHANG_RATIO:.0%} of the rotor's radius")
        note("tower_damping", None, TOWER_DAMPING_RULE)
    elif not turbine.tower.structure.rna.mass_kg:
        tower = turbine.tower
        rna = top or _generic_top(turbine, tower.overhang_m, rotor.hub_height_m - tower.structure.nodes_m[-1])
        turbine = replace(turbine, tower=replace(tower, structure=replace(tower.structure, rna=rna)))
        note("top_mass", top, _TOP_RULE)
        origins["tower"] = origins["top_mass"]

    drivetrain = turbine.drivetrain
    if drivetrain is None:
        ratio = gear_ratio or GENERATOR_RPM / law.max_rotor_rpm
        generator = _GENERATOR_INERTIA_RATIO * turning_inertia_kg_m2(turbine)
        if generator_inertia_kg_m2:
            generator = generator_inertia_kg_m2 * ratio**2
        spring = drivetrain_stiffness_nm_rad or 0.0
        drivetrain = Drivetrain(
            gear_ratio=ratio,
            gearbox_efficiency=gearbox_efficiency or max(GEARBOX_EFFICIENCY, law.efficiency),
            hub_mass_kg=rotor.structure.mass_kg,
            hub_inertia_kg_m2=2 / 3 * rotor.structure.mass_kg * rotor.hub_radius_m**2,
            generator_inertia_kg_m2=generator,
            stiffness_nm_rad=spring,
            damping_nm_s_rad=2 * _DRIVETRAIN_DAMPING * float(np.sqrt(spring * generator)),
        )
        turbine = replace(turbine, drivetrain=drivetrain)
        note("gear_ratio", gear_ratio, f"a generator of {GENERATOR_RPM:g} rpm; no load depends on it")
        note("generator_inertia", generator_inertia_kg_m2, f"{_GENERATOR_INERTIA_RATIO:.0%} of the rotor's")
        note("hub", None, "the mass of one blade, as a shell of the hub's radius")
        note("drivetrain_torsion", spring, "rigid")

    if turbine.gains is None:
        frequency = pitch_frequency_rad_s or _usual_pitch_frequency_rad_s(turbine)
        gains = tune_controller(
            rotor,
            law,
            replace(turbine.air, yaw_deg=0.0),
            inertia_kg_m2=turning_inertia_kg_m2(turbine),
            gearbox_efficiency=drivetrain.gearbox_efficiency,
            pitch_frequency_ratio=frequency / (law.max_rotor_rpm * RPM),
            pitch_damping=pitch_damping or PITCH_DAMPING,
            threads=threads,
        )
        turbine = replace(turbine, gains=gains)
        rule = f"tuned to {frequency:.2f} rad/s, with a damping ratio of {pitch_damping or PITCH_DAMPING:g}"
        note("pitch_bandwidth", pitch_frequency_rad_s, rule)
        note("torque_loop", None, "tuned to hold the tip-speed ratio on the estimated wind")
    return replace(turbine, origins={**origins, **turbine.origins})
