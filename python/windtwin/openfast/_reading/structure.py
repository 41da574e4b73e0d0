"""The support structure, rotor and nacelle of a deck.

ElastoDyn gives a tower's mass m and bending stiffness EI a length, and no section. Each element becomes a tube of
AeroDyn's diameter D whose wall gives that stiffness in steel, EI = E π (D⁴ − d⁴) / 64, with the density that gives
that mass. So the modes are the deck's whatever D is, and only stresses depend on it. Where AeroDyn has no tower, D
is that of a thin steel tube, D² = 8 I / A, with the area A that steel of that mass has.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._types import FilePath, Floats
from windtwin.openfast._deck import Deck, main_file
from windtwin.openfast._input_file import InputFile
from windtwin.structure import Body, Elements, Structure

_Tubes = dict[str, Floats]  # by the fields of `Elements`

# Typical of tower steel. The density includes flanges, bolts and paint.
_YOUNG_PA = 210e9
_SHEAR_PA = 80.8e9
_DENSITY_KG_M3 = 8500.0

_SUBDYN = 1  # the value of CompSub
_FEWEST_ELEMENTS = 20  # of the tower, however few nodes ElastoDyn is given
_VERTICAL_M = 1e-6  # the most that a monopile's joints may stray from one line
_SHORTEST_MEMBER_M = 0.01  # steps in the wall are given as shorter members
_BLADE_PIECES = 200  # point masses, many more than a blade's table has rows
_AZIMUTHS = 3  # so many places average any number of blades over a turn
_SECTION_COUNT_KEYS = ("NPropSetsCyl", "NPropSetsBC", "NPropSets", "NProp")  # as SubDyn's versions name it
_SECTION_COLUMNS = {
    "outer_diameter_m": "XsecD",
    "wall_m": "XsecT",
    "youngs_modulus_pa": "YoungE",
    "shear_modulus_pa": "ShearG",
    "density_kg_m3": "MatDens",
}


def read_deck_structure(path: FilePath | Deck, seen: list[Path] | None = None) -> Structure:
    """Read ElastoDyn's tower and top masses, on SubDyn's monopile where there is one.

    Args:
        path: The `.fst` file, or a `Deck`.
        seen: A list to which the path of each file that is read from the disk is added.

    Returns:
        The beam model, clamped at its base, with the rotor and nacelle as one rigid body.

    Raises:
        InputError: A file, key or table is missing or malformed, or the support is a floater or a jacket.

    Warns:
        InputWarning: AeroDyn has no tower, so that its diameters are estimated.
    """
    return structure_of(main_file(path, seen))


def structure_of(main: InputFile) -> Structure:
    elasto = main.open("EDFile")
    tubes = _tower(main, elasto)
    masses: list[Body] = []
    substructure = main.number("CompSub")
    if substructure == _SUBDYN:
        sub = main.open("SubFile")
        pile = _monopile(sub)
        tubes = {name: np.append(pile[name], tubes[name]) for name in tubes}
        masses = _point_masses(sub)
        masses.append(Body(z_m=pile["z_top_m"][-1], mass_kg=elasto.number("PtfmMass")))
    elif substructure or elasto.flag("PtfmSgDOF") or elasto.flag("PtfmPDOF"):
        raise InputError(
            f"{main.path}: its platform floats or is no SubDyn monopile, which the beam model cannot hold"
        )
    depth_m = main.number_or("WtrDpth") if main.number("CompHydro") else 0.0
    return Structure(elements=Elements(**tubes), rna=rna_of(elasto), masses=masses, water_depth_m=depth_m)


def _tower(main: InputFile, elasto: InputFile) -> _Tubes:
    file = elasto.open("TwrFile")
    share, mass, fore_aft, side_side = file.table("NTwInpSt", "HtFract", "TMassDen", "TwFAStif", "TwSSStif")
    count = max(elasto.integer("TwrNodes"), _FEWEST_ELEMENTS)
    z = np.linspace(elasto.number("TowerBsHt"), elasto.number("TowerHt"), count + 1)
    bottom = z[:-1]
    top = z[1:]
    middles = (np.arange(count) + 0.5) / count
    mass = np.interp(middles, share, mass) * file.number("AdjTwMa")
    fore_aft = np.interp(middles, share, fore_aft) * file.number("AdjFASt")
    side_side = np.interp(middles, share, side_side) * file.number("AdjSSSt")

    try:
        heights, diameters = main.open("AeroFile").table("NumTwrNds", "TwrElev", "TwrDiam")
        outer = np.interp((top + bottom) / 2, heights, diameters)
    except InputError:
        warn(
            f"{main.path}: AeroDyn has no tower, so stresses rest on diameters estimated from mass and stiffness."
        )
        outer = np.sqrt(8 * fore_aft / _YOUNG_PA / (mass / _DENSITY_KG_M3))
    wall_term = 64 * fore_aft / (np.pi * _YOUNG_PA)  # D⁴ − d⁴
    inner = np.maximum(outer**4 - wall_term, 0) ** 0.25
    # The modulus is steel's, unless even a solid rod of this diameter would be too soft.
    young = 64 * fore_aft / (np.pi * (outer**4 - inner**4))
    density = 4 * mass / (np.pi * (outer**2 - inner**2))
    return {
        "z_bottom_m": bottom,
        "z_top_m": top,
        "outer_diameter_m": outer,
        "wall_m": (outer - inner) / 2,
        "youngs_modulus_pa": young,
        "shear_modulus_pa": np.full(count, _SHEAR_PA),
        "density_kg_m3": density,
        "shear_deformation": np.zeros(count),
        "side_side_factor": side_side / fore_aft,
    }


def _look_up(ids: Floats, known_ids: Floats, values: Floats) -> Floats:
    return np.asarray(values[np.argmax(ids[:, None] == known_ids, axis=1)])


def _joint_heights(sub: InputFile, ids: Floats) -> Floats:
    joints, z = sub.table("NJoints", "JointID", "JointZss")
    return _look_up(ids, joints, z)


def _monopile(sub: InputFile) -> _Tubes:
    """SubDyn's members from the bottom up, each with the mean of the sections at its ends."""
    x, y = sub.table("NJoints", "JointXss", "JointYss")
    if np.ptp(x) + np.ptp(y) > _VERTICAL_M:
        raise InputError(f"{sub.path}: its joints are not in one vertical line, so it is no monopile")
    joint_1, joint_2, section_1, section_2 = sub.table(
        "NMembers", "MJointID1", "MJointID2", "MPropSetID1", "MPropSetID2"
    )
    end_1 = _joint_heights(sub, joint_1)
    end_2 = _joint_heights(sub, joint_2)
    tubes = {"z_bottom_m": np.minimum(end_1, end_2), "z_top_m": np.maximum(end_1, end_2)}

    count_key = next((key for key in _SECTION_COUNT_KEYS if key in sub), "NPropSets")
    sections, *columns = sub.table(count_key, "PropSetID", *_SECTION_COLUMNS.values())
    for name, values in zip(_SECTION_COLUMNS, columns, strict=True):
        at_end_1 = _look_up(section_1, sections, values)
        at_end_2 = _look_up(section_2, sections, values)
        tubes[name] = (at_end_1 + at_end_2) / 2
    tubes["shear_deformation"] = np.ones(len(end_1))
    tubes["side_side_factor"] = np.ones(len(end_1))

    upwards = np.argsort(tubes["z_bottom_m"])
    length = np.abs(end_2 - end_1)
    kept = upwards[length[upwards] > _SHORTEST_MEMBER_M]
    tubes = {name: values[kept] for name, values in tubes.items()}
    tubes["z_bottom_m"][1:] = tubes["z_top_m"][:-1]
    return tubes


def _point_masses(sub: InputFile) -> list[Body]:
    if not sub.number("NCmass"):
        return []
    joints, masses, *moments = sub.table("NCmass", "CMJointID", "JMass", "JMXX", "JMYY", "JMZZ")
    heights = _joint_heights(sub, joints)
    bodies = []
    for z, mass, inertia in zip(heights, masses, np.column_stack(moments), strict=True):
        bodies.append(Body(z_m=float(z), mass_kg=float(mass), inertia_kg_m2=inertia.tolist()))
    return bodies


def rna_of(elasto: InputFile) -> Body:
    """Nacelle, yaw bearing, hub and rigid blades as one body about the tower's top."""
    tilt = np.radians(elasto.number("ShftTilt"))
    shaft = np.array([np.cos(tilt), 0, np.sin(tilt)])
    apex = np.array([0, 0, elasto.number("Twr2Shft")]) + elasto.number("OverHang") * shaft
    hub = apex + elasto.number("HubCM") * shaft
    nacelle = np.array([elasto.number(f"NacCM{axis}n") for axis in "xyz"])
    nacelle_kg = elasto.number("NacMass")
    yaw_bearing = np.zeros(3)
    blade_places, blade_masses = _blade_points(elasto, shaft)
    places = np.vstack([nacelle, yaw_bearing, hub, apex + blade_places])
    masses = np.r_[nacelle_kg, elasto.number("YawBrMass"), elasto.number("HubMass"), blade_masses]

    mass_kg = float(masses.sum())
    centre = masses @ places / mass_kg
    levers = places - centre
    second_moment = levers.T * masses @ levers
    tensor = np.trace(second_moment) * np.eye(3) - second_moment
    tensor += elasto.number("HubIner") * np.outer(shaft, shaft)
    # NacYIner is about the yaw axis, so it includes the share of the nacelle as a point.
    as_point = nacelle_kg * nacelle[:2] @ nacelle[:2]
    tensor[2, 2] += max(elasto.number("NacYIner") - as_point, 0)
    products = tensor[np.triu_indices(3, 1)]  # xy, xz and yz
    inertia = np.append(np.diag(tensor), products)
    return Body(mass_kg=mass_kg, centre_m=centre.tolist(), inertia_kg_m2=inertia.tolist())


def _blade_points(elasto: InputFile, shaft: Floats) -> tuple[Floats, Floats]:
    """The blades as point masses: their places from the apex in m, and their masses in kg."""
    file = elasto.open("BldFile(1)")
    share, mass_kg_m = file.table("NBlInpSt", "BlFract", "BMassDen")
    hub_radius = elasto.number("HubRad")
    length = elasto.number("TipRad") - hub_radius
    middles = (np.arange(_BLADE_PIECES) + 0.5) / _BLADE_PIECES
    mass_kg_m = np.interp(middles, share, mass_kg_m) * file.number("AdjBlMs")
    pieces_kg = mass_kg_m * length / _BLADE_PIECES
    radii = hub_radius + middles * length

    cone = np.radians(elasto.number("PreCone(1)"))
    up = np.array([-shaft[2], 0, shaft[0]])
    left = np.array([0, 1, 0])
    azimuths = 2 * np.pi * np.arange(_AZIMUTHS)[:, None] / _AZIMUTHS
    outward = np.cos(azimuths) * up + np.sin(azimuths) * left
    blade_axes = np.cos(cone) * outward + np.sin(cone) * shaft
    places = (blade_axes[:, None] * radii[:, None]).reshape(-1, 3)
    masses = np.tile(pieces_kg, _AZIMUTHS) * elasto.integer("NumBl") / _AZIMUTHS
    return places, masses
