"""Running load sets: on the built-in solver, or on another that writes OpenFAST's channels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from windtwin._display import summary
from windtwin._errors import InputError, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._types import FilePath, Floats
from windtwin._words import counted
from windtwin.dynamics import Case, Solver, Turbulence
from windtwin.io import read_record
from windtwin.life._doubts import Model, chances_of, doubts_of
from windtwin.life._load_set import LoadSet
from windtwin.life._plan import EVENTS, LoadPlan, PlannedCase
from windtwin.life._probes import reduce_record
from windtwin.structure import Structure
from windtwin.turbine import Turbine

# A tower on land is held at most this far under the ground, which is a deep gravity footing.
_DEEPEST_FOOTING_M = 4.0
# A node of the tower nearer to its base than this is the base, and no section of its own.
_SAME_HEIGHT_M = 0.01

Job = tuple[int, Case]  # which model, and what it runs
Outcome = Floats | str  # what is kept of a run, or why it failed
Counter = Callable[[Iterable[list[Outcome]], int], Iterable[list[Outcome]]]
ExternalSolver = Callable[[Mapping[str, Case]], tuple[Sequence[FilePath], Sequence[float]]]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Variations:
    """The loads of a model whose assumptions are varied one at a time. `vary_assumptions` makes it.

    Attributes:
        unchanged: A sparse load set of the model as it is.
        by_doubt: The same at each end of each assumption's range, by the name of its origin. An assumption with a
            chance has the whole load set's first seeds instead, and is set against those.
        chances: The probability of each assumption that either holds in full or not at all.
    """

    unchanged: LoadSet
    by_doubt: Mapping[str, Sequence[LoadSet]] = field(default_factory=dict)
    chances: Mapping[str, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        if not self.by_doubt:
            return summary(self)
        return f"Variations({', '.join(self.by_doubt)})"


def _stands_offshore(structure: Structure) -> bool:
    """Offshore, heights are from sea level, so a monopile whose depth is not stated still stands free below 0."""
    soil_z_m = np.asarray(structure.soil_z_m, float)
    held_z_m = np.max(soil_z_m, initial=structure.nodes_m[0])
    return bool(structure.water_depth_m > 0 or held_z_m < -_DEEPEST_FOOTING_M)


def _tower_sections_z_m(turbine: Turbine) -> list[float]:
    """The base, and the lower end of each element above it. A turbine in water is refused."""
    tower = turbine.tower
    if tower is None:
        raise InputError("a load set needs a tower; see turbine.complete")
    if _stands_offshore(tower.structure):
        raise InputError(
            "the turbine stands offshore, and a simulated life has no waves in it; "
            "assess it from measured loads, with [sensing] or [validation]"
        )
    base_z_m = Solver(turbine).base_z_m
    lower_ends = tower.structure.nodes_m[:-1]
    higher = lower_ends[lower_ends > base_z_m + _SAME_HEIGHT_M]
    return [base_z_m, *higher.tolist()]


def few_sections(count: int) -> list[int]:
    """The tower's lowest, middle and highest, between which a sensitivity changes smoothly."""
    return sorted({0, count // 2, count - 1})


class _Work:
    """Runs the jobs that share one wind. It is a class, so that it can be sent to a cluster."""

    def __init__(self, models: Sequence[Model], sections_z_m: Sequence[float]) -> None:
        self._sections_z_m = list(sections_z_m)
        self._plans = [plan for _, plan in models]
        self._solvers = [Solver(turbine, sections_z_m=self._sections_z_m[1:]) for turbine, _ in models]
        tower = self._solvers[0].turbine.tower
        assert tower is not None
        self._gauges_z_m = [*self._sections_z_m, float(tower.structure.nodes_m[-1])]

    def __call__(self, jobs: Sequence[Job]) -> list[Outcome]:
        return [self._outcome(model, case) for model, case in jobs]

    def _outcome(self, model: int, case: Case) -> Outcome:
        try:
            record = self._solvers[model].run(case)
        except InputError as error:
            return str(error)
        plan = self._plans[model]
        is_event = case.state in EVENTS
        return reduce_record(record, plan, self._gauges_z_m, self._sections_z_m, is_event=is_event)


def _grouped(jobs: Iterable[Job]) -> list[list[Job]]:
    """Jobs that are the same run once. Those with the same gusts run together, so that each field is made once."""
    by_wind: dict[object, list[Job]] = defaultdict(list)
    for job in dict.fromkeys(jobs):
        wind = job[1].wind
        by_wind[wind.seed if isinstance(wind, Turbulence) else wind].append(job)
    return list(by_wind.values())


@dataclass(frozen=True)
class _Runner:
    """Where the cases run, and who is told of the progress."""

    threads: int
    scheduler: str | None
    counting: Counter | None

    def _finished(self, work: _Work, groups: list[list[Job]]) -> Iterator[list[Outcome]]:
        for result in parallel_map(keeping_refusals(work), groups, self.threads, self.scheduler):
            if isinstance(result, InputError):
                raise result
            yield result

    def _outcomes(self, work: _Work, jobs: Iterable[Job]) -> dict[Job, Outcome]:
        groups = _grouped(jobs)
        finished: Iterable[list[Outcome]] = self._finished(work, groups)
        if self.counting:
            finished = self.counting(finished, len(groups))
        outcomes: dict[Job, Outcome] = {}
        for group, found in zip(groups, finished, strict=True):
            outcomes.update(zip(group, found, strict=True))
        return outcomes

    def load_sets(self, models: Sequence[Model], sections_z_m: Sequence[float]) -> list[LoadSet | InputError]:
        """One for each model, or why it has none. Models of the same turbine share the cases that they have alike."""
        first_with: dict[Turbine, int] = {}
        planned = []
        jobs = []
        for k, (turbine, plan) in enumerate(models):
            model = first_with.setdefault(turbine, k)
            cases = plan._cases()
            planned.append(cases)
            jobs += [(model, each.case) for each in cases]
        outcomes = self._outcomes(_Work(models, sections_z_m), jobs)

        load_sets = []
        for (turbine, plan), cases in zip(models, planned, strict=True):
            found = [outcomes[first_with[turbine], each.case] for each in cases]
            load_sets.append(_gathered(plan, sections_z_m, cases, found))
        return load_sets


def _gathered(
    plan: LoadPlan, sections_z_m: Sequence[float], cases: list[PlannedCase], outcomes: list[Outcome]
) -> LoadSet | InputError:
    failures = []
    for planned, outcome in zip(cases, outcomes, strict=True):
        if isinstance(outcome, str):
            failures.append(f"{planned.name}: {outcome}")
    if failures:
        return InputError(f"{len(failures)} of {counted(len(cases), 'case')} failed, first {failures[0]}")
    return LoadSet(plan=plan, sections_z_m=sections_z_m, values=np.array(outcomes))


def simulate_load_set(
    turbine: Turbine,
    plan: LoadPlan,
    *,
    threads: int = 0,
    scheduler: str | None = None,
    counting: Counter | None = None,
) -> LoadSet:
    """Run every case of a plan on the built-in solver.

    Args:
        turbine: A whole turbine on land; see `turbine.complete`.
        plan: The cases.
        threads: How many cases run at once; 0 for every core.
        scheduler: A Dask scheduler's address, which spreads the cases over a cluster.
        counting: Shows the progress. It is given the results as they come and their number, and must pass them on.

    Returns:
        The loads of every case, at the blades, the shaft, the yaw bearing and each section of the tower.

    Raises:
        InputError: The turbine stands in water, or a case diverges.
    """
    runner = _Runner(threads, scheduler, counting)
    (load_set,) = runner.load_sets([(turbine, plan)], _tower_sections_z_m(turbine))
    if isinstance(load_set, InputError):
        raise load_set
    return load_set


def external_load_set(turbine: Turbine, plan: LoadPlan, run: ExternalSolver, *, threads: int = 0) -> LoadSet:
    """Run every case of a plan on another solver, such as OpenFAST, and read its files.

    Args:
        turbine: The turbine that the solver holds, which gives the tower's sections. It stands on land.
        plan: The cases.
        run: Takes the distinct cases by name. It returns their output files in that order, and the heights in m of
            the tower's base, its gauges `TwHt1`, `TwHt2` and so on, and its top. The files have OpenFAST's channels.
        threads: How many files are read at once; 0 for every core.

    Returns:
        The loads of every case. Between the tower's gauges, the moment is taken as linear.

    Raises:
        InputError: The turbine stands in water, or a file lacks a channel.
    """
    sections_z_m = _tower_sections_z_m(turbine)
    planned = plan._cases()
    names: dict[Case, str] = {}
    for each in planned:
        names.setdefault(each.case, each.name)
    paths, gauges_z_m = run({name: case for case, name in names.items()})
    files = dict(zip(names, paths, strict=True))

    def reduced(case: Case) -> Floats:
        record = read_record(files[case])
        return reduce_record(record, plan, gauges_z_m, sections_z_m, is_event=case.state in EVENTS)

    kept = dict(zip(files, parallel_map(reduced, files, threads), strict=True))
    values = np.array([kept[each.case] for each in planned])
    return LoadSet(plan=plan, sections_z_m=sections_z_m, values=values)


def vary_assumptions(
    turbine: Turbine,
    plan: LoadPlan,
    *,
    threads: int = 0,
    scheduler: str | None = None,
    counting: Counter | None = None,
) -> Variations:
    """Run a sparse part of a plan, with each assumed value of the turbine at the ends of its likely range.

    Args:
        turbine: A whole turbine on land, whose `origins` say which values were assumed.
        plan: The cases of the full load set.
        threads: How many cases run at once; 0 for every core.
        scheduler: A Dask scheduler's address, which spreads the cases over a cluster.
        counting: Shows the progress. It is given the results as they come and their number, and must pass them on.

    Returns:
        The load sets from which `assess_simulated_life` widens its intervals.

    Raises:
        InputError: The turbine stands in water, or the unchanged model diverges.

    Warns:
        InputWarning: The model diverges at one end of a range. That end is left out, as the real turbine does not.
    """
    sparse = plan._sparse()
    doubts = doubts_of(turbine)
    chances = chances_of(turbine)
    names = []
    models = [(turbine, sparse)]
    for name, doubt in doubts.items():
        # A doubt with a chance moves the best estimate. The others only set its interval, and need less care.
        its_plan = plan._with_few_seeds() if name in chances else sparse
        for end in doubt.ends:
            names.append(name)
            models.append(doubt.vary(turbine, its_plan, end))
    every_z_m = _tower_sections_z_m(turbine)
    sections_z_m = [every_z_m[k] for k in few_sections(len(every_z_m))]
    unchanged, *varied = _Runner(threads, scheduler, counting).load_sets(models, sections_z_m)
    if isinstance(unchanged, InputError):
        raise unchanged
    by_doubt: dict[str, list[LoadSet]] = {}
    for name, load_set in zip(names, varied, strict=True):
        if isinstance(load_set, InputError):
            warn(f"One end of the range of {doubts[name].what} is left out of the interval: {load_set}.")
        else:
            by_doubt.setdefault(name, []).append(load_set)
    return Variations(unchanged=unchanged, by_doubt=by_doubt, chances=chances)
