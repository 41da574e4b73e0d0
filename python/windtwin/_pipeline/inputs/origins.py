"""Where the project's turbine has each of its values from."""

from __future__ import annotations

from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context
from windtwin.turbine import Origin, Turbine
from windtwin.turbine._completion import TOWER_DAMPING_RULE

_SET_POINTS = ("rated_power_kw", "max_rotor_rpm", "min_rotor_rpm", "optimal_tsr", "fine_pitch_deg")


def _given_or(stated: object, key: str, rule: str) -> Origin:
    return Origin("given", key) if stated is not None else Origin("assumed", rule)


def _of_blade(context: Context, model: Turbine) -> dict[str, Origin]:
    project, sheet, beam = context.project, context.project.turbine, model.rotor.structure
    shape = "scanned" if project.scan else "generic"
    source = (
        f"scaled from {sheet.reference_blade}"
        if sheet.reference_blade
        else f"estimated from the {shape} shape"
    )
    found = {"rotor": Origin("assumed", "generic, and fitted to SCADA")}
    if project.scan:
        found = {
            "rotor": Origin("measured", "the scan"),
            "polars": Origin("assumed", f"predicted from the outlines by {project.polars.solver}"),
        }
    if beam:
        found["blade_mass"] = _given_or(
            sheet.blade_mass_kg,
            "[turbine] blade_mass_kg",
            f"{beam.mass_kg:,.0f} kg, estimated from the {shape} shape",
        )
        found["blade_centre"] = _given_or(
            sheet.blade_centre_m, "[turbine] blade_centre_m", f"{beam.centre_m:.1f} m from the root, {source}"
        )
    return found | {"blade_stiffness": Origin("assumed", source)}


def _of_controller(context: Context, model: Turbine) -> dict[str, Origin]:
    identified, stated = context.json("controller.json"), context.project.controller
    found = {}
    for key in _SET_POINTS:
        if key in identified["given"]:
            found[key] = Origin("given", f"[controller] {key}")
        elif identified[key] is not None:
            found[key] = Origin("measured", "SCADA")
        else:
            found[key] = Origin(
                "assumed", "no lower limit" if context.project.scan else "from the generic fit"
            )
    cyclic = stated and stated.individual_pitch_from_m_s
    found["individual_pitch"] = _given_or(cyclic, "[controller] individual_pitch_from_m_s", "none")
    if model.library:
        found |= dict.fromkeys(
            ("individual_pitch", "pitch_bandwidth", "torque_loop"), Origin("given", model.library.path.name)
        )
    return found


def _of_site(context: Context) -> dict[str, Origin]:
    project, site = context.project, context.project.site
    found = {
        name: Origin("given", f"[site] {key}")
        if key in site.model_fields_set
        else Origin("assumed", f"{getattr(site, key):g}")
        for name, key in (("shear", "shear_exponent"), ("air_density", "air_density_kg_m3"))
    }
    if project.scada and "air_density_kg_m3" in context.once(sources.scada):
        found["air_density"] = Origin("measured", "SCADA")
    return found


def of_project(context: Context, model: Turbine) -> dict[str, Origin]:
    """Beside those that the deck's reader and `turbine.complete` have noted."""
    project = context.project
    found: dict[str, Origin] = {}
    if not project.model:
        found = _of_blade(context, model) | _of_controller(context, model)
        if project.structure and "tower" not in model.origins:
            found["tower"] = Origin("given", "[structure] and [rna]")
        found["tower_damping"] = Origin("assumed", TOWER_DAMPING_RULE)
    elif project.simulation.air_as_openfast:
        found["unsteady_air"] = Origin(
            "given", "the deck, as OpenFAST runs it; see [simulation] air_as_openfast"
        )
    rate = project.controller and project.controller.stop_pitch_rate_deg_s
    found["stop_pitch_rate"] = _given_or(rate, "[controller] stop_pitch_rate_deg_s", "4°/s")
    for name, value in sources.applied_calibration(context).items():
        found[name] = Origin("measured", f"calibrated to {value:.4g}")
    return found | _of_site(context)
