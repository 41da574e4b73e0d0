"""HAWC2's results: a .sel file with its .dat, in text or binary, and the General Time Series Data Format."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from windtwin._errors import InputError
from windtwin._text import read_text
from windtwin._types import Floats
from windtwin.io._series.record import Record


def read_sel(path: Path) -> Record:
    lines = read_text(path).split("\n")
    try:
        sizes = next(k for k, line in enumerate(lines) if line.split()[:2] == ["Scans", "Channels"])
        scans, channels, duration, form = lines[sizes + 1].split()[:4]
        steps, count, step = int(scans), int(channels), float(duration) / int(scans)
        rows = [line for line in lines[sizes + 2 :] if line[:12].strip().isdecimal()][:count]
        factors = next(
            (lines[k + 1 :][:count] for k, line in enumerate(lines) if line.startswith("Scale factors")), []
        )
        scales = np.array(factors, dtype=float)
    except (StopIteration, ValueError, IndexError, ZeroDivisionError):
        raise InputError("it is no HAWC2 .sel file: its sizes or scale factors cannot be read") from None
    binary = form.upper() == "BINARY"
    if min(steps, count) < 1 or len(rows) != count or (binary and len(scales) != count):
        raise InputError(f"it does not describe all of its {count} channels")

    data = path.with_suffix(".dat")
    if binary:
        if data.stat().st_size != 2 * steps * count:
            raise InputError(
                f"{data.name} holds {data.stat().st_size} bytes, not the {2 * steps * count} described"
            )
        values = np.fromfile(data, "<i2").reshape(count, steps)
    else:
        try:
            values, scales = np.loadtxt(data, ndmin=2).T, np.ones(count)
        except ValueError as error:
            raise InputError(f"{data.name}: {error}") from None
        if values.shape != (count, steps):
            raise InputError(
                f"{data.name} holds {values.shape[::-1]} values, not the {(steps, count)} described"
            )
    names, units = [row[12:43].strip() for row in rows], [row[43:54].strip(" []") for row in rows]
    timed = int(names[0].lower() == "time")
    # A binary file's time is rounded to 16 bits, so only its end is used, to place the steps.
    start = (
        max(round(float(values[0, -1] * scales[0]) / step) - steps, 0) * step if timed and step > 0 else 0.0
    )
    return Record(
        path,
        names[timed:],
        units[timed:],
        lambda: start + step * np.arange(1.0, steps + 1),
        lambda indices: [values[k + timed] * scales[k + timed] for k in indices],
        stamps_close_steps=True,
    )


def _block(block: Any) -> tuple[Floats, Floats]:
    stored = block["data"]
    if stored.size * stored.dtype.itemsize > 2000 * max(stored.id.get_storage_size(), 1):
        raise InputError(f"{stored.name} claims {stored.shape} values, far more than the file holds")
    values = np.asarray(stored[()]).reshape(len(stored), -1)
    if "gains" in block:  # whole numbers, whose largest stands for NaN
        missing = values == np.iinfo(values.dtype).max if values.dtype.kind in "iu" else False
        values = np.where(missing, np.nan, values * block["gains"][()] + block["offsets"][()])
    ticks = block["time"][()] if "time" in block else np.arange(len(values))
    step, start = (
        float(np.ravel(block.attrs.get(key, default))[0])
        for key, default in (("time_step", 1), ("time_start", 0))
    )
    return start + step * np.asarray(ticks, dtype=float), values


def read_gtsdf(path: Path) -> Record:
    import h5py

    path.open("rb").close()
    try:
        with h5py.File(path, "r") as file:
            blocks = [_block(file[name]) for name in sorted(file) if name.startswith("block")]
            time, values = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
            names, units = (
                [text.decode(errors="replace").strip() for text in file[key][()]] if key in file else None
                for key in ("attribute_names", "attribute_units")
            )
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError) as error:
        raise InputError(f"it is no whole HDF5 file in HAWC2's time series format ({error})") from None
    count = values.shape[1]
    if any(labels is not None and len(labels) != count for labels in (names, units)):
        raise InputError(f"it does not name all of its {count} channels")
    return Record(
        path,
        names or [f"#{k + 2}" for k in range(count)],
        units or [""] * count,
        lambda: time,
        lambda indices: [values[:, k] for k in indices],
        stamps_close_steps=True,
    )
