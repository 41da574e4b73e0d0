"""What [life] sets a location against, and the same in words for life.csv's column `basis`."""

from __future__ import annotations

from windtwin import _units
from windtwin._errors import InputError
from windtwin._pipeline.project import Project
from windtwin._pipeline.stages.life.settings import Curve, Life, Location
from windtwin.fatigue import SnCurve, bending_stress_mpa


def about(project: Project, name: str) -> str:
    """The start of a message."""
    return f"{project.path}: [life] location '{name}'"


def nothing_to_set_against(project: Project) -> InputError:
    return InputError(f"{project.path}: [life] needs a design_class or an sn_curve to set the loads against")


def design_words(life: Life) -> str:
    """A class that is given in figures is the standard's special class, S."""
    name = "S"
    if life.design_class and life.design_class.name:
        name = life.design_class.name
    return f"design class {name}, {life.design_life_years:g} years"


def sn_curve(given: Curve, m: float, stress_factor: float) -> tuple[SnCurve, str]:
    """The curve for loads of the exponent `m`, and the basis in words."""
    stated = [value for value in (given.eurocode, given.dnv, given.range_mpa) if value]
    if len(stated) != 1:
        raise InputError("its sn_curve needs one of eurocode, dnv and range_mpa")
    if given.eurocode:
        curve = SnCurve.eurocode(given.eurocode)
        words = f"Eurocode 3 detail {given.eurocode}"
    elif given.dnv:
        curve = SnCurve.dnv(given.dnv, given.environment, thickness_mm=given.thickness_mm)
        words = f"DNV-RP-C203 {given.dnv.upper()}, {given.environment}, {given.thickness_mm:g} mm"
    else:
        assert given.range_mpa is not None
        curve = SnCurve(range_mpa=given.range_mpa, cycles=given.cycles, slope=m)
        words = f"{given.range_mpa:g} MPa at {given.cycles:.3g} cycles"
    return curve, f"{words}, stress × {stress_factor:g}"


def mpa_per_unit(location: Location, unit: str) -> float:
    """The nominal stress for a load of one `unit`."""
    if location.mpa_per_unit:
        return location.mpa_per_unit
    if location.outer_diameter_m and location.wall_m:
        moment_knm = _units.factor(unit, "kN-m")
        return float(bending_stress_mpa(moment_knm, location.outer_diameter_m, location.wall_m))
    if _units.kind_of(unit) != "stress":
        raise InputError("an S-N curve needs stress: give mpa_per_unit, or outer_diameter_m and wall_m")
    return _units.factor(unit, "MPa")
