"""The whole turbine, with the origin of each value, and its pitch loop fitted to SCADA where that can be done."""

from __future__ import annotations

import hashlib
from dataclasses import replace
from pathlib import Path

from windtwin._pipeline.inputs import measurements, sources, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text
from windtwin.dynamics import BandwidthFit, fit_pitch_bandwidth
from windtwin.turbine import Turbine

# The keys of [simulation] that touch the model.
_MODEL_KEYS = {"elements", "air_as_openfast", "controller_library", "controller_settings"}


def _bandwidth(context: Context, model: Turbine) -> BandwidthFit:
    if not context.project.scada:
        return BandwidthFit(factor=None, basis="there is no SCADA")
    if not (model.is_assumed("pitch_bandwidth") and model.drivetrain):
        return BandwidthFit(factor=None, basis="it is given")
    rows = context.once(measurements.rows)
    if "rotor_std_rpm" not in rows and "generator_std_rpm" in rows:
        if model.is_assumed("gear_ratio"):
            return BandwidthFit(factor=None, basis="generator_std_rpm needs [turbine] gear_ratio")
        rows = rows.assign(rotor_std_rpm=rows["generator_std_rpm"] / model.drivetrain.gear_ratio)
    against_anemometer = replace(model, wind_speed_scale=turbine.anemometer_scale(context))
    return fit_pitch_bandwidth(against_anemometer, rows, threads=context.threads)


def _compute(context: Context) -> Outputs:
    model = context.once(turbine.unfitted)
    fit = _bandwidth(context, model)
    # Later stages are run again when turbine.json changes, so it must change with all that the model rests on.
    fingerprint = hashlib.sha256(context.basis.encode()).hexdigest()
    summary = {
        "generic": model.is_generic,
        "pitch_frequency_factor": fit.factor,
        "pitch_frequency_basis": fit.basis,
        "fingerprint": fingerprint,
    }
    origins = model.with_pitch_bandwidth(fit.factor, fit.basis).origins_table()
    return {"turbine.json": json_text(summary), "turbine_origins.csv": csv_text(origins)}


def _needs(context: Context) -> list[str]:
    project = context.project
    stages = ["modes"] if turbine.is_tuned(project) else []
    if not project.model:
        return stages + turbine.needs_calibrated(context) + measurements.needs(context)
    if project.calibrate.apply:
        stages.append("calibrate")
    return stages


def _inputs(context: Context) -> list[Path]:
    return turbine.whole_files(context) + sources.scada_files(context)


def _settings(context: Context) -> list[str]:
    """What else the model rests on. A default of [site] that is stated changes an origin, though no value."""
    project = context.project
    simulation = project.simulation.model_dump_json(include=_MODEL_KEYS)
    return [simulation, *sorted(project.site.model_fields_set)]


STAGE = Stage(
    lacks=turbine.lacks,
    compute=_compute,
    sections=(*turbine.WHOLE_SECTIONS, "scada"),
    inputs=_inputs,
    needs=_needs,
    environment=_settings,
    in_run=lambda _: "never",
)
