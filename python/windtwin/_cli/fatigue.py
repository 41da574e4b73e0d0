"""The command `fatigue`, which needs no project."""

import csv
import glob
import os
import sys
from typing import Annotated, Literal

import typer

from windtwin._cli.options import Scheduler, Threads
from windtwin._errors import InputError

_COLUMNS = ("file", "channel", "m", "n_eq", "del", "unit", "flag")  # a FileLoad's fields, in their order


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
    from windtwin.fatigue import FileCounter, Goodman

    if n_eq is not None and not n_eq > 0:
        raise InputError("--n-eq must be positive")
    counter = FileCounter(
        channels=channel or [],
        m=m or [4.0],
        n_eq=n_eq,
        residue=residue,
        gate=gate,
        goodman=None if goodman is None else Goodman(goodman),
        gaps=gaps,
        skip_s=skip,
        time=time,
        join=join,
    )
    paths = _expanded(files)
    by_file = counter.each(paths, threads=threads, scheduler=scheduler)
    progress = Progress(shown=True, name="fatigue")

    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(_COLUMNS)
    failed = False
    for results in progress.counting(by_file, len(paths), "files"):
        for result in results:
            if isinstance(result, InputError):
                print(f"error: {result}", file=sys.stderr)
                failed = True
            else:
                writer.writerow(map(cell, result))
    if failed:
        raise typer.Exit(2)


def _expanded(patterns: list[str]) -> list[str]:
    """Globs expanded, for shells that do not. A pattern that matches nothing stays, to be reported as missing."""
    paths = []
    for pattern in patterns:
        matches = []
        if not os.path.exists(pattern):
            matches = sorted(glob.glob(pattern, recursive=True))
        paths += matches or [pattern]
    return paths
