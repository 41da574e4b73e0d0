"""The whole turbine of a deck: what acts in time, added to what the steady solver takes."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import FilePath
from windtwin.aero import Air, BladeStructure
from windtwin.gauges import Tower
from windtwin.openfast._files import DeckFile
from windtwin.openfast._polar_caps import polar_caps
from windtwin.openfast._read import DeckModel, blade_structure_of, model_of
from windtwin.openfast._rosco_gains import read_gains
from windtwin.openfast._shapes import BLADE_SHAPES
from windtwin.openfast._structure import structure_of
from windtwin.turbine import Aerodynamics, Drivetrain, Origin, Turbine

_TOWER_MODES = (("FA", 1), ("FA", 2), ("SS", 1), ("SS", 2))


def _indexed(file: DeckFile, key: str, index: int) -> float:
    """Writers spell Key(1) also as Key1."""
    return file.number(f"{key}({index})", f"{key}{index}")


def _blade(elasto: DeckFile, length_m: float) -> BladeStructure:
    file = elasto.open("BldFile(1)", "BldFile1")
    damping = [_indexed(file, *mode) / 100 for mode in (("BldFlDmp", 1), ("BldFlDmp", 2), ("BldEdDmp", 1))]
    return replace(
        blade_structure_of(file, length_m),
        twist_deg=file.table("NBlInpSt", "StrcTwst")[0],
        tip_mass_kg=_indexed(elasto, "TipMass", 1),
        shapes=[[_indexed(file, name, power) for power in range(2, 7)] for name in BLADE_SHAPES],
        damping_ratio=damping,
        stiffness_factor=[_indexed(file, "FlStTunr", 1), _indexed(file, "FlStTunr", 2), 1.0],
        free_modes=[elasto.flag(key) for key in ("FlapDOF1", "FlapDOF2", "EdgeDOF")],
    )


def _drivetrain(elasto: DeckFile) -> Drivetrain:
    ratio, twists = elasto.number("GBRatio"), elasto.flag("DrTrDOF")
    return Drivetrain(
        gear_ratio=ratio,
        gearbox_efficiency=elasto.number("GBoxEff") / 100,
        hub_mass_kg=elasto.number("HubMass"),
        hub_inertia_kg_m2=elasto.number("HubIner"),
        generator_inertia_kg_m2=elasto.number("GenIner") * ratio**2,
        stiffness_nm_rad=elasto.number("DTTorSpr") if twists else 0.0,
        damping_nm_s_rad=elasto.number("DTTorDmp") if twists else 0.0,
        shaft_gauge_m=elasto.number("ShftGagL"),
    )


def _aerodynamics(aero: DeckFile, step_s: float) -> Aerodynamics:
    if "Wake_Mod" in aero:
        wake = aero.number("Wake_Mod")
        lag_model = aero.number("DBEMT_Mod")
        unsteady = aero.number("UA_Mod") > 0
        redistributed = str(aero.raw("SkewRedistr_Mod")).strip('"') != "0"
        skewed = aero.number("Skew_Mod") == 1 and redistributed
    else:  # before OpenFAST 4
        wake = aero.number("WakeMod")
        lag_model = aero.number("DBEMT_Mod") if wake == 2 else 0
        unsteady = aero.number("AFAeroMod") == 2
        skewed = aero.number("SkewMod") == 2
    if wake == 3:
        warn(
            f"{aero.path}: the built-in solver uses blade element momentum theory in the place of the free wake."
        )
    return Aerodynamics(
        induction=wake > 0,
        dynamic_inflow=lag_model > 0,
        inflow_time_s=aero.number("tau1_const") if lag_model in (1, 3) else 0.0,
        openfast_step_s=step_s if "Wake_Mod" in aero and lag_model in (1, 2) else 0.0,
        unsteady_airfoils=unsteady,
        unsteady_from_ratio=aero.number("UAStartRad") if "UAStartRad" in aero else 0.0,
        skewed_wake=skewed,
        tower_influence=aero.number("TwrPotent") > 0,
    )


def _tower(tower: Tower, elasto: DeckFile, aero: DeckFile) -> Tower:
    file = elasto.open("TwrFile")
    drag = float(aero.table("NumTwrNds", "TwrCd")[0].mean()) if aero.flag("TwrAero") else 0.0
    return replace(
        tower,
        sections_z_m={**tower.sections_z_m, "base": elasto.number("TowerBsHt")},
        drag_coefficient=drag,
        damping_ratio=[_indexed(file, f"Twr{plane}Dmp", order) / 100 for plane, order in _TOWER_MODES],
        free_modes=[elasto.flag(f"Tw{plane}DOF{order}") for plane, order in _TOWER_MODES],
    )


def _name_what_is_left_out(main: DeckFile, elasto: DeckFile, servo: DeckFile) -> None:
    if elasto.number("OverHang") > 0:
        raise InputError(
            f"{elasto.path}: its rotor is downwind, and the time-domain solver takes upwind ones"
        )
    tower = elasto.open("TwrFile")
    tuners = [_indexed(tower, f"{plane}StTunr", order) for plane, order in _TOWER_MODES]
    blades = {
        str(elasto.raw(f"BldFile({k})", f"BldFile{k}")) for k in (1, 2, 3) if elasto.number("NumBl") >= k
    }
    dampers = [f"Num{part}StC" for part in "BNTS"]
    left_out = {
        "the waves and the water's loads (CompHydro)": main.number("CompHydro") > 0,
        "the nacelle's yaw spring (YawDOF)": elasto.flag("YawDOF"),
        "the pitch bearing's motion (PitchDOF)": "PitchDOF" in elasto and elasto.flag("PitchDOF"),
        "the fixed generator speed (GenDOF)": not elasto.flag("GenDOF"),
        "the tower's stiffness tuners": not np.allclose(tuners, 1),
        "the differences between the blades": len(blades) > 1,
        "the tuned mass dampers": any(key in servo and servo.number(key) > 0 for key in dampers),
    }
    if named := [what for what, is_there in left_out.items() if is_there]:
        warn(f"{main.path}: the built-in solver leaves out {', '.join(named)}.")


def with_decks_dynamics(turbine: Turbine, main: DeckFile, *, air_as_openfast: bool = True) -> Turbine:
    """The steady `turbine` of the deck `main`, made whole."""
    elasto, aero, servo = main.open("EDFile"), main.open("AeroFile"), main.open("ServoFile")
    if turbine.tower is None:
        structure_of(main)  # which says why the beam model cannot hold it
        raise InputError(f"{main.path}: a run in time needs the deck's tower")
    _name_what_is_left_out(main, elasto, servo)
    drivetrain = _drivetrain(elasto)
    rotor = replace(turbine.rotor, structure=_blade(elasto, float(turbine.rotor.span_m[-1])))
    aerodynamics = _aerodynamics(aero, main.number("DT"))
    if air_as_openfast:
        aerodynamics = replace(
            aerodynamics, polar_caps=polar_caps(rotor, aero, turbine.controller.max_rotor_rpm)
        )
    else:
        aerodynamics = replace(aerodynamics, openfast_step_s=0.0)
    whole = replace(
        turbine,
        rotor=rotor,
        tower=_tower(turbine.tower, elasto, aero),
        drivetrain=drivetrain,
        gains=read_gains(servo.open("DLL_InFile", rosco=True), drivetrain, main.number("DT"), []),
        aerodynamics=aerodynamics,
    )
    parts = ("rotor", "blade_structure", "drivetrain", "tower", "controller")
    return replace(whole, origins=dict.fromkeys(parts, Origin("given", "the deck")) | dict(turbine.origins))


def with_deck_dynamics(turbine: Turbine, deck: DeckModel, *, air_as_openfast: bool = True) -> Turbine:
    """The steady `turbine` of `deck`, made whole."""
    return with_decks_dynamics(turbine, DeckFile(deck.files[0], []), air_as_openfast=air_as_openfast)


def read_turbine(
    path: FilePath, *, density_kg_m3: float = 1.225, shear_exponent: float = 0.2, air_as_openfast: bool = True
) -> Turbine:
    """The whole turbine of the `.fst` file at `path`, for any solver, in air of `density_kg_m3` and `shear_exponent`.

    With `air_as_openfast`, its dynamic inflow and unsteady airfoils depart from the theory as OpenFAST's do.
    Settings that would change a result and are not modelled are named in a warning.
    """
    main = DeckFile(Path(path), [])
    deck, structure = model_of(main, [], outlines=False), structure_of(main)
    tower = Tower(
        structure=structure,
        sections_z_m={"base": float(structure.nodes_m[0])},
        hub_height_m=deck.rotor.hub_height_m,
        overhang_m=deck.overhang_m,
        shaft_tilt_deg=deck.rotor.shaft_tilt_deg,
        shear_exponent=shear_exponent,
    )
    air = Air(density_kg_m3=density_kg_m3, shear_exponent=shear_exponent, yaw_deg=deck.yaw_deg)
    return with_decks_dynamics(
        Turbine(rotor=deck.rotor, controller=deck.controller, air=air, tower=tower),
        main,
        air_as_openfast=air_as_openfast,
    )
