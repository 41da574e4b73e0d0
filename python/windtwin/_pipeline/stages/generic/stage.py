"""A generic rotor, for a project with SCADA and no scan or deck."""

from __future__ import annotations

from dataclasses import asdict, fields

import pandas as pd

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import measurements, sources, turbine
from windtwin._pipeline.inputs.rotor import SHEET_KEYS
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text
from windtwin.control import SetPoints
from windtwin.turbine import fit_generic_turbine

POWER_TOLERANCE = 0.03  # of rated power, in any bin
PITCH_TOLERANCE_DEG = 1.5
_NOTABLE_SCALE = 0.02


def _efficiency(project: Project) -> float | None:
    gearbox, generator = project.turbine.gearbox_efficiency, project.turbine.generator_efficiency
    if bool(gearbox) != bool(generator):
        warn(
            "The generic rotor's fit takes gearbox_efficiency and generator_efficiency only together, so it fits their product."
        )
    return gearbox * generator if gearbox and generator else None


def _compute(context: Context) -> Outputs:
    project, sheet, found = context.project, context.project.turbine, context.json("controller.json")
    bins = context.once(measurements.bins)
    try:
        with concerning(project.path):
            fit = fit_generic_turbine(
                bins,
                SetPoints(**{field.name: found[field.name] for field in fields(SetPoints)}),
                turbine.air_of(project),
                rotor_diameter_m=2 * project.need(sheet.radius_m, "[turbine] rotor_diameter_m"),
                efficiency=_efficiency(project),
                threads=context.threads,
                **{key: getattr(sheet, key) for key in SHEET_KEYS},
            )
    except InputError as error:
        if found["rated_power_kw"] is None:
            raise InputError(f"{error}; give rated_power_kw in [controller]") from None
        raise
    rotor, scale = fit.turbine.rotor, fit.turbine.wind_speed_scale
    warn("There is no scan or deck, so the rotor is a generic one, fitted to SCADA.")
    if abs(scale - 1) > _NOTABLE_SCALE:
        warn(
            f"The generic rotor meets SCADA's power only if the true wind is {scale:.3f} times the anemometer's, which is assumed."
        )
    if fit.worst_power_ratio > POWER_TOLERANCE or (fit.worst_pitch_deg or 0) > PITCH_TOLERANCE_DEG:
        pitch = f" and {fit.worst_pitch_deg:.1f}° of pitch" if fit.worst_pitch_deg else ""
        warn(
            f"The generic rotor misses SCADA's bins by up to {fit.worst_power_ratio:.1%} of rated power{pitch}."
        )
    law = asdict(fit.turbine.controller)
    del law["individual_pitch_from_m_s"]
    summary = {
        "wind_speed_scale": scale,
        "gear_ratio": fit.gear_ratio,
        "worst_power_ratio": fit.worst_power_ratio,
        "worst_pitch_deg": fit.worst_pitch_deg,
        "rotor": {key: getattr(rotor, key) for key in SHEET_KEYS},
        "controller": law,
    }
    nodes = {name: getattr(rotor, name) for name in ("span_m", "chord_m", "twist_deg", "prebend_m")}
    polars = pd.concat(pd.DataFrame({"node": k, **vars(polar)}) for k, polar in enumerate(rotor.polars))
    return {
        "generic.json": json_text(summary),
        "generic_blade.csv": csv_text(nodes | {"thickness_ratio": fit.thickness_ratio}),
        "generic_polars.csv": csv_text(polars.round(7)),
    }


def _lacks(project: Project) -> str | None:
    if turbine.is_generic(project):
        return None
    return "[scada], with rotor_diameter_m and hub_height_m in [turbine], and neither [scan] nor [model]"


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    sections=("turbine", "site", "scada"),
    inputs=sources.scada_files,
    needs=lambda context: ["controller", *measurements.needs(context)],
    in_run=lambda _: "never",
)
