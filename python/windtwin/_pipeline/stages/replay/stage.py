"""A simulation in the measured wind, against measurements of the same minutes."""

from __future__ import annotations

import re
import shutil
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin import _units, dynamics
from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import solvers, turbine
from windtwin._pipeline.inputs.cases import run
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.deck import stage as deck_stage
from windtwin._pipeline.stages.inflow import stage as inflow
from windtwin._pipeline.stages.replay.settings import Comparison, Replay
from windtwin._pipeline.writers import csv_text
from windtwin.inflow import WindField, compare_series, find_clock_offset, without_revolution_mean
from windtwin.inflow._compare import Series
from windtwin.io import Record, read_record
from windtwin.openfast import Case, _cases


def _section(context: Context) -> Replay:
    return context.project.need(context.project.replay, "[replay]")


def _uses_openfast(context: Context) -> bool:
    """Unless the command says, OpenFAST serves where it is installed."""
    project = context.project
    is_there = "executable" in project.openfast.model_fields_set or shutil.which(project.openfast.executable)
    return solvers.uses_openfast(context, "openfast" if is_there else "builtin")


def _shifted(field: WindField, offset_m_s: float) -> WindField:
    return replace(field, velocity_m_s=field.velocity_m_s + np.array([offset_m_s, 0, 0], np.float32))


def _built_in(context: Context, field: WindField, offsets: list[float], azimuth_deg: float) -> list[Path]:
    if "solver" not in context.options:
        warn("OpenFAST is not installed, so the replay runs on the built-in solver.")
    cases = {
        f"replay{offset:+g}": dynamics.Case(
            wind=_shifted(field, offset),
            seconds=float(np.floor(context.json("inflow.json")["seconds"])),
            transient_s=0.0,
            output_step_s=min(context.project.simulation.output_step_s, field.time_step_s),
            longest_step_s=context.project.simulation.longest_step_s,
            azimuth_deg=azimuth_deg,
        )
        for offset in offsets
    }
    return solvers.built_in_files(context, turbine.whole(context), cases, "replay")


def _simulate(
    context: Context, field: WindField, offsets: list[float], azimuth_deg: float = 0.0
) -> list[Path]:
    if not _uses_openfast(context):
        return _built_in(context, field, offsets, azimuth_deg)
    radius, height = inflow.rotor_size(context)
    deck = _cases.prepared(deck_stage.stored(context), beamdyn=context.project.openfast.beamdyn)
    deck = deck.set("ElastoDyn", {"Azimuth": azimuth_deg})
    seconds = float(np.floor(context.json("inflow.json")["seconds"]))
    with concerning(context.out / "inflow.bts"):
        field.require_cover(radius, seconds, 0.05 * height)
    model = replace(turbine.calibrated(context), wind_speed_scale=1.0)  # the lidar's wind is the true one
    cases = []
    for offset in offsets:
        path = (context.out / "inflow.bts").resolve()
        if offset:
            path = path.parent / "cases" / f"inflow{offset:+g}.bts"
            path.parent.mkdir(exist_ok=True)
            with path.open("wb") as stream:
                stream.writelines(_shifted(field, offset).bts())
        start = model.curves([field.rotor_mean(radius)[0] + offset]).iloc[0]
        begun = _cases.started(
            deck,
            seconds=seconds,
            rotor_rpm=start["rotor_rpm"],
            pitch_deg=start["pitch_deg"],
            density_kg_m3=model.air.density_kg_m3,
        )
        cases.append(Case(f"replay{offset:+g}", _cases.in_wind_file(begun, path.as_posix()), inputs=[path]))
    return run(context, cases, len(cases))


def _pair(
    each: Comparison, measured: Record, result: Record, field: WindField | None, offset: float
) -> tuple[Series, Series]:
    values = measured[each.column] * each.scale
    if each.channel is None:
        if field is None or each.point_m is None:
            raise InputError(f"[replay] the column '{each.column}' needs a channel, or a point_m and [lidar]")
        return (field.time_s, field.at(each.point_m) + offset), (measured.time_s, values)
    if _units.parse(measured.unit(each.column)) and _units.parse(result.unit(each.channel)):
        values = measured.converted(each.column, result.unit(each.channel)) * each.scale
    return (result.time_s, result[each.channel]), (measured.time_s, values)


def _compare(
    context: Context, result: Record, field: WindField | None, wind_offset: float, clocks: dict[str, float]
) -> pd.DataFrame:
    """Both series at each measured instant. A clock that is not in `clocks` yet is found, and added."""
    replay, tables = _section(context), []
    for name in dict.fromkeys(each.file for each in replay.compare):
        group, path = (
            [each for each in replay.compare if each.file == name],
            context.project.file(name, "[replay] compare"),
        )
        measured = read_record(path, time=group[0].time)
        with concerning(path):
            pairs = [_pair(each, measured, result, field, wind_offset) for each in group]
            given = [each.clock_offset_s for each in group if each.clock_offset_s != "find"]
            settled = [((t[t >= replay.skip_s], x[t >= replay.skip_s]), other) for (t, x), other in pairs]
            if min(len(simulated[0]) for simulated, _ in settled) < 10:
                raise InputError(f"the simulation ends before skip_s, {replay.skip_s:g} s")
            if name not in clocks:
                clocks[name] = float(given[0]) if given else find_clock_offset(settled)
            for each, (simulated, (stamps, values)) in zip(group, pairs, strict=True):
                time = stamps - clocks[name]
                ours = np.interp(time, *simulated, left=np.nan, right=np.nan)
                if each.deflection or (
                    each.deflection is None and re.search(r"Defl|TipD|TDx|TDy", each.channel or "")
                ):
                    speed = np.interp(time, result.time_s, result.converted("RotSpeed", "rpm"))
                    ours, values = (without_revolution_mean(time, x, speed) for x in (ours, values))
                table = pd.DataFrame(
                    {
                        "file": name,
                        "column": each.column,
                        "time_s": time,
                        "simulated": ours,
                        "measured": values,
                    }
                )
                tables.append(table[time >= replay.skip_s])
    return pd.concat(tables)


def _in_phase(context: Context, field: WindField) -> float:
    """The starting azimuth at which the rotor turns in step with the measured one, from a first run."""
    replay = _section(context)
    if not (source := replay.azimuth):
        return 0.0
    clocks: dict[str, float] = {}
    result = read_record(_simulate(context, field, [0.0])[0])
    _compare(context, result, field, 0.0, clocks)
    if source.file not in clocks:
        raise InputError(f"{context.project.path}: [replay.azimuth] file must be one of those compared")
    time_column = next(each.time for each in replay.compare if each.file == source.file)
    measured = read_record(context.project.file(source.file, "[replay.azimuth] file"), time=time_column)
    time, turned = measured.time_s - clocks[source.file], np.unwrap(result["Azimuth"], period=360)
    stated = measured.unit(source.column)
    angles = measured.converted(source.column, "deg") if stated else measured[source.column]
    lead = angles - np.interp(time, result.time_s, turned, right=np.nan)
    mean = np.nanmean(np.exp(1j * np.radians(lead[time >= replay.skip_s])))
    if not abs(mean) > 0.8:
        warn(
            "The simulated rotor drifts against the measured one, so blade loads are not in phase throughout."
        )
    return float(np.round(np.nan_to_num(np.angle(mean, deg=True)))) % 360


def _compute(context: Context) -> Outputs:
    replay = _section(context)
    field = WindField.read_bts(context.out / "inflow.bts") if "inflow" in _needs(context) else None
    offsets = list(dict.fromkeys([0.0, *replay.wind_offsets_m_s]))
    if replay.result and len(offsets) > 1:
        raise InputError(
            f"{context.project.path}: [replay] wind_offsets_m_s needs runs, not a finished result"
        )
    if replay.result:
        paths = [context.project.file(replay.result, "[replay] result")]
    else:
        field = context.project.need(field, "[lidar]")
        paths = _simulate(context, field, offsets, _in_phase(context, field))
    clocks: dict[str, float] = {}
    rows, series = [], []
    for offset, path in zip(offsets, paths, strict=True):
        series.append(_compare(context, read_record(path), field, offset, clocks))
        for (name, column), both in series[-1].groupby(["file", "column"], sort=False):
            with concerning(f"{name}: column '{column}'"):
                agreement = compare_series(both["simulated"].to_numpy(), both["measured"].to_numpy())
            rows.append(
                {
                    "file": name,
                    "column": column,
                    "wind_offset_m_s": offset,
                    "clock_offset_s": clocks[str(name)],
                }
                | asdict(agreement)
            )
    return {
        "replay.csv": csv_text(pd.DataFrame(rows).round(5)),
        "replay_series.csv": csv_text(series[0].dropna().round(5)),
    }


def _lacks(project: Project) -> str | None:
    if not project.replay:
        return "[replay]"
    return None if project.replay.result else inflow.STAGE.lacks(project) or turbine.lacks(project)


def _needs(context: Context) -> list[str]:
    wind = ["inflow"] if context.project.lidar else []
    if _section(context).result:
        return wind
    return [*wind, "deck" if _uses_openfast(context) else "turbine"]


def _check(context: Context) -> list[str]:
    for each in _section(context).compare:
        read_record(context.project.file(each.file, "[replay] compare"), time=each.time).read([each.column])
    return []


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    check=_check,
    sections=("replay", "openfast", "simulation"),
    options=("solver",),
    inputs=lambda c: c.project.files(
        filter(None, [_section(c).result, *(each.file for each in _section(c).compare)]), "[replay]"
    ),
    needs=_needs,
)
