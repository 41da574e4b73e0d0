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


def write_at_50_hz(source, target):
    """The wind and twenty loads of a reference record, as OpenFAST's compressed output."""
    record = io.read_record(source)
    names = [
        "Wind1VelX",
        *[name for name, unit in zip(record.names, record.units, strict=True) if unit.startswith("kN")][:20],
    ]
    values = signal.resample_poly(np.array(record.read(names)), 5, 1, axis=1, padtype="line")[:, :30_001]
    scale = (60_000 / np.ptp(values, axis=1)).astype("<f4")
    offset = (-30_000 - scale * values.min(axis=1)).astype("<f4")
    labels = "".join(
        label.ljust(10) for label in ["Time", *names, "(s)", *(f"({record.unit(name)})" for name in names)]
    )
    head = (
        struct.pack("<hiidd", 2, len(names), 30_001, 0, 0.02) + scale.tobytes() + offset.tobytes() + bytes(4)
    )
    target.write_bytes(head + labels.encode() + (values.T * scale + offset).round().astype("<i2").tobytes())
    return names[1:]


@pytest.mark.parametrize(("size", "threads"), [(0.1, 1), (0.1, 2), (1, 2)])
def test_a_campaign(race, shared, tmp_path, size, threads):
    sources = sorted(shared.glob("records/*.outb"))
    names = [write_at_50_hz(source, tmp_path / source.name) for source in sources][-1]
    for folder, k in itertools.product(("measured", "model"), range(round(RECORDS * size))):
        (tmp_path / folder).mkdir(exist_ok=True)
        (tmp_path / f"{folder}/{k:04d}.outb").hardlink_to(tmp_path / sources[k % len(sources)].name)
    channels = ", ".join(f'{{ column = "{name}", wohler_exponent = 4 }}' for name in names)
    text = f'[validation]\nmeasured = "measured/*"\nwind = "Wind1VelX"\nchannels = [{channels}]\nsimulated.model = "model/*"'
    (tmp_path / "project.toml").write_text(text)
    outs = (tmp_path / f"out{k}" for k in itertools.count())

    def theirs():
        figures = [
            [
                (pylife_load(x), x.mean(), x.std(), x.min(), x.max(), signal.welch(x, 50, nperseg=10_000))
                for x in io.read_record(tmp_path / source.name).read(names)
            ]
            for source in sources[:4]
        ]
        return [each[0] for each in figures[0]]

    race(
        "`windtwin validate`, 1141 records of 20 channels at 50 Hz, two sources",
        lambda: peak_megabytes(
            "validate", tmp_path / "project.toml", "--out", next(outs), "--threads", threads
        ),
        "its statistics alone in SciPy and pyLife",
        theirs,
        lambda peak, loads: (
            f"{agreement(pd.read_csv(tmp_path / 'out0/records.csv')['del'][:20], loads)}; {peak} MB"
        ),
        size=size,
        threads=threads,
        rounds=2,
        peer_share=4 / (2 * RECORDS * size),
    )
