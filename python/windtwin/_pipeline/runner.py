"""Running stages in the order that they need, and only where their inputs have changed."""

from __future__ import annotations

import hashlib
import importlib
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, cast

from windtwin._errors import InputError, noting, suggestion, warn
from windtwin._parallel import parallel_map
from windtwin._pipeline.folder import Folder
from windtwin._pipeline.project import Project, load_project
from windtwin._pipeline.stage import Context, Stage
from windtwin._pipeline.stages import STAGES, module_of
from windtwin._progress import Progress
from windtwin._types import FilePath


def stage_named(name: str) -> Stage:
    return cast(Stage, importlib.import_module(module_of(name)).STAGE)


def run(
    project: FilePath,
    out: FilePath,
    stage: str = "run",
    *,
    threads: int = 0,
    scheduler: str | None = None,
    progress: bool = False,
    **options: str,
) -> Path:
    """Do what `windtwin STAGE PROJECT --out OUT` does, and return the output folder.

    The stage "run" is every stage that the project has data for, and the report. `options` are the
    command's own, such as `solver`. Assumptions are issued as `InputWarning`, also for reused results.
    """
    if stage != "run" and stage not in STAGES:
        raise InputError(f"there is no stage '{stage}'; {suggestion(stage, ['run', *STAGES])}")
    context = Context(load_project(Path(project)), Path(out), Progress(progress), threads, scheduler, options)
    folder = Folder(context.out)
    names = _possible(context.project) if stage == "run" else [stage]
    optional = [
        name for name in names if stage == "run" and stage_named(name).in_run(context.project) != "always"
    ]
    plan = _plan(context, [name for name in names if name not in optional])
    for option in options.keys() - {
        known for name in [*plan, *optional] for known in stage_named(name).options
    }:
        raise InputError(f"the stage '{stage}' has no option '{option}'")
    _carry_out(context, folder, plan)
    for name in optional:
        _attempt(context, folder, name)
    if stage == "run":
        _report(context, folder)
    return context.out


def _carry_out(context: Context, folder: Folder, plan: dict[str, list[Path]]) -> None:
    folder.protected |= {path.resolve() for paths in plan.values() for path in [*paths, context.project.path]}
    for name, inputs in plan.items():
        if name in context.done:
            continue
        for wanted in stage_named(name).wants(context):
            _attempt(context, folder, wanted)
        _bring_up_to_date(context, folder, name, inputs)


def _attempt(context: Context, folder: Folder, name: str) -> None:
    """For a stage that nothing needs: if it fails, the rest goes on."""
    try:
        _carry_out(context, folder, _plan(context, [name]))
    except InputError as error:
        context.left_out[name] = f"The stage '{name}' is left out: {error}."
        warn(context.left_out[name])


def _possible(project: Project) -> list[str]:
    stages = {name: stage_named(name) for name in STAGES}
    names = [
        name
        for name, stage in stages.items()
        if not stage.lacks(project) and stage.in_run(project) != "never"
    ]
    if not names:
        raise InputError(
            f"{project.path}: there is nothing to run; add a section such as [scan], [scada] or [model]"
        )
    return names


def check(project: FilePath) -> Iterator[str | InputError]:
    """What each stage's files hold, and each distinct fault. Nothing is computed or written."""
    context = Context(load_project(Path(project)), Path(), Progress(False))
    told: set[str] = set()
    for name in _possible(context.project):
        notes: list[str] = []
        try:
            with noting(notes):
                _plan(context, [name])
                found: str | InputError = f"{name}: {'; '.join(stage_named(name).check(context)) or 'ready'}"
        except InputError as error:
            found = error
        for note in notes:
            if note not in told:
                warn(note)
        if str(found) not in told:
            yield found
        told |= {str(found), *notes}


def _plan(context: Context, names: list[str]) -> dict[str, list[Path]]:
    """The stages and their input files, each after those that it needs. A missing file shows before any work."""
    plan: dict[str, list[Path]] = {}

    def add(name: str) -> None:
        if name in plan:
            return
        stage = stage_named(name)
        if lacking := stage.lacks(context.project):
            raise InputError(f"{context.project.path}: the stage '{name}' needs {lacking}")
        for earlier in stage.needs(context):
            add(earlier)
        plan[name] = list(stage.inputs(context))

    for name in names:
        add(name)
    return plan


def _basis(context: Context, folder: Folder, name: str, inputs: list[Path]) -> dict[str, Any]:
    stage, project = stage_named(name), context.project
    sections = {key: getattr(project, key) for key in stage.sections}
    return {
        "settings": {
            key: section.model_dump(mode="json", exclude_none=True)
            for key, section in sections.items()
            if section
        },
        "options": {key: context.options[key] for key in stage.options if key in context.options},
        "inputs": {
            Path(os.path.relpath(path, project.path.parent)).as_posix(): digest
            for path, digest in zip(
                inputs, parallel_map(folder.input_digest, inputs, context.threads), strict=True
            )
        },
        "environment": list(stage.environment(context)),
        "needs": {
            earlier: hashlib.sha256(json.dumps(folder.record(earlier)["outputs"]).encode()).hexdigest()
            for earlier in [*stage.needs(context), *stage.wants(context)]
            if earlier in context.done
        },
    }


def _bring_up_to_date(context: Context, folder: Folder, name: str, inputs: list[Path]) -> None:
    basis = _basis(context, folder, name, inputs)
    context.basis = json.dumps(basis)
    moved: list[str] = []
    if folder.is_current(name, basis):
        context.progress.say(f"{name}: up to date")
    else:
        notes: list[str] = []
        with context.progress.step(name), noting(notes):
            moved = folder.store(name, stage_named(name).compute(context), {**basis, "warnings": notes})
    told = {note for earlier in context.done.values() for note in earlier}
    context.done[name] = [note for note in folder.record(name).get("warnings", []) if note not in told]
    for note in [*context.done[name], *moved]:
        warn(note)


def _report(context: Context, folder: Folder) -> None:
    project, records = context.project, [folder.record(name) for name in context.done]
    shown = [project.path.resolve().parts[-2:], project.model_dump(mode="json"), records, context.left_out]
    basis = {"shows": hashlib.sha256(json.dumps(shown).encode()).hexdigest()}
    if folder.is_current("report", basis):
        context.progress.say("report: up to date")
        return
    from windtwin._pipeline.report.page import render

    with context.progress.step("report"), noting([]):
        notes = folder.store("report", {"report.html": render(context, folder)}, basis)
    for note in notes:
        warn(note)
