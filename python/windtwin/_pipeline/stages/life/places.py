"""The locations whose life is assessed: their records' loads, and what each is set against."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from windtwin import _units
from windtwin._errors import InputError, concerning, suggestion
from windtwin._pipeline.inputs import service
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life.settings import Curve, Life, Location
from windtwin.fatigue import SnCurve, bending_stress_mpa
from windtwin.io import read_table
from windtwin.life import DesignClass

SIMULATED = "simulated"
_NO_LOADS = ("angle", "turning", "power", "speed", "length", "acceleration")


@dataclass(frozen=True, eq=False)
class Place:
    name: str
    records: pd.DataFrame  # wind_m_s, turbulence_intensity and del
    m: float
    against: DesignClass | SnCurve
    basis: str  # the same in words
    mpa_per_unit: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessed:
    """The life by one source of loads."""

    lives: pd.DataFrame
    by_wind: pd.DataFrame
    logged_years: float
    unlogged_years: float
    notes: list[str]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)  # more files, by name


def _known_sources(project: Project) -> list[str]:
    known = ["measured", *project.validation.simulated] if project.validation else []
    return [*known, "expand"] if project.sensing else known


def is_simulated(project: Project) -> bool:
    """Whether the model's own loads lead. A source of [validation] that is named "simulated" keeps that name."""
    life, known = service.settings(project), _known_sources(project)
    if life.loads == SIMULATED and SIMULATED not in known:
        return True
    return not (life.table or known or life.loads)


def source_of(project: Project) -> str | None:
    """Of loads that are not the model's own: the key `loads`, or else the likeliest."""
    life, known = service.settings(project), _known_sources(project)
    if life.table:
        return "table"
    if life.loads in known:
        return life.loads
    if life.loads not in (None, SIMULATED):
        raise InputError(
            f"{project.path}: [life] loads is '{life.loads}'; {suggestion(life.loads, [*known, SIMULATED])}"
        )
    return known[0] if known else None


def design_words(life: Life) -> str:
    name = life.design_class.name if life.design_class and life.design_class.name else "S"
    return f"design class {name}, {life.design_life_years:g} years"


def _loads(context: Context) -> pd.DataFrame:
    """With the columns channel, m, unit, wind_m_s, turbulence_intensity and del."""
    project, source = context.project, source_of(context.project)
    if name := service.settings(project).table:
        table = read_table(project.file(name, "[life] table"))
        names = ["m", "wind_m_s", "del", *["turbulence_intensity"] * ("turbulence_intensity" in table)]
        rows = pd.DataFrame(
            {"turbulence_intensity": np.nan} | dict(zip(names, table.numbers(names), strict=True))
        )
        return rows.assign(
            channel=table.labels("channel"), unit=table.labels("unit") if "unit" in table else ""
        )
    if source != "expand":
        rows = context.table(
            "records.csv" if source == "measured" else "records_simulated.csv",
            text=("source", "channel", "unit"),
        )
        return rows[rows["source"] == source]
    sensing = project.need(project.sensing, "[sensing]")
    project.need(sensing.wind, "[sensing] wind")
    rows = pd.read_csv(
        context.out / "del.csv", dtype={"record": "category", "direction": "category"}, keep_default_na=False
    )
    winds = context.table("expand_records.csv")
    places = rows.head(len(rows) // len(winds))  # each record has the same, in the order of the winds'
    names = [f"{direction} {z:g}" for direction, z in zip(places["direction"], places["z_m"], strict=True)]
    loads = winds.loc[winds.index.repeat(len(names)), ["wind_m_s", "turbulence_intensity"]]
    channel = pd.Categorical.from_codes(np.tile(np.arange(len(names)), len(winds)), pd.Index(names))
    return loads.assign(
        **{"del": rows["des_mpa"].to_numpy()},
        channel=channel,
        m=sensing.wohler_exponent,
        unit=pd.Categorical(["MPa"] * len(loads)),
    )


def sn_curve(given: Curve, m: float) -> tuple[SnCurve, str]:
    if sum(map(bool, (given.eurocode, given.dnv, given.range_mpa))) != 1:
        raise InputError("its sn_curve needs one of eurocode, dnv and range_mpa")
    if given.eurocode:
        return SnCurve.eurocode(given.eurocode), f"Eurocode 3 detail {given.eurocode}"
    if given.dnv:
        curve = SnCurve.dnv(given.dnv, given.environment, thickness_mm=given.thickness_mm)
        return curve, f"DNV-RP-C203 {given.dnv.upper()}, {given.environment}, {given.thickness_mm:g} mm"
    return SnCurve(
        range_mpa=given.range_mpa or 0, cycles=given.cycles, slope=m
    ), f"{given.range_mpa:g} MPa at {given.cycles:.3g} cycles"


def mpa_per_unit(location: Location, unit: str) -> float:
    if location.mpa_per_unit:
        return location.mpa_per_unit
    if location.outer_diameter_m and location.wall_m:
        return float(
            bending_stress_mpa(_units.factor(unit, "kN-m"), location.outer_diameter_m, location.wall_m)
        )
    if _units.kind_of(unit) != "stress":
        raise InputError("an S-N curve needs stress: give mpa_per_unit, or outer_diameter_m and wall_m")
    return _units.factor(unit, "MPa")


def channels(context: Context) -> dict[str, pd.DataFrame]:
    """Each channel's records that have a DEL."""
    by_channel = context.once(_loads).dropna(subset="del").groupby("channel", sort=False, observed=True)
    return {str(name): rows for name, rows in by_channel}


def places(context: Context, *, leads: bool) -> list[Place]:
    life, design = service.settings(context.project), service.design_class(context.project)
    if not leads:
        life = life.model_copy(update={"locations": [], "sn_curve": None})
    measured = channels(context)
    loads = [
        name
        for name, rows in measured.items()
        if _units.kind_of(rows["unit"].iloc[0]) not in _NO_LOADS and rows["del"].any()
    ]
    if not (locations := life.locations or [Location(channel=name) for name in loads]):
        raise InputError(
            f"{context.project.path}: [life] no channel of {source_of(context.project)} is a load with DELs"
        )
    found = []
    for location in locations:
        name = location.name or location.channel
        with concerning(f"{context.project.path}: [life] location '{name}'"):
            if (rows := measured.get(location.channel)) is None:
                raise InputError(
                    f"there are no loads of '{location.channel}'; {suggestion(location.channel, measured)}"
                )
            if rows["m"].nunique(dropna=False) > 1 or rows["unit"].nunique() > 1:
                raise InputError("its loads have several exponents or units")
            m, factor = float(rows["m"].iloc[0]), location.stress_factor or life.stress_factor
            if given := location.sn_curve or life.sn_curve:
                curve, words = sn_curve(given, m)
                stress = factor * mpa_per_unit(location, rows["unit"].iloc[0])
                found.append(Place(name, rows, m, curve, f"{words}, stress × {factor:g}", stress))
            elif design:
                found.append(Place(name, rows, m, design, design_words(life), 1.0))
            else:
                raise InputError("it needs a design_class or an sn_curve to be set against")
    return found
