"""Measured accelerations of an offshore tower, from OWI-Lab."""

import numpy as np
import pandas as pd

from windtwin import io
from windtwin.sensing import Sensor, find_peaks

STEP_S = 1 / 30


def sensor_named(name):
    """A channel's name holds its height and its bearing, and ends with its axis."""
    height = float(name[10:12])
    bearing = float(name[13:16])
    return Sensor(name=name, kind="acceleration", z_m=height, axis=name[-1].lower(), bearing_deg=bearing)


def test_a_real_towers_frequencies_in_its_own_frame(shared):
    record = io.read_record(shared / "public/loads/owilab_tdms/20200409_220000.tdms")
    sensors = [sensor_named(name) for name in record.names]
    signals = {sensor.name: record.converted(sensor.name, sensor.unit) for sensor in sensors}
    peaks = find_peaks(signals, STEP_S, sensors)
    low_peaks = peaks[peaks["frequency_hz"] < 0.6]
    strongest = low_peaks.sort_values("rms").groupby("direction").last()
    spectrum = np.abs(np.fft.rfft(signals[record.names[-1]]))
    highest_line_hz = spectrum[1:360].argmax() / 600
    np.testing.assert_allclose(strongest["frequency_hz"], highest_line_hz, rtol=0.03)
    assert 0.005 < strongest["rms"].max() < 0.1

    # Seen from the bearing of the tower's own sensors, fore-aft is their x alone.
    both_axes = find_peaks(signals, STEP_S, sensors[6:], downwind_deg=31)
    x_alone = find_peaks(signals, STEP_S, sensors[6:7], downwind_deg=31)
    pd.testing.assert_frame_equal(both_axes.query("direction == 'fore_aft'"), x_alone)
