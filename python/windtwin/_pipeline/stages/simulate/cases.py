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
_MANN_KEYS = ("mann_points", "mann_spacing_m")
_WIND_KEYS = ("wind_m_s", "turbulence_intensity", "seed", "shear_exponent", "mann_box", *_MANN_KEYS)


def _refuse(stated: SimulatedCase, keys: tuple[str, ...], reason: str) -> None:
    for key in keys:
        if getattr(stated, key) is not None:
            raise InputError(f"{key} cannot be used, as {reason}")


def _mann_box(project: Project, stated: SimulatedCase, names: list[str], wind_m_s: float) -> MannBox:
    _refuse(stated, ("seed",), "the gusts are those of mann_box")
    if not (stated.mann_points and stated.mann_spacing_m):
        raise InputError("mann_box needs mann_points and mann_spacing_m")
    files = [project.file(name, "[simulation] mann_box") for name in names]
    return MannBox(
        files=files,
        points=stated.mann_points,
        spacing_m=stated.mann_spacing_m,
        wind_m_s=wind_m_s,
        intensity=stated.turbulence_intensity,
    )


def _wind(project: Project, stated: SimulatedCase) -> SteadyWind | Turbulence | WindFile | MannBox:
    if stated.wind_file:
        _refuse(stated, _WIND_KEYS, "the wind is all in wind_file")
        return WindFile(project.file(stated.wind_file, "[simulation] wind_file"))
    if stated.wind_m_s is None:
        raise InputError("it needs wind_file or wind_m_s")
    if stated.mann_box:
        return _mann_box(project, stated, stated.mann_box, stated.wind_m_s)
    _refuse(stated, _MANN_KEYS, "there is no mann_box")
    if not stated.turbulence_intensity:
        _refuse(stated, ("seed",), "the wind is steady without a turbulence_intensity")
        return SteadyWind(stated.wind_m_s)
    seed = project.simulation.seed if stated.seed is None else stated.seed
    return Turbulence(stated.wind_m_s, stated.turbulence_intensity, seed)


def _air(stated: SimulatedCase, air: Air) -> Air:
    if stated.air_density_kg_m3 is not None:
        air = replace(air, density_kg_m3=stated.air_density_kg_m3)
    if stated.shear_exponent is not None:
        air = replace(air, shear_exponent=stated.shear_exponent)
    return replace(air, yaw_deg=air.yaw_deg + stated.yaw_deg)


def _case(project: Project, stated: SimulatedCase, air: Air) -> Case:
    chosen = project.simulation
    if not _FILE_NAME.fullmatch(stated.name):
        raise InputError(
            "its name is that of a file, so it may hold only letters, digits, spaces and . + - _"
        )
    for state in ("start", "stop"):
        if stated.state != state:
            _refuse(stated, (f"{state}_at_s",), f"its state is not '{state}'")
    event_s = stated.start_at_s if stated.state == "start" else stated.stop_at_s
    rate_deg_s = stated.pitch_rate_deg_s
    if rate_deg_s is None and stated.state == "stop" and project.controller:
        rate_deg_s = project.controller.stop_pitch_rate_deg_s
    transient_s = chosen.transient_s if stated.transient_s is None else stated.transient_s
    return Case(
        wind=_wind(project, stated),
        state=stated.state,
        seconds=stated.seconds or chosen.seconds,
        transient_s=transient_s,
        air=_air(stated, air),
        power_kw=stated.power_kw,
        event_s=event_s,
        pitch_rate_deg_s=rate_deg_s,
        generator_off_s=stated.generator_off_s,
        output_step_s=chosen.output_step_s,
        longest_step_s=chosen.longest_step_s,
        azimuth_deg=stated.azimuth_deg,
    )


def cases(project: Project, air: Air) -> dict[str, Case]:
    """By name. `air` is the turbine's, which a case may change."""
    stated = project.simulation.cases
    # Some file systems do not tell upper case from lower.
    names = Counter(case.name.casefold() for case in stated)
    for name, count in names.most_common(1):
        if count > 1:
            raise InputError(f"{project.path}: [simulation] {count} cases are named '{name}'")
    found = {}
    for case in stated:
        with concerning(f"{project.path}: [simulation] case '{case.name}'"):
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
