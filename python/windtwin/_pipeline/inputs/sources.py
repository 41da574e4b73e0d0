"""The project's SCADA and deck, which several stages read."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.project import Project
from windtwin._pipeline.settings import Stamped
from windtwin._pipeline.stage import Context
from windtwin._types import Floats

if TYPE_CHECKING:
    import pandas as pd

    from windtwin.io import Clock
    from windtwin.openfast import DeckModel
    from windtwin.structure import Structure


def clock_of(context: Context, section: Stamped) -> Clock:
    from windtwin.io import Clock

    clock = Clock(timezone=section.timezone, day_first=section.day_first)
    with concerning(context.project.path):
        clock._zone()
    return clock


def scada_files(context: Context) -> list[Path]:
    project = context.project
    return project.files(project.scada.files, "[scada] files") if project.scada else []


def scada(context: Context) -> pd.DataFrame:
    from windtwin.io import read_scada

    project = context.project
    section = project.need(project.scada, "[scada]")
    return read_scada(
        scada_files(context),
        section.columns.model_dump(exclude_none=True) if section.columns else None,
        turbine=None if section.turbine is None else str(section.turbine),
        units=section.units.model_dump(exclude_none=True) if section.units else None,
        clock=clock_of(context, section),
        rotor_radius_m=project.turbine.radius_m,
        gear_ratio=project.turbine.gear_ratio,
    )


def deck(context: Context) -> DeckModel:
    from windtwin.openfast import read_deck

    project = context.project
    return read_deck(project.file(project.need(project.model, "[model]").openfast, "[model] openfast"))


def deck_files(context: Context) -> list[Path]:
    return context.once(deck).files if context.project.model else []


def deck_tower(context: Context) -> tuple[Structure | None, list[Path]]:
    """None for a deck whose support the beam model cannot hold, such as a floater."""
    return context.once(_deck_tower)


def _deck_tower(context: Context) -> tuple[Structure | None, list[Path]]:
    from windtwin.openfast._files import DeckFile
    from windtwin.openfast._structure import structure_of

    files: list[Path] = []
    try:
        return structure_of(DeckFile(context.once(deck).files[0], files)), files
    except InputError as error:
        warn(f"There are no tower moments: {error}.")
        return None, files


def applied_calibration(context: Context) -> dict[str, float]:
    """Each calibrated parameter's value, if the project applies them."""
    found = context.json("calibration.json") if context.project.calibrate.apply else {}
    return {name: estimate["value"] for name, estimate in found.items()}


def timed_scada(context: Context) -> tuple[pd.DataFrame, pd.Timedelta]:
    """SCADA stamped at the start of each period, and the period."""
    import pandas as pd

    project, rows = context.project, context.once(scada)
    project.need(rows.get("time"), "[scada.columns] time")
    period = pd.Timedelta(rows["time"].diff().mode().min() if len(rows) > 1 else "10min")
    closing = project.need(project.scada, "[scada]").stamps == "end"
    return rows.assign(time=rows["time"] - period * int(closing)), period


def air_density(project: Project, rows: pd.DataFrame) -> Floats:
    """Each row's: as logged, else the site's mean varied with temperature, else the site's."""
    density = np.full(len(rows), project.site.air_density_kg_m3)
    if "air_density_kg_m3" in rows:
        return np.where(rows["air_density_kg_m3"].between(0.5, 2), rows["air_density_kg_m3"], density)
    if (
        project.scada
        and project.scada.columns
        and project.scada.columns.temperature_c
        and "temperature_c" in rows
    ):
        coldness = 1 / (rows["temperature_c"].where(rows["temperature_c"].between(-60, 60)) + 273.15)
        return np.asarray(density * (coldness / coldness.mean()).fillna(1))
    return density
