"""Where the project's turbine has each of its values from."""

from __future__ import annotations

from windtwin._pipeline.inputs import sources
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin.turbine import TYPICAL_TOWER_DAMPING, Origin, Turbine

_SET_POINTS = ("rated_power_kw", "max_rotor_rpm", "min_rotor_rpm", "optimal_tsr", "fine_pitch_deg")
_SET_BY_A_LIBRARY = ("individual_pitch", "pitch_bandwidth", "torque_loop")
_SITE_KEYS = {"shear": "shear_exponent", "air_density": "air_density_kg_m3"}

STATED_TOWER = Origin("given", "[structure] and [rna]")


def _given_or(project: Project, section: str, key: str, rule: str) -> Origin:
    """Given if the project states that key, and else assumed by the `rule`."""
    settings = getattr(project, section)
    if settings is not None and key in settings.model_fields_set:
        return Origin("given", f"[{section}] {key}")
    return Origin("assumed", rule)


def _of_blade(project: Project, model: Turbine) -> dict[str, Origin]:
    if project.scan:
        by_shape = "estimated from the scanned shape"
        found = {
            "rotor": Origin("measured", "the scan"),
            "polars": Origin("assumed", f"predicted from the outlines by {project.polars.solver}"),
        }
    else:
        by_shape = "estimated from the generic shape"
        found = {"rotor": Origin("assumed", "generic, and fitted to SCADA")}
    reference = project.turbine.reference_blade
    source = f"scaled from {reference}" if reference else by_shape
    blade = model.rotor.structure
    if blade:
        mass_rule = f"{blade.mass_kg:,.0f} kg, {by_shape}"
        centre_rule = f"{blade.centre_m:.1f} m from the root, {source}"
        found["blade_mass"] = _given_or(project, "turbine", "blade_mass_kg", mass_rule)
        found["blade_centre"] = _given_or(project, "turbine", "blade_centre_m", centre_rule)
    found["blade_stiffness"] = Origin("assumed", source)
    return found


def _of_controller(context: Context, model: Turbine) -> dict[str, Origin]:
    project = context.project
    identified = context.json("controller.json")
    found = {}
    for key in _SET_POINTS:
        if key in identified["given"]:
            found[key] = Origin("given", f"[controller] {key}")
        elif identified[key] is not None:
            found[key] = Origin("measured", "SCADA")
        elif project.scan:
            # A scanned rotor is refused unless every other set point is known.
            found[key] = Origin("assumed", "no lower limit")
        else:
            found[key] = Origin("assumed", "from the generic fit")
    found["individual_pitch"] = _given_or(project, "controller", "individual_pitch_from_m_s", "none")
    if model.library:
        for name in _SET_BY_A_LIBRARY:
            found[name] = Origin("given", model.library.path.name)
    return found


def _of_site(context: Context) -> dict[str, Origin]:
    project = context.project
    found = {}
    for name, key in _SITE_KEYS.items():
        found[name] = _given_or(project, "site", key, f"{getattr(project.site, key):g}")
    if project.scada and "air_density_kg_m3" in context.once(sources.scada):
        found["air_density"] = Origin("measured", "SCADA")
    return found


def of_project(context: Context, model: Turbine) -> dict[str, Origin]:
    """The origins that only the project knows, beside those from the deck's reader and `turbine.complete`."""
    project = context.project
    found: dict[str, Origin] = {}
    if not project.model:
        found |= _of_blade(project, model)
        found |= _of_controller(context, model)
        if project.structure and "tower" not in model.origins:
            found["tower"] = STATED_TOWER
        found["tower_damping"] = TYPICAL_TOWER_DAMPING
    elif project.simulation.air_as_openfast:
        basis = "the deck, as OpenFAST runs it; see [simulation] air_as_openfast"
        found["unsteady_air"] = Origin("given", basis)
    found["stop_pitch_rate"] = _given_or(project, "controller", "stop_pitch_rate_deg_s", "4°/s")
    for name, value in sources.applied_calibration(context).items():
        found[name] = Origin("measured", f"calibrated to {value:.4g}")
    return found | _of_site(context)
