"""The command `fatigue`, which needs no project."""

import csv
import sys
from typing import Annotated, Literal

import typer

from windtwin._cli.options import Scheduler, Threads
from windtwin._errors import InputError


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
    from windtwin._pipeline.writers import cell
    from windtwin._progress import Progress
    from windtwin.fatigue import Goodman, _files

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
