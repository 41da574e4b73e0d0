"""The solver's turbine, put together from earlier stages' results or from the deck."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._project import Project
from windtwin._stages import blade, controller, polars, sources, tower, tower_loads
from windtwin._stages.stage import Context
from windtwin.aero import Air, BladeStructure, Rotor
from windtwin.calibration import Turbine
from windtwin.control import Controller

SECTIONS = ("turbine", "site", "model", "strain", "curves", *tower.SECTIONS)


def lacks(project: Project) -> str | None:
    return blade.STAGE.lacks(project) or controller.STAGE.lacks(project)


def _measures_gearbox(project: Project) -> bool:
    return not (project.model or project.turbine.gearbox_efficiency or tower_loads.STAGE.lacks(project))


def needs(context: Context) -> list[str]:
    """The quickest to fail comes first."""
    return ["controller", "blade", "polars", *["tower-loads"] * _measures_gearbox(context.project)]


def files(context: Context) -> list[Path]:
    project = context.project
    reference = [
        project.file(name, "[turbine] reference_blade") for name in [project.turbine.reference_blade] if name
    ]
    return sources.deck_files(context) + tower_loads.tower_files(context) + reference


def load(context: Context) -> Turbine:
    project = context.project
    air = Air(density_kg_m3=project.site.air_density_kg_m3, shear_exponent=project.site.shear_exponent)
    deck = context.once(sources.deck) if project.model else None
    return Turbine(
        rotor=deck.rotor if deck else scanned_rotor(context),
        controller=deck.controller if deck else _controller(context),
        air=air,
        tower=context.once(tower_loads.tower_of),
    )


def calibrated(context: Context) -> Turbine:
    """With the calibration's changes to the blade, if the project asks. The wind's stay with the anemometer."""
    model = load(context)
    if not context.project.calibrate.apply:
        return model
    values = sources.applied_calibration(context)
    scale = values.pop("wind_speed_scale", 1.0)
    return (model if context.project.model else model.with_anemometer(scale)).changed(**values)


def needs_calibrated(context: Context) -> list[str]:
    return needs(context) + ["calibrate"] * context.project.calibrate.apply


def blade_structure(project: Project, length_m: float, mass_kg: float) -> BladeStructure:
    sheet, reference = project.turbine, BladeStructure.reference()
    if sheet.reference_blade:
        from windtwin.openfast._files import DeckFile
        from windtwin.openfast._read import blade_structure_of

        source = DeckFile(project.file(sheet.reference_blade, "[turbine] reference_blade"), [])
        reference = blade_structure_of(
            source, project.need(sheet.reference_blade_length_m, "[turbine] reference_blade_length_m")
        )
    return reference.scaled(length_m, mass_kg)


def rotor_sheet(project: Project) -> dict[str, Any]:
    keys = ("hub_radius_m", "hub_height_m", "precone_deg", "shaft_tilt_deg")
    return {key: project.need(getattr(project.turbine, key), f"[turbine] {key}") for key in keys}


def scanned_rotor(context: Context) -> Rotor:
    project = context.project
    nodes = context.table("blade.csv")[["span_m", "chord_m", "twist_deg", "prebend_m"]].to_numpy(float)
    length = project.need(project.turbine.blade_length_m, "[turbine] blade_length_m")
    # The load falls to zero at the tip like a square root, so whole metres would lose 1 % of the power.
    span = np.r_[nodes[nodes[:, 0] < length - 2.6, 0], length - np.array([2.2, 1.4, 0.8, 0.35, 0.1, 0.0])]
    chord, twist, prebend = (blade.along(span, nodes[:, 0], column) for column in nodes.T[1:])
    tables = polars.stored(context)
    return Rotor(
        span_m=span,
        chord_m=np.maximum(chord, 0.1 * nodes[:, 1].min()),
        twist_deg=twist,
        prebend_m=prebend,
        polars=[tables[k] for k in np.abs(span[:, None] - nodes[:, 0]).argmin(axis=1)],
        structure=blade_structure(project, length, mass) if (mass := project.turbine.blade_mass_kg) else None,
        **rotor_sheet(project),
    )


def efficiencies(context: Context) -> tuple[float, float]:
    """Of the gearbox and the generator."""
    sheet = context.project.turbine
    if _measures_gearbox(context.project) and (measured := context.json("gauges.json")["gearbox_efficiency"]):
        warn(f"[turbine] gearbox_efficiency is not given, and the tower's torque puts it at {measured:.3f}.")
        sheet = sheet.model_copy(update={"gearbox_efficiency": measured})
    gearbox = sheet.gearbox_efficiency or (1.0 if sheet.gear_ratio == 1 else 0.96)
    generator = sheet.generator_efficiency or 0.95
    for key, value in (("gearbox_efficiency", gearbox), ("generator_efficiency", generator)):
        if getattr(sheet, key) is None and value < 1:
            warn(f"[turbine] {key} is not given, and {value} is assumed.")
    return gearbox, generator


def _controller(context: Context) -> Controller:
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
