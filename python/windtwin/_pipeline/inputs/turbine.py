"""The project's one turbine. `load` gives what steady curves need, and `whole` adds what acts in time."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import origins, rotor, sources, tower
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.blade import stage as blade
from windtwin._pipeline.stages.controller import stage as controller
from windtwin._pipeline.stages.tower_loads import stage as tower_loads
from windtwin.aero import Air
from windtwin.control import ControllerLibrary
from windtwin.structure import Body
from windtwin.turbine import Origin, Turbine, complete
from windtwin.turbine._completion import OVERHANG_RATIO

SECTIONS = ("turbine", "site", "model", "strain", "curves", *tower.SECTIONS)
WHOLE_SECTIONS = (*SECTIONS, "controller", "calibrate")
_DECKS_OWN = {"blade_mass_kg", "blade_centre_m", "generator_inertia_kg_m2", "drivetrain_stiffness_nm_rad"}


def is_generic(project: Project) -> bool:
    """Whether the rotor has to be a generic one, and can be."""
    sheet = project.turbine
    return bool(
        not (project.scan or project.model) and project.scada and sheet.radius_m and sheet.hub_height_m
    )


def lacks(project: Project) -> str | None:
    if is_generic(project):
        return None
    if blade.STAGE.lacks(project):
        return "[scan] or [model]; or [scada], with rotor_diameter_m and hub_height_m in [turbine]"
    return controller.STAGE.lacks(project)


def needs(context: Context) -> list[str]:
    """The quickest to fail comes first."""
    if is_generic(context.project):
        return ["controller", "generic"]
    gauges = ["tower-loads"] if rotor.measures_gearbox(context.project) else []
    return ["controller", "blade", "polars", *gauges]


def needs_calibrated(context: Context) -> list[str]:
    return needs(context) + (["calibrate"] if context.project.calibrate.apply else [])


def files(context: Context) -> list[Path]:
    project = context.project
    name = project.turbine.reference_blade
    reference = [project.file(name, "[turbine] reference_blade")] if name else []
    return sources.deck_files(context) + tower_loads.tower_files(context) + reference


def air_of(project: Project) -> Air:
    return Air(density_kg_m3=project.site.air_density_kg_m3, shear_exponent=project.site.shear_exponent)


def load(context: Context) -> Turbine:
    project = context.project
    air = air_of(project)
    if project.model:
        deck = context.once(sources.deck)
        air = replace(air, yaw_deg=deck.yaw_deg)
        return Turbine(
            rotor=deck.rotor, controller=deck.controller, air=air, tower=context.once(tower_loads.tower_of)
        )
    if not is_generic(project):
        law = rotor.identified_controller(context)
        return Turbine(
            rotor=rotor.scanned(context, law),
            controller=law,
            air=air,
            tower=context.once(tower_loads.tower_of),
        )
    fitted, law = rotor.generic(context)
    assumed = {"overhang_m": OVERHANG_RATIO * fitted.radius_m, "shaft_tilt_deg": fitted.shaft_tilt_deg}
    return Turbine(
        rotor=fitted,
        controller=law,
        air=air,
        tower=tower_loads.tower_of(context, assumed),
        wind_speed_scale=context.json("generic.json")["wind_speed_scale"],
    )


def calibrated(context: Context) -> Turbine:
    """With the calibration's changes to the blade, if the project asks. The wind's stay with the anemometer."""
    model = load(context)
    if not context.project.calibrate.apply:
        return model
    values = sources.applied_calibration(context)
    scale = values.pop("wind_speed_scale", 1.0)
    return (model if context.project.model else model.with_anemometer(scale)).changed(**values)


def anemometer_scale(context: Context) -> float:
    """The true wind over SCADA's, as far as the calibration or the generic fit has found it."""
    if is_generic(context.project):
        return float(context.json("generic.json")["wind_speed_scale"])
    return sources.applied_calibration(context).get("wind_speed_scale", 1.0)


def _library(context: Context) -> ControllerLibrary | None:
    project, chosen = context.project, context.project.simulation
    if not chosen.controller_library:
        if chosen.controller_settings:
            raise InputError(f"{project.path}: [simulation] controller_settings needs controller_library")
        return None
    path = project.file(chosen.controller_library, "[simulation] controller_library")
    if chosen.controller_settings or not project.model:
        name = project.need(chosen.controller_settings, "[simulation] controller_settings")
        return ControllerLibrary(path, project.file(name, "[simulation] controller_settings"))
    return ControllerLibrary(path, context.once(sources.deck).controller_file)


def whole_files(context: Context) -> list[Path]:
    """With all that a deck leads to, and any controller library."""
    found = files(context)
    if context.project.model:
        from windtwin.openfast import Deck

        Deck.load(found[0], found)
    library = _library(context)
    return list(dict.fromkeys(found + ([library.path, library.settings] if library else [])))


def _from_deck(context: Context, model: Turbine) -> Turbine:
    from windtwin.openfast._files import DeckFile
    from windtwin.openfast._read_turbine import with_decks_dynamics

    project = context.project
    stated = project.controller.model_fields_set - {"stop_pitch_rate_deg_s"} if project.controller else set()
    if stated:
        warn(
            f"With [model], the controller is the deck's, and [controller] {', '.join(sorted(stated))} is not used."
        )
    if unused := sorted(project.turbine.model_fields_set & _DECKS_OWN):
        warn(
            f"With [model], masses and the drivetrain are the deck's, and [turbine] {', '.join(unused)} is not used."
        )
    if project.scan:
        warn("With [model], runs on the built-in solver have the deck's blade, and not the scanned one.")
    if project.structure:
        model = model.with_origins(tower=Origin("given", "[structure] and [rna]"))
    main = DeckFile(context.once(sources.deck).files[0], [])
    return with_decks_dynamics(model, main, air_as_openfast=project.simulation.air_as_openfast)


def is_tuned(project: Project) -> bool:
    """Whether the stage `modes` fits the structure to measured frequencies."""
    return bool(project.structure and project.structure.tune)


def _with_tuned_tower(context: Context, model: Turbine) -> Turbine:
    if not (model.tower and is_tuned(context.project)):
        return model
    factors = context.json("tuning.json")
    basis = ", ".join(f"{name} × {factor:.3f}" for name, factor in factors.items())
    tower = replace(model.tower, structure=model.tower.structure.scaled(**factors))
    return replace(model, tower=tower).with_origins(tower_tuning=Origin("measured", basis))


def _completed(context: Context, model: Turbine) -> Turbine:
    project, sheet, loop = context.project, context.project.turbine, context.project.controller
    gear_ratio, gearbox = sheet.gear_ratio, sheet.gearbox_efficiency
    if is_generic(project):
        gear_ratio = gear_ratio or context.json("generic.json")["gear_ratio"]
    else:
        gearbox = rotor.efficiencies(context)[0]
    if model.tower and project.rna and "inertia_kg_m2" not in project.rna.model_fields_set:
        # The solver then takes this rotor's own, in the place of the reference blade's.
        structure = model.tower.structure
        structure = replace(structure, rna=replace(structure.rna, inertia_kg_m2=(0.0, 0.0, 0.0)))
        model = replace(model, tower=replace(model.tower, structure=structure))
    with concerning(project.path):
        return complete(
            model,
            gear_ratio=gear_ratio,
            gearbox_efficiency=gearbox,
            generator_inertia_kg_m2=sheet.generator_inertia_kg_m2,
            drivetrain_stiffness_nm_rad=sheet.drivetrain_stiffness_nm_rad,
            overhang_m=sheet.overhang_m,
            top=Body(**project.rna.model_dump()) if project.rna else None,
            pitch_frequency_rad_s=loop.pitch_frequency_rad_s if loop else None,
            pitch_damping=loop.pitch_damping if loop else None,
            threads=context.threads,
        )


def unfitted(context: Context) -> Turbine:
    """Whole, but with the pitch loop as it was tuned."""
    project, chosen = context.project, context.project.simulation
    model = _with_tuned_tower(context, calibrated(context))
    model = _from_deck(context, model) if project.model else _completed(context, model)
    aerodynamics = replace(model.aerodynamics, elements=chosen.elements)
    model = replace(model, aerodynamics=aerodynamics, library=_library(context))
    return model.with_origins(**origins.of_project(context, model))


def with_bandwidth(model: Turbine, factor: float | None, basis: str) -> Turbine:
    """With what SCADA told of the pitch loop, or why it told nothing."""
    if model.gains and factor:
        origin = Origin("measured", f"{factor:.2f} times the usual frequency, from {basis}")
        return replace(model, gains=model.gains.quickened(factor)).with_origins(pitch_bandwidth=origin)
    if model.is_assumed("pitch_bandwidth"):
        return model.with_origins(
            pitch_bandwidth=Origin("assumed", f"{model.origins['pitch_bandwidth'].basis}; {basis}")
        )
    return model


def _fitted(context: Context) -> Turbine:
    found = context.json("turbine.json")
    return with_bandwidth(
        context.once(unfitted), found["pitch_frequency_factor"], found["pitch_frequency_basis"]
    )


def whole(context: Context) -> Turbine:
    """For stages that need the stage `turbine`."""
    return context.once(_fitted)
