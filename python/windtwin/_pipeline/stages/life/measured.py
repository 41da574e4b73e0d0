"""The life from measured loads."""

from __future__ import annotations

import numpy as np
import pandas as pd

from windtwin._errors import concerning, warn
from windtwin._parallel import parallel_map
from windtwin._pipeline.inputs import service, sources
from windtwin._pipeline.inputs.service import YEAR_H
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life.places import Assessed, Place, places, source_of
from windtwin.fatigue import SnCurve
from windtwin.life import Assessment, Climate, Conditions, History, LoadSurface, Timeline, assess_life
from windtwin.life._timeline import RUNNING_M_S

_LEAST_RUNNING_WIND_M_S = 4.0  # above it, a turbine without power is stopped and not waiting for wind


def _with_long_term(context: Context, found: History, log: service.Log, notes: list[str]) -> History:
    """Where SCADA is shorter than a year, [site]'s distribution stands for the unlogged time."""
    wind = service.long_term_wind(context.project)
    if wind is None or found.observed_years >= service.WHOLE_YEAR:
        notes.append(
            f"The {found.unobserved_years * YEAR_H:,.0f} hours without data ({found.unobserved_years / log.age_years:.0%} of "
            "the life so far) and all future years are taken to be like them, with each calendar month counting alike."
        )
        if found.months < 12:
            warn(
                f"SCADA covers {found.months} of the 12 calendar months, so the life rests on part of a year's weather."
            )
        return found
    timeline = Timeline.from_scada(log.rows, period_s=log.period_s)
    site = Conditions.of_site(timeline)
    ratios = (timeline.sigma_m_s / site.typical_sigma_m_s(timeline.wind_m_s))[
        timeline.wind_m_s >= RUNNING_M_S[0]
    ]
    notes.append(
        f"That is under a year, so the {found.unobserved_years * YEAR_H:,.0f} hours without data and all future years run "
        f"in [site]'s Weibull wind of scale {wind.scale_m_s:g} m/s and shape {wind.shape:g}, with SCADA's turbulence."
    )
    return found.with_long_term(wind, site.sigma_m_s, ratios)


def history(context: Context, notes: list[str]) -> History:
    project, life = context.project, service.settings(context.project)
    if not project.scada:
        wind = project.need(service.long_term_wind(project), "[scada] or [site] weibull_scale_m_s")
        age = service.age(project, None, notes)[0]
        notes.append(
            f"There is no SCADA: all {age * YEAR_H:,.0f} hours run in Weibull wind of scale "
            f"{wind.scale_m_s:g} m/s and shape {wind.shape:g}."
        )
        return History.assumed(Climate.of(wind, service.stated_turbulence(project, notes)), age)
    log = service.log(context, notes)
    rows = log.rows
    if "wind_std_m_s" in context.once(sources.scada):
        notes.append(
            "Wind and turbulence are SCADA's, row by row. They must be on the scale of the loads' wind: a nacelle anemometer often is not."
        )
    stopped = (rows["power_kw"] <= 0) & (rows["wind_m_s"] >= _LEAST_RUNNING_WIND_M_S)
    with concerning(sources.scada_files(context)[0]):
        found = History.from_scada(
            rows["time"],
            rows["wind_m_s"],
            rows["wind_std_m_s"] / rows["wind_m_s"].clip(lower=0.1),
            age_years=log.age_years,
            period_s=log.period_s,
            weight=np.where(stopped, life.stopped_damage_share, 1.0),
        )
        notes.append(f"SCADA covers {found.observed_years * YEAR_H:,.0f} hours.")
        found = _with_long_term(context, found, log, notes)
    notes.append(
        f"For {stopped.sum() * log.period_s / 3600:,.0f} logged hours the turbine stood in {_LEAST_RUNNING_WIND_M_S:g} m/s or "
        f"more; they count as {life.stopped_damage_share:.0%} of running."
    )
    return found


def _method_notes(context: Context, places: list[Place], history: History) -> list[str]:
    life, source = service.settings(context.project), source_of(context.project)
    low, high = life.wind_range_m_s or RUNNING_M_S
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
        f"Intervals are nominally 90 %. They cover the fit of the loads, the anemometer ({life.wind_uncertainty:.0%}) "
        "and the mean wind of unlogged and future "
        f"years ({history.wind_sigma:.1%}), but not the scatter of strength."
    )
    return notes


def assess(context: Context, *, leads: bool) -> Assessed:
    """Where the simulated loads lead instead, [life]'s locations and S-N curve are theirs."""
    life = service.settings(context.project)
    chosen = places(context, leads=leads)
    notes: list[str] = []
    lived = history(context, notes)

    def assess_one(place: Place) -> tuple[LoadSurface, Assessment]:
        rows = place.records
        known = rows["turbulence_intensity"].notna().any()
        rows = rows.dropna(subset=["wind_m_s", *["turbulence_intensity"] * bool(known)])
        with concerning(f"{context.project.path}: [life] location '{place.name}'"):
            surface = LoadSurface(
                rows["wind_m_s"], rows["turbulence_intensity"] if known else None, rows["del"], place.m
            )
            return surface, assess_life(
                surface,
                lived,
                place.against,
                mpa_per_unit=place.mpa_per_unit,
                wind_range_m_s=(life.wind_range_m_s[0], life.wind_range_m_s[1])
                if life.wind_range_m_s
                else None,
                wind_uncertainty=life.wind_uncertainty,
                load_uncertainty=life.load_uncertainty,
            )

    rows, winds = [], []
    for place, (surface, found) in zip(
        chosen, parallel_map(assess_one, chosen, context.threads), strict=True
    ):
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
    return Assessed(
        lives=pd.DataFrame(rows, columns=columns).assign(loads=source_of(context.project)),
        by_wind=pd.concat(winds)[["location", "wind_m_s", "site_per_year", "design_per_year"]],
        logged_years=lived.observed_years,
        unlogged_years=lived.unobserved_years,
        notes=notes + _method_notes(context, chosen, lived),
    )
