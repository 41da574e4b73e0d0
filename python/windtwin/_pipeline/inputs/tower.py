"""The project's structure, from its own tables, a windIO file or a deck."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._types import Floats
from windtwin.io import Table, read_table
from windtwin.structure import Body, Elements, Structure

SECTIONS = ("structure", "rna", "turbine")
_GEOMETRY = ("z_bottom_m", "z_top_m", "outer_diameter_m", "wall_m")
_MATERIAL = ("youngs_modulus_pa", "shear_modulus_pa", "density_kg_m3")


def lacks(project: Project) -> str | None:
    return None if project.structure else "[structure]"


def _whole_columns(table: Table, names: list[str]) -> list[Floats]:
    columns = table.numbers(names)
    for name, column in zip(names, columns, strict=True):
        if np.isnan(column).any():
            raise InputError(
                f"{table.place(int(np.isnan(column).argmax()))}, column '{name}': the value is missing"
            )
    return columns


def _described(context: Context) -> tuple[Structure, list[Path]]:
    project = context.project
    section = project.need(project.structure, "[structure]")
    given = [key for key in ("elements", "windio", "openfast") if getattr(section, key)]
    if len(given) != 1:
        raise InputError(f"{project.path}: [structure] needs one of elements, windio and openfast")
    path = project.file(getattr(section, given[0]), f"[structure] {given[0]}")
    if section.windio:
        from windtwin.io._models.windio import read_windio_structure

        return read_windio_structure(path), [path]
    if section.openfast:
        from windtwin.openfast._files import DeckFile
        from windtwin.openfast._structure import structure_of

        files: list[Path] = []
        return structure_of(DeckFile(path, files)), files
    table = read_table(path)
    names = [*_GEOMETRY, *(name for name in _MATERIAL if name in table)]
    columns = _whole_columns(table, names)
    order = np.argsort(columns[0], kind="stable")
    fields: dict[str, Any] = {name: column[order] for name, column in zip(names, columns, strict=True)}
    fields |= {
        key: project.need(getattr(section, key), f"[structure] {key}")
        for key in _MATERIAL
        if key not in names
    }
    return Structure(elements=Elements(**fields)), [path]


def files(context: Context) -> list[Path]:
    project = context.project
    if not project.structure:
        return []
    soil = project.structure.soil_springs
    return context.once(_described)[1] + ([project.file(soil, "[structure] soil_springs")] if soil else [])


def _rotor_inertia(project: Project) -> dict[str, Any]:
    """For an [rna] that states none. The blades' is most of it, and lowers the first modes by 2 or 3 %."""
    mass, length, radius = (
        project.turbine.blade_mass_kg,
        project.turbine.blade_length_m,
        project.turbine.radius_m,
    )
    if not (project.rna and mass and length and radius) or "inertia_kg_m2" in project.rna.model_fields_set:
        return {}
    from windtwin.aero import BladeStructure

    share = (np.arange(200) + 0.5) / 200
    weights = BladeStructure.reference()._at(share)[0]
    polar = 3 * mass * float(np.average((radius - (1 - share) * length) ** 2, weights=weights))
    warn(
        f"[rna] inertia_kg_m2 is not given, and three blades' is assumed: {polar:.3g} kg m² about the shaft."
    )
    return {"inertia_kg_m2": [polar, polar / 2, polar / 2]}


def load(context: Context) -> Structure:
    project = context.project
    section = project.need(project.structure, "[structure]")
    structure, (path, *_) = context.once(_described)
    changes: dict[str, Any] = {
        key: getattr(section, key) for key in ("base", "geometric_stiffness", "water_density_kg_m3")
    }
    changes["masses"] = [*structure.masses, *(Body(**mass.model_dump()) for mass in section.masses)]
    if section.water_depth_m is not None:
        changes["water_depth_m"] = section.water_depth_m
    if project.rna:
        changes["rna"] = Body(**project.rna.model_dump() | _rotor_inertia(project))
    elif not section.openfast:
        warn("There is no [rna], so the tower carries no rotor or nacelle.")
    if section.soil_springs and section.base == "clamped":
        warn('The base is clamped, so the soil springs are not used; set base = "pile" to use them.')
    elif section.soil_springs:
        springs = _whole_columns(read_table(files(context)[-1]), ["z_m", "stiffness_n_m"])
        changes["soil_z_m"], changes["soil_stiffness_n_m"] = springs
    structure = replace(structure, **changes)
    with concerning(f"{project.path}: [structure] ({path.name})"):
        from windtwin.structure import static_response

        static_response(structure, z_m=[])  # faults of the structure are named here, not by whatever uses it
    return structure
