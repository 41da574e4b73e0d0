"""Power and load curves, and the model set against binned SCADA."""

from __future__ import annotations

import pandas as pd

from windtwin._errors import concerning
from windtwin._pipeline.inputs import measurements, rotor, solvers, sources, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.tower_loads import stage as tower_loads
from windtwin._pipeline.writers import csv_text
from windtwin.turbine import Turbine


def _comparison(context: Context, model: Turbine) -> pd.DataFrame:
    bins = context.once(measurements.bins)
    scale = sources.applied_calibration(context).get("wind_speed_scale", 1.0)
    means = model.binned_means(bins.assign(wind_m_s=scale * bins["wind_m_s"]), threads=context.threads)
    table = bins[["wind_m_s", "turbulence_intensity", "rows"]].copy()
    for name in measurements.compared(bins, means):
        table[f"measured_{name}"], table[f"model_{name}"] = bins[name], means[name]
    return table


def _compute(context: Context) -> Outputs:
    project, chosen = context.project, context.project.curves
    model = turbine.calibrated(context)
    yawed = model.changed(yaw_misalignment_deg=chosen.yaw_deg)
    with concerning(project.path):
        curves = yawed.curves(
            chosen.wind_m_s, turbulence_intensity=chosen.turbulence_intensity, threads=context.threads
        )
        gusty = pd.concat(
            yawed.curves(chosen.wind_m_s, turbulence_intensity=level, threads=context.threads).assign(
                turbulence_intensity=level
            )
            for level in (0.05, 0.1, 0.15)
        )
    if solvers.uses_openfast(context):
        from windtwin._pipeline.inputs.cases import curves as simulated

        curves = simulated(context, {"curves": {"yaw_misalignment_deg": chosen.yaw_deg}})["curves"]
    outputs = {"curves.csv": csv_text(curves.round(4)), "curves_turbulent.csv": csv_text(gusty.round(4))}
    if project.scada:
        outputs["comparison.csv"] = csv_text(_comparison(context, model).round(4))
    return outputs


def needs(context: Context) -> list[str]:
    return (
        turbine.needs_calibrated(context)
        + measurements.needs(context)
        + ["deck"] * (solvers.uses_openfast(context))
    )


def _check(context: Context) -> list[str]:
    if turbine.is_generic(context.project):
        return ["of a generic rotor"]
    if not context.project.model:
        rotor.sheet(context.project)
    context.once(tower_loads.tower_of)
    return []


STAGE = Stage(
    lacks=turbine.lacks,
    compute=_compute,
    check=_check,
    sections=(*turbine.SECTIONS, "scada", "calibrate", "controller", "openfast"),
    options=("solver",),
    inputs=lambda context: turbine.files(context) + sources.scada_files(context),
    needs=needs,
    in_run=lambda project: "if it can" if turbine.is_generic(project) else "always",
)
