"""Loading a controller library for one run."""

from __future__ import annotations

import _ctypes
import ctypes
import shutil
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from windtwin import _core
from windtwin._errors import InputError, concerning
from windtwin.control import ControllerLibrary
from windtwin.turbine import Drivetrain

# Copies of a Fortran library still share their runtime's file units, so they run one at a time.
_ONE_AT_A_TIME = threading.Lock()


def _unload(library: ctypes.CDLL) -> None:
    if sys.platform == "win32":
        _ctypes.FreeLibrary(library._handle)
    else:
        _ctypes.dlclose(library._handle)


def _fresh_copy(library: ControllerLibrary, folder: str) -> tuple[ctypes.CDLL, int]:
    """A copy of the library that is loaded from `folder`, and the address of its procedure."""
    with concerning(library.path):
        try:
            # The original stays loaded but unused, so that the copy finds the libraries that it needs.
            ctypes.CDLL(str(library.path.resolve()))
            copied_path = shutil.copy(library.path, folder)
            copy = ctypes.CDLL(str(copied_path))
            procedure = copy[library.procedure]
        except OSError as error:
            raise InputError(f"it cannot be loaded as a library: {error}") from None
        except AttributeError:
            raise InputError(f"it has no procedure {library.procedure}") from None
    address = ctypes.cast(procedure, ctypes.c_void_p).value
    return copy, address or 0


@contextmanager
def loaded(
    library: ControllerLibrary, drivetrain: Drivetrain, efficiency: float
) -> Iterator[_core.BladedLibrary]:
    """A fresh copy, as such libraries keep their state in globals. Files that it writes are thrown away."""
    with concerning(library.settings):
        library.settings.open("rb").close()
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory() as folder:
        copy, address = _fresh_copy(library, folder)
        try:
            yield _core.BladedLibrary(
                address=address,
                settings_file=str(library.settings.resolve()),
                output_root=str(Path(folder) / "controller.out"),
                gear_ratio=drivetrain.gear_ratio,
                gearbox_efficiency=drivetrain.gearbox_efficiency,
                generator_efficiency=efficiency / drivetrain.gearbox_efficiency,
            )
        finally:
            _unload(copy)
