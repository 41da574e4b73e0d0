"""The life that is used and left at each location, with every assumption behind it."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from windtwin._errors import InputError, warn
from windtwin._pipeline.inputs import service, sources, turbine
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.life import comparison, measured, simulated
from windtwin._pipeline.stages.life.places import Assessed, is_simulated, source_of
from windtwin._pipeline.writers import csv_text, json_text

FAR = 0.2  # the share of the damage that may be extrapolated without a warning
_FIRST_COLUMNS = [
    "location",
    *("consumed", "consumed_low", "consumed_high"),
    *("remaining_years", "remaining_low_years", "remaining_high_years"),
    *("governing", "basis", "m", "records", "extrapolated_share", "loads"),
]


def _ordered(lives: pd.DataFrame) -> pd.DataFrame:
    table = lives.sort_values("remaining_years", kind="stable", ignore_index=True)
    table = table.assign(governing=(table.index == 0).astype(int))
    return table[[*_FIRST_COLUMNS, *(name for name in table.columns if name not in _FIRST_COLUMNS)]]


def _second_opinion(context: Context) -> tuple[str, Assessed] | None:
    """The other source's life, where there are both. It cannot fail the first."""
    project = context.project
    try:
        if is_simulated(project):
            return ("measured", measured.assess(context, leads=False)) if source_of(project) else None
        return ("simulated", simulated.assess(context, leads=False)) if "load-set" in context.done else None
    except InputError as error:
        warn(
            f"There is no life from the {'measured' if is_simulated(project) else 'simulated'} loads to compare with: {error}."
        )
        return None


def _compute(context: Context) -> Outputs:
    project = context.project
    found = (simulated if is_simulated(project) else measured).assess(context, leads=True)
    table = _ordered(found.lives)
    if len(far := table[table["extrapolated_share"] > FAR]):
        warn(
            f"At {len(far)} locations, such as {far['location'].iloc[0]}, over a fifth of the damage is "
            "extrapolated beyond the records' wind or turbulence."
        )
    tables = {"life.csv": table, "life_by_wind.csv": found.by_wind, **found.tables}
    if second := _second_opinion(context):
        tables |= {f"life_{second[0]}.csv": _ordered(second[1].lives), **second[1].tables}
        tables["life_comparison.csv"] = comparison.compared(context)
    elif service.settings(project).compare:
        warn("[life] compare is not used, as it needs both measured loads and a model.")
    summary = {
        "governing_location": table["location"].iloc[0],
        "loads": table["loads"].iloc[0],
        "second_opinion": second and second[0],
        "age_years": found.logged_years + found.unlogged_years,
        "hours_with_data": found.logged_years * service.YEAR_H,
        "hours_without_data": found.unlogged_years * service.YEAR_H,
        "assumptions": found.notes,
    }
    return {name: csv_text(each) for name, each in tables.items()} | {"life.json": json_text(summary)}


def _lacks(project: Project) -> str | None:
    if not project.life:
        return "[life]"
    if project.life.table or project.validation or project.sensing or not (lacking := turbine.lacks(project)):
        return None
    return (
        f"a model to simulate: {lacking}. Or it needs measured loads: [validation], [sensing] or [life] table"
    )


def _inputs(context: Context) -> list[Path]:
    name = service.settings(context.project).table
    return sources.scada_files(context) + ([context.project.file(name, "[life] table")] if name else [])


def _measuring_stages(project: Project) -> list[str]:
    source = source_of(project)
    return [] if source in (None, "table") else ["expand" if source == "expand" else "validate"]


def _needs(context: Context) -> list[str]:
    return ["load-set"] if is_simulated(context.project) else _measuring_stages(context.project)


def _wants(context: Context) -> list[str]:
    project = context.project
    if is_simulated(project):
        return _measuring_stages(project)
    return [] if turbine.lacks(project) else ["load-set"]


def _check(context: Context) -> list[str]:
    project = context.project
    life = service.settings(project)
    if is_simulated(project) and not (service.design_class(project) or life.sn_curve or life.locations):
        raise InputError(
            f"{project.path}: [life] needs a design_class or an sn_curve to set the loads against"
        )
    service.design_class(project)
    history = measured.history(context, [])
    loads = "simulated loads" if is_simulated(project) else f"loads from '{source_of(project)}'"
    return [
        f"{history.observed_years:.2f} years with data, and {history.unobserved_years:.2f} without",
        loads,
    ]


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    check=_check,
    sections=("life", "site", "scada", "turbine"),
    options=("solver",),
    inputs=_inputs,
    needs=_needs,
    wants=_wants,
)
