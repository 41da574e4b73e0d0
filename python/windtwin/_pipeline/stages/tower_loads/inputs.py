"""The project's strain gauges and their files."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from windtwin import _units
from windtwin._pipeline.inputs import sources, tower
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.tower_loads.settings import Strain
from windtwin.gauges import Gauge
from windtwin.io import read_table


def section(project: Project) -> Strain:
    return project.need(project.strain, "[strain]")


def strain_files(project: Project) -> list[Path]:
    return project.files(section(project).files, "[strain] files")


def untwist_files(project: Project) -> list[Path]:
    return project.files(section(project).untwist_files or [], "[strain] untwist_files")


def gauges(project: Project) -> list[Gauge]:
    """Their sections have the names that they have in results."""
    strain = section(project)
    sections = tower.sections_of(project)
    placed = []
    for gauge in strain.gauges:
        name, _ = sections[gauge.section]
        placed.append(
            Gauge(column=gauge.column, section=name, bearing_deg=gauge.bearing_deg, wall=strain.wall)
        )
    return placed


def read(context: Context, path: Path, *, needs_direction: bool = False) -> pd.DataFrame:
    """A file's rows, with the gauges in microstrain and the other columns under the topic's names."""
    project = context.project
    strain = section(project)
    table = read_table(path)
    columns = {gauge.column: gauge.column for gauge in strain.gauges}
    if strain.columns.temperature_c:
        columns["temperature_c"] = strain.columns.temperature_c
    direction = strain.columns.nacelle_direction_deg
    if needs_direction or (direction and direction in table):
        columns["nacelle_direction_deg"] = project.need(direction, "[strain.columns] nacelle_direction_deg")
    values = table.numbers(list(columns.values()))
    rows = pd.DataFrame(dict(zip(columns, values, strict=True)))
    for gauge in strain.gauges:
        unit = table.unit(gauge.column)
        if _units.kind_of(unit) == "strain":
            rows[gauge.column] *= _units.factor(unit, "microstrain")
    rows["time"] = table.times(strain.columns.time, sources.clock_of(context, strain))
    return rows.dropna(subset="time")
