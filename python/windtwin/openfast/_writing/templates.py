"""The layout of new files is openfast-io's and ROSCO's toolbox's. They write to a scratch folder, which is read back."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# The folder of the airfoils, as a deck lies in one folder; and ROSCO's date, which would make each run differ.
_DROPPED = re.compile(r"Airfoils[/\\]|(?<=ROSCO).* on \d+/\d+/\d+")


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """What the writers print meanwhile is not shown."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        yield Path(folder)


def texts_in(folder: Path) -> dict[str, str]:
    """The files that were written, by their bare names."""
    texts = {}
    for path in sorted(folder.rglob("*")):
        if path.is_file():
            text = path.read_text()
            if "Airfoils" in text or "ROSCO" in text:
                text = _DROPPED.sub("", text)
            texts[path.name] = text
    return texts


def openfast_writer(inputs: dict[str, Any], folder: Path, stem: str) -> Any:
    """openfast-io's writer of `inputs`, whose files' names begin with `stem`."""
    with bare_wisdem():  # it imports ROSCO's toolbox where that is installed
        from openfast_io.FAST_writer import InputWriter_OpenFAST

    writer = InputWriter_OpenFAST()
    writer.fst_vt = inputs
    writer.FAST_runDirectory = str(folder)
    writer.FAST_namingOut = stem
    return writer


@contextlib.contextmanager
def bare_wisdem() -> Iterator[None]:
    """The toolbox takes two YAML helpers from WISDEM, whose own start imports all of it and takes seconds.

    So its package is stood in for while they are imported. A later import of WISDEM gets the real one.
    """
    package = None if "wisdem" in sys.modules else importlib.util.find_spec("wisdem")
    if package is None:
        yield
        return
    sys.modules["wisdem"] = importlib.util.module_from_spec(package)
    try:
        yield
    finally:
        for name in list(sys.modules):
            if name.partition(".")[0] == "wisdem":
                del sys.modules[name]
