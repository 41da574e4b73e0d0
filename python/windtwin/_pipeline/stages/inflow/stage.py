"""A wind file from the lidar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning
from windtwin._pipeline.inputs import sources, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.writers import csv_text, json_text
from windtwin._types import Floats
from windtwin.inflow import WindField, add_turbulence, reconstruct_wind
from windtwin.io import read_lidar


def _files(context: Context) -> list[Path]:
    project = context.project
    return project.files(project.need(project.lidar, "[lidar]").files, "[lidar] files")


def _follows_thrust(context: Context) -> bool:
    project = context.project
    if project.need(project.lidar, "[lidar]").axial_induction is not None:
        return False
    if lacking := turbine.lacks(project):
        raise InputError(
            f"{project.path}: the stage 'inflow' needs [lidar] axial_induction, or {lacking} for a thrust curve"
        )
    return True


def _induction(context: Context) -> Callable[[Floats], Floats]:
    model = replace(turbine.load(context), wind_speed_scale=1.0)  # the lidar's wind is the true one
    winds = np.arange(3, 30, 0.25)
    pressure = 0.5e-3 * model.air.density_kg_m3 * np.pi * model.rotor.radius_m**2 * winds**2
    coefficient = np.clip(
        model.curves(winds, threads=context.threads)["thrust_kn"].to_numpy() / pressure, 0, 0.96
    )
    return lambda wind: np.asarray(np.interp(wind, winds, (1 - np.sqrt(1 - coefficient)) / 2))


def rotor_size(context: Context) -> tuple[float, float]:
    """Its radius, and the hub's height."""
    project = context.project
    if project.model:
        rotor = context.once(sources.deck).rotor
        return rotor.radius_m, rotor.hub_height_m
    radius = project.need(project.turbine.radius_m, "[turbine] rotor_diameter_m")
    return radius, project.need(project.turbine.hub_height_m, "[turbine] hub_height_m")


def _generated(context: Context, field: WindField, radius: float, seed: int) -> WindField:
    from windtwin.openfast._cases import turbsim_input
    from windtwin.openfast._run import generate_wind

    context.progress.doing("TurbSim")
    runs, seconds = context.project.openfast, float(field.time_s[-1]) + 1
    text = turbsim_input(
        wind_m_s=field.speed_m_s,
        intensity=0.1,
        shear=0.0,
        seed=seed,
        seconds=seconds,
        hub_height_m=field.hub_height_m,
        radius_m=radius,
    )
    return generate_wind(text, context.project.program(runs.turbsim), runs.time_limit_s)


def _samples(context: Context) -> pd.DataFrame:
    lidar = context.project.need(context.project.lidar, "[lidar]")
    return read_lidar(_files(context), lidar.columns.model_dump(), sample_rate_hz=lidar.sample_rate_hz)


def _compute(context: Context) -> Outputs:
    lidar, (radius, height) = context.project.need(context.project.lidar, "[lidar]"), rotor_size(context)
    samples = _samples(context)
    induction = _induction(context) if lidar.axial_induction is None else lidar.axial_induction
    with concerning(_files(context)[0]):
        result = reconstruct_wind(
            samples,
            rotor_radius_m=radius,
            hub_height_m=height,
            induction=induction,
            scan_s=lidar.scan_s,
            longest_gap_s=lidar.longest_gap_s,
            grid_points=lidar.grid_points,
            threads=context.threads,
        )
    field = result.field
    if lidar.turbulence_seed:
        field = add_turbulence(field, _generated(context, field, radius, lidar.turbulence_seed))
    wind = {
        "time_s": field.time_s,
        "rotor_mean_m_s": field.rotor_mean(radius),
        "hub_m_s": field.at([0, 0, height]),
    }
    summary = {
        "seconds": float(samples["time_s"].max()),
        "dropped_share": result.dropped_share,
        "gaps_s": result.gaps_s,
    }
    summary |= {
        name: float(result.scans[name].mean()) for name in ("speed_m_s", "direction_deg", "shear_exponent")
    }
    return {
        "inflow.bts": field.bts(),
        "inflow.json": json_text(summary),
        "inflow_scans.csv": csv_text(result.scans.round(4)),
        "inflow_wind.csv": csv_text({name: values[::2].round(4) for name, values in wind.items()}),
    }


def _check(context: Context) -> list[str]:
    rotor_size(context)
    time = _samples(context)["time_s"]
    return [f"{len(time):,} lidar samples over {time.max():.0f} s"]


STAGE = Stage(
    lacks=lambda project: None if project.lidar else "[lidar]",
    compute=_compute,
    check=_check,
    sections=("lidar", *turbine.SECTIONS),
    inputs=lambda context: (
        _files(context)
        + (turbine.files(context) if _follows_thrust(context) else sources.deck_files(context))
    ),
    needs=lambda context: turbine.needs(context) if _follows_thrust(context) else [],
)
