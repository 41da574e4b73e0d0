"""OpenFAST cases of the project's deck, for the stages that run them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

import pandas as pd

from windtwin._errors import InputError
from windtwin._pipeline.inputs import turbine
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.deck import stage as deck_stage
from windtwin.io import read_record
from windtwin.openfast import Case, Deck, _cases, run_cases
from windtwin.turbine import Turbine

_Key = TypeVar("_Key", bound=Hashable)


def run(context: Context, cases: Iterable[Case], count: int) -> list[Path]:
    """Every case is tried before any failure is reported, so that a rerun has only those left."""
    project, runs = context.project, context.project.openfast
    programs = [project.program(name) for name in (runs.executable, runs.turbsim)]
    results = run_cases(
        cases,
        context.out / "cases",
        executable=programs[0],
        turbsim=programs[1],
        time_limit_s=runs.time_limit_s,
        threads=context.threads,
        scheduler=context.scheduler,
    )
    done = list(context.progress.counting(results, count, "cases"))
    if failed := [result for result in done if isinstance(result, InputError)]:
        others = "".join(f"\n  {error}" for error in failed[1:5])
        raise InputError(f"{len(failed)} of {count} cases failed, and the rest are kept. {failed[0]}{others}")
    return [result for result in done if isinstance(result, Path)]


def in_wind(
    context: Context,
    name: str,
    deck: Deck,
    model: Turbine,
    *,
    wind: float,
    intensity: float,
    seed: int,
    seconds: float,
) -> Case:
    """A case in `model`'s air and yaw, started from where the built-in solver settles."""
    project, runs, air, hub = context.project, context.project.openfast, model.air, model.rotor.hub_height_m
    start = model.curves([wind], threads=1).iloc[0]
    wind *= model.wind_speed_scale
    deck = _cases.started(
        deck,
        seconds=seconds,
        rotor_rpm=start["rotor_rpm"],
        pitch_deg=start["pitch_deg"],
        density_kg_m3=air.density_kg_m3,
    )
    deck = _cases.yawed(deck, air.yaw_deg)
    if not intensity:
        return Case(name, _cases.in_steady_wind(deck, wind, hub, air.shear_exponent))
    if runs.mann_box:
        files = [project.file(each, "[openfast] mann_box") for each in runs.mann_box]
        points, spacing = (
            project.need(runs.mann_points, "[openfast] mann_points"),
            project.need(runs.mann_spacing_m, "[openfast] mann_spacing_m"),
        )
        if (points[1] - 1) * spacing[1] < 2.1 * model.rotor.radius_m or (points[2] - 1) * spacing[
            2
        ] < 2.1 * model.rotor.radius_m:
            raise InputError(f"{files[0]}: the box is too small for the rotor and its deflection")
        return Case(
            name,
            _cases.in_mann_box(
                deck,
                files,
                points,
                spacing,
                wind_m_s=wind,
                intensity=intensity,
                hub_height_m=hub,
                shear=air.shear_exponent,
            ),
            inputs=files,
        )
    field = _cases.turbsim_input(
        wind_m_s=wind,
        intensity=intensity,
        shear=air.shear_exponent,
        seed=seed,
        seconds=seconds,
        hub_height_m=hub,
        radius_m=model.rotor.radius_m,
    )
    return Case(name, _cases.in_wind_file(deck, "wind.bts"), field)


def curves(context: Context, variants: Mapping[_Key, Mapping[str, float]]) -> dict[_Key, pd.DataFrame]:
    """The project's curves under each variant's changes: steady cases, or turbulent ones averaged over seeds."""
    runs, chosen = context.project.openfast, context.project.curves
    base, model = (
        _cases.prepared(deck_stage.stored(context), beamdyn=runs.beamdyn),
        turbine.calibrated(context),
    )
    intensity = chosen.turbulence_intensity
    seeds = runs.seeds if intensity and not runs.mann_box else [0]
    seconds, kept = (
        (runs.transient_s + runs.turbulent_s, runs.turbulent_s)
        if intensity
        else (runs.steady_s, runs.average_s)
    )

    def cases() -> Iterable[Case]:
        for changes in variants.values():
            deck, changed = _cases.changed(base, changes), model.changed(**changes)
            label = "".join(f"{name}{value:+g}_" for name, value in changes.items() if value)
            for wind in chosen.wind_m_s:
                for seed in seeds:
                    name = f"{label}{wind:g}ms" + f"_seed{seed}" * bool(seed)
                    yield in_wind(
                        context,
                        name,
                        deck,
                        changed,
                        wind=wind,
                        intensity=intensity,
                        seed=seed,
                        seconds=seconds,
                    )

    files = iter(run(context, cases(), len(variants) * len(chosen.wind_m_s) * len(seeds)))
    return {
        key: pd.DataFrame(
            {"wind_m_s": wind, **_cases.means(read_record(next(files)), kept)}
            for wind in chosen.wind_m_s
            for _ in seeds
        )
        .groupby("wind_m_s", sort=False, as_index=False)
        .mean()
        for key in variants
    }
