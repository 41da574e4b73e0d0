"""Running load sets on the built-in solver."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._types import Floats
from windtwin.dynamics import Case, Solver, Turbulence
from windtwin.life._doubts import chances_of, doubts_of
from windtwin.life._load_set import LoadSet
from windtwin.life._plan import LoadPlan
from windtwin.life._probes import reduce_record
from windtwin.structure import Structure
from windtwin.turbine import Turbine

_DEEPEST_FOOTING_M = 4.0  # under the ground, at which a land tower can be first held

Job = tuple[int, Case]  # which model, and what it runs
Counter = Callable[[Iterable[list[Floats | str]], int], Iterable[list[Floats | str]]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Variations:
    """A sparse load set of the model as it is, and again for each end of each doubt.

    A doubt with a chance has the whole load set's first seeds instead, and is set against those.
    """

    unchanged: LoadSet
    by_doubt: Mapping[str, Sequence[LoadSet]] = field(default_factory=dict)  # by the name of an origin
    chances: Mapping[str, float] = field(default_factory=dict)  # of those that hold in full or not at all


def _stands_offshore(structure: Structure) -> bool:
    """Offshore, heights are from sea level, so a monopile whose depth is not stated still stands free below 0."""
    held_z_m = np.max(np.append(np.asarray(structure.soil_z_m, float), structure.nodes_m[0]))
    return bool(structure.water_depth_m > 0 or held_z_m < -_DEEPEST_FOOTING_M)


def tower_sections_z_m(turbine: Turbine) -> list[float]:
    """The base, and the lower end of each element above it. A turbine in water is refused."""
    tower = turbine.tower
    if tower is None:
        raise InputError("a load set needs a tower; see turbine.complete")
    if _stands_offshore(tower.structure):
        raise InputError(
            "the turbine stands offshore, and a simulated life has no waves in it; "
            "assess it from measured loads, with [sensing] or [validation]"
        )
    nodes = tower.structure.nodes_m[:-1]
    base = tower.sections_z_m.get("base", max(float(nodes[0]), 0.0))
    return [base, *nodes[nodes > base + 0.01].tolist()]


def few_sections(count: int) -> list[int]:
    """The tower's lowest, middle and highest, between which a sensitivity changes smoothly."""
    return sorted({0, count // 2, count - 1})


class _Work:
    """Runs the jobs that share one wind. A failure comes back as its message."""

    def __init__(self, models: Sequence[tuple[Turbine, LoadPlan]], sections_z_m: Sequence[float]) -> None:
        self._sections = list(sections_z_m)
        self._plans = [plan for _, plan in models]
        self._solvers = [Solver(turbine, sections_z_m=self._sections[1:]) for turbine, _ in models]
        tower = models[0][0].tower
        self._gauges = [*self._sections, float(tower.structure.nodes_m[-1]) if tower else np.inf]

    def __call__(self, jobs: Sequence[Job]) -> list[Floats | str]:
        results: list[Floats | str] = []
        for model, case in jobs:
            try:
                record = self._solvers[model].run(case)
            except InputError as error:
                results.append(str(error))
                continue
            is_event = case.state in ("start", "stop")
            results.append(
                reduce_record(record, self._plans[model], self._gauges, self._sections, is_event=is_event)
            )
        return results


def _load_sets(
    models: Sequence[tuple[Turbine, LoadPlan]],
    sections_z_m: Sequence[float],
    threads: int,
    scheduler: str | None,
    counting: Counter | None,
) -> list[LoadSet | InputError]:
    """Cases that are the same run once, and those with the same gusts run together."""
    first_alike = [
        next(k for k, (other, _) in enumerate(models) if other is turbine) for turbine, _ in models
    ]
    planned = [plan._cases() for _, plan in models]
    by_wind: dict[object, dict[Job, None]] = defaultdict(dict)
    for model, cases in zip(first_alike, planned, strict=True):
        for case in (each_case.case for each_case in cases):
            by_wind[case.wind.seed if isinstance(case.wind, Turbulence) else case.wind][model, case] = None
    groups = [list(jobs) for jobs in by_wind.values()]

    def finished() -> Iterable[list[Floats | str]]:
        for result in parallel_map(keeping_refusals(_Work(models, sections_z_m)), groups, threads, scheduler):
            if isinstance(result, InputError):
                raise result
            yield result

    results: dict[Job, Floats | str] = {}
    for jobs, found in zip(
        groups, counting(finished(), len(groups)) if counting else finished(), strict=True
    ):
        results.update(zip(jobs, found, strict=True))

    load_sets: list[LoadSet | InputError] = []
    for model, (_, plan), cases in zip(first_alike, models, planned, strict=True):
        values = [results[model, each_case.case] for each_case in cases]
        if failed := [
            (case.name, value) for case, value in zip(cases, values, strict=True) if isinstance(value, str)
        ]:
            load_sets.append(
                InputError(
                    f"{len(failed)} of {len(cases)} cases failed, first {failed[0][0]}: {failed[0][1]}"
                )
            )
        else:
            load_sets.append(LoadSet(plan=plan, sections_z_m=sections_z_m, values=np.array(values)))
    return load_sets


def simulate_load_set(
    turbine: Turbine,
    plan: LoadPlan,
    *,
    threads: int = 0,
    scheduler: str | None = None,
    counting: Counter | None = None,
) -> LoadSet:
    """Every case of `plan` for the whole `turbine`. One that diverges refuses the set, as does a turbine in water.

    A Dask `scheduler`'s address spreads the cases. `counting` is given the results as they come, and their
    number, and must pass them on: it can show progress.
    """
    (load_set,) = _load_sets([(turbine, plan)], tower_sections_z_m(turbine), threads, scheduler, counting)
    if isinstance(load_set, InputError):
        raise load_set
    return load_set


def vary_assumptions(
    turbine: Turbine,
    plan: LoadPlan,
    *,
    threads: int = 0,
    scheduler: str | None = None,
    counting: Counter | None = None,
) -> Variations:
    """A sparse part of `plan`, with each value that `turbine.origins` calls assumed varied over its likely range.

    The other arguments are those of `simulate_load_set`. An end at which the model diverges is left out with a
    warning, since the real turbine does not.
    """
    sparse = plan._sparse()
    doubts = doubts_of(turbine)
    ends = [(name, end) for name, doubt in doubts.items() for end in doubt.ends]
    chances = chances_of(turbine)
    models = [(turbine, sparse)]
    for name, end in ends:
        # A doubt with a chance moves the best estimate. The others only set its interval, and need less care.
        models.append(doubts[name].vary(turbine, plan._with_few_seeds() if name in chances else sparse, end))
    sections = tower_sections_z_m(turbine)
    unchanged, *varied = _load_sets(
        models, [sections[k] for k in few_sections(len(sections))], threads, scheduler, counting
    )
    if isinstance(unchanged, InputError):
        raise unchanged
    by_doubt: dict[str, list[LoadSet]] = defaultdict(list)
    for (name, _), load_set in zip(ends, varied, strict=True):
        if isinstance(load_set, InputError):
            warn(f"One end of the range of {doubts[name].what} is left out of the interval: {load_set}.")
        else:
            by_doubt[name].append(load_set)
    return Variations(unchanged=unchanged, by_doubt=dict(by_doubt), chances=chances)
