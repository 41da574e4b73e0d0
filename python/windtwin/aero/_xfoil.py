"""Polars from XFOIL, judged by what it writes and not by how it ends."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._process import find_program, run_program
from windtwin._types import Floats
from windtwin._words import counted
from windtwin.aero._airfoil import Airfoil
from windtwin.aero._polar import Polar
from windtwin.aero._predict import ANGLES_DEG

# A pinched trailing edge is opened into a wedge. Lengths are over the chord, and all were chosen by trial.
_LEAST_GAP = 0.0025
_WEDGE_SLOPE = 0.06
_WEDGE_START = 0.8

# A polar is of use if it covers a blade's working angles, with enough of them to fix the lift's slope.
_LEAST_ANGLES = 15
_WORKING_ANGLES_DEG = (-2, 8)

_COLUMNS = (0, 1, 2, 4)  # of the angle, lift, drag and moment in XFOIL's polar file
_CELLS_A_ROW = 7  # at least; a row that was cut off has fewer
_SCREENS = range(1000, 51_000)  # X display numbers, so many that parallel sweeps rarely draw the same


def _repaired(airfoil: Airfoil) -> Floats:
    """A pinched trailing edge leaves panels almost on each other, and XFOIL with a third less lift."""
    gap = airfoil.upper - airfoil.lower
    if gap[-1] >= 0.5 * _LEAST_GAP:
        return airfoil.outline
    wedge = _LEAST_GAP + _WEDGE_SLOPE * (1 - airfoil.x)
    lacking = np.maximum(wedge - gap, 0)
    opening = np.where(airfoil.x > _WEDGE_START, lacking / 2, 0.0)
    return Airfoil("", airfoil.upper + opening, airfoil.lower - opening).outline


def _script(reynolds: float, mach: float, transition: float, sense: int) -> str:
    """What is typed into XFOIL for a sweep from 0° to the side of `sense`."""
    flow = f"VISC {reynolds:.0f}\nMACH {mach:.4f}\nVPAR\nXTR {transition} {transition}\n\n"
    sweep = f"ASEQ 0 {20 * sense} {0.5 * sense}\n"
    return f"LOAD a.dat\nPANE\nOPER\n{flow}ITER 150\nPACC\np.txt\n\n{sweep}\nQUIT\n"


def _attempts(program: str, script: str) -> Iterator[tuple[list[str], str]]:
    """Commands to try in turn, each with what to type."""
    yield [program], f"PLOP\nG\n\n{script}"
    # Debian's build dies of a floating-point trap with its graphics off, so it then gets a screen of its own.
    xvfb = shutil.which("xvfb-run")
    if xvfb:
        screen = _SCREENS[int.from_bytes(os.urandom(2)) % len(_SCREENS)]
        yield [xvfb, "-a", "-n", str(screen), "-f", "authority", program], script


def _converged_rows(path: Path) -> Floats:
    """Rows of angle, lift, drag and moment. XFOIL writes stars for a number that does not fit."""
    text = path.read_text() if path.exists() else ""
    below_header = text.split("------")[-1]
    rows = []
    for line in below_header.splitlines():
        cells = line.split()
        if len(cells) >= _CELLS_A_ROW and "*" not in line and "NaN" not in line:
            rows.append([float(cells[column]) for column in _COLUMNS])
    return np.reshape(rows, (len(rows), len(_COLUMNS)))


def _sweep(program: str, airfoil: Airfoil, script: str, time_limit_s: float) -> Floats:
    """Each sweep is a process, so a hang loses only its own angles."""
    for command, typed in _attempts(program, script):
        with tempfile.TemporaryDirectory(prefix="windtwin-") as name:
            folder = Path(name)
            np.savetxt(folder / "a.dat", _repaired(airfoil), "%.7f", header="airfoil", comments="")
            exit_code, _ = run_program(command, folder, time_limit_s, typed.encode())
            rows = _converged_rows(folder / "p.txt")
        timed_out = exit_code is None
        if len(rows) or timed_out:
            break
    return rows


def _joined(sweeps: Sequence[Floats | InputError], name: str) -> Polar:
    """One airfoil's sweeps to both sides as one polar."""
    rows = np.vstack([sweep for sweep in sweeps if not isinstance(sweep, InputError)])
    angles, first_rows = np.unique(rows[:, 0], return_index=True)
    lowest, highest = _WORKING_ANGLES_DEG
    if len(angles) < _LEAST_ANGLES or angles[0] > lowest or angles[-1] < highest:
        raise InputError(
            f"XFOIL converged at only {counted(len(angles), 'angle')} for {name}; use NeuralFoil for this blade"
        )
    missing = np.setdiff1d(ANGLES_DEG, angles)
    if missing.size:
        listed = ", ".join(f"{angle:g}" for angle in missing)
        warn(f"XFOIL did not converge for {name} at {listed}°.")
    return Polar(*rows[first_rows].T.copy())


def xfoil_polars(
    airfoils: Sequence[Airfoil],
    reynolds: ArrayLike,
    mach: ArrayLike,
    transition: float = 0.1,
    *,
    threads: int = 0,
    time_limit_s: float = 90.0,
) -> list[Polar]:
    """Predict two-dimensional polars with XFOIL, which must be on PATH.

    Args:
        airfoils: The airfoils.
        reynolds: The Reynolds number on the chord: one for each airfoil, or one for all.
        mach: The Mach number, likewise.
        transition: The share of the chord at which the boundary layer is tripped on both sides; 1 leaves it free.
        threads: How many sweeps to run at once; 0 for every core.
        time_limit_s: How long a sweep from 0° to one side may take, in s.

    Returns:
        Each airfoil's polar, from −20° to 20° in steps of 0.5°.

    Raises:
        InputError: If XFOIL is not found, or converges at too few angles.

    Warns:
        InputWarning: Of the angles at which XFOIL did not converge, which are left out.
    """
    program = find_program("xfoil", "On Debian and Ubuntu: apt install xfoil xvfb xauth xfonts-base.")
    reynolds_numbers = np.broadcast_to(reynolds, len(airfoils))
    mach_numbers = np.broadcast_to(mach, len(airfoils))
    jobs = []
    for index, airfoil in enumerate(airfoils):
        for sense in (1, -1):
            script = _script(reynolds_numbers[index], mach_numbers[index], transition, sense)
            jobs.append((airfoil, script))

    def sweep(job: tuple[Airfoil, str]) -> Floats:
        return _sweep(program, *job, time_limit_s)

    sweeps = list(parallel_map(keeping_refusals(sweep), jobs, threads))
    polars = []
    for index, airfoil in enumerate(airfoils):
        both_sides = sweeps[2 * index : 2 * index + 2]
        polars.append(_joined(both_sides, f"{airfoil.name} at Re {reynolds_numbers[index]:.3g}"))
    return polars
