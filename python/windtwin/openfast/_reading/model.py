"""A rotor and its controller from an OpenFAST deck, versions 3.5 to 5.

ElastoDyn counts the shaft's tilt, the cone and the overhang of an upwind rotor as negative. Here they are positive.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from math import cos, radians, sin
from pathlib import Path

import numpy as np

from windtwin._display import summary
from windtwin._errors import warn
from windtwin._types import FilePath, Floats
from windtwin.aero import BladeStructure, Rotor
from windtwin.control import Controller
from windtwin.openfast._deck import main_file
from windtwin.openfast._input_file import InputFile, Source
from windtwin.openfast._reading.airfoils import node_airfoils, read_polar, read_thickness
from windtwin.openfast._reading.rosco import read_controller

_BEAMDYN = 2  # the value of CompElast


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class DeckModel:
    """What the steady solver needs of a deck, and the blade's description. Arrays have one entry a node.

    Attributes:
        rotor: The blade, its polars and the rotor's geometry.
        controller: ROSCO's set points.
        overhang_m: How far the rotor's apex is upwind of the tower's axis, in m.
        gear_ratio: The generator's speed over the rotor's.
        gearbox_efficiency: As a share.
        sweep_m: The aerodynamic centre's offset in the rotor's plane, in m.
        thickness_ratio: Thickness over chord; NaN where the deck has no outline.
        airfoil_names: The stem of each node's airfoil file.
        files: All that were read, with the `.fst` file first.
        yaw_deg: The nacelle's yaw, in degrees anticlockwise seen from above.
        controller_file: The settings that the deck's controller library is handed.
    """

    rotor: Rotor
    controller: Controller
    overhang_m: float
    gear_ratio: float
    gearbox_efficiency: float
    sweep_m: Floats
    thickness_ratio: Floats
    airfoil_names: list[str]
    files: list[Path]
    yaw_deg: float = 0.0
    controller_file: Path = Path()
    _main: InputFile | None = field(default=None)  # keeps the files' texts, so that none is read again

    def __repr__(self) -> str:
        return summary(
            self,
            radius_m=self.rotor.radius_m,
            hub_height_m=self.rotor.hub_height_m,
            rated_power_kw=self.controller.rated_power_kw,
            gear_ratio=self.gear_ratio,
            nodes=len(self.rotor.span_m),
        )


def read_deck(path: FilePath) -> DeckModel:
    """Read the rotor and the controller's set points from a deck on the disk.

    Args:
        path: The `.fst` file. ElastoDyn's, AeroDyn's and ROSCO's files are found through it.

    Returns:
        What steady curves need, with the list of the files that were read.

    Raises:
        InputError: A file, key or table is missing or malformed, or the controller is not ROSCO.

    Warns:
        InputWarning: The deck uses BeamDyn or several tables an airfoil, or its rated torque and power disagree.
    """
    return model_of(main_file(path), outlines=True)


def read_blade_structure(path: FilePath, length_m: float) -> BladeStructure:
    """Read the mass and stiffness in an ElastoDyn blade file, with its adjustment factors applied.

    Args:
        path: The blade file.
        length_m: The blade's length in m, which the file does not state.

    Returns:
        The blade's structure from root to tip.

    Raises:
        InputError: The file lacks the table or the factors.
    """
    return blade_structure_of(Source().open(Path(path)), length_m)


def model_of(main: InputFile, *, outlines: bool) -> DeckModel:
    """Without `outlines`, no thickness is read."""
    elasto = main.open("EDFile")
    aero = main.open("AeroFile")
    servo = main.open("ServoFile")
    blade = aero.open("ADBlFile(1)")
    columns = ("BlSpn", "BlCrvAC", "BlSwpAC", "BlTwist", "BlChord")
    span, prebend, sweep, twist, chord = blade.table("NumBlNds", *columns)

    airfoils = node_airfoils(aero)
    polars = {airfoil: read_polar(airfoil, aero) for airfoil in dict.fromkeys(airfoils)}
    thickness = dict.fromkeys(polars, np.nan)
    if outlines:
        thickness = {airfoil: read_thickness(airfoil) for airfoil in polars}

    tilt_deg = -elasto.number("ShftTilt")
    tilt = radians(tilt_deg)
    along_shaft_m = -elasto.number("OverHang")
    shaft_height_m = elasto.number("TowerHt") + elasto.number("Twr2Shft")
    rotor = Rotor(
        span_m=span,
        chord_m=chord,
        twist_deg=twist,
        prebend_m=prebend,
        polars=[polars[airfoil] for airfoil in airfoils],
        hub_radius_m=elasto.number("HubRad"),
        hub_height_m=shaft_height_m + along_shaft_m * sin(tilt),
        precone_deg=-elasto.number("PreCone(1)"),
        shaft_tilt_deg=tilt_deg,
        blades=elasto.integer("NumBl"),
        tip_loss=aero.flag("TipLoss"),
        hub_loss=aero.flag("HubLoss"),
        structure=_flexible_blade(main, elasto, float(span[-1])),
    )
    overhang_m = along_shaft_m * cos(tilt)
    gear_ratio = elasto.number("GBRatio")
    gearbox_efficiency = elasto.number("GBoxEff") / 100
    controller = read_controller(servo, gear_ratio, gearbox_efficiency)
    return DeckModel(
        rotor=rotor,
        controller=controller,
        overhang_m=overhang_m,
        gear_ratio=gear_ratio,
        gearbox_efficiency=gearbox_efficiency,
        sweep_m=sweep,
        thickness_ratio=np.array([thickness[airfoil] for airfoil in airfoils]),
        airfoil_names=[airfoil.path.stem for airfoil in airfoils],
        files=list(main.source.seen),
        controller_file=servo.locate("DLL_InFile"),
        yaw_deg=elasto.number("NacYaw"),
        _main=main,
    )


def blade_structure_of(blade: InputFile, length_m: float) -> BladeStructure:
    share, mass, flap, edge = blade.table("NBlInpSt", "BlFract", "BMassDen", "FlpStff", "EdgStff")
    return BladeStructure(
        length_m=length_m,
        share=share,
        mass_kg_m=mass * blade.number("AdjBlMs"),
        flap_stiffness_nm2=flap * blade.number("AdjFlSt"),
        edge_stiffness_nm2=edge * blade.number("AdjEdSt"),
    )


def _flexible_blade(main: InputFile, elasto: InputFile, length_m: float) -> BladeStructure | None:
    """None where the deck's blade is rigid."""
    if main.number("CompElast") == _BEAMDYN:
        warn(
            f"{main.path}: the built-in solver bends the blade as ElastoDyn describes it, not as BeamDyn does."
        )
    elif not elasto.flag("FlapDOF1"):
        return None
    return blade_structure_of(elasto.open("BldFile(1)"), length_m)
