"""Polars from XFOIL, judged by what it writes and not by how it ends."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from windtwin._errors import InputError, warn
from windtwin._parallel import keeping_refusals, parallel_map
from windtwin._process import find_program, run_program
from windtwin._types import Floats
from windtwin.aero._airfoil import Airfoil
from windtwin.aero._polar import Polar

_ANGLES = np.arange(-20, 20.25, 0.5)
_LEAST_GAP = 0.0025  # of the chord, at the trailing edge


def _repaired(airfoil: Airfoil) -> Floats:
    """A pinched trailing edge leaves panels almost on each other, and XFOIL with a third less lift."""
    x, gap = airfoil.x, airfoil.upper - airfoil.lower
    wedge = _LEAST_GAP + 0.06 * (1 - x)
    opening = np.maximum(wedge - gap, 0) * (x > 0.8) / 2 if gap[-1] < 0.5 * _LEAST_GAP else 0.0
    return Airfoil("", airfoil.upper + opening, airfoil.lower - opening).outline


def _sweep(program: str, airfoil: Airfoil, setup: str, sense: int, time_limit_s: float) -> Floats:
    """Rows of angle, cl, cd and cm from 0° to ±20°. Each sweep is a process, so a hang loses only its own."""
    script = (
        f"LOAD a.dat\nPANE\nOPER\n{setup}ITER 150\nPACC\np.txt\n\nASEQ 0 {20 * sense} {0.5 * sense}\n\nQUIT\n"
    )
    # Debian's build dies of a floating-point trap with its graphics off, so it then gets a screen of its own.
    attempts = [([program], f"PLOP\nG\n\n{script}")]
    if screen := shutil.which("xvfb-run"):
        number = 1000 + int.from_bytes(os.urandom(2)) % 50_000
        attempts.append(([screen, "-a", "-n", str(number), "-f", "authority", program], script))
    for command, typed in attempts:
        with tempfile.TemporaryDirectory(prefix="windtwin-") as name:
            folder = Path(name)
            np.savetxt(folder / "a.dat", _repaired(airfoil), "%.7f", header="airfoil", comments="")
            code, _ = run_program(command, folder, time_limit_s, typed.encode())
            lines = (
                (folder / "p.txt").read_text().split("------")[-1].splitlines()
                if (folder / "p.txt").exists()
                else []
            )
        rows = [
            cells
            for line in lines
            if len(cells := line.split()) >= 7 and "*" not in line and "NaN" not in line
        ]
        if rows or code is None:
            return np.array(rows, float).reshape(len(rows), -1)[:, [0, 1, 2, 4]] if rows else np.empty((0, 4))
    return np.empty((0, 4))


def xfoil_polars(
    airfoils: Sequence[Airfoil],
    reynolds: ArrayLike,
    mach: ArrayLike,
    transition: float = 0.1,
    *,
    threads: int = 0,
    time_limit_s: float = 90.0,
) -> list[Polar]:
    """Two-dimensional polars from −20° to 20°, in parallel. Angles that XFOIL skips are listed in a warning."""
    program = find_program("xfoil", "On Debian and Ubuntu: apt install xfoil xvfb xauth xfonts-base.")
    flows = np.broadcast_to(reynolds, len(airfoils)), np.broadcast_to(mach, len(airfoils))
    setups = [
        f"VISC {re:.0f}\nMACH {ma:.4f}\nVPAR\nXTR {transition} {transition}\n\n"
        for re, ma in zip(*flows, strict=True)
    ]
    jobs = [(k, sense) for k in range(len(airfoils)) for sense in (1, -1)]
    sweeps = list(
        parallel_map(
            keeping_refusals(
                lambda job: _sweep(program, airfoils[job[0]], setups[job[0]], job[1], time_limit_s)
            ),
            jobs,
            threads,
        )
    )
    polars = []
    for k, airfoil in enumerate(airfoils):
        rows = np.vstack([part for part in sweeps[2 * k : 2 * k + 2] if not isinstance(part, InputError)])
        rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
        name = f"{airfoil.name} at Re {flows[0][k]:.3g}"
        if len(rows) < 15 or rows[0, 0] > -2 or rows[-1, 0] < 8:
            raise InputError(
                f"XFOIL converged at only {len(rows)} angles for {name}; use NeuralFoil for this blade"
            )
        if (missing := np.setdiff1d(_ANGLES, rows[:, 0])).size:
            warn(f"XFOIL did not converge for {name} at {', '.join(f'{angle:g}' for angle in missing)}°.")
        polars.append(Polar(*rows.T.copy()))
    return polars
