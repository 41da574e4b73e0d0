"""The rotor and its set points, from the results of the scan, of SCADA or of the generic fit."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.polars import stage as polars
from windtwin._types import Floats
from windtwin.aero import BladeStructure, Polar, Rotor, resample_blade
from windtwin.control import Controller, SetPoints
from windtwin.turbine import estimate_blade_structure, typical_efficiencies

SHEET_KEYS = ("hub_radius_m", "hub_height_m", "precone_deg", "shaft_tilt_deg")
NODE_COLUMNS = ("span_m", "chord_m", "twist_deg", "prebend_m")
_POLAR_COLUMNS = ["alpha_deg", "cl", "cd", "cm"]


def sheet(project: Project) -> dict[str, Any]:
    """The figures of [turbine] that a scanned rotor needs."""
    return {key: project.need(getattr(project.turbine, key), f"[turbine] {key}") for key in SHEET_KEYS}


def _reference_blade(project: Project) -> BladeStructure | None:
    stated = project.turbine
    if not stated.reference_blade:
        return None
    from windtwin.openfast import read_blade_structure

    length_m = project.need(stated.reference_blade_length_m, "[turbine] reference_blade_length_m")
    return read_blade_structure(project.file(stated.reference_blade, "[turbine] reference_blade"), length_m)


def _with_structure(project: Project, rotor: Rotor, thickness_ratio: Floats, controller: Controller) -> Rotor:
    reference = _reference_blade(project)
    with concerning(project.path):
        structure = estimate_blade_structure(
            rotor,
            thickness_ratio,
            controller,
            mass_kg=project.turbine.blade_mass_kg,
            centre_m=project.turbine.blade_centre_m,
            reference=reference,
        )
    return replace(rotor, structure=structure)


def scanned(context: Context, controller: Controller) -> Rotor:
    """As the stages `blade` and `polars` stored it."""
    project = context.project
    stations = context.table("blade.csv")
    length_m = project.need(project.turbine.blade_length_m, "[turbine] blade_length_m")
    rotor = Rotor.from_stations(stations, polars.stored(context), blade_length_m=length_m, **sheet(project))
    nodes = resample_blade(stations, rotor.span_m)
    return _with_structure(project, rotor, nodes["thickness_ratio"].to_numpy(float), controller)


def generic(context: Context) -> tuple[Rotor, Controller]:
    """As the stage `generic` stored them."""
    project = context.project
    found = context.json("generic.json")
    controller = _with_individual_pitch(project, Controller(**found["controller"]))
    nodes = context.table("generic_blade.csv")
    shape: dict[str, Any] = {name: nodes[name].to_numpy(float) for name in NODE_COLUMNS}
    tables = context.table("generic_polars.csv").groupby("node")[_POLAR_COLUMNS]
    node_polars = [Polar(*table.to_numpy(float).T) for _, table in tables]
    rotor = Rotor(polars=node_polars, **shape, **found["rotor"])
    thickness_ratio = nodes["thickness_ratio"].to_numpy(float)
    return _with_structure(project, rotor, thickness_ratio, controller), controller


def measures_gearbox(project: Project) -> bool:
    """Whether the gearbox's efficiency is left to the tower's gauges."""
    if not project.scan or project.model or project.turbine.gearbox_efficiency:
        return False
    return not sources.lacks_tower_loads(project)


def efficiencies(context: Context) -> tuple[float, float]:
    """Of the gearbox and the generator: as stated, else as measured, else typical."""
    stated = context.project.turbine
    typical_gearbox, typical_generator = typical_efficiencies(stated.gear_ratio)
    gearbox = stated.gearbox_efficiency
    if measures_gearbox(context.project):
        gearbox = context.json("gauges.json")["gearbox_efficiency"]
        if gearbox:
            warn(
                f"[turbine] gearbox_efficiency is not given, and the tower's torque puts it at {gearbox:.3f}."
            )
    gearbox = gearbox or _assumed("gearbox_efficiency", typical_gearbox)
    generator = stated.generator_efficiency or _assumed("generator_efficiency", typical_generator)
    return gearbox, generator


def _assumed(key: str, efficiency: float) -> float:
    # A direct drive has no gearbox, so its efficiency of 1 is no assumption.
    if efficiency < 1:
        warn(f"[turbine] {key} is not given, and {efficiency} is assumed.")
    return efficiency


def set_points(context: Context) -> SetPoints:
    """As the stage `controller` stored them."""
    found = context.json("controller.json")
    return SetPoints(**{field.name: found[field.name] for field in fields(SetPoints)})


def _with_individual_pitch(project: Project, controller: Controller) -> Controller:
    stated = project.controller
    if stated is None or stated.individual_pitch_from_m_s is None:
        return controller
    return replace(controller, individual_pitch_from_m_s=stated.individual_pitch_from_m_s)


def identified_controller(context: Context) -> Controller:
    """The controller of a scanned rotor."""
    project = context.project
    gearbox, generator = efficiencies(context)
    try:
        controller = set_points(context).to_controller(gearbox * generator)
    except InputError as error:
        raise InputError(f"{project.path}: {error}; give it in [controller]") from None
    return _with_individual_pitch(project, controller)
