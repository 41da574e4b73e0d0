"""The causes fitted together to SCADA and the tower's loads."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from windtwin._errors import concerning, warn
from windtwin._pipeline.inputs import measurements, sources, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.blade import stage as blade
from windtwin._pipeline.writers import csv_text, json_text
from windtwin.calibration import calibrate

_PITCH_SENSOR_DEG = 0.2  # the scan's twist is no better than the pitch that SCADA gave for it


def _priors(context: Context) -> dict[str, float]:
    """From the scan's own uncertainty, where the blade does most of its work."""
    if context.project.model:
        return {}
    stations = context.table("blade.csv")
    working = stations[stations["span_m"] > 0.3 * stations["span_m"].max()]
    return {
        "chord_scale": float((working["chord_sigma_m"] / working["chord_m"]).median()),
        "twist_offset_deg": float(np.hypot(working["twist_sigma_deg"].median(), _PITCH_SENSOR_DEG)),
    }


def _compute(context: Context) -> Outputs:
    project, model, bins = context.project, turbine.load(context), context.once(measurements.bins)
    with concerning(project.path):
        result = calibrate(
            model,
            bins,
            project.calibrate.parameters,
            priors=_priors(context),
            controller_from_scada=not project.model,
            threads=context.threads,
        )
    if result.misfit > 1.5:
        warn(
            f"The calibrated model still misses by {result.misfit:.1f} tolerances, so the causes fitted are not all there is."
        )
    before, table = model.binned_means(bins, threads=context.threads), bins[["wind_m_s", "rows"]].copy()
    for name in measurements.compared(bins, before):
        table[f"measured_{name}"], table[f"before_{name}"], table[f"after_{name}"] = (
            bins[name],
            before[name],
            result.means[name],
        )
    estimates = {name: asdict(estimate) for name, estimate in result.estimates.items()}
    return {"calibration.json": json_text(estimates), "calibration_bins.csv": csv_text(table.round(4))}


STAGE = Stage(
    lacks=lambda project: blade.STAGE.lacks(project) or (None if project.scada else "[scada]"),
    compute=_compute,
    sections=(*turbine.SECTIONS, "scada", "calibrate"),
    inputs=lambda context: turbine.files(context) + sources.scada_files(context),
    needs=lambda context: turbine.needs(context) + measurements.needs(context),
)
