"""One cause of error at a time."""

from __future__ import annotations

import pandas as pd

from windtwin._errors import concerning
from windtwin._pipeline.inputs import solvers, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text
from windtwin.calibration import study


def _compute(context: Context) -> Outputs:
    chosen, changes = context.project.curves, context.project.study.model_dump()
    if solvers.uses_openfast(context):
        from windtwin._pipeline.inputs.cases import curves as simulated

        variants: dict[tuple[str, float], dict[str, float]] = {("baseline", 0.0): {}}
        variants |= {(name, v): {name: v} for name, values in changes.items() for v in values}
        table = pd.concat(simulated(context, variants), names=["change", "value"]).reset_index(level=[0, 1])
    else:
        with concerning(context.project.path):
            table = study(
                turbine.calibrated(context),
                changes,
                chosen.wind_m_s,
                turbulence_intensity=chosen.turbulence_intensity,
                threads=context.threads,
            )
    return {"study.csv": csv_text(table.round(4))}


STAGE = Stage(
    lacks=turbine.lacks,
    compute=_compute,
    sections=(*turbine.SECTIONS, "study", "calibrate", "openfast"),
    options=("solver",),
    inputs=turbine.files,
    needs=lambda c: turbine.needs_calibrated(c) + (["deck"] if solvers.uses_openfast(c) else []),
    in_run=lambda project: "never" if turbine.is_generic(project) else "always",
)
