"""The OpenFAST deck: written from the project, or the user's with the scanned blade in it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from windtwin._errors import concerning, warn
from windtwin._pipeline.inputs import sources, turbine
from windtwin._pipeline.inputs.rotor import measures_gearbox
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, InRun, Outputs, Stage
from windtwin._pipeline.stages.blade import stage as blade
from windtwin._pipeline.stages.polars import stage as polars
from windtwin._pipeline.stages.tower_loads import stage as tower_loads
from windtwin._pipeline.writers import csv_text, json_text
from windtwin.aero import PolarSettings, Rotor
from windtwin.io import read_airfoil
from windtwin.io._models.windio import blade_yaml
from windtwin.openfast import BladeShape, Deck, _cases, _rosco, write_deck
from windtwin.openfast._write import ASSUMED, with_blade
from windtwin.turbine._generic_rotor import generic_airfoils

Origin = tuple[str, str, str]  # what, whether it is measured, given or assumed, and how


def _users(context: Context) -> tuple[Deck, list[Path]]:
    files: list[Path] = []
    return Deck.load(context.once(sources.deck).files[0], files), files


def stored(context: Context) -> Deck:
    """For later stages, once this one has run."""
    return Deck.load(context.out / "deck" / context.json("deck.json")["main"])


def _with_library(context: Context, deck: Deck) -> Deck:
    project, stated = context.project, Path(deck.get("ServoDyn", "DLL_FileName"))
    if chosen := project.openfast.controller_library:
        return deck.set(
            "ServoDyn",
            {"DLL_FileName": project.file(chosen, "[openfast] controller_library").resolve().as_posix()},
        )
    if stated.is_absolute() and stated.exists():
        return deck
    if library := _rosco.library():
        return deck.set("ServoDyn", {"DLL_FileName": library.as_posix()})
    if project.model:
        warn(
            f"The deck's controller {stated.name} is not there; {_rosco.HOW_TO_GET}, or set [openfast] controller_library."
        )
    return deck


def _every_other(rotor: Rotor) -> Rotor:
    """AeroDyn's time grows with its nodes, and 2 m apart is ample away from the tip."""
    count = len(rotor.span_m)
    kept = np.r_[np.arange(0, count - 7, max(count // 30, 1)), np.arange(count - 6, count)]
    arrays = {name: getattr(rotor, name)[kept] for name in ("span_m", "chord_m", "twist_deg", "prebend_m")}
    return replace(rotor, polars=[rotor.polars[k] for k in kept], **arrays)


def _shape(context: Context, rotor: Rotor) -> BladeShape:
    if not context.project.scan:
        settings = PolarSettings(wind_m_s=11.0, rotor_rpm=turbine.whole(context).controller.max_rotor_rpm)
        reynolds = settings._flow(rotor.hub_radius_m + rotor.span_m, rotor.chord_m)[0]
        return BladeShape(
            airfoils=generic_airfoils(rotor.span_m), sweep_m=0 * rotor.span_m, reynolds=reynolds
        )
    table = context.table("blade.csv")
    stations = np.minimum(rotor.span_m.round().astype(int), len(table) - 1)
    return BladeShape(
        airfoils=[read_airfoil(context.out / blade.outline_name(k)) for k in stations],
        sweep_m=np.interp(rotor.span_m, table["span_m"], table["sweep_m"]),
        reynolds=context.table(polars.INDEX)["reynolds"].to_numpy(float)[stations],
    )


def _from_project(context: Context) -> tuple[Deck, Rotor, BladeShape, list[Origin]]:
    project, model = context.project, turbine.whole(context)
    rotor = _every_other(model.rotor)
    shape = _shape(context, rotor)
    heights = [z for _, z in tower_loads.sections_of(project).values()]
    with concerning(project.path):
        deck = write_deck(replace(model, rotor=rotor), shape, gauges_z_m=heights)
    origins: list[Origin] = [(name, origin.kind, origin.basis) for name, origin in model.origins.items()]
    origins += [
        (key, "given", f"{value}") for key, value in project.turbine.model_dump(exclude_none=True).items()
    ]
    if not project.turbine.gearbox_efficiency:
        gauged = measures_gearbox(project)
        origins.append(
            ("gearbox_efficiency", "measured", "tower gauges")
            if gauged
            else ("gearbox_efficiency", "assumed", "typical")
        )
    origins += [
        (f"TwHt{k + 1} gauge", "given", f"the element's midpoint nearest {z:g} m")
        for k, z in enumerate(heights)
    ]
    return deck, rotor, shape, origins + [(name, "assumed", how) for name, how in ASSUMED.items()]


def _from_users(context: Context) -> tuple[Deck, Rotor, BladeShape]:
    known, (_, scanned) = context.once(sources.deck).rotor, blade.from_scan(context)
    # ElastoDyn fixes the blade's length, so the scan is laid on the deck's own nodes.
    span = known.span_m
    chord, twist, prebend, sweep = (
        blade.along(span, scanned.span_m, values)
        for values in (scanned.chord_m, scanned.twist_deg, scanned.prebend_m, scanned.sweep_m)
    )
    chord, radius = np.maximum(chord, 0.1 * scanned.chord_m.min()), known.hub_radius_m + span
    airfoils = [scanned.airfoils[k] for k in np.minimum(span.round().astype(int), len(scanned.span_m) - 1)]
    settings = polars.settings_of(context, known.radius_m)
    rotor = replace(
        known,
        chord_m=chord,
        twist_deg=twist,
        prebend_m=prebend,
        polars=polars.predicted(context, airfoils, radius, chord, settings),
    )
    shape = BladeShape(airfoils=airfoils, sweep_m=sweep, reynolds=settings._flow(radius, chord)[0])
    return with_blade(context.once(_users)[0], rotor, shape), rotor, shape


def _compute(context: Context) -> Outputs:
    project, outputs = context.project, {}
    origins: list[Origin] = [("everything else", "given", "[model] openfast")]
    if not project.model:
        deck, rotor, shape, origins = _from_project(context)
    elif project.scan:
        deck, rotor, shape = _from_users(context)
    else:
        deck = context.once(_users)[0]
    if project.scan:
        outputs["blade_windio.yaml"] = blade_yaml(rotor, shape.airfoils, shape.sweep_m, shape.reynolds)
    if project.scan and project.model:
        origins[:0] = [
            ("chord, twist, prebend, sweep and outlines", "measured", "the scan"),
            ("polars", "assumed", f"predicted from the outlines by {project.polars.solver}"),
        ]
    if project.calibrate.apply and project.model:
        values = sources.applied_calibration(context)
        deck = _cases.changed(deck, values)
        origins += [(name, "measured", f"calibrated to {value:.4g}") for name, value in values.items()]
    deck = _with_library(context, deck)
    return {
        **{f"deck/{name}": text for name, text in deck.files.items()},
        "deck.json": json_text({"main": deck.main, "openfast_version": deck.version}),
        "deck_origins.csv": csv_text(
            dict(zip(("value", "origin", "basis"), zip(*origins, strict=True), strict=True))
        ),
        **outputs,
    }


def _lacks(project: Project) -> str | None:
    if project.model:
        return None
    on_pile = project.structure and project.structure.base != "clamped"
    return turbine.lacks(project) or ("a clamped [structure]" if on_pile else None)


def _in_run(project: Project) -> InRun:
    """A deck whose tower or rotor would be generic is written only when it is asked for."""
    structure = project.structure
    is_known = (
        project.scan and structure and (project.rna or structure.openfast) and project.turbine.gear_ratio
    )
    return "always" if project.model or is_known else "never"


def _needs(context: Context) -> list[str]:
    return turbine.needs_calibrated(context) + ([] if context.project.model else ["turbine"])


def _inputs(context: Context) -> list[Path]:
    project = context.project
    scan = blade.scan_files(context) if project.model and project.scan else []
    return turbine.files(context) + scan + (context.once(_users)[1] if project.model else [])


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    sections=(*turbine.SECTIONS, "scan", "polars", "calibrate", "openfast"),
    inputs=_inputs,
    needs=_needs,
    in_run=_in_run,
    environment=lambda _: [str(_rosco.library())],
)
