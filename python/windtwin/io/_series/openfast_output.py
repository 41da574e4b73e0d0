"""OpenFAST's output files. Binary ones are mapped here, so that only the channels asked for are decoded."""

from __future__ import annotations

import io
import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from windtwin._errors import InputError
from windtwin._text import encoding_of
from windtwin._types import Floats
from windtwin.io._series.record import Record

_WITH_TIME, _UNCOMPRESSED, _WITH_NAME_LENGTH = 1, 3, 4
_PACKED_RANGE = 65_000  # of the 65,535 that 16 bits hold, which leaves room for rounding
_FINEST_RANGE = 1e-3  # of a channel's level


def read_binary(path: Path) -> Record:
    data = path.read_bytes()
    try:
        (kind,) = struct.unpack_from("<h", data)
        if kind not in (1, 2, 3, 4):
            raise InputError(f"it is no OpenFAST binary output: its format id is {kind}")
        width, at = (struct.unpack_from("<h", data, 2)[0], 4) if kind == _WITH_NAME_LENGTH else (10, 2)
        channels, steps, first, second = struct.unpack_from("<iidd", data, at)
        scales_at = at + 24
        at = scales_at + (0 if kind == _UNCOMPRESSED else 8 * max(channels, 0))
        (description,) = struct.unpack_from("<i", data, at)
    except struct.error:
        raise InputError("it is cut off within its header") from None
    if min(channels, steps, description) < 0 or width < 1:
        raise InputError("it is no OpenFAST binary output: its header holds negative sizes")
    names_at = at + 4 + description
    time_at = names_at + 2 * width * (channels + 1)
    values_at = time_at + 4 * steps * (kind == _WITH_TIME)
    cell = np.dtype("<f8" if kind == _UNCOMPRESSED else "<i2")
    if len(data) < (needed := values_at + cell.itemsize * steps * channels) or channels == 0:
        raise InputError(
            f"it is cut off: {steps} steps of {channels} channels need {needed} bytes, not {len(data)}"
        )

    text = data[names_at:time_at].decode("latin-1")
    labels = [text[k : k + width].strip(" \0") for k in range(0, len(text), width)]
    packed = np.frombuffer(data, cell, steps * channels, values_at).reshape(steps, channels)

    def time() -> Floats:
        with np.errstate(all="ignore"):
            if kind == _WITH_TIME:
                return np.asarray((np.frombuffer(data, "<i4", steps, time_at) - second) / first)
            return np.asarray(first + second * np.arange(steps))

    def load(indices: list[int]) -> list[Floats]:
        if kind == _UNCOMPRESSED:
            return [packed[:, k].astype(float) for k in indices]
        with np.errstate(all="ignore"):
            scales, offsets = (
                np.frombuffer(data, "<f4", 2 * channels, scales_at).astype(float).reshape(2, channels)
            )
            return [(packed[:, k] - offsets[k]) / scales[k] for k in indices]

    units = [unit.strip("()") for unit in labels[channels + 2 :]]
    return Record(path, labels[1 : channels + 1], units, time, load)


def read_text(path: Path) -> Record:
    data = path.read_bytes()
    text = io.StringIO(data.decode(encoding_of(data[:4096]), errors="replace"), newline=None)
    del data
    for _ in range(100):
        names = text.readline().split()
        if len(names) > 1 and names[0].lower() == "time":
            break
    else:
        raise InputError("it is no OpenFAST text output: no line of channel names starts with Time")
    row = text.readline()
    units = [unit.strip("() ") for unit in (row.rstrip().split("\t") if "\t" in row else row.split())]
    if len(units) != len(names):
        raise InputError(f"it has {len(names)} channel names but {len(units)} units")
    start = text.tell()
    if not text.getvalue().endswith("\n") and "closed" not in text.getvalue()[-80:]:
        _require_whole_last_line(text.getvalue())
    try:
        if not text.readline().strip():
            raise InputError("it holds no samples")
        text.seek(start)
        values = np.loadtxt(text, comments=("This output file", "\x1a"), ndmin=2)
    except ValueError:
        raise InputError(_first_fault(text.getvalue(), start, len(names))) from None
    if values.shape[1] != len(names):
        raise InputError(_first_fault(text.getvalue(), start, len(names)))
    return Record(path, names[1:], units[1:], lambda: values[:, 0], lambda ks: [values[:, k + 1] for k in ks])


def _require_whole_last_line(text: str) -> None:
    """Columns have fixed widths, so a last line that is shorter than the one before was cut within a number."""
    before, last = text[-(1 << 16) :].split("\n")[-2:]
    if (
        len(last.strip("\x1a")) not in (0, len(before))
        and len(last.split()[-1]) < len(before.split()[-1]) - 1
    ):
        raise InputError("it is cut off within its last line")


def _first_fault(text: str, start: int, width: int) -> str:
    for number, line in enumerate(text[start:].split("\n"), start=text.count("\n", 0, start) + 1):
        try:
            if (count := len([float(cell) for cell in line.split()])) not in (0, width):
                return f"line {number}: it has {count} values where there are {width} channels"
        except ValueError as error:
            return f"line {number}: {error}"
    return "it holds no samples"


def outb_bytes(
    names: Sequence[str], units: Sequence[str], time: Floats, values: NDArray[np.float32], description: str
) -> bytes:
    """Evenly spaced samples, a row a channel, as OpenFAST writes them: in 16 bits over each channel's range."""
    low, high = values.min(axis=1), values.max(axis=1)
    # The offset is a float too, so a range far smaller than its own level has to be widened.
    extent = np.maximum(high - low, _FINEST_RANGE * np.maximum(np.abs(high), _FINEST_RANGE))
    scales = (_PACKED_RANGE / extent).astype("<f4")
    offsets = (-scales * (low + high) / 2).astype("<f4")
    packed = np.rint(values * scales[:, None] + offsets[:, None]).astype("<i2")
    labels = ["Time", *names, "(s)", *(f"({unit})" for unit in units)]
    width = max(10, *map(len, labels))
    step = round((time[-1] - time[0]) / (len(time) - 1), 12)
    note = description.encode("ascii", errors="replace")
    return b"".join(
        [
            struct.pack("<hhiidd", _WITH_NAME_LENGTH, width, len(values), len(time), time[0], step),
            scales.tobytes(),
            offsets.tobytes(),
            struct.pack("<i", len(note)) + note,
            "".join(label.ljust(width) for label in labels).encode("latin-1"),
            packed.T.tobytes(),
        ]
    )


binary_bytes = outb_bytes
