"""The life from the model's load set."""

from __future__ import annotations

from windtwin._errors import InputError, concerning, warn
from windtwin._pipeline.inputs import service, turbine
from windtwin._pipeline.project import Project
from windtwin._pipeline.stage import Context
from windtwin._pipeline.stages.life import assumptions, basis, loads
from windtwin._pipeline.stages.life.settings import Curve, Location
from windtwin._pipeline.stages.load_set import store
from windtwin.life import LoadPlan, LoadSet, Service, Strength, assess_simulated_life, location_names
from windtwin.turbine import Turbine, rated_wind_m_s


def _service(context: Context, model: Turbine, plan: LoadPlan, notes: list[str]) -> Service:
    project = context.project
    log = None
    scale = 1.0
    wind = service.long_term_wind(project)
    if project.scada:
        log = service.log(context, notes)
        age_years = log.age_years
        scale = turbine.anemometer_scale(context)
    else:
        age_years, _ = service.age(project, None, notes)
        service.stated_turbulence(project, notes)
        wind = service.wind_without_scada(project)
        notes.append(f"There is no SCADA: all time runs in {assumptions.weibull(wind)}.")
    with concerning(project.path):
        served = Service.at_site(
            plan,
            age_years=age_years,
            rated_wind_m_s=rated_wind_m_s(model),
            log=log,
            wind_speed_scale=scale,
            long_term_wind=wind,
            design_class=service.design_class(project),
            anemometer_sigma=service.settings(project).wind_uncertainty,
        )
    if log:
        notes += assumptions.of_service(project, log, served, scale, plan.running_m_s)
    return served


def _on_curve(
    project: Project, model: Turbine, load_set: LoadSet, location: Location, given: Curve
) -> tuple[Strength, str]:
    """A section of the tower has the model's own modulus, unless the location states its stress."""
    life = service.settings(project)
    name = location.channel
    factor = location.stress_factor or life.stress_factor
    sigma = life.load_uncertainty
    curve, words = basis.sn_curve(given, load_set.exponent_of(name), factor)
    height_m = load_set.height_of(name)
    if height_m is None or model.tower is None or location.mpa_per_unit or location.wall_m:
        stress = factor * basis.mpa_per_unit(location, "kN-m")
        return Strength(location=name, curve=curve, mpa_per_knm=stress, model_sigma=sigma), words
    modulus_m3 = float(model.tower.structure.section_modulus_m3(height_m))
    is_generic = not (project.structure or project.model)
    strength = Strength.of_section(
        name, curve, modulus_m3, stress_factor=factor, model_sigma=sigma, generic=is_generic
    )
    return strength, words


def _strengths(
    project: Project, model: Turbine, load_set: LoadSet, chosen: list[Location]
) -> tuple[dict[str, Strength], dict[str, str]]:
    """With each one's basis in words. Where none is `chosen`, [life]'s curve is for steel, and holds for the tower."""
    life = service.settings(project)
    every_location = [Location(channel=name) for name in location_names(load_set)]
    strengths: dict[str, Strength] = {}
    words = {}
    for location in chosen or every_location:
        name = location.label
        given = location.sn_curve
        if given is None and (chosen or load_set.height_of(location.channel) is not None):
            given = life.sn_curve
        with concerning(basis.about(project, name)):
            if name in strengths:
                raise InputError("two locations have this name")
            if given:
                strengths[name], words[name] = _on_curve(project, model, load_set, location, given)
            elif life.design_class or chosen:
                strengths[name] = Strength.of_design(location.channel, generic=model.is_generic)
                words[name] = basis.design_words(life)
    if not strengths:
        raise basis.nothing_to_set_against(project)
    return strengths, words


def assess(context: Context, *, leads: bool) -> loads.Assessed:
    """Where the measured loads lead instead, [life]'s locations are theirs."""
    project = context.project
    life = service.settings(project)
    model = turbine.whole(context)
    load_set, variations = context.once(store.stored)
    if leads and "stopped_damage_share" in life.model_fields_set:
        warn(
            "[life] stopped_damage_share is not used for a simulated life, in which stopped hours have the loads "
            "of idling."
        )
    notes: list[str] = []
    served = _service(context, model, load_set.plan, notes)
    chosen = life.locations if leads else []
    strengths, words = _strengths(project, model, load_set, chosen)
    if not (chosen or life.design_class):
        notes.append(
            "With no design class, only the tower is assessed: the other locations have no known stress."
        )
    with concerning(project.path):
        found = assess_simulated_life(load_set, served, strengths, variations, threads=context.threads)

    has_curve = [strength.curve is not None for strength in strengths.values()]
    solver = store.solver_in_words(context)
    notes += assumptions.of_simulated_loads(load_set, solver, has_curve, generic=model.is_generic)
    at_site = load_set.table()["climate"] == "site"
    source = loads.GENERIC if model.is_generic else loads.SIMULATED
    lives = found.lives.assign(basis=found.lives["location"].map(words), records=at_site.sum(), loads=source)
    return loads.Assessed(
        lives=lives,
        by_wind=found.by_wind,
        logged_years=served.logged_years,
        unlogged_years=served.unlogged_years,
        notes=notes,
        tables={"life_tower.csv": found.round_tower, "life_doubts.csv": found.doubts},
    )
