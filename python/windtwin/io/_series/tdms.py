"""LabVIEW's TDMS files."""

from __future__ import annotations

import logging
from collections import Counter
from pathlib import Path

import numpy as np
from nptdms import TdmsFile
from nptdms.log import log_manager

from windtwin._errors import InputError, warn
from windtwin._types import Floats
from windtwin.io._series.record import Record


def read(path: Path) -> Record:
    path.open("rb").close()
    log_manager.set_level(logging.ERROR)  # a cut-off file is refused below, in one message
    try:
        file = TdmsFile.read(path)
    except Exception as error:  # nptdms raises plain exceptions
        raise InputError(f"it is no whole TDMS file ({error})") from None
    if file.file_status.incomplete_final_segment:
        raise InputError("it is cut off within its last segment")
    channels = [c for group in file.groups() for c in group.channels() if len(c) and c.dtype.kind in "fiu"]
    if not channels:
        raise InputError("it holds no numeric channels")
    bases = [(len(c), c.properties.get("wf_increment")) for c in channels]
    (count, step), _ = Counter(bases).most_common(1)[0]
    if others := [c.name for c, base in zip(channels, bases, strict=True) if base != (count, step)]:
        warn(f"{path}: channels at another rate than most are left out: {', '.join(others)}.")
    kept = [c for c, base in zip(channels, bases, strict=True) if base == (count, step)]

    def time() -> Floats:
        if step is None:
            raise InputError("its channels state no time step (wf_increment)")
        return np.asarray(kept[0].properties.get("wf_start_offset", 0.0) + step * np.arange(count))

    units = [str(c.properties.get("unit_string", "")) for c in kept]
    return Record(path, [c.name for c in kept], units, time, lambda indices: [kept[k][:] for k in indices])
