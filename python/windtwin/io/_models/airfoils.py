"""Airfoil coordinate files: Selig, Lednicer and AeroDyn."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._text import read_text
from windtwin._types import FilePath
from windtwin.aero import Airfoil, naca

_SUFFIXES = (".dat", ".txt", ".csv", ".cor", ".prof")
_NO_OUTLINES = re.compile(r"licen[cs]e|readme|notice|^\.", re.IGNORECASE)


def _numbers(line: str) -> list[float] | None:
    """The line's cells, if all are numbers. A comma is a decimal mark where something else parts the cells."""
    line = line.replace('"', "").replace("−", "-").strip(" \t,;")
    if "." not in line and re.search(r"\d[\s;]+[-+\d]", line):
        line = line.replace(",", ".")
    try:
        return [float(cell.lower().replace("d", "e")) for cell in re.split(r"[\s,;]+", line)]
    except ValueError:
        return None


def read_airfoil(path: FilePath) -> Airfoil:
    """One outline, named after its file."""
    path = Path(path)
    text = read_text(path)
    with concerning(path):
        aerodyn = re.search(r"^\s*(\d+)\s+NumCoords", text, re.MULTILINE | re.IGNORECASE)
        rows: list[list[float]] = []
        for number, line in enumerate(text.split("\n"), start=1):
            content = re.split(r"[!#]", line)[0].strip(" \t,;\xa0")
            if aerodyn and len(rows) == int(aerodyn[1]):
                break
            cells = _numbers(content)
            if cells and (len(cells) == 2 or (len(cells) == 3 and cells[2] == 0)):
                rows.append(cells[:2])
            elif content and rows:
                raise InputError(f"line {number}: expected x and y, but found '{content[:40]}'")
        if aerodyn and len(rows) != int(aerodyn[1]):
            raise InputError(f"NumCoords is {aerodyn[1]}, but {len(rows)} points follow")
        if len(rows) < 10:
            raise InputError("it holds no outline: expected at least ten lines of x and y")
        points = np.array(rows[1:] if aerodyn else rows)  # AeroDyn's first point is the aerodynamic centre
        upper, lower = points[0]
        if (
            min(upper, lower) > 1
            and upper.is_integer()
            and lower.is_integer()
            and upper + lower == len(points) - 1
        ):
            points = np.vstack([points[int(upper) : 0 : -1], points[int(upper) + 1 :]])  # Lednicer
        return Airfoil.from_outline(re.sub(r"_coords$", "", path.stem, flags=re.IGNORECASE), points)


def airfoil_files(folder: Path) -> list[Path]:
    """A folder's coordinate files, without its notes and without AeroDyn's polars."""
    files = [
        path
        for path in sorted(folder.iterdir())
        if path.is_file() and path.suffix.lower() in _SUFFIXES and not _NO_OUTLINES.search(path.name)
    ]

    def polar_only(path: Path) -> bool:
        text = read_text(path).lower()
        return "numalf" in text and not re.search(r"^\s*[1-9]\d*\s+numcoords", text, re.MULTILINE)

    files = [path for path in files if not polar_only(path)]
    if not files:
        raise InputError(f"{folder}: it holds no airfoil coordinate files ({', '.join(_SUFFIXES)})")
    return files


def read_airfoils(sources: FilePath | Iterable[FilePath]) -> list[Airfoil]:
    """A library from folders, files and NACA designations such as "NACA 4418"."""
    library: list[Airfoil] = []
    for source in [sources] if not isinstance(sources, Iterable) or isinstance(sources, str) else sources:
        path = Path(source)
        if path.is_dir():
            library += map(read_airfoil, airfoil_files(path))
        elif is_naca_designation(source) and not path.exists():
            library.append(naca(str(source)))
        else:
            library.append(read_airfoil(path))
    return library


def is_naca_designation(source: FilePath) -> bool:
    return isinstance(source, str) and bool(
        re.fullmatch(r"naca[\s_-]*[\d\-()]+", source.strip(), re.IGNORECASE)
    )


outline_files = airfoil_files


is_designation = is_naca_designation
