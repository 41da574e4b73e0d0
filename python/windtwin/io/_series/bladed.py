"""Bladed's results: each group of channels is a header (.%nn) and its data (.$nn)."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windtwin._errors import InputError, concerning
from windtwin._text import read_text
from windtwin._types import Floats
from windtwin.io._series.record import Record

# Bladed states dimensions, and stores SI.
_UNITS = {
    "A": "rad",
    "A/T": "rad/s",
    "A/TT": "rad/s^2",
    "F": "N",
    "F/L": "N/m",
    "FL": "N-m",
    "L": "m",
    "L/T": "m/s",
    "L/TT": "m/s^2",
    "M": "kg",
    "N": "-",
    "P": "W",
    "T": "s",
}
_TYPES = {"R*4": "<f4", "R*8": "<f8", "I*4": "<i4"}


@dataclass(frozen=True)
class _Group:
    names: list[str]
    units: list[str]
    time: Floats
    values: Floats


def _group(header: Path) -> _Group | None:
    """None for a group that is no time series."""
    text = re.split(r"^(?:NVARS|ULOADS)", read_text(header), flags=re.MULTILINE)[0]
    entries = re.findall(r"^([A-Z]+)[ \t]+(.*(?:\n[ \t'].*)*)", text, re.MULTILINE)
    last = {key: [a or b for a, b in re.findall(r"'([^']*)'|(\S+)", value)] for key, value in entries}
    try:
        if last["AXISLAB"] != ["Time"] or last["AXIMETH"] != ["2"]:
            return None
        *inner, steps = map(int, last["DIMENS"])
        names, units = last["VARIAB"], [_UNITS.get(unit, unit) for unit in last["VARUNIT"]]
        if len(inner) == 2:  # each variable at each station
            stations = (
                [f"{float(value):.1f}m" for value in last["AXIVAL"]] if "AXIVAL" in last else last["AXITICK"]
            )
            names, units = (
                [f"{station}-{name}" for station in stations for name in names],
                units * len(stations),
            )
        start, step, cell = float(last["MIN"][0]), float(last["STEP"][0]), _TYPES[last["FORMAT"][0]]
        data = header.with_suffix(header.suffix.replace("%", "$"))
        values = np.loadtxt(data).ravel() if last["ACCESS"] == ["S"] else np.fromfile(data, cell)
    except (KeyError, ValueError, IndexError) as error:
        raise InputError(f"it is no Bladed header that can be read ({error})") from None
    if values.size != steps * len(names) or len(units) != len(names) or not values.size:
        raise InputError(
            f"{data.name} holds {values.size} values, not {steps} steps of {len(names)} channels"
        )
    return _Group(names, units, start + step * np.arange(float(steps)), values.reshape(steps, -1))


def read(path: Path) -> Record:
    """One group, or from the run's .$PJ file every group that shares the longest time base."""
    headers = [path.with_suffix(path.suffix.replace("$", "%"))]
    if path.suffix[2:].lower() == "pj":
        headers = sorted(
            p for p in path.parent.iterdir() if p.stem == path.stem and re.fullmatch(r"\.%\d+", p.suffix)
        )
    groups: list[_Group] = []
    for header in headers:
        with concerning(header):
            groups += filter(None, [_group(header)])
    if not groups:
        raise InputError("it holds no time series")
    time = max((group.time for group in groups), key=len)
    groups = [group for group in groups if np.array_equal(group.time, time)]
    columns = [column for group in groups for column in group.values.T]
    names, units = [n for group in groups for n in group.names], [u for group in groups for u in group.units]
    return Record(path, names, units, lambda: time, lambda indices: [columns[k] for k in indices])
