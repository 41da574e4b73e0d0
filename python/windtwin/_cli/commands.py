"""The commands. Each imports its stage only to run it, so that help comes at once."""

import sys
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from windtwin import InputError, __version__
from windtwin._cli.fatigue import fatigue
from windtwin._cli.options import Out, ProjectFile, Scheduler, Threads
from windtwin._pipeline.stages import STAGES

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)


def _run(project: Path, out: Path, stage: str, threads: int, **options: str | None) -> None:
    from windtwin._pipeline.runner import run

    chosen: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    run(project, out, stage, threads=threads, progress=True, **chosen)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"windtwin {__version__}")
        raise typer.Exit


@app.callback()
def _windtwin(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Wind turbine load models from laser scans and SCADA, and the fatigue that follows."""


@app.command()
def run(
    project: ProjectFile,
    out: Out,
    threads: Threads = 0,
    scheduler: Scheduler = None,
    solver: Annotated[
        Literal["builtin", "openfast"] | None, typer.Option(help="For every stage that has the choice.")
    ] = None,
) -> None:
    """Run every stage that the project has data for, and write report.html."""
    _run(project, out, "run", threads, scheduler=scheduler, solver=solver)
    print(f"The report is {out / 'report.html'}")


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="The folder with a turbine's files.")],
) -> None:
    """Look at a folder's files and draft its project.toml, with the guesses marked."""
    from windtwin._pipeline.draft import draft_project

    print(f"The draft is {draft_project(folder)}; go through its lines marked GUESS and NEEDED.")


@app.command()
def check(project: ProjectFile) -> None:
    """Test a project and its files, without computing or writing anything."""
    from windtwin._pipeline import runner

    failed = False
    for found in runner.check(project):
        if isinstance(found, InputError):
            print(f"error: {found}", file=sys.stderr)
            failed = True
        else:
            print(found)
    if failed:
        raise typer.Exit(2)


@app.command()
def demo(
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder for the example project.")],
    threads: Threads = 0,
) -> None:
    """Simulate a small turbine, write it as a project to copy and edit, and run it."""
    from windtwin._demo.project import write_project

    project = write_project(out)
    print(f"The project is {project}")
    run(project, out, threads)


app.command()(fatigue)


def _choice(name: str, *values: str, help: str) -> Parameter:
    option = typer.Option(metavar="|".join(values), help=help)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[str | None, option])


_SOLVER = _choice("solver", "builtin", "openfast", help="What solves it. Default: builtin.")
_OPTIONS = {
    **{stage: [_SOLVER] for stage in ("curves", "study", "simulate", "load-set", "life")},
    "replay": [_choice("solver", "builtin", "openfast", help="Default: OpenFAST where it is installed.")],
    "expand": [
        _choice("method", "load-driven", "multi-band", help="Default: the project's, or load-driven.")
    ],
}


def _command(stage: str) -> Callable[..., None]:
    def command(
        project: ProjectFile,
        out: Out,
        threads: Threads = 0,
        scheduler: Scheduler = None,
        **options: str | None,
    ) -> None:
        _run(project, out, stage, threads, scheduler=scheduler, **options)

    # Typer reads the signature, so the stage's own options take the place of `**options` in it.
    *common, _ = signature(command).parameters.values()
    parameters = [*common, *_OPTIONS.get(stage, [])]
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


for _name, _help in STAGES.items():
    app.command(_name, help=_help)(_command(_name))
