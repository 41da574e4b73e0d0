"""Each station's polar, from its outline or the deck."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from windtwin._errors import warn
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.blade import stage as blade
from windtwin._pipeline.writers import csv_text
from windtwin._types import Floats
from windtwin._units import RPM
from windtwin.aero import Airfoil, Polar, PolarSettings, blade_polars, xfoil_polars
from windtwin.io._models.airfoils import read_airfoil

if TYPE_CHECKING:
    from collections.abc import Sequence

INDEX = "polars/stations.csv"


def _needs(context: Context) -> list[str]:
    project = context.project
    return ["blade", "controller"] if project.scada or project.controller or project.model else ["blade"]


def settings_of(context: Context, radius_m: float) -> PolarSettings:
    chosen = context.project.polars
    found = context.json("controller.json") if "controller" in context.done else {}
    wind, rpm = chosen.wind_m_s or found.get("rated_wind_m_s"), chosen.rotor_rpm or found.get("max_rotor_rpm")
    if not wind:
        warn("Polars assume a rated wind of 11 m/s; set [polars] wind_m_s to change it.")
    if not rpm:
        warn("Polars assume a tip speed of 80 m/s; set [polars] rotor_rpm to change it.")
    return PolarSettings(
        wind_m_s=wind or 11.0,
        rotor_rpm=rpm or 80 / radius_m / RPM,
        transition=chosen.transition,
        stall_delay=chosen.stall_delay,
        max_drag=chosen.max_drag,
    )


def predicted(
    context: Context, airfoils: Sequence[Airfoil], radius: Floats, chord: Floats, settings: PolarSettings
) -> list[Polar]:
    if context.project.polars.solver == "xfoil":
        return blade_polars(
            airfoils, radius, chord, settings, predictor=partial(xfoil_polars, threads=context.threads)
        )
    return blade_polars(airfoils, radius, chord, settings)


def _files(polars: Sequence[Polar], index: dict[str, object]) -> Outputs:
    names = [f"station_{k:03d}.csv" for k in range(len(polars))]
    tables = {f"polars/{name}": csv_text(vars(polar)) for name, polar in zip(names, polars, strict=True)}
    return {INDEX: csv_text({"file": names, **index}), **tables}


def _compute(context: Context) -> Outputs:
    project = context.project
    if project.model:
        deck = context.once(sources.deck)
        return _files(deck.rotor.polars, {"span_m": deck.rotor.span_m, "airfoil": deck.airfoil_names})
    table = context.table("blade.csv")
    span, chord = table["span_m"].to_numpy(float), table["chord_m"].to_numpy(float)
    radius = project.need(project.turbine.hub_radius_m, "[turbine] hub_radius_m") + span
    settings = settings_of(context, radius[-1])
    airfoils = [read_airfoil(context.out / blade.outline_name(k)) for k in range(len(table))]
    context.progress.doing(f"{len(airfoils)} stations")
    reynolds, mach = settings._flow(radius, chord)
    index = {
        "span_m": span,
        "airfoil": table["airfoil"],
        "reynolds": np.round(reynolds),
        "mach": mach.round(4),
    }
    return _files(predicted(context, airfoils, radius, chord, settings), index)


def stored(context: Context) -> list[Polar]:
    tables = (context.table(f"polars/{name}") for name in context.table(INDEX)["file"])
    return [Polar(*table[["alpha_deg", "cl", "cd", "cm"]].to_numpy(float).T) for table in tables]


STAGE = Stage(
    lacks=blade.STAGE.lacks,
    compute=_compute,
    sections=("turbine", "polars", "model"),
    inputs=sources.deck_files,
    needs=_needs,
)
