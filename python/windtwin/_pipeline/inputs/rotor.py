"""The rotor and its set points, from the results of the scan, of SCADA or of the generic fit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.blade import stage as blade
from windtwin._pipeline.stages.polars import stage as polars
from windtwin._pipeline.stages.tower_loads import stage as tower_loads
from windtwin._types import Floats
from windtwin.aero import BladeStructure, Polar, Rotor
from windtwin.control import Controller
from windtwin.turbine import estimate_blade_structure

SHEET_KEYS = ("hub_radius_m", "hub_height_m", "precone_deg", "shaft_tilt_deg")
_TIP_NODES_M = np.array([2.2, 1.4, 0.8, 0.35, 0.1, 0.0])  # from the tip


def sheet(project: Project) -> dict[str, Any]:
    return {key: project.need(getattr(project.turbine, key), f"[turbine] {key}") for key in SHEET_KEYS}


def with_structure(project: Project, rotor: Rotor, thickness_ratio: Floats, controller: Controller) -> Rotor:
    """From the user's reference blade, or else estimated from the shape; with any stated mass and centre."""
    stated = project.turbine
    with concerning(project.path):
        estimate = estimate_blade_structure(
            rotor, thickness_ratio, controller, mass_kg=stated.blade_mass_kg, centre_m=stated.blade_centre_m
        )
    if not stated.reference_blade:
        return replace(rotor, structure=estimate)
    beam = _reference_blade(project, stated.reference_blade).scaled(estimate.length_m, estimate.mass_kg)
    return replace(rotor, structure=beam.centred(stated.blade_centre_m) if stated.blade_centre_m else beam)


def _reference_blade(project: Project, name: str) -> BladeStructure:
    from windtwin.openfast._files import DeckFile
    from windtwin.openfast._read import blade_structure_of

    length = project.need(project.turbine.reference_blade_length_m, "[turbine] reference_blade_length_m")
    return blade_structure_of(DeckFile(project.file(name, "[turbine] reference_blade"), []), length)


def scanned(context: Context, controller: Controller) -> Rotor:
    project = context.project
    columns = ["span_m", "chord_m", "twist_deg", "prebend_m", "thickness_ratio"]
    stations, *values = context.table("blade.csv")[columns].to_numpy(float).T
    length = project.need(project.turbine.blade_length_m, "[turbine] blade_length_m")
    # The load falls to zero at the tip like a square root, so whole metres would lose 1 % of the power.
    span = np.r_[stations[stations < length - _TIP_NODES_M[0] - 0.4], length - _TIP_NODES_M]
    chord, twist, prebend = (blade.along(span, stations, column) for column in values[:3])
    tables = polars.stored(context)
    rotor = Rotor(
        span_m=span,
        chord_m=np.maximum(chord, 0.1 * values[0].min()),
        twist_deg=twist,
        prebend_m=prebend,
        polars=[tables[k] for k in np.abs(span[:, None] - stations).argmin(axis=1)],
        **sheet(project),
    )
    thickness = np.asarray(np.interp(span, stations, values[3]))
    return with_structure(project, rotor, thickness, controller)


def generic(context: Context) -> tuple[Rotor, Controller]:
    """As the stage `generic` stored them."""
    found = context.json("generic.json")
    controller = Controller(**found["controller"])
    nodes = context.table("generic_blade.csv")
    tables = context.table("generic_polars.csv").groupby("node")[["alpha_deg", "cl", "cd", "cm"]]
    rotor = Rotor(
        span_m=nodes["span_m"].to_numpy(float),
        chord_m=nodes["chord_m"].to_numpy(float),
        twist_deg=nodes["twist_deg"].to_numpy(float),
        prebend_m=nodes["prebend_m"].to_numpy(float),
        polars=[Polar(*table.to_numpy(float).T) for _, table in tables],
        **found["rotor"],
    )
    stated = context.project.controller
    if stated and stated.individual_pitch_from_m_s is not None:
        controller = replace(controller, individual_pitch_from_m_s=stated.individual_pitch_from_m_s)
    return with_structure(
        context.project, rotor, nodes["thickness_ratio"].to_numpy(float), controller
    ), controller


def measures_gearbox(project: Project) -> bool:
    is_open = project.scan and not (project.model or project.turbine.gearbox_efficiency)
    return bool(is_open) and not tower_loads.STAGE.lacks(project)


def efficiencies(context: Context) -> tuple[float, float]:
    """Of the gearbox and the generator."""
    stated = context.project.turbine
    if measures_gearbox(context.project) and (measured := context.json("gauges.json")["gearbox_efficiency"]):
        warn(f"[turbine] gearbox_efficiency is not given, and the tower's torque puts it at {measured:.3f}.")
        stated = stated.model_copy(update={"gearbox_efficiency": measured})
    gearbox = stated.gearbox_efficiency or (1.0 if stated.gear_ratio == 1 else 0.96)
    generator = stated.generator_efficiency or 0.95
    for key, value in (("gearbox_efficiency", gearbox), ("generator_efficiency", generator)):
        if getattr(stated, key) is None and value < 1:
            warn(f"[turbine] {key} is not given, and {value} is assumed.")
    return gearbox, generator


def identified_controller(context: Context) -> Controller:
    project, found = context.project, context.json("controller.json")
    for key in ("rated_power_kw", "max_rotor_rpm", "optimal_tsr", "fine_pitch_deg"):
        if found[key] is None:
            raise InputError(
                f"{project.path}: the curves need {key}, which is unknown ({found['reasons'][key]}); "
                "give it in [controller]"
            )
    gearbox, generator = efficiencies(context)
    return Controller(
        rated_power_kw=found["rated_power_kw"],
        efficiency=gearbox * generator,
        max_rotor_rpm=found["max_rotor_rpm"],
        min_rotor_rpm=found["min_rotor_rpm"] or 0.0,
        optimal_tsr=found["optimal_tsr"],
        pitch_table_wind_m_s=found["pitch_table_wind_m_s"],
        pitch_table_deg=found["pitch_table_deg"],
        individual_pitch_from_m_s=found.get("individual_pitch_from_m_s", np.inf),
    )
