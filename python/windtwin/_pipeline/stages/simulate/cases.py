"""The project's cases, as the solver takes them."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from windtwin._errors import InputError, concerning
from windtwin._pipeline.project import Project
from windtwin._pipeline.stages.simulate.settings import SimulatedCase
from windtwin.aero import Air
from windtwin.dynamics import Case, MannBox, SteadyWind, Turbulence, WindFile

_FILE_NAME = re.compile(r"\w[\w .+-]{0,99}")


def _refuse(stated: SimulatedCase, keys: tuple[str, ...], reason: str) -> None:
    for key in keys:
        if getattr(stated, key) is not None:
            raise InputError(f"{key} cannot be used, as {reason}")


def _wind(project: Project, stated: SimulatedCase) -> SteadyWind | Turbulence | WindFile | MannBox:
    if stated.wind_file:
        keys = (
            "wind_m_s",
            "turbulence_intensity",
            "seed",
            "shear_exponent",
            "mann_box",
            "mann_points",
            "mann_spacing_m",
        )
        _refuse(stated, keys, "the wind is all in wind_file")
        return WindFile(project.file(stated.wind_file, "[simulation] wind_file"))
    if stated.wind_m_s is None:
        raise InputError("it needs wind_file or wind_m_s")
    if stated.mann_box:
        _refuse(stated, ("seed",), "the gusts are those of mann_box")
        if not (stated.mann_points and stated.mann_spacing_m):
            raise InputError("mann_box needs mann_points and mann_spacing_m")
        return MannBox(
            files=[project.file(name, "[simulation] mann_box") for name in stated.mann_box],
            points=stated.mann_points,
            spacing_m=stated.mann_spacing_m,
            wind_m_s=stated.wind_m_s,
            intensity=stated.turbulence_intensity,
        )
    _refuse(stated, ("mann_points", "mann_spacing_m"), "there is no mann_box")
    if not stated.turbulence_intensity:
        _refuse(stated, ("seed",), "the wind is steady without a turbulence_intensity")
        return SteadyWind(stated.wind_m_s)
    return Turbulence(
        stated.wind_m_s,
        stated.turbulence_intensity,
        project.simulation.seed if stated.seed is None else stated.seed,
    )


def _case(project: Project, stated: SimulatedCase, air: Air) -> Case:
    chosen = project.simulation
    if not _FILE_NAME.fullmatch(stated.name):
        raise InputError(
            "its name is that of a file, so it may hold only letters, digits, spaces and . + - _"
        )
    for state in ("start", "stop"):
        if stated.state != state:
            _refuse(stated, (f"{state}_at_s",), f"its state is not '{state}'")
    rate = stated.pitch_rate_deg_s
    if stated.state == "stop" and project.controller:
        rate = rate or project.controller.stop_pitch_rate_deg_s
    air = replace(
        air,
        density_kg_m3=stated.air_density_kg_m3 or air.density_kg_m3,
        shear_exponent=air.shear_exponent if stated.shear_exponent is None else stated.shear_exponent,
        yaw_deg=air.yaw_deg + stated.yaw_deg,
    )
    return Case(
        wind=_wind(project, stated),
        state=stated.state,
        seconds=stated.seconds or chosen.seconds,
        transient_s=chosen.transient_s if stated.transient_s is None else stated.transient_s,
        air=air,
        power_kw=stated.power_kw,
        event_s=stated.start_at_s if stated.state == "start" else stated.stop_at_s,
        pitch_rate_deg_s=rate,
        generator_off_s=stated.generator_off_s,
        output_step_s=chosen.output_step_s,
        longest_step_s=chosen.longest_step_s,
        azimuth_deg=stated.azimuth_deg,
    )


def about(project: Project, name: str) -> str:
    """The start of a message."""
    return f"{project.path}: [simulation] case '{name}'"


def cases(project: Project, air: Air) -> dict[str, Case]:
    """By name. `air` is the turbine's, which a case may change."""
    stated = project.simulation.cases
    for name, count in Counter(case.name.casefold() for case in stated).most_common(1):
        if count > 1:
            raise InputError(f"{project.path}: [simulation] {count} cases are named '{name}'")
    found = {}
    for case in stated:
        with concerning(about(project, case.name)):
            found[case.name] = _case(project, case, air)
    return found


def wind_files(project: Project) -> list[Path]:
    files: list[Path] = []
    for case in cases(project, Air()).values():
        if isinstance(case.wind, WindFile):
            files.append(Path(case.wind.path))
        elif isinstance(case.wind, MannBox):
            files += map(Path, case.wind.files)
    return list(dict.fromkeys(files))
