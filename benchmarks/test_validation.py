"""A whole load campaign, against its statistics alone in SciPy and pyLife."""

import itertools
import struct

import numpy as np
import pandas as pd
import pytest
from scipy import signal

from memory import peak_megabytes
from test_fatigue import agreement, pylife_load
from windtwin import io

RECORDS = 1141
CHANNELS = 20
SAMPLES = 30_001
RATE_HZ = 50
PEER_RECORDS = 4  # its time is scaled up from so many


def write_at_50_hz(source, target):
    """The wind and twenty loads of a reference record, as OpenFAST's compressed output."""
    record = io.read_record(source)
    loads = [name for name in record.names if record.unit(name).startswith("kN")][:CHANNELS]
    names = ["Wind1VelX", *loads]
    at_10_hz = np.array(record.read(names))
    values = signal.resample_poly(at_10_hz, 5, 1, axis=1, padtype="line")[:, :SAMPLES]

    # Each channel is stretched over most of the range of a 16-bit integer.
    scale = (60_000 / np.ptp(values, axis=1)).astype("<f4")
    offset = (-30_000 - scale * values.min(axis=1)).astype("<f4")
    packed = (values.T * scale + offset).round().astype("<i2")
    units = [f"({record.unit(name)})" for name in names]
    labels = "".join(label.ljust(10) for label in ["Time", *names, "(s)", *units])
    head = struct.pack("<hiidd", 2, len(names), SAMPLES, 0, 1 / RATE_HZ)
    no_description = bytes(4)
    parts = [head, scale.tobytes(), offset.tobytes(), no_description, labels.encode(), packed.tobytes()]
    target.write_bytes(b"".join(parts))
    return loads


def write_project(folder, files, loads, records):
    for source in ("measured", "model"):
        (folder / source).mkdir()
        for number, file in zip(range(records), itertools.cycle(files)):
            (folder / source / f"{number:04d}.outb").hardlink_to(file)
    channels = ", ".join(f'{{ column = "{name}", wohler_exponent = 4 }}' for name in loads)
    lines = ["[validation]", 'measured = "measured/*"', 'wind = "Wind1VelX"', 'simulated.model = "model/*"']
    lines.append(f"channels = [{channels}]")
    (folder / "project.toml").write_text("\n".join(lines))
    return folder / "project.toml"


def peers_loads(file, names):
    """It works out the other statistics and the spectra too, but only the loads are compared."""
    loads = []
    for values in io.read_record(file).read(names):
        for statistic in (np.mean, np.std, np.min, np.max):
            statistic(values)
        signal.welch(values, RATE_HZ, nperseg=10_000)
        loads.append(pylife_load(values))
    return loads


@pytest.mark.parametrize(("size", "threads"), [(0.1, 1), (0.1, 2), (1, 2)])
def test_a_campaign(race, shared, tmp_path, size, threads):
    files = []
    for source in sorted(shared.glob("records/*.outb")):
        files.append(tmp_path / source.name)
        names = write_at_50_hz(source, files[-1])
    project = write_project(tmp_path, files, names, round(RECORDS * size))
    outs = (tmp_path / f"out{number}" for number in itertools.count())

    def accuracy(megabytes, loads):
        ours = pd.read_csv(tmp_path / "out0/records.csv")["del"][:CHANNELS]
        return f"{agreement(ours, loads[0])}; {megabytes} MB"

    race(
        "`windtwin validate`, 1141 records of 20 channels at 50 Hz, two sources",
        lambda: peak_megabytes("validate", project, "--out", next(outs), "--threads", threads),
        "its statistics alone in SciPy and pyLife",
        lambda: [peers_loads(file, names) for file in files[:PEER_RECORDS]],
        accuracy,
        size=size,
        threads=threads,
        rounds=2,
        peer_share=PEER_RECORDS / (2 * RECORDS * size),
    )
