"""windIO turbine files: the tower and monopile read from version 1 or 2, and a blade written in version 2."""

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
from windtwin.aero import Airfoil, Rotor
from windtwin.structure import Body, Elements, Structure


def _tubes(part: Any, materials: dict[str, Any]) -> Floats:
    """A row an element, in the order of Elements' fields."""
    shape = part.get("outer_shape") or part["outer_shape_bem"]
    inside = part.get("structure") or part["internal_structure_2d_fem"]
    axis = (part.get("reference_axis") or shape["reference_axis"])["z"]
    (layer,) = inside["layers"]

    def along(curve: Any, at: Floats) -> Floats:
        return np.asarray(np.interp(at, np.array(curve["grid"], float), np.array(curve["values"], float)))

    grid = np.unique(
        np.r_[axis["grid"], shape["outer_diameter"]["grid"], layer["thickness"]["grid"]].astype(float)
    )
    grid = grid[
        np.r_[True, np.diff(along(axis, grid)) > 0.05]
    ]  # steps in the wall are given as very short tapers
    grid[-1] = 1.0
    grid = np.interp(
        np.arange(0, len(grid) - 0.9, 0.5), np.arange(len(grid)), grid
    )  # halved, to follow the taper
    z, middle = along(axis, grid), (grid[1:] + grid[:-1]) / 2
    steel = materials[layer["material"]]
    density = float(steel["rho"]) * float(inside.get("outfitting_factor", 1))
    columns = (z[:-1], z[1:], along(shape["outer_diameter"], middle), along(layer["thickness"], middle))
    return np.column_stack(np.broadcast_arrays(*columns, float(steel["E"]), float(steel["G"]), density))


def read_windio_structure(path: FilePath) -> Structure:
    """The tubes and the transition piece, clamped at the lowest point. The rotor, nacelle and soil are not read."""
    with concerning(path):
        try:
            turbine = yaml.load(read_text(Path(path)), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            parts, materials = turbine["components"], {each["name"]: each for each in turbine["materials"]}
            rows = [
                _tubes(parts[name], materials)
                for name in ("monopile", "tower")
                if name in parts or name == "tower"
            ]
            piece = float(parts.get("monopile", {}).get("transition_piece_mass", 0))
        except yaml.YAMLError as error:
            raise InputError(f"it is no valid YAML: {' '.join(str(error).split())}") from None
        except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
            raise InputError(f"it has no tower of one isotropic layer in windIO's form ({error!r})") from None
    elements = Elements(**dict(zip(Elements.__dataclass_fields__, np.vstack(rows).T, strict=False)))
    return Structure(elements=elements, masses=[Body(z_m=rows[0][-1, 1], mass_kg=piece)] if piece else [])


def windio_blade_yaml(rotor: Rotor, airfoils: Sequence[Airfoil], sweep_m: Floats, reynolds: Floats) -> str:
    """The blade's outer shape and its airfoils in windIO 2's form. The reference axis is the quarter-chord line."""
    grid = (rotor.span_m / rotor.span_m[-1]).round(8).tolist()

    def curve(values: ArrayLike, along: Any = grid) -> dict[str, list[float]]:
        return {"grid": list(along), "values": np.asarray(values).round(6).tolist()}

    names = [f"station_{k:03d}" for k in range(len(grid))]
    shape: dict[str, Any] = {
        "chord": curve(rotor.chord_m),
        "twist": curve(rotor.twist_deg),
        "section_offset_y": curve(rotor.chord_m / 4),
        "rthick": curve([min(airfoil.thickness_ratio, 1.0) for airfoil in airfoils]),
        "airfoils": [
            {"name": n, "spanwise_position": s, "configuration": ["default"], "weight": [1.0]}
            for n, s in zip(names, grid, strict=True)
        ],
    }
    sections = [
        {
            "name": name,
            "rthick": round(min(airfoil.thickness_ratio, 1.0), 6),
            "aerodynamic_center": 0.25,
            "coordinates": dict(zip("xy", airfoil.outline.round(6).T.tolist(), strict=True)),
            "polars": [
                {
                    "configuration": "default",
                    "re_sets": [
                        {"re": round(float(re))}
                        | {c: curve(getattr(polar, c), polar.alpha_deg.tolist()) for c in ("cl", "cd", "cm")}
                    ],
                }
            ],
        }
        for name, airfoil, polar, re in zip(names, airfoils, rotor.polars, reynolds, strict=True)
    ]
    axis = {"x": curve(rotor.prebend_m), "y": curve(sweep_m), "z": curve(rotor.span_m)}
    turbine = {
        "windIO_version": "2.0",
        "name": "scanned blade",
        "assembly": {"number_of_blades": rotor.blades},
        "components": {"blade": {"reference_axis": axis, "outer_shape": shape}},
    }
    return str(
        yaml.dump(
            turbine | {"airfoils": sections},
            Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper),
            default_flow_style=None,
            sort_keys=False,
        )
    )


blade_yaml = windio_blade_yaml
