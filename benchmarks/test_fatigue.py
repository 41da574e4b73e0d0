"""Rainflow counting of arrays and of files, against pyLife, rust-fatigue and pCrunch."""

import io
import os
import shutil

import numpy as np
import pandas as pd
import pytest
import rustfatigue
from pylife.stress import rainflow

from support import windtwin_command
from windtwin.fatigue import damage_equivalent_load


def pylife_load(signal, m=4, n_eq=600):
    recorder = rainflow.LoopValueRecorder()
    residue = rainflow.FourPointDetector(recorder=recorder).process(signal).residuals
    closed = np.abs(np.subtract(recorder.values_to, recorder.values_from))
    halves = np.abs(np.diff(residue))
    damage = np.sum(closed**m) + np.sum(halves**m) / 2
    return (damage / n_eq) ** (1 / m)


PEERS = {
    "pyLife": pylife_load,
    "rust-fatigue": lambda signal: rustfatigue.damage_equiv_load(signal, 4.0, 600, True),
}


def tower_moments(shared, samples):
    """Every reference moment about its own mean, end to end."""
    moments = []
    for path in sorted(shared.glob("offshore/truth_moments/*")):
        table = pd.read_parquet(path).filter(like="knm")
        about_mean = (table - table.mean()).to_numpy(float)
        moments.append(about_mean.T.ravel())
    return np.resize(np.concatenate(moments), samples)


def white_noise(_shared, samples):
    return np.random.default_rng(0).normal(size=samples)


SIGNALS = {"tower moments": tower_moments, "white noise": white_noise}


def agreement(ours, theirs):
    return f"differs by {np.max(np.abs(np.divide(ours, theirs) - 1)):.0e}"


@pytest.mark.parametrize(("peer", "size"), [("pyLife", 1), ("rust-fatigue", 1), ("pyLife", 10)])
@pytest.mark.parametrize("kind", SIGNALS)
def test_rainflow(race, shared, kind, peer, size):
    signal = SIGNALS[kind](shared, size * 10**7)
    race(
        f"rainflow DEL, 10⁷ samples of {kind}",
        lambda: damage_equivalent_load(signal, 4, 600, threads=1),
        peer,
        lambda: PEERS[peer](signal),
        agreement,
        size=size,
        rounds=9 if size == 1 else 3,
    )


def test_rainflow_on_two_threads(race, shared):
    channels = tower_moments(shared, 64 * 10**6).reshape(64, -1).T
    race(
        "rainflow DEL, 64 channels of 10⁶",
        lambda: damage_equivalent_load(channels, threads=2),
        "itself on one thread",
        lambda: damage_equivalent_load(channels, threads=1),
        agreement,
        threads=2,
    )


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("size", [1, 10])
def test_many_files(race, shared, tmp_path, size, threads):
    import pCrunch

    sources = [shutil.copy(path, tmp_path) for path in sorted(shared.glob("records/*.outb"))]
    (tmp_path / "many").mkdir()
    for k in range(1000 * size):
        os.link(sources[k % len(sources)], tmp_path / f"many/{k:05d}.outb")
    channels = ["TwrBsMyt", "TwrBsMxt", "YawBrMzp", "RootMyb1", "RootMxb1"]
    options = [f"--channel={name}" for name in channels]

    def theirs():
        settings = {name: pCrunch.FatigueParams(slope=4) for name in channels}
        loads = []
        for path in sources:
            output = pCrunch.OpenFASTBinary(path)
            output.fc = settings
            loads.append(output.get_DELs()[0])
        return loads

    def accuracy(done, loads):
        ours = pd.read_csv(io.StringIO(done.stdout))["del"][: 5 * len(sources) : 5]
        peers = [each[channels[0]] for each in loads]
        return f"the peer bins, and closes the residue: {np.median(peers / ours - 1):+.1%}"

    race(
        "`windtwin fatigue`, 1000 files of 5 channels",
        lambda: windtwin_command("fatigue", tmp_path / "many/*.outb", *options, "--threads", threads),
        "pCrunch",
        theirs,
        accuracy,
        size=size,
        threads=threads,
        rounds=3,
        peer_share=len(sources) / (1000 * size),
    )
