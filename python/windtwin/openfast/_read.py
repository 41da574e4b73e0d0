"""A rotor and its controller from an OpenFAST deck, versions 3.5 to 5."""

from __future__ import annotations

from dataclasses import dataclass
from math import cos, radians, sin
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import FilePath, Floats
from windtwin._units import RPM
from windtwin.aero import BladeStructure, Polar, Rotor
from windtwin.control import Controller
from windtwin.io._models.airfoils import read_airfoil
from windtwin.openfast._airfoil_file import AirfoilFile
from windtwin.openfast._files import DeckFile

_SAME_POWER = 0.002  # the rounding of the settings' figures


@dataclass(frozen=True, eq=False, kw_only=True)
class DeckModel:
    """What the steady solver needs of a deck, and the blade's description. Arrays have one entry a node."""

    rotor: Rotor
    controller: Controller
    overhang_m: float  # of the apex, upwind of the tower's axis
    gear_ratio: float
    gearbox_efficiency: float
    sweep_m: Floats
    thickness_ratio: Floats  # NaN where the deck has no outline
    airfoil_names: list[str]
    files: list[Path]  # all that were read
    yaw_deg: float = 0.0  # of the nacelle, anticlockwise seen from above
    controller_file: Path = Path()  # the settings that its controller library is handed


def read_deck(path: FilePath) -> DeckModel:
    """Read ElastoDyn, AeroDyn and ROSCO's settings from a `.fst` file and the files that it names."""
    files: list[Path] = []
    return model_of(DeckFile(Path(path), files), files, outlines=True)


def model_of(main: DeckFile, files: list[Path], *, outlines: bool) -> DeckModel:
    """`files` is the list that `main` notes its files in. Without `outlines`, no thickness is read."""
    elasto, aero, servo = main.open("EDFile"), main.open("AeroFile"), main.open("ServoFile")
    blade = aero.open("ADBlFile(1)")
    span, prebend, sweep, twist, chord, ids = blade.table(
        "NumBlNds", "BlSpn", "BlCrvAC", "BlSwpAC", "BlTwist", "BlChord", "BlAFID"
    )
    names = list(aero.raw("AFNames"))
    if ids.min() < 1 or ids.max() > len(names):
        raise InputError(f"{blade.path}: BlAFID must lie between 1 and {len(names)}, the number of AFNames")
    sources = {k: aero.airfoil(names[k]) for k in sorted(set(ids.astype(int) - 1))}
    polars = {k: _polar(source, aero) for k, source in sources.items()}
    thickness = {k: _thickness(source, files) if outlines else np.nan for k, source in sources.items()}
    nodes = ids.astype(int) - 1

    tilt = -elasto.number("ShftTilt")
    height = (
        elasto.number("TowerHt") + elasto.number("Twr2Shft") - elasto.number("OverHang") * sin(radians(tilt))
    )
    rotor = Rotor(
        span_m=span,
        chord_m=chord,
        twist_deg=twist,
        prebend_m=prebend,
        polars=[polars[k] for k in nodes],
        hub_radius_m=elasto.number("HubRad"),
        hub_height_m=height,
        precone_deg=-elasto.number("PreCone(1)"),
        shaft_tilt_deg=tilt,
        blades=int(elasto.number("NumBl")),
        tip_loss=aero.flag("TipLoss"),
        hub_loss=aero.flag("HubLoss"),
        structure=_blade_structure(main, elasto, float(span[-1])),
    )
    ratio, gearbox = elasto.number("GBRatio"), elasto.number("GBoxEff") / 100
    return DeckModel(
        rotor=rotor,
        controller=_controller(servo, ratio, gearbox),
        overhang_m=-elasto.number("OverHang") * cos(radians(tilt)),
        gear_ratio=ratio,
        gearbox_efficiency=gearbox,
        sweep_m=sweep,
        thickness_ratio=np.array([thickness[k] for k in nodes]),
        airfoil_names=[sources[k].path.stem for k in nodes],
        files=files,
        controller_file=servo.locate(str(servo.raw("DLL_InFile"))),
        yaw_deg=elasto.number("NacYaw"),
    )


def read_blade_structure(path: FilePath, length_m: float) -> BladeStructure:
    """The mass and stiffness in an ElastoDyn blade file."""
    return blade_structure_of(DeckFile(Path(path), []), length_m)


def blade_structure_of(blade: DeckFile, length_m: float) -> BladeStructure:
    share, mass, flap, edge = blade.table("NBlInpSt", "BlFract", "BMassDen", "FlpStff", "EdgStff")
    return BladeStructure(
        length_m=length_m,
        share=share,
        mass_kg_m=mass * blade.number("AdjBlMs"),
        flap_stiffness_nm2=flap * blade.number("AdjFlSt"),
        edge_stiffness_nm2=edge * blade.number("AdjEdSt"),
    )


def _blade_structure(main: DeckFile, elasto: DeckFile, length_m: float) -> BladeStructure | None:
    if main.number("CompElast") == 2:
        warn(
            f"{main.path}: the built-in solver bends the blade as ElastoDyn describes it, not as BeamDyn does."
        )
    elif not elasto.flag("FlapDOF1"):
        return None
    return blade_structure_of(elasto.open("BldFile(1)", "BldFile1"), length_m)


def _polar(source: AirfoilFile, aero: DeckFile) -> Polar:
    if source.number("NumTabs") > 1 and aero.number("AFTabMod") != 1:
        warn(f"{aero.path}: only the first table of each airfoil is used.")
    table = source.table()
    columns = [int(aero.number(f"InCol_{name}")) - 1 for name in ("Alfa", "Cl", "Cd", "Cm")]
    if max(columns) >= table.shape[1]:
        raise InputError(f"{source.path}: its table lacks a column that {aero.path.name} names")
    return Polar(*(table[:, k] if k >= 0 else np.zeros(len(table)) for k in columns))


def _thickness(source: AirfoilFile, files: list[Path]) -> float:
    outline = source.outline()
    try:
        thickness = read_airfoil(outline).thickness_ratio
    except InputError:  # OpenFAST only draws the outlines, so decks often lack them
        return np.nan
    files.append(outline)
    return thickness


def _controller(servo: DeckFile, ratio: float, gearbox: float) -> Controller:
    if servo.number("PCMode") != 5 or servo.number("VSContrl") != 5:
        raise InputError(f"{servo.path}: PCMode and VSContrl must be 5, with ROSCO as the controller")
    rosco = servo.open("DLL_InFile", rosco=True)
    fine = rosco.number("PC_FinePit")
    wind, pitch = np.zeros(1), np.array([fine])
    if rosco.number("PS_Mode") > 0:
        wind, pitch = rosco.numbers("PS_WindSpeeds"), np.maximum(rosco.numbers("PS_BldPitchMin"), fine)
    # Mode 2 tracks a tip-speed ratio; the others settle where the generator's torque is K ω².
    # Before version 2.9, which brought VS_ConstPower, mode 3 tracked one too.
    tracking = (2,) if "VS_ConstPower" in rosco else (2, 3)
    gain = (
        0.0 if rosco.number("VS_ControlMode") in tracking else rosco.number("VS_Rgn2K") * ratio**3 / gearbox
    )
    return Controller(
        rated_power_kw=_rated_power_kw(rosco, servo.number("GenEff") / 100),
        efficiency=gearbox * servo.number("GenEff") / 100,
        max_rotor_rpm=rosco.number("PC_RefSpd") / ratio / RPM,
        min_rotor_rpm=rosco.number("VS_MinOMSpd") / ratio / RPM,
        optimal_tsr=rosco.number("VS_TSRopt"),
        torque_gain_nm_s2=gain,
        individual_pitch_from_m_s=_individual_pitch_wind(rosco),
        pitch_table_wind_m_s=tuple(wind.tolist()),
        pitch_table_deg=tuple(np.degrees(pitch).tolist()),
    )


def _rated_power_kw(rosco: DeckFile, generator_efficiency: float) -> float:
    """Under constant torque, ROSCO holds its rated torque at top speed, whatever power it states."""
    stated = rosco.number("VS_RtPwr") / 1e3
    holds_power = (
        rosco.number("VS_ConstPower") if "VS_ConstPower" in rosco else rosco.number("VS_ControlMode") % 2
    )
    reached = rosco.number("VS_RtTq") * rosco.number("PC_RefSpd") * generator_efficiency / 1e3
    if holds_power or abs(reached - stated) < _SAME_POWER * stated:
        return stated
    warn(
        f"{rosco.path}: VS_RtTq at top speed gives {reached:.0f} kW, which is used; VS_RtPwr says {stated:.0f} kW."
    )
    return reached


def _individual_pitch_wind(rosco: DeckFile) -> float:
    if not rosco.number("IPC_ControlMode") or not rosco.number("IPC_KI"):
        return np.inf
    return rosco.number("IPC_Vramp") if "IPC_Vramp" in rosco else 0.0
