"""The arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ProjectFile = Annotated[Path, typer.Argument(metavar="PROJECT.toml", help="The project file.")]
Out = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="The folder for results; unchanged ones are reused.")
]
Threads = Annotated[int, typer.Option(min=0, help="Threads to use; 0 for every core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to run cases and records on.")
]
