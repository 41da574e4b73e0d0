"""Runs in time, on whichever solver the command names."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from windtwin._errors import InputError, concerning, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._pipeline.stage import Context
from windtwin.dynamics import Case, Solver
from windtwin.turbine import Turbine


def uses_openfast(context: Context, otherwise: str = "builtin") -> bool:
    if (solver := context.options.get("solver", otherwise)) not in ("builtin", "openfast"):
        raise InputError(f"the solver is 'builtin' or 'openfast', not '{solver}'")
    return solver == "openfast"


def needs(context: Context) -> list[str]:
    return ["turbine", "deck"] if uses_openfast(context) else ["turbine"]


@dataclass(frozen=True)
class _ToFile:
    solver: Solver

    def __call__(self, job: tuple[str, Case]) -> bytes:
        name, case = job
        with concerning(f"case '{name}'"):
            return self.solver.run(case).outb()


def built_in(
    context: Context, model: Turbine, cases: Mapping[str, Case], sections_z_m: Sequence[float] = ()
) -> Iterator[bytes]:
    """Each case's .outb file, in order."""
    results = parallel_map(
        keeping_refusals(_ToFile(Solver(model, sections_z_m=sections_z_m))),
        cases.items(),
        context.threads,
        context.scheduler,
    )
    for result in context.progress.counting(results, len(cases), "cases"):
        if isinstance(result, InputError):
            raise InputError(f"{context.project.path}: {result}")
        yield result


def built_in_files(context: Context, model: Turbine, cases: Mapping[str, Case], folder: str) -> list[Path]:
    """The same as scratch files under cases/, for stages that read them as they read OpenFAST's."""
    paths = [context.out / "cases" / folder / f"{k + 1}.outb" for k in range(len(cases))]
    with concerning(paths[0].parent):
        paths[0].parent.mkdir(parents=True, exist_ok=True)
    for path, content in zip(paths, built_in(context, model, cases), strict=True):
        with concerning(path):
            path.write_bytes(content)
    return paths


def _name_what_openfast_lacks(context: Context, model: Turbine, cases: Mapping[str, Case]) -> None:
    project = context.project
    if any(case.state == "start" for case in cases.values()):
        warn(
            "In a start on OpenFAST, the blades go to their running angle and are not controlled from there on."
        )
    if model.library:
        warn("On OpenFAST, the controller is the deck's, and [simulation] controller_library is not used.")
    if project.simulation.longest_step_s:
        warn("On OpenFAST, the time step is the deck's, and [simulation] longest_step_s is not used.")
    if project.model and project.structure:
        warn("On OpenFAST, the tower is that of [model], and [structure] is not used.")


def on_openfast(
    context: Context, model: Turbine, cases: Mapping[str, Case]
) -> tuple[list[Path], list[float]]:
    """Each case's output file, and the heights of the tower's base, gauges and top."""
    from windtwin._pipeline.inputs import cases as runs
    from windtwin._pipeline.stages.deck import stage as deck_stage
    from windtwin.openfast import _simulations

    _name_what_openfast_lacks(context, model, cases)
    deck = _simulations.instrumented(deck_stage.stored(context), beamdyn=context.project.openfast.beamdyn)
    prepared = (_simulations.as_openfast_case(name, deck, model, case) for name, case in cases.items())
    return runs.run(context, prepared, len(cases)), _simulations.gauge_heights_m(deck)
