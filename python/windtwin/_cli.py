"""The command line. It imports a stage only to run it, so that help comes at once."""

import csv
import signal
import sys
import warnings
from collections.abc import Callable
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any, Literal, TextIO

import typer

from windtwin import InputError, InputWarning, __version__
from windtwin._parallel import allow_forking
from windtwin._stages import STAGES

app = typer.Typer(
    add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False
)

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="The project file.")]
Out = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="The folder for results; unchanged ones are reused.")
]
Threads = Annotated[int, typer.Option(min=0, help="Threads to use; 0 for every core.")]


Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run cases and records on.")
]


def _run(project: Path, out: Path, stage: str, threads: int, **options: str | None) -> None:
    from windtwin._stages.runner import run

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
    from windtwin._project.draft import draft_project

    print(f"The draft is {draft_project(folder)}; go through its lines marked GUESS and NEEDED.")


@app.command()
def check(project: ProjectFile) -> None:
    """Test a project and its files, without computing or writing anything."""
    from windtwin._stages import runner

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


@app.command()
def fatigue(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Files or globs of time series.")],
    channel: Annotated[
        list[str] | None, typer.Option(help="A channel's name; repeats. Default: all.")
    ] = None,
    m: Annotated[
        list[float] | None, typer.Option("--m", help="A Wöhler exponent; repeats. Default: 4.")
    ] = None,
    n_eq: Annotated[
        float | None, typer.Option(help="Equivalent cycles. Default: the seconds counted.")
    ] = None,
    residue: Annotated[
        Literal["half", "repeat", "full", "ignore"], typer.Option(help="How open ranges count.")
    ] = "half",
    gate: Annotated[float, typer.Option(help="Leave out cycles of a smaller range.")] = 0.0,
    goodman: Annotated[
        float | None, typer.Option(metavar="ULTIMATE", help="Correct ranges to zero mean.")
    ] = None,
    gaps: Annotated[
        Literal["refuse", "join", "split"], typer.Option(help="What to do at missing samples.")
    ] = "refuse",
    skip: Annotated[
        float, typer.Option(min=0, metavar="SECONDS", help="Leave out the start of each file.")
    ] = 0.0,
    time: Annotated[str | None, typer.Option(metavar="COLUMN", help="A table's time column.")] = None,
    join: Annotated[bool, typer.Option("--join", help="Count the files, in order, as one signal.")] = False,
    threads: Threads = 0,
    scheduler: Scheduler = None,
) -> None:
    """Print damage equivalent ranges as CSV."""
    from windtwin._progress import Progress
    from windtwin.fatigue import Goodman, _files
    from windtwin.io._write import cell

    if n_eq is not None and not n_eq > 0:
        raise InputError("--n-eq must be positive")
    job = _files.Job(
        channels=channel or [],
        exponents=m or [4.0],
        n_eq=n_eq,
        residue=residue,
        gate=gate,
        goodman=None if goodman is None else Goodman(goodman),
        gaps=gaps,
        skip_s=skip,
        time=time,
    )
    job.counter()  # bad options are refused once, not for every file
    names = _files.expand(files)
    results = (_files.join_files if join else _files.count_files)(job, names, threads, scheduler)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(_files.COLUMNS)
    failed = False
    for rows in Progress(True, "fatigue").counting(results, len(names), "files"):
        for row in rows:
            if isinstance(row, InputError):
                print(f"error: {row}", file=sys.stderr)
                failed = True
            else:
                writer.writerow(map(cell, row))
    if failed:
        raise typer.Exit(2)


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

    parameters = [*list(signature(command).parameters.values())[:-1], *_OPTIONS.get(stage, [])]
    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


for _name, _help in STAGES.items():
    app.command(_name, help=_help)(_command(_name))


def _show_warning(
    message: Warning | str,
    category: type[Warning],
    filename: str,
    lineno: int,
    file: TextIO | None = None,
    line: str | None = None,
) -> None:
    ours = issubclass(category, InputWarning)
    sys.stderr.write(
        f"warning: {message}\n" if ours else warnings.formatwarning(message, category, filename, lineno)
    )


def main() -> None:
    warnings.showwarning = _show_warning
    allow_forking()
    # An option of jsonschema, which the deck's writer brings in. It takes seconds to load, and checks only IRIs.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that children are stopped, as on Ctrl-C
    try:
        app(prog_name="windtwin")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "error: this machine's memory ran out; use fewer --threads, or split the largest file",
            file=sys.stderr,
        )
        sys.exit(2)
