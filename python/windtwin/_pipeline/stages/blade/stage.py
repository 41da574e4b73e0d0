"""The blade, from the scan or the deck."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from windtwin._errors import concerning
from windtwin._pipeline.inputs import sources
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text, npz_bytes
from windtwin._types import Floats, vector3
from windtwin.aero import Airfoil
from windtwin.io._clouds.clouds import read_cloud
from windtwin.io._models.airfoils import is_designation, outline_files, read_airfoils
from windtwin.scan import Blade, Cloud, DataSheet, Frame, reconstruct_blade

SHAPE = ("span_m", "chord_m", "twist_deg", "thickness_ratio", "prebend_m", "sweep_m")
_SIGMAS = ("chord_sigma_m", "twist_sigma_deg", "thickness_sigma_ratio", "prebend_sigma_m")
_QUALITY = ("points", "residual_m", "misfit_ratio", "coverage")


def outline_name(station: int) -> str:
    return f"airfoils/station_{station:03d}.dat"


def along(span_m: Floats, stations_m: Floats, values: Floats) -> Floats:
    """The stations' values at other spans. The last station is short of the tip, so its slope runs on."""
    onward = (np.r_[x, 2 * x[-1] - x[-2]] for x in (stations_m, values))
    return np.asarray(np.interp(span_m, *onward))


def _library(context: Context) -> list[Path | str]:
    project = context.project
    entries: list[Path | str] = []
    for name in project.need(project.scan, "[scan]").airfoils:
        if is_designation(name) and not project.locate(name).exists():
            entries.append(name)
            continue
        for path in project.files([name], "[scan] airfoils"):
            entries += outline_files(path) if path.is_dir() else [path]
    return entries


def _clouds(context: Context) -> list[Path]:
    project = context.project
    return project.files(project.need(project.scan, "[scan]").files, "[scan] files")


def scan_files(context: Context) -> list[Path]:
    return _clouds(context) + [entry for entry in _library(context) if isinstance(entry, Path)]


def _sheet(context: Context) -> DataSheet:
    project = context.project
    scan = project.need(project.scan, "[scan]")

    def figure(key: str) -> float:
        # With the frame given, only the length matters.
        value: float | None = getattr(project.turbine, key)
        return (
            (value or 0.0)
            if scan.frame and key != "blade_length_m"
            else project.need(value, f"[turbine] {key}")
        )

    return DataSheet(**{key: figure(key) for key in DataSheet.__dataclass_fields__})


def from_scan(context: Context) -> tuple[Cloud, Blade]:
    scan, sheet = context.project.need(context.project.scan, "[scan]"), _sheet(context)
    frame = None
    if given := scan.frame:
        frame = Frame(
            blade_root=vector3(given.blade_root),
            span_axis=vector3(given.span_axis),
            downwind_axis=vector3(given.downwind_axis),
        )
    library, files = read_airfoils(_library(context)), _clouds(context)
    context.progress.doing("reading the cloud")
    cloud = read_cloud(files)
    context.progress.doing(f"fitting {len(cloud):,} points")
    with concerning(files[0] if len(files) == 1 else f"{files[0]} and {len(files) - 1} more"):
        return cloud, reconstruct_blade(
            cloud,
            sheet,
            library,
            pitch_deg=scan.pitch_deg,
            frame=frame,
            method=scan.method,
            threads=context.threads,
        )


def _selig(airfoil: Airfoil) -> str:
    outline = airfoil.outline
    return f"airfoil {' '.join(airfoil.name.split())}\n" + "%.7f %.7f\n" * len(outline) % tuple(outline.flat)


def _views(cloud: Cloud, blade: Blade) -> bytes:
    """The little of the cloud that the report draws."""
    picked = np.random.default_rng(0).integers(len(cloud), size=min(len(cloud), 60_000))
    views = {"cloud": (cloud.offsets_m[picked] + cloud.origin_m - blade.frame.blade_root).astype(np.float32)}
    fitted = [section for section in blade.sections if section]
    for share in (0.25, 0.75, 0.95):
        section = min(fitted, key=lambda each: abs(each.span_m - share * blade.span_m[-1]))
        station = round(section.span_m)
        points, scans = blade.stations.points(station)
        # The slab's middle, where taper does not blur the outline.
        kept = np.argsort(np.abs(points[:, 2]), kind="stable")[: min(max(len(points) // 5, 1500), 6000)]
        views[f"points_{station}"] = np.column_stack([points[kept, :2], scans[kept]]).astype(np.float32)
        views[f"offsets_{station}"] = section.scan_offsets_m.astype(np.float32)
        views[f"outline_{station}"] = section.outline_m.astype(np.float32)
    return npz_bytes(views)


def _compute(context: Context) -> Outputs:
    if context.project.model:
        return _from_deck(context)
    cloud, blade = from_scan(context)

    def fitted(name: str) -> list[float]:
        return [round(getattr(section, name), 6) if section else np.nan for section in blade.sections]

    table = {name: getattr(blade, name).round(6) for name in SHAPE}
    table["airfoil"] = [airfoil.name for airfoil in blade.airfoils]
    table |= {name: getattr(blade, name).round(6) for name in _SIGMAS} | {
        name: fitted(name) for name in _QUALITY
    }
    table |= {"flag": blade.flags} | {f"fitted_{name}": fitted(name) for name in SHAPE[1:]}
    frame = {key: value for key, value in vars(blade.frame).items() if not key.startswith("_")}
    frame |= {"mirrored": blade.stations.mirrored, "points": len(cloud), "scans": int(cloud.scan.max()) + 1}
    return {
        "blade.csv": csv_text(table),
        "frame.json": json_text(frame),
        "scan_views.npz": _views(cloud, blade),
        **{outline_name(k): _selig(airfoil) for k, airfoil in enumerate(blade.airfoils)},
    }


def _from_deck(context: Context) -> Outputs:
    deck = context.once(sources.deck)
    nodes = deck.rotor.span_m
    span = np.arange(np.floor(nodes[-1] + 1e-6) + 1)
    table: dict[str, object] = {
        name: np.interp(span, nodes, getattr(deck.rotor if hasattr(deck.rotor, name) else deck, name))
        for name in SHAPE
    }
    table["span_m"] = span
    table["airfoil"] = [deck.airfoil_names[k] for k in np.abs(span[:, None] - nodes).argmin(axis=1)]
    return {"blade.csv": csv_text(table)}


def _check(context: Context) -> list[str]:
    if not context.project.scan:
        return [f"the deck's, {context.once(sources.deck).rotor.span_m[-1]:g} m long"]
    _sheet(context)
    library, cloud = read_airfoils(_library(context)), read_cloud(_clouds(context))
    return [f"{len(cloud):,} points in {cloud.scan.max() + 1} scans", f"{len(library)} airfoils"]


STAGE = Stage(
    lacks=lambda project: None if project.scan or project.model else "[scan] or [model]",
    compute=_compute,
    check=_check,
    sections=("turbine", "scan", "model"),
    inputs=lambda context: sources.deck_files(context) or scan_files(context),
)
