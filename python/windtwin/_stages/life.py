"""The life that is used and left at each location, with every assumption behind it."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from windtwin._errors import InputError, concerning, warn
from windtwin._parallel import all_of
from windtwin._project import Project
from windtwin._stages import life_loads, sources
from windtwin._stages.life_loads import Place, section
from windtwin._stages.stage import Context, Outputs, Stage
from windtwin.fatigue import SnCurve, Weibull
from windtwin.fatigue._lifetime import YEAR_S
from windtwin.io._write import csv_text, json_text
from windtwin.life import Assessment, Climate, History, LoadSurface, assess_life

_YEAR_H = YEAR_S / 3600


def _age(context: Context, last: pd.Timestamp | None, notes: list[str]) -> tuple[float, pd.Timestamp | None]:
    """In years, and when it is reached."""
    life, project = section(context), context.project
    end = pd.Timestamp(life.assessed, tz="UTC") if life.assessed else last
    if life.age_years and life.commissioned:
        raise InputError(f"{project.path}: [life] takes commissioned or age_years, not both")
    if life.age_years:
        age = life.age_years
    elif life.commissioned:
        age = (
            project.need(end, "[life] assessed") - pd.Timestamp(life.commissioned, tz="UTC")
        ).total_seconds() / YEAR_S
    else:
        raise InputError(f"{project.path}: [life] needs commissioned or age_years")
    if age <= 0:
        raise InputError(
            f"{project.path}: [life] commissioned is not before the day of the assessment, {end:%Y-%m-%d}"
        )
    notes.append(
        f"The turbine is {age:.2f} years old"
        + (f" on {end:%Y-%m-%d}, from which the remaining years count." if end else ".")
    )
    return age, end


def _turbulence(context: Context, notes: list[str]) -> tuple[float, float]:
    """σ = a + b · wind, where the site's own is not logged."""
    life, design = section(context), life_loads.design_class(context)
    if life.turbulence_intensity or not design:
        intensity = context.project.need(
            life.turbulence_intensity, "[scada.columns] wind_std_m_s or [life] turbulence_intensity"
        )
        notes.append(
            f"The site's turbulence intensity is not logged, and is taken as {intensity:.1%} in all winds."
        )
        return 0.0, intensity
    notes.append(
        "The site's turbulence is not logged, and is taken as the design class's, which is high for most sites."
    )
    return design.sigma_m_s


def _history(context: Context, notes: list[str]) -> History:
    project, life, site = context.project, section(context), context.project.site
    if not project.scada:
        wind = Weibull(
            project.need(site.weibull_scale_m_s, "[scada] or [site] weibull_scale_m_s"), site.weibull_shape
        )
        age = _age(context, None, notes)[0]
        notes.append(
            f"There is no SCADA: all {age * _YEAR_H:,.0f} hours run in Weibull wind of scale "
            f"{wind.scale_m_s:g} m/s and shape {wind.shape:g}."
        )
        return History.assumed(Climate.of(wind, _turbulence(context, notes)), age)
    rows, period = context.once(sources.timed_scada)
    if not pd.Timedelta("5min") <= period <= pd.Timedelta("15min"):
        warn(
            f"SCADA's rows are {period.total_seconds():g} s apart, but loads are for ten-minute means and deviations."
        )
    age, end = _age(context, rows["time"].iloc[-1] + period, notes)
    assert end is not None
    start = end - pd.Timedelta(seconds=age * YEAR_S) - period
    if outside := int((~(within := rows["time"].between(start, end, "left"))).sum()):
        notes.append(
            f"{outside:,} rows of SCADA are from before commissioning or after the assessment, and are left out."
        )
    rows = rows[within]
    speed = rows["wind_m_s"].clip(lower=0.1)
    if "wind_std_m_s" in rows:
        intensity = (rows["wind_std_m_s"] / speed).where(
            (rows["wind_std_m_s"] > 0) | (speed < 1)
        )  # else it is iced or stuck
        notes.append(
            "Wind and turbulence are SCADA's, row by row. They must be on the scale of the loads' wind: a nacelle anemometer often is not."
        )
    else:
        level, slope = _turbulence(context, notes)
        intensity = level / speed + slope
    stopped = (rows["power_kw"] <= 0) & (rows["wind_m_s"] >= 4)
    with concerning(sources.scada_files(context)[0]):
        weight = np.where(stopped, life.stopped_damage_share, 1.0)
        history = History.from_scada(
            rows["time"],
            rows["wind_m_s"],
            intensity,
            age_years=age,
            period_s=period.total_seconds(),
            weight=weight,
        )
    notes += [
        f"SCADA covers {history.observed_years * _YEAR_H:,.0f} hours. The {history.unobserved_years * _YEAR_H:,.0f} hours without data "
        f"({history.unobserved_years / age:.0%} of the life so far) and all future years are taken to be like "
        "them, with each calendar month counting alike.",
        f"For {stopped.sum() * period.total_seconds() / 3600:,.0f} logged hours the turbine stood in 4 m/s or more; they count as "
        f"{life.stopped_damage_share:.0%} of running.",
    ]
    if history.months < 12:
        warn(
            f"SCADA covers {history.months} of the 12 calendar months, so the life rests on part of a year's weather."
        )
    return history


def _method_notes(context: Context, places: list[Place], history: History) -> list[str]:
    life, source = section(context), life_loads.source_of(context.project)
    low, high = life.wind_range_m_s or (3.0, 25.0)
    notes = [
        f"Loads are from '{source}': up to {max(len(place.records) for place in places)} ten-minute records a "
        "location, fitted as a smooth function of wind and turbulence.",
        "Damage adds linearly (Miner). Starts, stops, faults, cycles slower than a record, mean stress, "
        "corrosion and changes to the turbine add none beyond what the records hold.",
    ]
    if any(not isinstance(place.against, SnCurve) for place in places):
        outside = 1 - history.usual.within(low, high).share.sum() / history.usual.share.sum()
        notes.append(
            "Against the design class, a location has exactly the strength for that class's Rayleigh wind "
            f"and normal turbulence from {low:g} to {high:g} m/s, "
            f"with no reserve. The site's wind is outside that range for {outside:.0%} of the time, which "
            "does no damage. Air density, shear and inflow angle are the records' on both sides."
        )
    if any(isinstance(place.against, SnCurve) for place in places):
        notes.append(
            "Against an S-N curve, "
            f"{f'winds from {low:g} to {high:g} m/s' if life.wind_range_m_s else 'all winds'} count. The "
            "curve is a line of the loads' slope through its knee, without a cut-off, "
            f"which errs on the safe side. The loads' scale is uncertain by {life.load_uncertainty:.0%}. The "
            "wind always bears on the same fibre."
        )
    notes.append(
        f"Intervals hold 90 %. They cover the fit of the loads, the anemometer ({life.wind_uncertainty:.0%}) "
        "and the mean wind of unlogged and future "
        f"years ({history.wind_sigma:.1%}), but not the scatter of strength."
    )
    return notes


def _compute(context: Context) -> Outputs:
    life, places = section(context), life_loads.places(context)
    notes: list[str] = []
    history = _history(context, notes)

    def assess(place: Place) -> tuple[LoadSurface, Assessment]:
        rows = place.records
        known = rows["turbulence_intensity"].notna().any()
        rows = rows.dropna(subset=["wind_m_s", *["turbulence_intensity"] * bool(known)])
        with concerning(f"{context.project.path}: [life] location '{place.name}'"):
            surface = LoadSurface(
                rows["wind_m_s"], rows["turbulence_intensity"] if known else None, rows["del"], place.m
            )
            return surface, assess_life(
                surface,
                history,
                place.against,
                mpa_per_unit=place.mpa_per_unit,
                wind_range_m_s=(life.wind_range_m_s[0], life.wind_range_m_s[1])
                if life.wind_range_m_s
                else None,
                wind_uncertainty=life.wind_uncertainty,
                load_uncertainty=life.load_uncertainty,
            )

    rows, winds = [], []
    for place, (surface, found) in zip(places, all_of(assess, places, context.threads), strict=True):
        if not surface.has_turbulence:
            warn(
                "The loads have no turbulence intensity, so the site and any design class are taken to have the records' turbulence."
            )
        rows.append(
            (
                place.name,
                *found.consumed,
                *found.remaining_years,
                place.basis,
                place.m,
                surface.records,
                found.extrapolated_share,
            )
        )
        winds.append(found.by_wind.assign(location=place.name))
    columns = [
        "location",
        "consumed",
        "consumed_low",
        "consumed_high",
        "remaining_years",
        "remaining_low_years",
        "remaining_high_years",
        "basis",
        "m",
        "records",
        "extrapolated_share",
    ]
    table = pd.DataFrame(rows, columns=columns).sort_values(
        "remaining_years", kind="stable", ignore_index=True
    )
    table.insert(7, "governing", (table.index == 0).astype(int))
    if len(far := table[table["extrapolated_share"] > 0.2]):
        warn(
            f"At {len(far)} locations, such as {far['location'].iloc[0]}, over a fifth of the damage is "
            "extrapolated beyond the records' wind or turbulence."
        )
    summary = {
        "governing_location": table["location"].iloc[0],
        "age_years": history.observed_years + history.unobserved_years,
        "hours_with_data": history.observed_years * _YEAR_H,
        "hours_without_data": history.unobserved_years * _YEAR_H,
        "assumptions": notes + _method_notes(context, places, history),
    }
    by_wind = pd.concat(winds)[["location", "wind_m_s", "site_per_year", "design_per_year"]]
    return {
        "life.csv": csv_text(table),
        "life_by_wind.csv": csv_text(by_wind),
        "life.json": json_text(summary),
    }


def _lacks(project: Project) -> str | None:
    if not project.life:
        return "[life]"
    return (
        None
        if project.life.table or project.validation or project.sensing
        else "[validation], [sensing] or [life] table"
    )


def _inputs(context: Context) -> list[Path]:
    name = section(context).table
    return sources.scada_files(context) + ([context.project.file(name, "[life] table")] if name else [])


def _check(context: Context) -> list[str]:
    life_loads.design_class(context)
    history = _history(context, [])
    return [f"{history.observed_years:.2f} years with data, and {history.unobserved_years:.2f} without"]


STAGE = Stage(
    lacks=_lacks,
    compute=_compute,
    check=_check,
    sections=("life", "site", "scada", "turbine"),
    inputs=_inputs,
    needs=lambda c: {"table": [], "expand": ["expand"]}.get(life_loads.source_of(c.project), ["validate"]),
)
