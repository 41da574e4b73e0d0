"""The support structure, rotor and nacelle of a deck."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import FilePath, Floats
from windtwin.openfast._files import DeckFile
from windtwin.structure import Body, Elements, Structure

_YOUNG, _SHEAR, _STEEL = 210e9, 80.8e9, 8500.0


def read_deck_structure(path: FilePath, seen: list[Path] | None = None) -> Structure:
    """ElastoDyn's tower and top masses, on SubDyn's monopile where there is one. The base is clamped."""
    return structure_of(DeckFile(Path(path), [] if seen is None else seen))


def structure_of(main: DeckFile) -> Structure:
    elasto = main.open("EDFile")
    rows, masses = _tower(main, elasto), list[Body]()
    if main.number("CompSub") == 1:
        pile, masses = _monopile(main.open("SubFile"))
        rows = np.vstack([pile, rows])
        masses.append(Body(z_m=pile[-1, 1], mass_kg=elasto.number("PtfmMass")))
    elif main.number("CompSub") or any(elasto.flag(f"Ptfm{name}DOF") for name in ("Sg", "P")):
        raise InputError(
            f"{main.path}: its platform floats or is no SubDyn monopile, which the beam model cannot hold"
        )
    elements = Elements(**dict(zip(Elements.__dataclass_fields__, rows.T, strict=True)))
    depth = main.number("WtrDpth") if main.number("CompHydro") and "WtrDpth" in main else 0.0
    return Structure(elements=elements, rna=rna_of(elasto), masses=masses, water_depth_m=depth)


def _tower(main: DeckFile, elasto: DeckFile) -> Floats:
    """Tubes of steel with the table's bending stiffness and mass. Only stresses depend on their diameters."""
    tower = elasto.open("TwrFile")
    share, *table = tower.table("NTwInpSt", "HtFract", "TMassDen", "TwFAStif", "TwSSStif")
    count, base = max(int(elasto.number("TwrNodes")), 20), elasto.number("TowerBsHt")
    z = np.linspace(base, elasto.number("TowerHt"), count + 1)
    mass, fore_aft, side_side = (
        np.interp((np.arange(count) + 0.5) / count, share, column) * tower.number(factor)
        for column, factor in zip(table, ("AdjTwMa", "AdjFASt", "AdjSSSt"), strict=True)
    )
    diameter = np.sqrt(8 * fore_aft / _YOUNG / (mass / _STEEL))
    try:
        heights, diameters = main.open("AeroFile").table("NumTwrNds", "TwrElev", "TwrDiam")
        diameter = np.interp((z[1:] + z[:-1]) / 2, heights, diameters)
    except (InputError, ValueError):
        warn(
            f"{main.path}: AeroDyn has no tower, so stresses rest on diameters estimated from mass and stiffness."
        )
    inner = np.maximum(diameter**4 - 64 * fore_aft / (np.pi * _YOUNG), 0) ** 0.25
    young, density = (
        64 * fore_aft / (np.pi * (diameter**4 - inner**4)),
        4 * mass / (np.pi * (diameter**2 - inner**2)),
    )
    columns = (
        z[:-1],
        z[1:],
        diameter,
        (diameter - inner) / 2,
        young,
        _SHEAR,
        density,
        0.0,
        side_side / fore_aft,
    )
    return np.column_stack(np.broadcast_arrays(*columns))


def _monopile(sub: DeckFile) -> tuple[Floats, list[Body]]:
    joints, x, y, z = sub.table("NJoints", "JointID", "JointXss", "JointYss", "JointZss")
    if np.ptp(x) + np.ptp(y) > 1e-6:
        raise InputError(f"{sub.path}: its joints are not in one vertical line, so it is no monopile")
    first, second, set_1, set_2 = sub.table(
        "NMembers", "MJointID1", "MJointID2", "MPropSetID1", "MPropSetID2"
    )
    count = next(key for key in ("NPropSetsCyl", "NPropSetsBC", "NPropSets", "NProp") if key in sub)
    sets, *properties = sub.table(count, "PropSetID", "XsecD", "XsecT", "YoungE", "ShearG", "MatDens")

    def of(ids: Floats, known: Floats, values: Floats) -> Floats:
        return np.asarray(values[np.argmax(ids[:, None] == known, axis=1)])

    ends = np.sort(np.c_[of(first, joints, z), of(second, joints, z)], axis=1)
    rows = np.column_stack(
        [ends, *((of(set_1, sets, p) + of(set_2, sets, p)) / 2 for p in properties), np.ones((len(ends), 2))]
    )
    rows = rows[np.argsort(rows[:, 0])]
    rows = rows[rows[:, 1] - rows[:, 0] > 0.01]  # steps in the wall are given as very short members
    rows[1:, 0] = rows[:-1, 1]
    masses = []
    if sub.number("NCmass"):
        at, mass, *inertia = sub.table("NCmass", "CMJointID", "JMass", "JMXX", "JMYY", "JMZZ")
        bodies = zip(of(at, joints, z), mass, np.column_stack(inertia), strict=True)
        masses = [
            Body(z_m=float(h), mass_kg=float(kg), inertia_kg_m2=tensor.tolist()) for h, kg, tensor in bodies
        ]
    return rows, masses


def rna_of(elasto: DeckFile) -> Body:
    """Nacelle, yaw bearing, hub and rigid blades as one body about the tower's top."""
    blade = elasto.open("BldFile(1)", "BldFile1")
    share, density = blade.table("NBlInpSt", "BlFract", "BMassDen")
    hub, tip, count = elasto.number("HubRad"), elasto.number("TipRad"), int(elasto.number("NumBl"))
    middle = (np.arange(200) + 0.5) / 200
    pieces = np.interp(middle, share, density) * blade.number("AdjBlMs") * (tip - hub) / 200
    tilt, cone = np.radians([elasto.number("ShftTilt"), elasto.number("PreCone(1)")])
    shaft, up = np.array([np.cos(tilt), 0, np.sin(tilt)]), np.array([-np.sin(tilt), 0, np.cos(tilt)])
    apex = np.array([0, 0, elasto.number("Twr2Shft")]) + elasto.number("OverHang") * shaft
    turn = 2 * np.pi * np.arange(3)[:, None] / 3  # three places average any number of blades over a turn
    axes = np.cos(cone) * (np.cos(turn) * up + np.sin(turn) * [0, 1, 0]) + np.sin(cone) * shaft
    nacelle = np.array([elasto.number(f"NacCM{axis}n") for axis in "xyz"])
    along = (axes[:, None] * (hub + middle * (tip - hub))[:, None]).reshape(-1, 3)
    places = np.vstack([nacelle, np.zeros(3), apex + elasto.number("HubCM") * shaft, apex + along])
    masses = np.r_[
        [elasto.number(key) for key in ("NacMass", "YawBrMass", "HubMass")], np.tile(pieces, 3) * count / 3
    ]
    centre = masses @ places / masses.sum()
    second = (places - centre).T * masses @ (places - centre)
    tensor = np.trace(second) * np.eye(3) - second + elasto.number("HubIner") * np.outer(shaft, shaft)
    tensor[2, 2] += max(elasto.number("NacYIner") - masses[0] * nacelle[:2] @ nacelle[:2], 0)
    inertia = [*np.diag(tensor), tensor[0, 1], tensor[0, 2], tensor[1, 2]]
    return Body(
        mass_kg=float(masses.sum()), centre_m=centre.tolist(), inertia_kg_m2=[float(v) for v in inertia]
    )
