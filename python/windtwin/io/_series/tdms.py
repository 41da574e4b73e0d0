"""LabVIEW's TDMS files. Each channel has its own length and time step, and those that most share are read."""

from __future__ import annotations

import logging
from collections import Counter
from pathlib import Path

import numpy as np
from nptdms import TdmsChannel, TdmsFile
from nptdms.log import log_manager

from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.io._series.record import Record


def _numeric_channels(path: Path) -> list[TdmsChannel]:
    path.open("rb").close()  # so that a missing file is told as that, and not as a damaged one
    log_manager.set_level(logging.ERROR)  # A cut-off file is refused below, in one message.
    try:
        file = TdmsFile.read(path)
    except Exception as error:  # nptdms raises plain exceptions.
        raise InputError(f"it is no whole TDMS file ({error})") from None
    if file.file_status.incomplete_final_segment:
        raise InputError("it is cut off within its last segment")
    channels = []
    for group in file.groups():
        for channel in group.channels():
            if len(channel) and channel.dtype.kind in "fiu":
                channels.append(channel)
    if not channels:
        raise InputError("it holds no numeric channels")
    return channels


def _time_base(channel: TdmsChannel) -> tuple[int, float | None]:
    """A channel's number of samples, and its time step in s if it states one."""
    return len(channel), channel.properties.get("wf_increment")


def read_tdms(path: Path) -> Record:
    channels = _numeric_channels(path)
    bases = Counter(map(_time_base, channels))
    commonest, _ = bases.most_common(1)[0]
    samples, step_s = commonest
    kept = []
    left_out = []
    for channel in channels:
        if _time_base(channel) == commonest:
            kept.append(channel)
        else:
            left_out.append(channel.name)
    if left_out:
        warn(f"{path}: channels at another rate than most are left out: {', '.join(left_out)}.")

    def time() -> Floats:
        if step_s is None:
            raise InputError("its channels state no time step (wf_increment)")
        start_s = kept[0].properties.get("wf_start_offset", 0.0)
        return np.asarray(start_s + step_s * np.arange(samples))

    def load(indices: list[int]) -> list[Floats]:
        return [kept[index][:] for index in indices]

    names = [channel.name for channel in kept]
    units = [str(channel.properties.get("unit_string", "")) for channel in kept]
    return Record(path, names, units, time, load)
