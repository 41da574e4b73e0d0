"""IEC 61400-1's fatigue cases over the site's and the design class's conditions, and the model's doubts."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._parallel import parallel_map
from windtwin._pipeline.inputs import service, solvers, sources, turbine
from windtwin._pipeline.stage import Context, Outputs, Stage
from windtwin._pipeline.stages.load_set import store
from windtwin.dynamics import Case
from windtwin.io import read_record
from windtwin.life import LoadPlan, LoadSet, simulate_load_set, vary_assumptions
from windtwin.life._probes import reduce_record
from windtwin.life._runs import tower_sections_z_m
from windtwin.turbine import Turbine

_LIFE_KEYS = {"design_class", "turbulence_intensity", "wind_range_m_s", "blade_exponent", "steel_exponent"}
_AGE_KEYS = {"commissioned", "assessed", "age_years"}  # they choose SCADA's rows
_SIMULATION_KEYS = {"seconds", "transient_s", "seeds", "seed", "longest_step_s"}


def _on_openfast(context: Context, model: Turbine, plan: LoadPlan) -> LoadSet:
    if context.project.openfast.beamdyn:
        raise InputError(
            "the load set reads ElastoDyn's blade gauges, so it cannot run with [openfast] beamdyn"
        )
    sections, planned = tower_sections_z_m(model), plan._cases()
    names = {each.case: each.name for each in reversed(planned)}  # cases that are the same run once
    paths, gauges = solvers.on_openfast(context, model, {name: case for case, name in names.items()})
    by_case = dict(zip(names, paths, strict=True))
    values = parallel_map(
        lambda each: reduce_record(
            read_record(by_case[each.case]), plan, gauges, sections, is_event=each.family in ("start", "stop")
        ),
        planned,
        context.threads,
    )
    return LoadSet(plan=plan, sections_z_m=sections, values=np.array(list(values)))


def _samples(context: Context, model: Turbine, plan: LoadPlan) -> dict[str, Iterable[bytes]]:
    """A few records to look at: each state at a low, a middle and a high wind."""
    top = plan.site.levels[-1]
    cases: dict[str, Case] = {}
    for _, family in itertools.groupby(plan._cases(), lambda each: (each.climate, each.family)):
        firsts = [
            each for each in family if each.climate == "site" and each.seed == 0 and each.level in (top, 1.0)
        ]
        cases |= {each.name: each.case for each in firsts[1 :: max(len(firsts) // 3, 1)]}
    files = solvers.built_in(context, model, cases)
    return {f"simulations/{name}.outb": itertools.islice(files, 1) for name in cases}


def _compute(context: Context) -> Outputs:
    model, plan = turbine.whole(context), service.load_plan(context)
    is_openfast = solvers.uses_openfast(context)
    with concerning(context.project.path):
        if is_openfast:
            load_set = _on_openfast(context, model, plan)
        else:
            load_set = simulate_load_set(
                model,
                plan,
                threads=context.threads,
                scheduler=context.scheduler,
                counting=lambda results, count: context.progress.counting(results, count, "winds"),
            )
        variations = vary_assumptions(
            model,
            plan,
            threads=context.threads,
            scheduler=context.scheduler,
            counting=lambda results, count: context.progress.counting(
                results, count, "winds, with assumptions varied"
            ),
        )
    files = store.files(load_set, variations, "openfast" if is_openfast else "builtin")
    return files if is_openfast else {**files, **_samples(context, model, plan)}


def _settings(context: Context) -> list[str]:
    """Only these of [life] and [simulation], so that another S-N curve or case needs no new runs."""
    project = context.project
    life = service.settings(project).model_dump_json(
        include=_LIFE_KEYS | (_AGE_KEYS if project.scada else set())
    )
    return [life, project.simulation.model_dump_json(include=_SIMULATION_KEYS)]


STAGE = Stage(
    lacks=turbine.lacks,
    compute=_compute,
    sections=("site", "scada", "openfast"),
    options=("solver",),
    inputs=sources.scada_files,
    needs=solvers.needs,
    environment=_settings,
    in_run=lambda _: "never",
)
