"""The life from the model's load set."""

from __future__ import annotations

import numpy as np

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import service, turbine
from windtwin._pipeline.inputs.service import YEAR_H
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life.places import Assessed, design_words, mpa_per_unit, sn_curve
from windtwin._pipeline.stages.life.settings import Location
from windtwin._pipeline.stages.load_set import store
from windtwin.fatigue import Weibull
from windtwin.life import (
    Conditions,
    History,
    LoadSet,
    Service,
    Strength,
    Timeline,
    assess_simulated_life,
    location_names,
)
from windtwin.life._probes import BLADE_LOCATIONS
from windtwin.life._timeline import STOPS_A_YEAR
from windtwin.turbine import Turbine, rated_wind_m_s

# The doubt that no variation shows, as a share of the load. Against a design class most of the model's error
# cancels. A generic tower's walls are a guess, so its stresses are too.
_RELATIVE_SIGMA, _GENERIC_RELATIVE_SIGMA, _GENERIC_STRESS_SIGMA = 0.015, 0.03, 0.2
_PRIOR_YEARS = 1 / 12  # the weight of the customary count of stops, beside those that were logged
_YEARLY_WIND_SIGMA = 0.06


def _usual_year(
    context: Context, logged: Timeline | None, site: Conditions, rated_wind: float, notes: list[str]
) -> Timeline | None:
    """From [site]'s distribution, unless SCADA is long enough or there is none such."""
    project, wind = context.project, service.long_term_wind(context.project)
    running = service.running_range_m_s(project)
    if logged is None:
        wind = project.need(wind, "[scada] or [site] weibull_scale_m_s")
        notes.append(
            f"There is no SCADA: all time runs in Weibull wind of scale {wind.scale_m_s:g} m/s and shape {wind.shape:g}."
        )
        return Timeline.typical(wind, site.sigma_m_s, rated_wind_m_s=rated_wind, running_m_s=running)
    if wind is None or logged.years >= service.WHOLE_YEAR:
        return None
    stops = (logged.unplanned_stops(running) + STOPS_A_YEAR * _PRIOR_YEARS) / (logged.years + _PRIOR_YEARS)
    notes.append(
        f"SCADA is shorter than a year, so the unlogged time and the future have [site]'s Weibull wind of scale "
        f"{wind.scale_m_s:g} m/s and shape {wind.shape:g}, with SCADA's turbulence and directions, and {stops:.0f} "
        "stops a year beside those at cut-in and cut-out."
    )
    windy = logged.wind_m_s >= running[0]
    return Timeline.typical(
        wind,
        site.sigma_m_s,
        rated_wind_m_s=rated_wind,
        running_m_s=running,
        stops_a_year=stops,
        sigma_ratios=(logged.sigma_m_s / site.typical_sigma_m_s(logged.wind_m_s))[windy],
        direction_deg=logged.direction_deg,
    )


def _logged(context: Context, notes: list[str]) -> tuple[Timeline | None, float, float]:
    """SCADA's timeline, the turbine's age, and the doubt of its mean wind if it stands for the usual year."""
    project = context.project
    if not project.scada:
        age = service.age(project, None, notes)[0]
        service.stated_turbulence(project, notes)
        return None, age, _YEARLY_WIND_SIGMA
    log = service.log(context, notes)
    timeline = service.logged_timeline(context, log)
    with concerning(project.path):
        history = History.from_scada(
            log.rows["time"],
            log.rows["wind_m_s"],
            0 * log.rows["wind_std_m_s"],
            age_years=log.age_years,
            period_s=log.period_s,
        )
    notes.append(
        f"SCADA covers {timeline.years * YEAR_H:,.0f} hours, in which the turbine stopped {timeline.stops.sum():,} times, "
        f"{timeline.unplanned_stops()} of them well above cut-in. Rows without power count as idling, and derated rows as running."
    )
    if (scale := turbine.anemometer_scale(context)) != 1:
        notes.append(f"The true wind and its deviation are taken as {scale:.3f} times SCADA's.")
    if np.ptp(timeline.direction_deg) == 0:
        notes.append(
            "SCADA has no nacelle direction, so the wind always bears on the same fibre of the tower."
        )
    if history.months < 12 and not service.long_term_wind(project):
        warn(
            f"SCADA covers {history.months} of the 12 calendar months, so the life rests on part of a year's weather."
        )
    return timeline, log.age_years, history.wind_sigma


def _service(context: Context, model: Turbine, load_set: LoadSet, notes: list[str]) -> Service:
    project, life = context.project, service.settings(context.project)
    logged, age, wind_sigma = _logged(context, notes)
    rated_wind = rated_wind_m_s(model)
    usual = _usual_year(context, logged, load_set.plan.site, rated_wind, notes)
    unlogged = max(age - (logged.years if logged else 0.0), 0.0)
    if usual is None:
        notes.append(
            f"The {unlogged * YEAR_H:,.0f} hours without data ({unlogged / age:.0%} of the life so far) and all future "
            "years are taken to be like the logged ones, with each calendar month counting alike."
        )
    designed = None
    if design := service.design_class(project):
        wind = Weibull.from_mean(design.mean_wind_m_s)
        designed = Timeline.typical(
            wind, design.sigma_m_s, rated_wind_m_s=rated_wind, running_m_s=load_set.plan.running_m_s
        )
    return Service(
        usual=project.need(usual or logged, "[scada]"),
        logged=logged,
        unlogged_years=unlogged,
        design=designed,
        design_life_years=life.design_life_years,
        usual_wind_sigma=_YEARLY_WIND_SIGMA if usual else wind_sigma,
        anemometer_sigma=life.wind_uncertainty,
    )


def _strength(
    context: Context, model: Turbine, load_set: LoadSet, location: Location, *, chosen: bool
) -> tuple[Strength, str] | None:
    """With its basis in words. [life]'s own curve is for steel, so it holds for the tower unless a location is `chosen`."""
    life, names = service.settings(context.project), location_names(load_set)
    heights = dict(zip(names[-len(load_set.sections_z_m) :], load_set.sections_z_m, strict=True))
    height = heights.get(location.channel)
    given = location.sn_curve or (life.sn_curve if chosen or height is not None else None)
    if given is None:
        if not (life.design_class or chosen):
            return None
        sigma = _GENERIC_RELATIVE_SIGMA if model.is_generic else _RELATIVE_SIGMA
        return Strength(location=location.channel, model_sigma=sigma), design_words(life)
    m = life.blade_exponent if location.channel in BLADE_LOCATIONS else life.steel_exponent
    curve, words = sn_curve(given, m)
    sigma = life.load_uncertainty
    if height is not None and model.tower and not (location.mpa_per_unit or location.wall_m):
        stress = 1e-3 / float(model.tower.structure.section_modulus_m3(height))
        if not (context.project.structure or context.project.model):
            sigma = max(sigma, _GENERIC_STRESS_SIGMA)
    else:
        stress = mpa_per_unit(location, "kN-m")
    factor = location.stress_factor or life.stress_factor
    strength = Strength(
        location=location.channel, curve=curve, mpa_per_knm=factor * stress, model_sigma=sigma
    )
    return strength, f"{words}, stress × {factor:g}"


def _method_notes(context: Context, model: Turbine, load_set: LoadSet, curves: list[bool]) -> list[str]:
    plan = load_set.plan
    solver = "OpenFAST" if context.json(store.PLANS)["solver"] == "openfast" else "the built-in solver"
    kind = "a generic model of the turbine" if model.is_generic else "the turbine's model"
    notes = [
        f"Loads are simulated: {len(load_set.values)} cases of {kind} on {solver}, for IEC 61400-1's running (1.2), "
        f"starts (3.1), stops (4.1) and idling (6.4), from {plan.running_m_s[0]:g} to {plan.running_m_s[1]:g} m/s.",
        f"At the site, shear is {plan.site.shear_exponent:g}, density {_listed(plan.site.density_kg_m3)} kg/m³, and the "
        f"yaw error {_listed(plan.site.yaw_deg)}°.",
        "Damage adds linearly (Miner), with the slow cycles from one record to the next. Faults, emergency stops, ice, "
        "the shape of neighbours' wakes, mean stress and corrosion add none.",
    ]
    if not all(curves):
        notes.append(
            "Against the design class, a location has exactly the strength for that class's wind, with no reserve: "
            f"normal turbulence, a shear of 0.2, 1.225 kg/m³, ±8° of yaw error, {STOPS_A_YEAR:g} stops a year at rated "
            "wind, and slow cycles counted as at the site. The tower has that strength all round."
        )
    if any(curves):
        notes.append(
            "An S-N curve is taken as a line of the loads' slope through its knee, without a cut-off, which errs on the safe side."
        )
    return [
        *notes,
        "Intervals are nominally 90 %. They cover each assumption in life_doubts.csv, but not the scatter of strength.",
    ]


def _listed(values: object) -> str:
    return ", ".join(f"{value:g}" for value in sorted(set(np.ravel(np.asarray(values, float)))))


def assess(context: Context, *, leads: bool) -> Assessed:
    """Where the measured loads lead instead, [life]'s locations are theirs."""
    project, life = context.project, service.settings(context.project)
    model, (load_set, variations) = turbine.whole(context), store.stored(context)
    if leads and "stopped_damage_share" in life.model_fields_set:
        warn(
            "[life] stopped_damage_share is not used for a simulated life, in which stopped hours have the loads of idling."
        )
    notes: list[str] = []
    served = _service(context, model, load_set, notes)
    chosen = life.locations if leads else []
    strengths, bases = {}, {}
    for location in chosen or [Location(channel=name) for name in location_names(load_set)]:
        name = location.name or location.channel
        with concerning(f"{project.path}: [life] location '{name}'"):
            if name in strengths:
                raise InputError("two locations have this name")
            if found := _strength(context, model, load_set, location, chosen=bool(chosen)):
                strengths[name], bases[name] = found
    if not strengths:
        raise InputError(
            f"{project.path}: [life] needs a design_class or an sn_curve to set the loads against"
        )
    if not (chosen or life.design_class):
        notes.append(
            "With no design class, only the tower is assessed: the other locations have no known stress."
        )
    with concerning(project.path):
        result = assess_simulated_life(load_set, served, strengths, variations, threads=context.threads)
    source = "simulated, generic" if model.is_generic else "simulated"
    records = int((load_set.table()["climate"] == "site").sum())
    lives = result.lives.assign(basis=result.lives["location"].map(bases), records=records, loads=source)
    return Assessed(
        lives=lives,
        by_wind=result.by_wind,
        logged_years=served.logged.years if served.logged else 0.0,
        unlogged_years=served.unlogged_years,
        notes=notes
        + _method_notes(context, model, load_set, [each.curve is not None for each in strengths.values()]),
        tables={"life_tower.csv": result.round_tower, "life_doubts.csv": result.doubts},
    )
