"""Tower moments, thrust and torque from the strain gauges, joined to SCADA."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin import _units
from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import sources, tower
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text
from windtwin._units import RPM
from windtwin.control import producing
from windtwin.gauges import Gauge, Tower, find_turns, section_moments
from windtwin.io import read_table
from windtwin.io._tables.scada import once_each


def sections_of(project: Project) -> dict[str, tuple[str, float]]:
    """Each gauged section's name in results, and its height. The lowest is "low" and the highest "high"."""
    heights: dict[str, float] = {}
    for gauge in project.strain.gauges if project.strain else ():
        if abs(heights.setdefault(gauge.section, gauge.z_m) - gauge.z_m) > 0.05:
            raise InputError(
                f"{project.path}: [strain] the gauges of section {gauge.section} are at different heights"
            )
    order = sorted(heights, key=lambda name: heights[name])
    ends = dict(zip(order[-1:] + order[:1], ("high", "low"), strict=False))
    return {name: (ends.get(name, f"section_{name}"), heights[name]) for name in order}


def tower_files(context: Context) -> list[Path]:
    """The deck's tower, where the project has no other."""
    if context.project.structure or not context.project.model:
        return tower.files(context)
    return sources.deck_tower(context)[1]


def tower_of(context: Context, assumed: Mapping[str, float] | None = None) -> Tower | None:
    """`assumed` has values for keys of [turbine] that the project may then leave out."""
    project, sheet = context.project, context.project.turbine
    sheet = sheet.model_copy(
        update={key: value for key, value in (assumed or {}).items() if getattr(sheet, key) is None}
    )
    deck = context.once(sources.deck) if project.model else None
    structure = tower.load(context) if project.structure else sources.deck_tower(context)[0] if deck else None
    if structure is None:
        return None
    heights = {
        "base": float(structure.nodes_m[0] if structure.base == "clamped" else -structure.water_depth_m)
    }
    heights |= dict(sections_of(project).values()) | {f"z{z:g}": z for z in project.curves.tower_z_m}
    return Tower(
        structure=structure,
        sections_z_m=heights,
        hub_height_m=deck.rotor.hub_height_m
        if deck
        else project.need(sheet.hub_height_m, "[turbine] hub_height_m"),
        overhang_m=deck.overhang_m if deck else project.need(sheet.overhang_m, "[turbine] overhang_m"),
        shaft_tilt_deg=deck.rotor.shaft_tilt_deg
        if deck
        else project.need(sheet.shaft_tilt_deg, "[turbine] shaft_tilt_deg"),
        shear_exponent=project.site.shear_exponent,
        drag_coefficient=project.strain.tower_drag_coefficient if project.strain else 0.5,
    )


def _files(context: Context) -> tuple[list[Path], list[Path]]:
    project = context.project
    strain = project.need(project.strain, "[strain]")
    return project.files(strain.files, "[strain] files"), project.files(
        strain.untwist_files or [], "[strain] untwist_files"
    )


def _read(context: Context, path: Path, *, turning: bool) -> pd.DataFrame:
    strain = context.project.need(context.project.strain, "[strain]")
    table, names = read_table(path), {gauge.column: gauge.column for gauge in strain.gauges}
    if strain.columns.temperature_c:
        names["temperature_c"] = strain.columns.temperature_c
    direction = strain.columns.nacelle_direction_deg
    if turning or (direction and direction in table):
        names["nacelle_direction_deg"] = context.project.need(
            direction, "[strain.columns] nacelle_direction_deg"
        )
    rows = pd.DataFrame(dict(zip(names, table.numbers(list(names.values())), strict=True)))
    for gauge in strain.gauges:
        if (unit := _units.parse(table.unit(gauge.column))) and unit[0] == "strain":
            rows[gauge.column] *= unit[1] / 1e-6
    return rows.assign(time=table.times(strain.columns.time, sources.clock_of(context, strain))).dropna(
        subset="time"
    )


def _strain(
    context: Context, period: pd.Timedelta, origin: pd.Timestamp
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Means over SCADA's periods, stamped at their start, and the turns. One file is in memory at a time."""
    files, untwists = _files(context)
    closing = context.project.need(context.project.strain, "[strain]").stamps == "end"
    slow, sums, turns = [], [], []
    for path in untwists:
        turns += find_turns(_read(context, path, turning=True))
    for path in context.progress.counting(files, len(files), "files"):
        rows = _read(context, path, turning=False)
        step = rows["time"].sort_values().diff().dt.total_seconds().median() / period.total_seconds()
        if len(rows) < 2 or step > 0.5:
            slow.append(rows.assign(time=rows["time"] - period * int(closing)))
            continue
        if "nacelle_direction_deg" in rows:
            turns += find_turns(rows)
            angle = np.radians(rows.pop("nacelle_direction_deg"))
            rows = rows.assign(north=np.cos(angle), east=np.sin(angle))
        periods = rows.drop(columns="time").groupby((rows["time"] - origin).dt.floor(period) + origin)
        parts = [periods.sum(), periods.count(), periods.count() * step]
        sums.append(pd.concat(parts, keys=["sum", "count", "share"], axis=1))
    if sums:
        total = pd.concat(sums).groupby(level=0).sum()
        means = pd.DataFrame((total["sum"] / total["count"]).where(total["share"] > 0.5)).reset_index()
        if "north" in means:
            means["nacelle_direction_deg"] = (
                np.degrees(np.arctan2(means.pop("east"), means.pop("north"))) % 360
            )
        slow.append(means)
    return once_each(pd.concat(slow, ignore_index=True), "Strain"), turns


def _gearbox_efficiency(project: Project, rows: pd.DataFrame) -> float | None:
    """Near rated torque, where the tower's is most exact, and varies too little to blur the means' product."""
    ratio, generator = project.turbine.gear_ratio, project.turbine.generator_efficiency or 0.95
    speed = rows.get(
        "rotor_rpm", rows["generator_rpm"] / ratio if ratio and "generator_rpm" in rows else None
    )
    if speed is None or "torque_knm" not in rows:
        return None
    loaded = rows["producing"] & (rows["power_kw"] > 0.9 * rows["power_kw"].quantile(0.98))
    shares = (rows["power_kw"] / generator / (rows["torque_knm"] * speed * RPM))[loaded].dropna()
    if len(shares) < 10 or not 0.85 < shares.median() < 1.02:
        warn("The tower's torque gives no plausible gearbox efficiency.")
        return None
    return round(min(float(shares.median()), 1.0), 4)


def _compute(context: Context) -> Outputs:
    project = context.project
    strain, model = (
        project.need(project.strain, "[strain]"),
        project.need(context.once(tower_of), "[structure]"),
    )
    scada, period = context.once(sources.timed_scada)
    means, turns = _strain(context, period, scada["time"].iloc[0])
    scada = scada.assign(producing=producing(scada)).drop(columns="temperature_c", errors="ignore")
    gauged = (
        means.drop(columns="nacelle_direction_deg", errors="ignore")
        if "nacelle_direction_deg" in scada
        else means
    )
    gauged = gauged.astype({"time": scada["time"].dtype})
    rows = pd.merge_asof(
        scada, gauged.assign(joined=True), on="time", direction="nearest", tolerance=period / 4
    )
    rows = rows[rows["joined"].notna()].reset_index(drop=True)
    with concerning(_files(context)[0][0]):
        if not len(rows):
            raise InputError(
                f"no row is at a time of SCADA's: strain runs from {means['time'].min()} to {means['time'].max()}, "
                f"and SCADA from {scada['time'].min()} to {scada['time'].max()}"
            )
        project.need(rows.get("nacelle_direction_deg"), "[scada.columns] nacelle_direction_deg")
        names = {section: name for section, (name, _) in sections_of(project).items()}
        gauges = [
            Gauge(column=g.column, section=names[g.section], bearing_deg=g.bearing_deg, wall=strain.wall)
            for g in strain.gauges
        ]
        moments, checks = section_moments(model, gauges, rows, turns)
        if len(names) < 2:
            warn("Thrust and torque need a second gauged section, and are left empty.")
            loads = pd.DataFrame({"thrust_kn": np.nan, "torque_knm": np.nan}, index=rows.index)
        else:
            loads = model.rotor_loads(moments, rows["wind_m_s"].fillna(0), sources.air_density(project, rows))
    table = pd.concat([loads, moments], axis=1).round(2)
    _check_clocks(rows, table)
    table = table.assign(wind_m_s=rows["wind_m_s"], producing=rows["producing"].astype(int))[
        moments.notna().any(axis=1)
    ]
    table.insert(0, "time", rows["time"].dt.strftime("%Y-%m-%dT%H:%M:%SZ"))
    summary = {"turns": len(turns), "gearbox_efficiency": _gearbox_efficiency(project, rows.join(loads))}
    return {
        "tower_loads.csv": csv_text(table),
        "gauges.csv": csv_text(pd.DataFrame(map(asdict, checks)).round(3)),
        "gauges.json": json_text(summary),
    }


def _check_clocks(rows: pd.DataFrame, table: pd.DataFrame) -> None:
    """Side-side moment follows power from one period to the next; if it does so better when shifted, a clock is off."""
    moment, power = (
        series.set_axis(rows["time"])
        for series in (table.filter(like="side_side").iloc[:, 0], rows["power_kw"])
    )
    if len(rows) < 200 or not (moment.std() > 0 and power.std() > 0):
        return
    fits = {
        minutes: moment.diff().corr(power.diff().shift(freq=f"{minutes}min"))
        for minutes in (0, -10, 10, -60, 60, -120, 120)
    }
    if fits[best := max(fits, key=lambda minutes: np.nan_to_num(fits[minutes]))] > max(fits[0] + 0.15, 0.3):
        warn(
            f"Strain matches SCADA best {best} minutes later than stamped; check each one's timezone and stamps."
        )


def _check(context: Context) -> list[str]:
    context.once(tower_of)
    context.once(sources.timed_scada)
    rows = [
        sum(len(_read(context, path, turning=bool(k))) for path in paths)
        for k, paths in enumerate(_files(context))
    ]
    return [f"{rows[0]:,} rows of strain, and {rows[1]:,} of turns"]


STAGE = Stage(
    lacks=lambda p: (
        None if p.strain and p.scada and (p.structure or p.model) else "[strain], [scada] and [structure]"
    ),
    compute=_compute,
    check=_check,
    sections=("turbine", "site", "model", "strain", "scada", *tower.SECTIONS),
    inputs=lambda c: [
        *tower_files(c),
        *sources.deck_files(c),
        *sources.scada_files(c),
        *_files(c)[0],
        *_files(c)[1],
    ],
)
