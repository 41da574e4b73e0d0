"""windIO turbine files: the tower and monopile read from version 1 or 2, and a blade written in version 2.

windIO gives each property along a part as a curve: its `values` on a `grid` that runs from 0 to 1. A tapered tube
is cut at every point of those grids, and each piece once more in the middle. Each element then takes the
diameter and the wall thickness of its own middle.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from numpy.typing import ArrayLike

from windtwin._errors import InputError, concerning
from windtwin._text import read_text
from windtwin._types import FilePath, Floats
from windtwin.aero import Airfoil, Polar, Rotor
from windtwin.structure import Body, Elements, Structure

# windIO gives a step in the wall as a taper of a millimetre or so. A piece shorter than this is no element.
_SHORTEST_PIECE_M = 0.05

# The decimals that are written.
_GRID_DECIMALS = 8
_VALUE_DECIMALS = 6

_QUARTER_CHORD = 0.25

# PyYAML's classes in C are many times faster, but not every build of it has them.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)


def _along(curve: Any, positions: Floats) -> Floats:
    grid = np.array(curve["grid"], float)
    values = np.array(curve["values"], float)
    return np.asarray(np.interp(positions, grid, values))


def _element_ends(height: Any, diameter: Any, wall: Any) -> Floats:
    """The positions, from 0 to 1, at which a tube with these curves is cut."""
    every_point = np.r_[height["grid"], diameter["grid"], wall["grid"]]
    cuts = np.unique(every_point.astype(float))
    lengths_m = np.diff(_along(height, cuts))
    cuts = cuts[np.r_[True, lengths_m > _SHORTEST_PIECE_M]]
    cuts[-1] = 1.0
    halves = np.arange(2 * len(cuts) - 1) / 2
    return np.asarray(np.interp(halves, np.arange(len(cuts)), cuts))


def _tubes(part: Any, materials: dict[str, Any]) -> dict[str, Floats]:
    """A tower's or a monopile's elements, by the fields of `Elements`. Version 2's keys are tried first."""
    shape = part.get("outer_shape") or part["outer_shape_bem"]
    inside = part.get("structure") or part["internal_structure_2d_fem"]
    axis = part.get("reference_axis") or shape["reference_axis"]
    height = axis["z"]
    (layer,) = inside["layers"]
    diameter = shape["outer_diameter"]
    wall = layer["thickness"]
    ends = _element_ends(height, diameter, wall)
    middles = (ends[1:] + ends[:-1]) / 2
    z_m = _along(height, ends)
    material = materials[layer["material"]]
    density_kg_m3 = float(material["rho"]) * float(inside.get("outfitting_factor", 1))
    tubes = {"z_bottom_m": z_m[:-1], "z_top_m": z_m[1:]}
    tubes["outer_diameter_m"] = _along(diameter, middles)
    tubes["wall_m"] = _along(wall, middles)
    tubes["youngs_modulus_pa"] = np.full_like(middles, float(material["E"]))
    tubes["shear_modulus_pa"] = np.full_like(middles, float(material["G"]))
    tubes["density_kg_m3"] = np.full_like(middles, density_kg_m3)
    return tubes


def _support(turbine: Any) -> tuple[list[dict[str, Floats]], float]:
    """The elements of any monopile and of the tower, and the transition piece's mass in kg."""
    components = turbine["components"]
    materials = {material["name"]: material for material in turbine["materials"]}
    parts = []
    transition_piece_kg = 0.0
    if "monopile" in components:
        monopile = components["monopile"]
        parts.append(_tubes(monopile, materials))
        transition_piece_kg = float(monopile.get("transition_piece_mass", 0))
    parts.append(_tubes(components["tower"], materials))
    return parts, transition_piece_kg


def read_windio_structure(path: FilePath) -> Structure:
    """Read the tower and any monopile of a windIO turbine. The rotor, the nacelle and the soil are not read.

    Args:
        path: A windIO file of version 1 or 2, whose tubes each have one layer of an isotropic material.

    Returns:
        The tubes, clamped at their lowest point, with any transition piece as a mass on the monopile's top. The
        density includes the file's outfitting factor.

    Raises:
        InputError: If the file cannot be read, is no YAML, or describes no such tower.
    """
    text = read_text(Path(path))
    with concerning(path):
        try:
            turbine = yaml.load(text, _LOADER)
            parts, transition_piece_kg = _support(turbine)
        except yaml.YAMLError as error:
            cause = " ".join(str(error).split())
            raise InputError(f"it is no valid YAML: {cause}") from None
        except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
            raise InputError(f"it has no tower of one isotropic layer in windIO's form ({error!r})") from None
    lowest = parts[0]
    columns = {}
    for name in lowest:
        columns[name] = np.concatenate([part[name] for part in parts])
    masses = []
    if transition_piece_kg:
        masses.append(Body(z_m=lowest["z_top_m"][-1], mass_kg=transition_piece_kg))
    return Structure(elements=Elements(**columns), masses=masses)


def _curve(grid: Floats, values: ArrayLike) -> dict[str, list[float]]:
    return {"grid": grid.tolist(), "values": np.asarray(values).round(_VALUE_DECIMALS).tolist()}


def _relative_thickness(airfoil: Airfoil) -> float:
    """windIO allows no more than 1, which a scanned root may pass by a little."""
    return min(airfoil.thickness_ratio, 1.0)


def _outer_shape(rotor: Rotor, grid: Floats, names: list[str], airfoils: Sequence[Airfoil]) -> dict[str, Any]:
    places = []
    for name, position in zip(names, grid.tolist(), strict=True):
        places.append(
            {"name": name, "spanwise_position": position, "configuration": ["default"], "weight": [1.0]}
        )
    shape: dict[str, Any] = {}
    shape["chord"] = _curve(grid, rotor.chord_m)
    shape["twist"] = _curve(grid, rotor.twist_deg)
    shape["section_offset_y"] = _curve(grid, _QUARTER_CHORD * rotor.chord_m)
    shape["rthick"] = _curve(grid, [_relative_thickness(airfoil) for airfoil in airfoils])
    shape["airfoils"] = places
    return shape


def _airfoil_entry(name: str, airfoil: Airfoil, polar: Polar, reynolds: float) -> dict[str, Any]:
    coefficients: dict[str, Any] = {"re": round(float(reynolds))}
    for coefficient in ("cl", "cd", "cm"):
        coefficients[coefficient] = _curve(polar.alpha_deg, getattr(polar, coefficient))
    x, y = airfoil.outline.round(_VALUE_DECIMALS).T.tolist()
    return {
        "name": name,
        "rthick": round(_relative_thickness(airfoil), _VALUE_DECIMALS),
        "aerodynamic_center": _QUARTER_CHORD,
        "coordinates": {"x": x, "y": y},
        "polars": [{"configuration": "default", "re_sets": [coefficients]}],
    }


def windio_blade_yaml(rotor: Rotor, airfoils: Sequence[Airfoil], sweep_m: Floats, reynolds: Floats) -> str:
    """Write a blade's outer shape, airfoils and polars in the form of windIO 2.

    The reference axis is the quarter-chord line.

    Args:
        rotor: The blade's span, chord, twist, prebend and polars, by node.
        airfoils: The outline at each node.
        sweep_m: The sweep at each node, in m.
        reynolds: The Reynolds number of each node's polar.

    Returns:
        The text of the YAML file.
    """
    grid = (rotor.span_m / rotor.span_m[-1]).round(_GRID_DECIMALS)
    names = [f"station_{node:03d}" for node in range(len(grid))]
    entries = []
    for name, airfoil, polar, number in zip(names, airfoils, rotor.polars, reynolds, strict=True):
        entries.append(_airfoil_entry(name, airfoil, polar, number))
    axis = {"x": _curve(grid, rotor.prebend_m), "y": _curve(grid, sweep_m), "z": _curve(grid, rotor.span_m)}
    blade = {"reference_axis": axis, "outer_shape": _outer_shape(rotor, grid, names, airfoils)}
    turbine = {
        "windIO_version": "2.0",
        "name": "scanned blade",
        "assembly": {"number_of_blades": rotor.blades},
        "components": {"blade": blade},
        "airfoils": entries,
    }
    return str(yaml.dump(turbine, Dumper=_DUMPER, default_flow_style=None, sort_keys=False))
