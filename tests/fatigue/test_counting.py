import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from windtwin import InputError
from windtwin.fatigue import (
    CycleCounter,
    DamageCounter,
    Goodman,
    combine_loads,
    count_cycles,
    damage_equivalent_load,
)

SIGNALS = st.lists(st.integers(-4, 4), min_size=3, max_size=120)
POLICIES = st.sampled_from(["half", "repeat", "full", "ignore"])


def spectrum(signal, **options):
    cycles = count_cycles(signal, **options)
    total = Counter()
    for size, count in zip(cycles.range, cycles.count, strict=True):
        total[size] += count
    return dict(total)


def test_the_standards_example():
    assert spectrum([-2, 1, -3, 5, -1, 3, -4, 4, -2]) == {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}


def test_two_samples_are_half_a_cycle_unless_another_policy_is_named():
    assert [spectrum([0, 1], residue=name) for name in ("half", "repeat", "full", "ignore")] == [
        {1: 0.5},
        {1: 1},
        {1: 1},
        {},
    ]
    repeated = damage_equivalent_load([0, 1], 4, 1, residue="repeat")
    assert repeated / damage_equivalent_load([0, 1], 4, 1) == pytest.approx(2**0.25)


def test_plateaus():
    assert spectrum([0, 1, 1, 0]) == spectrum([0, 1, 0])
    assert spectrum([0, 1, 1, 2]) == spectrum([0, 2])


def test_a_unit_cosine_has_a_range_of_two_for_every_exponent():
    signal = np.cos(2 * np.pi * np.arange(6001) / 100)
    np.testing.assert_allclose(damage_equivalent_load(signal, [1, 3, 4.5, 12, 40], 60), 2, rtol=1e-12)


def test_small_cycles_count_unless_gated():
    signal = np.r_[0, 100, np.tile(np.float32([0, 1.5]), 10**7), 0].astype(np.float32)
    everything, gated = (damage_equivalent_load(signal, 3, 1, gate=gate) ** 3 for gate in (0, 2))
    assert gated == pytest.approx(1e6)
    assert everything == pytest.approx(1e6 + 1e7 * 1.5**3, rel=1e-12)


def test_residues_carry_over():
    counter = CycleCounter()
    assert 11 in (counter.add([0, 1, 0]) + counter.add([10, 11, 10]) + counter.rest()).range


@given(SIGNALS)
def test_cycles_are_the_rainflow_packages(signal):
    ours = count_cycles(signal)
    theirs = [cycle for cycle in rainflow.extract_cycles(signal) if cycle[0] > 0]
    assert sorted(zip(ours.range, ours.mean, ours.count, ours.start, ours.end, strict=True)) == sorted(theirs)


@pytest.mark.parametrize("seed", range(8))
def test_long_signals_agree_with_the_rainflow_package(seed):
    noise = np.random.default_rng(seed).normal(size=30_000)
    kinds = [noise, noise.cumsum(), np.convolve(noise, np.hanning(30), "same")]
    signal = np.round(kinds[seed % 3], decimals=seed % 4)  # rounding makes plateaus and ties
    size, _, count = np.array(list(rainflow.extract_cycles(signal)))[:, :3].T
    exponents = [3, 4, 5.5, 10]
    expected = [(count @ size**m / 600) ** (1 / m) for m in exponents]
    np.testing.assert_allclose(damage_equivalent_load(signal, exponents, 600), expected, rtol=1e-12)


@given(SIGNALS, POLICIES, st.sampled_from([None, Goodman(20, 3)]), st.integers(0, 3))
def test_loads_equal_those_of_the_cycles_under_every_option(signal, residue, goodman, gate):
    options = {"residue": residue, "goodman": goodman, "gate": gate}
    cycles = count_cycles(signal, **options)
    assert damage_equivalent_load(signal, 3, 1, **options) ** 3 == pytest.approx(
        cycles.count @ cycles.range**3
    )


@given(SIGNALS)
def test_repeat_is_what_one_more_repetition_adds(signal):
    twice, thrice = (damage_equivalent_load(signal * n, 3, 1) ** 3 for n in (2, 3))
    assert damage_equivalent_load(signal, 3, 1, residue="repeat") ** 3 == pytest.approx(thrice - twice)


def test_goodman_scales_a_range_by_its_mean():
    assert damage_equivalent_load([3, 5, 3], 4, 1, goodman=Goodman(10, 1)) == pytest.approx(2 * 9 / 6)
    with pytest.raises(InputError, match="ultimate"):
        damage_equivalent_load([3, 5, 3], goodman=Goodman(4))


def test_layouts_pieces_and_threads_give_the_same_bits():
    table = np.random.default_rng(0).normal(size=(9000, 5)).astype(np.float32)
    expected = np.array([damage_equivalent_load(column.astype(float), [4, 10]) for column in table.T])
    table.flags.writeable = False
    for layout in (table, np.asfortranarray(table), table.astype(">f8"), table[::-1].copy()[::-1]):
        np.testing.assert_array_equal(damage_equivalent_load(layout, [4, 10], threads=3), expected)
    counter = DamageCounter([4, 10])
    for piece in np.split(table[:, 2], [0, 1, 2, 700, 4000]):
        counter.add(piece)
    np.testing.assert_array_equal(counter.equivalent_load(600), expected[2])


def test_the_same_bits_without_vector_instructions():
    code = "import numpy as n, windtwin as w; print(w.fatigue.damage_equivalent_load(n.sin(n.arange(9e4)**2)).hex())"
    fast, plain = (
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | extra)
        for extra in ({}, {"WINDTWIN_NO_SIMD": "1"})
    )
    assert fast == plain


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_extreme_sizes_neither_overflow_nor_vanish(scale):
    assert damage_equivalent_load(np.array([0, 1, 0]) * scale, 12, 1) == pytest.approx(
        scale, rel=1e-12, abs=0
    )


def test_gaps():
    signal = [0, 1, 0, np.nan, 10, 11, 10]
    with pytest.raises(InputError, match="channel 1: sample 3 is NaN"):
        damage_equivalent_load(np.c_[np.zeros(7), signal])
    with pytest.raises(InputError, match="sample 3 is NaN"):
        damage_equivalent_load(np.ma.masked_equal([0, 1, 0, 9], 9))
    assert damage_equivalent_load(signal, 1, 1, gaps="split") == pytest.approx(2)
    assert damage_equivalent_load(signal, 1, 1, gaps="join") == pytest.approx(7)


def test_the_matrix_holds_every_cycle():
    cycles = count_cycles(np.random.default_rng(1).normal(size=500))
    counts, ranges, means = cycles.matrix(8, 5)
    np.testing.assert_array_equal(
        counts, np.histogram2d(cycles.range, cycles.mean, [ranges, means], weights=cycles.count)[0]
    )
    with pytest.raises(InputError, match="outside"):
        cycles.matrix([0, 1])


def test_a_dataframe_gives_loads_by_channel_that_still_index_as_an_array():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(500, 3)), columns=["flap", "edge", "tower"])
    expected = damage_equivalent_load(table.to_numpy(), [4, 10])
    by_channel = damage_equivalent_load(table, 4)
    assert list(by_channel.to_pandas().index) == list(table)
    assert by_channel["edge"] == by_channel[1] == expected[1, 0]
    by_exponent = damage_equivalent_load(table, [4, 10], gaps="join")
    assert list(by_exponent.to_pandas()) == [4, 10]
    assert by_exponent.loc["tower", 10] == by_exponent[2, 1] == expected[2, 1]
    np.testing.assert_array_equal(by_exponent[:, 0], expected[:, 0])
    assert isinstance(damage_equivalent_load(table["flap"]), float)


def test_counting_an_array_does_not_import_pandas():
    code = (
        "import sys; from windtwin import fatigue; fatigue.damage_equivalent_load([[0, 0], [1, 2]]);"
        "print([name for name in ('pandas', 'matplotlib', 'scipy') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


def test_loads_combine_by_their_damage():
    assert combine_loads([3e200, 4e200], 2) == pytest.approx(5e200)
    records = pd.DataFrame({"tower": [3.0, 4.0], "blade": [1.0, 3.0]})
    combined = combine_loads(records, m=[2, 1], weights=0.5)
    assert combined.to_dict() == pytest.approx({"tower": 12.5**0.5, "blade": 2})


def test_cycles_and_counters_show_themselves():
    cycles = count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert repr(cycles) == "Cycles(whole=1, half=6, largest_range=9)"
    assert repr(count_cycles([1, 1])) == "Cycles(whole=0, half=0, largest_range=0)"
    assert repr(DamageCounter([4, 10])) == "DamageCounter(m=[4, 10], samples=0)"
    assert repr(CycleCounter(gate=2)) == "CycleCounter(residue='half', gate=2, goodman=None)"
    assert cycles.to_frame().iloc[0].to_dict() == {"range": 4, "mean": 1, "count": 1, "start": 4, "end": 5}
    ax = cycles.plot(Figure().subplots(), unit="MPa")
    assert ax.get_ylabel() == "Range (MPa)"
    assert ax.lines[0].get_xydata()[[0, -1]].tolist() == [[0.5, 9], [4, 3]]
