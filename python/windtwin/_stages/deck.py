"""The OpenFAST deck: written from the project, or the user's with the scanned blade in it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from windtwin._errors import concerning, warn
from windtwin._project import Project
from windtwin._stages import blade, polars, sources, tower_loads, turbine
from windtwin._stages.stage import Context, Outputs, Stage
from windtwin.aero import Rotor
from windtwin.io import read_airfoil
from windtwin.io._windio import blade_yaml
from windtwin.io._write import csv_text, json_text
from windtwin.openfast import BladeShape, Deck, _cases, _rosco, write_deck
from windtwin.openfast._write import ASSUMED, with_blade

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


def _from_project(context: Context) -> tuple[Deck, Rotor, BladeShape, list[Origin]]:
    project, sheet, model = context.project, context.project.turbine, turbine.calibrated(context)
    length, table = float(model.rotor.span_m[-1]), context.table("blade.csv")
    mass = sheet.blade_mass_kg or 17_700 * (length / 61.5) ** 2.3
    if not sheet.blade_mass_kg:
        warn(f"[turbine] blade_mass_kg is not given, and the deck assumes {mass:.0f} kg.")
    rotor = _every_other(replace(model.rotor, structure=turbine.blade_structure(project, length, mass)))
    stations = np.minimum(rotor.span_m.round().astype(int), len(table) - 1)
    shape = BladeShape(
        airfoils=[read_airfoil(context.out / blade.outline_name(k)) for k in stations],
        sweep_m=np.interp(rotor.span_m, table["span_m"], table["sweep_m"]),
        reynolds=context.table(polars.INDEX)["reynolds"].to_numpy(float)[stations],
    )
    heights = [z for _, z in tower_loads.sections_of(project).values()]
    with concerning(project.path):
        deck = write_deck(
            replace(model, rotor=rotor),
            shape,
            gear_ratio=project.need(sheet.gear_ratio, "[turbine] gear_ratio"),
            gearbox_efficiency=turbine.efficiencies(context)[0],
            gauges_z_m=heights,
        )
    found = context.json("controller.json")
    origins = [
        (key, "given", "[controller]")
        if key in found["given"]
        else (key, "assumed", "no lower limit")
        if found[key] is None
        else (key, "measured", "SCADA")
        for key in ("rated_power_kw", "max_rotor_rpm", "min_rotor_rpm", "optimal_tsr", "fine_pitch_deg")
    ]
    origins += [(key, "given", f"{value}") for key, value in sheet.model_dump(exclude_none=True).items()]
    origins += [("gearbox_efficiency", "measured", "tower gauges")] * (
        not sheet.gearbox_efficiency and "tower-loads" in context.done
    )
    origins += [
        (key, "assumed", "see the warnings")
        for key in ("blade_mass_kg", "gearbox_efficiency", "generator_efficiency")
        if key not in {o[0] for o in origins}
    ]
    origins += [
        ("tower, and rotor and nacelle mass", "given", "[structure] and [rna]"),
        ("air density and shear", "given", "[site], or its defaults"),
    ]
    origins += [
        (
            "blade mass and stiffness along the span",
            "assumed",
            f"scaled from {sheet.reference_blade or 'the NREL 5-MW blade'}",
        )
    ]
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
        origins[:0] = [
            ("chord, twist, prebend, sweep and outlines", "measured", "the scan"),
            ("polars", "assumed", f"predicted from the outlines by {project.polars.solver}"),
        ]
    if project.calibrate.apply:
        values = sources.applied_calibration(context)
        deck = _cases.changed(
            deck,
            values if project.model else {"yaw_misalignment_deg": values.get("yaw_misalignment_deg", 0.0)},
        )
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
    whole = (
        project.structure
        and project.structure.base == "clamped"
        and (project.rna or project.structure.openfast)
    )
    return turbine.lacks(project) or (
        None
        if whole and project.turbine.gear_ratio
        else "a clamped [structure], [rna] and [turbine] gear_ratio"
    )


def _inputs(context: Context) -> list[Path]:
    project = context.project
    scan = blade.scan_files(context) if project.model and project.scan else []
    return turbine.files(context) + scan + (context.once(_users)[1] if project.model else [])


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    sections=(*turbine.SECTIONS, "scan", "polars", "calibrate", "openfast"),
    inputs=_inputs,
    needs=turbine.needs_calibrated,
    environment=lambda _: [str(_rosco.library())],
)
