"""TurbSim's wind files and a lidar's exports, from files that are written here."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import file_formats as formats
from windtwin import InputError, InputWarning, io

# Five time steps of a grid that is three points high and four wide.
VELOCITY_M_S = np.random.default_rng(0).uniform([8, -2, -1], [12, 2, 1], (5, 3, 4, 3)).astype(np.float32)


def unpacked(file):
    return (file.packed - file.offsets) / file.slopes


@pytest.mark.parametrize(("periodic", "start_s"), [(True, 0), (False, -0.45)])
def test_a_turbsim_file_is_read_and_timed_as_inflowwind_does(saved, periodic, start_s):
    file = io.BtsFile.read(saved("a.bts", formats.turbsim(VELOCITY_M_S, periodic=periodic, tower_points=2)))
    assert file.packed.shape == (5, 14, 3)
    assert_allclose(unpacked(file)[:, :12], VELOCITY_M_S.reshape(5, 12, 3), atol=5.1e-4, rtol=0)
    assert (file.up, file.spacing_up_m, file.bottom_m) == (3, 2, 88)
    assert (file.across, file.spacing_across_m) == (4, 3)
    assert (file.step_s, file.speed_m_s, file.hub_height_m) == (0.05, 10, 90)
    assert file.start_s == pytest.approx(start_s)
    assert "packed=<array 5×14×3>" in repr(file)
    assert len(repr(file)) < 400


def test_every_cut_of_a_turbsim_file_is_refused(saved):
    whole = formats.turbsim(VELOCITY_M_S, periodic=True)
    for size in range(len(whole)):
        with pytest.raises(InputError, match="cut off"):
            io.BtsFile.read(saved("a.bts", whole[:size]))


def test_a_written_field_has_its_steps_in_the_order_given(saved):
    order = np.arange(450) % 5
    pieces = io.bts_pieces(
        VELOCITY_M_S,
        order,
        spacing_m=(3, 2),
        bottom_m=88,
        step_s=0.05,
        speed_m_s=10,
        hub_height_m=90,
        tower_points=1,
    )
    file = io.BtsFile.read(saved("a.bts", b"".join(pieces)))
    assert file.periodic
    assert (file.spacing_across_m, file.spacing_up_m) == (3, 2)
    assert_allclose(unpacked(file)[:, :12], VELOCITY_M_S[order].reshape(-1, 12, 3), atol=4 / 65_000, rtol=0)
    assert_array_equal(file.packed[:, 12], file.packed[:, 2])


def spinner_export(stamps_s, sx=0.0, sy=0.0):
    """A sample for each stamp, at 9.5 m/s and 100 m. The first is marked as bad."""
    lines = []
    for index, stamp_s in enumerate(stamps_s):
        quality = min(index, 1)
        lines.append(f"{index}\t{stamp_s * 1e9:.0f}\t9.5\t{quality}\t2\t3\t{sx}\t{sy}\t100\t0\t0\n")
    return "".join(lines)


@pytest.mark.parametrize(("sx", "sy", "azimuth_deg", "elevation_deg"), [(0.5, 0, 0, 30), (0, 0.5, -30, 0)])
def test_a_spinner_lidars_direction_cosines_become_angles(saved, sx, sy, azimuth_deg, elevation_deg):
    samples = io.read_lidar(saved("a.txt", spinner_export([7, 7.5, 8], sx, sy)))
    assert samples["line_of_sight_m_s"].isna().tolist() == [True, False, False]
    assert samples.iloc[1].tolist() == pytest.approx([0.5, azimuth_deg, elevation_deg, 100, 9.5])


def test_rounded_stamps_give_way_to_the_samples_index(saved):
    time_s = np.arange(40) / 10
    rounded = saved("a.txt", spinner_export(np.floor(time_s)))
    with pytest.warns(InputWarning, match="at 10 samples a second"):
        assert_allclose(io.read_lidar(rounded)["time_s"], time_s)
    constant = saved("b.txt", spinner_export(np.zeros(20)))
    with pytest.raises(InputError, match="set sample_rate_hz"):
        io.read_lidar(constant)
    assert_allclose(io.read_lidar([constant, constant], sample_rate_hz=10)["time_s"], time_s)


def test_a_lidars_table_under_its_own_names(saved):
    text = "Stamp,azimuth_deg,elevation_deg,range_m,RWS\n2024-01-01 00:00:02,1,2,90,8\n2024-01-01 00:00:01,3,4,90,7\n"
    samples = io.read_lidar(saved("a.csv", text), {"time_s": "Stamp", "line_of_sight_m_s": "RWS"})
    assert samples.to_numpy().tolist() == [[0, 3, 4, 90, 7], [1, 1, 2, 90, 8]]
