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

_MODEL_KEYS = {"elements", "air_as_openfast", "controller_library", "controller_settings"}


def _bandwidth(context: Context, model: Turbine) -> BandwidthFit:
    if not (model.is_assumed("pitch_bandwidth") and context.project.scada and model.drivetrain):
        return BandwidthFit(
            factor=None, basis="it is given" if context.project.scada else "there is no SCADA"
        )
    rows = context.once(measurements.rows)
    if "rotor_std_rpm" not in rows and "generator_std_rpm" in rows:
        if model.is_assumed("gear_ratio"):
            return BandwidthFit(factor=None, basis="generator_std_rpm needs [turbine] gear_ratio")
        rows = rows.assign(rotor_std_rpm=rows["generator_std_rpm"] / model.drivetrain.gear_ratio)
    scaled = replace(model, wind_speed_scale=turbine.anemometer_scale(context))
    return fit_pitch_bandwidth(scaled, rows, threads=context.threads)


def _compute(context: Context) -> Outputs:
    model = context.once(turbine.unfitted)
    fit = _bandwidth(context, model)
    origins = turbine.with_bandwidth(model, fit.factor, fit.basis).origins
    summary = {
        "generic": model.is_generic,
        "pitch_frequency_factor": fit.factor,
        "pitch_frequency_basis": fit.basis,
        # Later stages are run again when this file changes, so it must change with all that the model rests on.
        "fingerprint": hashlib.sha256(context.basis.encode()).hexdigest(),
    }
    table = {
        "value": list(origins),
        "origin": [origin.kind for origin in origins.values()],
        "basis": [origin.basis for origin in origins.values()],
    }
    return {"turbine.json": json_text(summary), "turbine_origins.csv": csv_text(table)}


def _needs(context: Context) -> list[str]:
    project = context.project
    tuning = ["modes"] if turbine.is_tuned(project) else []
    if project.model:
        return tuning + (["calibrate"] if project.calibrate.apply else [])
    return tuning + turbine.needs_calibrated(context) + (measurements.needs(context) if project.scada else [])


def _inputs(context: Context) -> list[Path]:
    return turbine.whole_files(context) + sources.scada_files(context)


def _settings(context: Context) -> list[str]:
    """The rest of [simulation] does not touch the model, and a default that is stated changes an origin."""
    project = context.project
    return [project.simulation.model_dump_json(include=_MODEL_KEYS), *sorted(project.site.model_fields_set)]


STAGE = Stage(
    lacks=turbine.lacks,
    compute=_compute,
    sections=(*turbine.WHOLE_SECTIONS, "scada"),
    inputs=_inputs,
    needs=_needs,
    environment=_settings,
    in_run=lambda _: "never",
)
