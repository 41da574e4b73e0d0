"""A whole OpenFAST 5 deck from a turbine, written through openfast-io."""

from __future__ import annotations

import contextlib
import io
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero import Airfoil, Polar, Rotor
from windtwin.gauges import Tower
from windtwin.openfast import _rosco
from windtwin.openfast._deck import Deck
from windtwin.openfast._defaults import CHANNELS, Settings, defaults
from windtwin.openfast._files import DeckFile
from windtwin.openfast._rosco_gains import rosco_values
from windtwin.openfast._shapes import blade_modes, tower_polynomials
from windtwin.openfast._structure import rna_of
from windtwin.structure import find_modes
from windtwin.turbine import Turbine, complete

NAME = "turbine"
ASSUMED = {
    "nacelle yaw inertia": "a uniform box three overhangs long",
    "the blades' damping": "1 % of critical",
    "unsteady airfoil time constants": "AeroDyn's defaults",
}


@dataclass(frozen=True, kw_only=True)
class BladeShape:
    """What a deck needs of a blade beyond the solver's rotor, one entry a node."""

    airfoils: Sequence[Airfoil]
    sweep_m: Floats
    reynolds: Floats


def _unsteady(polar: Polar) -> dict[str, float]:
    """Beddoes–Leishman constants: zero lift, the slope there, and the first stall on either side."""
    near = np.abs(polar.alpha_deg) <= 30
    alpha, cl, cd, cm = (column[near] for column in (polar.alpha_deg, polar.cl, polar.cd, polar.cm))
    cn = cl * np.cos(np.radians(alpha)) + cd * np.sin(np.radians(alpha))
    linear = np.abs(alpha) <= 5
    slope, offset = np.polyfit(alpha[linear], cl[linear], 1)
    if slope < 0.02:
        return {}
    zero = float(np.clip(-offset / slope, -10, 10))
    # By Kirchhoff, the flow has left 30 % of the chord where the force is 0.843 of the attached one.
    stalled = (np.abs(alpha - zero) > 6) & (np.abs(cn) < 0.843 * slope * np.abs(alpha - zero))
    high, low = (
        alpha[stalled & (alpha > zero)].min(initial=30),
        alpha[stalled & (alpha < zero)].max(initial=-30),
    )
    at = {"Cn1": (high, cn), "Cn2": (low, cn), "Cd0": (zero, cd), "Cm0": (zero, cm)}
    values = {key: float(np.interp(angle, alpha, column)) for key, (angle, column) in at.items()}
    return values | {
        "alpha0": zero,
        "alpha1": float(high),
        "alpha2": float(low),
        "C_nalpha": float(np.degrees(slope)),
    }


def _aerodynamics(inputs: dict[str, Any], rotor: Rotor, shape: BladeShape) -> None:
    count = len(rotor.span_m)
    tables, outlines = [], []
    for polar, airfoil, reynolds in zip(rotor.polars, shape.airfoils, shape.reynolds, strict=True):
        columns = {
            "Alpha": polar.alpha_deg,
            "Cl": polar.cl,
            "Cd": polar.cd,
            "Cm": polar.cm,
            "Cpmin": 0 * polar.cl,
        }
        table = Settings(
            defaults()["Polar"] | _unsteady(polar) | {key: values.tolist() for key, values in columns.items()}
        )
        tables.append(
            [Settings(table | {"Re": float(reynolds), "NumAlf": len(polar.cl), "NumCoords": "outline"})]
        )
        outlines.append(dict(zip("xy", airfoil.outline.T, strict=True)))
    inputs["AeroDyn"].update(NumAFfiles=count, af_data=tables, af_coord=outlines, ac=[0.25] * count)
    nodes = {
        "BlSpn": rotor.span_m,
        "BlCrvAC": rotor.prebend_m,
        "BlSwpAC": shape.sweep_m,
        "BlTwist": rotor.twist_deg,
    }
    nodes |= {
        "BlChord": rotor.chord_m,
        "BlCrvAng": np.degrees(np.arctan(np.gradient(rotor.prebend_m, rotor.span_m))),
    }
    nodes |= {"t_c": np.array([airfoil.thickness_ratio for airfoil in shape.airfoils])}
    nodes |= {
        f"Bl{key}": np.zeros(count) for key in ("Cb", "CenBn", "CenBt", "Cpn", "Cpt", "Can", "Cat", "Cam")
    }
    inputs["AeroDynBlade"] = {"NumBlNds": count, "BlAFID": list(range(1, count + 1))} | {
        k: v.tolist() for k, v in nodes.items()
    }


def _writer(inputs: dict[str, Any], folder: str) -> Any:
    with _rosco.bare_wisdem():  # it imports the toolbox
        from openfast_io.FAST_writer import InputWriter_OpenFAST

    writer = InputWriter_OpenFAST()
    writer.fst_vt, writer.FAST_runDirectory, writer.FAST_namingOut = inputs, folder, NAME
    return writer


def _texts(folder: Path) -> dict[str, str]:
    """The files written, in one folder, and without the date that would make each run's differ."""
    files = {path.name: path.read_text() for path in sorted(folder.rglob("*")) if path.is_file()}
    return {
        name: re.sub(r"Airfoils[/\\]|(?<=ROSCO).* on \d+/\d+/\d+", "", text) for name, text in files.items()
    }


def with_blade(deck: Deck, rotor: Rotor, shape: BladeShape) -> Deck:
    """The deck with this aerodynamic blade and its polars, and all else as it was."""
    inputs: dict[str, Any] = dict(defaults())
    _aerodynamics(inputs, rotor, shape)
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        writer = _writer(inputs, folder)
        writer.FAST_namingOut = "scanned"
        writer.write_AeroDynBlade()
        writer.write_AeroDynPolar()
        writer.write_AeroDynCoord(list(range(len(rotor.span_m))))
        files = _texts(Path(folder))
    names = "\n".join(
        f'"{Path(name).name}"' + "  AFNames - Airfoil files" * (k == 0)
        for k, name in enumerate(inputs["AeroDyn"]["AFNames"])
    )
    listed = rf"^.*AFNames.*(?:\n.*){{{int(deck.get('AeroDyn', 'NumAFfiles')) - 1}}}"
    deck = Deck({**deck.files, **files}, deck.main).edit(
        "AeroDyn", lambda text: re.sub(listed, names, text, count=1, flags=re.MULTILINE)
    )
    values = {
        key: inputs["AeroDyn"][key]
        for key in ("NumAFfiles", "InCol_Alfa", "InCol_Cl", "InCol_Cd", "InCol_Cm", "InCol_Cpmin")
    }
    return deck.set(
        "AeroDyn",
        values
        | {"AFTabMod": 1, "NBlOuts": 0}
        | {f"ADBlFile({k})": "scanned_AeroDyn_blade.dat" for k in (1, 2, 3)},
    )


def _tower(inputs: dict[str, Any], tower: Tower, gauges_z_m: Sequence[float]) -> None:
    structure = tower.structure
    if structure.base != "clamped" or structure.nodes_m[0] < 0:
        raise InputError(
            "a written deck's tower is clamped at the ground; for a pile, give a deck with SubDyn in [model]"
        )
    bottom, top = structure.nodes_m[[0, -1]]
    count = inputs["ElastoDyn"]["TwrNodes"]
    # A station at each of ElastoDyn's own midpoints, with the mean mass and flexibility round it.
    fine = structure.elements._segments()[
        structure._element_at(bottom + (np.arange(20 * count) + 0.5) / (20 * count) * (top - bottom))
    ]
    mass = fine["mass"].reshape(count, -1).mean(axis=1)
    for body in structure.masses:
        mass[min(int((body.z_m - bottom) / (top - bottom) * count), count - 1)] += (
            body.mass_kg * count / (top - bottom)
        )
    columns = {"TMassDen": mass} | {
        key: 1 / (1 / fine[name]).reshape(count, -1).mean(axis=1)
        for key, name in (("TwFAStif", "fore_aft_stiffness"), ("TwSSStif", "side_side_stiffness"))
    }
    inputs["ElastoDynTower"].update(
        {key: np.pad(values, 1, "edge").tolist() for key, values in columns.items()}
    )
    inputs["ElastoDynTower"].update(
        NTwInpSt=count + 2, HtFract=[0.0, *((np.arange(count) + 0.5) / count).tolist(), 1.0]
    )
    inputs["ElastoDynTower"].update(tower_polynomials(structure))
    gauges = [min(int((z - bottom) / (top - bottom) * count), count - 1) + 1 for z in gauges_z_m[:9]]
    inputs["ElastoDyn"].update(
        TowerHt=float(top), TowerBsHt=float(bottom), NTwGages=len(gauges), TwrGagNd=gauges or [0]
    )
    heights = np.linspace(
        bottom + 0.08 * (top - bottom), top, 12
    )  # clear of the ground, where wind files end
    diameters = structure.elements._column("outer_diameter_m")[structure._element_at(heights)]
    inputs["AeroDyn"].update(
        NumTwrNds=12,
        TwrElev=heights.tolist(),
        TwrDiam=diameters.tolist(),
        TwrCd=[tower.drag_coefficient] * 12,
    )
    inputs["AeroDyn"].update({key: [0.0] * 12 for key in ("TwrCb", "TwrCp", "TwrCa")}, TwrTI=[0.1] * 12)


def write_deck(
    model: Turbine,
    shape: BladeShape,
    *,
    gear_ratio: float | None = None,
    gearbox_efficiency: float | None = None,
    gauges_z_m: Sequence[float] = (),
) -> Deck:
    """A deck of `model` that runs as it is, in steady wind. The turbine needs a tower, and its rotor a structure.

    `shape` has the blade's outlines. A drivetrain and gains that the model lacks are assumed, as by
    `turbine.complete` with `gear_ratio` and `gearbox_efficiency`. The tower gets gauges near `gauges_z_m`.
    """
    if model.tower and model.rotor.structure:
        model = complete(model, gear_ratio=gear_ratio, gearbox_efficiency=gearbox_efficiency)
    rotor, law, tower, beam, drivetrain = (
        model.rotor,
        model.controller,
        model.tower,
        model.rotor.structure,
        model.drivetrain,
    )
    if tower is None or beam is None or drivetrain is None:
        raise InputError("a deck needs the tower's structure, and the blade's mass")
    inputs: dict[str, Any] = dict(defaults())
    _aerodynamics(inputs, rotor, shape)
    modes = blade_modes(beam, rotor.hub_radius_m, law.max_rotor_rpm * RPM)
    share = np.unique(np.r_[beam.share, np.linspace(0, 1, 21)].round(6))
    mass, flap, edge = (column.tolist() for column in beam._at(share))
    twist = np.interp(share * rotor.span_m[-1], rotor.span_m, rotor.twist_deg).tolist()
    if beam.twist_deg is not None:
        twist = np.interp(share, beam.share, beam.twist_deg).tolist()
    damping = zip(("BldFlDmp1", "BldFlDmp2", "BldEdDmp1"), beam.damping_ratio, strict=True)
    inputs["ElastoDynBlade"].update({key: 100 * ratio for key, ratio in damping})
    damping = zip(("TwrFADmp1", "TwrFADmp2", "TwrSSDmp1", "TwrSSDmp2"), tower.damping_ratio, strict=True)
    inputs["ElastoDynTower"].update({key: 100 * ratio for key, ratio in damping})
    inputs["ElastoDynBlade"].update(
        NBlInpSt=len(share), BlFract=share.tolist(), StrcTwst=twist, BMassDen=mass, FlpStff=flap, EdgStff=edge
    )
    inputs["ElastoDynBlade"].update({name: polynomial for name, (_, polynomial) in modes.items()})

    # The nacelle is what is left of the stated mass and centre once the rotor is taken out.
    x = (np.arange(200) + 0.5) / 200
    pieces, radius = beam._at(x)[0] * beam.length_m / 200, rotor.hub_radius_m + x * beam.length_m
    tilt, cone, rna = np.radians(rotor.shaft_tilt_deg), np.radians(rotor.precone_deg), tower.structure.rna
    apex = np.array([-tower.overhang_m, 0, rotor.hub_height_m - tower.structure.nodes_m[-1]])
    upwind = np.array([-np.cos(tilt), 0, np.sin(tilt)])
    rotor_mass = 3 * beam.mass_kg + drivetrain.hub_mass_kg
    nacelle = rna.mass_kg - rotor_mass
    if nacelle < 0.1 * rna.mass_kg or rna.mass_kg == 0:
        raise InputError(
            f"rotor and nacelle weigh {rna.mass_kg:.0f} kg, which leaves too little beside blades of {beam.mass_kg:.0f} kg"
        )
    centre = (
        rna.mass_kg * np.array(rna.centre_m) - rotor_mass * apex - 3 * pieces @ radius * np.sin(cone) * upwind
    ) / nacelle
    start = model.curves([8.0]).iloc[0]
    values = {
        "TipRad": rotor.radius_m,
        "HubRad": rotor.hub_radius_m,
        "OverHang": -tower.overhang_m / np.cos(tilt),
    }
    values |= {
        "ShftTilt": -rotor.shaft_tilt_deg,
        "Twr2Shft": apex[2] - tower.overhang_m * np.tan(tilt),
        "RotSpeed": start["rotor_rpm"],
    }
    values |= {
        "HubMass": drivetrain.hub_mass_kg,
        "HubIner": drivetrain.hub_inertia_kg_m2,
        "GenIner": drivetrain.generator_inertia_kg_m2 / drivetrain.gear_ratio**2,
        "DTTorSpr": drivetrain.stiffness_nm_rad,
        "DTTorDmp": drivetrain.damping_nm_s_rad,
        "ShftGagL": drivetrain.shaft_gauge_m,
        "NacYaw": model.air.yaw_deg,
        "NacMass": nacelle,
    }
    values |= {
        "NacYIner": nacelle * (centre[:2] @ centre[:2] + 0.75 * tower.overhang_m**2),
        "GBRatio": drivetrain.gear_ratio,
    }
    values |= {"GBoxEff": 100 * drivetrain.gearbox_efficiency} | {
        f"NacCM{axis}n": centre[k] for k, axis in enumerate("xyz")
    }
    values |= {f"PreCone({k})": -rotor.precone_deg for k in (1, 2, 3)}
    inputs["ElastoDyn"].update({key: float(value) for key, value in values.items()})
    inputs["ElastoDyn"]["DrTrDOF"] = drivetrain.stiffness_nm_rad > 0
    _tower(inputs, tower, gauges_z_m)
    inputs["Fst"]["AirDens"] = model.air.density_kg_m3
    inputs["InflowWind"].update(
        HWindSpeed=8.0,
        RefHt=rotor.hub_height_m,
        PLExp=model.air.shear_exponent,
        WindVziList=[rotor.hub_height_m],
    )
    library = _rosco.library()
    inputs["ServoDyn"].update(
        GenEff=100 * law.efficiency / drivetrain.gearbox_efficiency,
        YawNeut=model.air.yaw_deg,
        DLL_InFile=_rosco.SETTINGS,
    )
    inputs["ServoDyn"]["DLL_FileName"] = library.as_posix() if library else "libdiscon.so"
    inputs["outlist"] = {module: {} for module in CHANNELS}

    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        writer = _writer(inputs, folder)
        writer.write_ElastoDynBlade()
        writer.write_ElastoDynTower()
        writer.write_ElastoDyn()
        # The second modes depend on the rotor's inertia, which is known only now.
        whole = replace(tower.structure, rna=rna_of(DeckFile(Path(folder) / inputs["Fst"]["EDFile"], [])))
        inputs["ElastoDynTower"].update(tower_polynomials(whole))
        for part in ("ElastoDynTower", "InflowWind", "AeroDyn", "ServoDyn", "MainInput"):
            getattr(writer, f"write_{part}")()
        if library:
            _rosco.write_settings(
                Path(folder),
                model,
                drivetrain,
                tower_hz=find_modes(whole, 2)[0].frequency_hz,
                edge_hz=modes["BldEdgSh"][0],
                flap_hz=modes["BldFl1Sh"][0],
            )
        else:
            warn(
                f"The deck has no controller, as ROSCO is not installed: {_rosco.HOW_TO_GET}, and write it again."
            )
        deck = Deck(_texts(Path(folder)), f"{NAME}.fst")
    if library and model.gains:
        deck = deck.set(_rosco.SETTINGS, rosco_values(law, model.gains, drivetrain))
    deck = deck.with_channels(
        "ElastoDyn", [f"TwHt{k + 1}ML{axis}t" for k in range(len(gauges_z_m[:9])) for axis in "xy"]
    )
    for module, channels in CHANNELS.items():
        deck = deck.with_channels(module, channels)
    return deck
