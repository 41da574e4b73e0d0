import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import griddata

from support import rms
from windtwin import io
from windtwin.inflow import reconstruct_wind

RADIUS_M = 63.46
HUB_HEIGHT_M = 88.053
RECORD_S = 330


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("size", [1, 10])
def test_lidar_to_wind_file(race, shared, size, threads):
    once = io.read_lidar(shared / "lidar/lidar.csv")
    truth = pd.read_csv(shared / "lidar/truth_wind.csv")
    repeats = [once.assign(time_s=once["time_s"] + RECORD_S * k) for k in range(2 * size)]
    samples = pd.concat(repeats, ignore_index=True)
    samples = samples[samples["time_s"] < 600 * size]
    angles_deg = np.linspace(-30, 30, 31)
    grid = tuple(np.meshgrid(angles_deg, angles_deg))

    def ours():
        field = reconstruct_wind(
            samples, rotor_radius_m=RADIUS_M, hub_height_m=HUB_HEIGHT_M, induction=0.3, threads=threads
        ).field
        assert sum(map(len, field.bts()))
        return field

    def theirs():
        scans = once[once["time_s"] < 60].groupby(once["time_s"] // 2)
        return [
            griddata(scan[["azimuth_deg", "elevation_deg"]], scan["line_of_sight_m_s"], grid)
            for _, scan in scans
        ]

    def accuracy(field, _):
        known = truth[truth["time_s"].between(20, 320)]
        error = np.interp(known["time_s"], field.time_s, field.rotor_mean(RADIUS_M)) - known["rotor_mean_m_s"]
        return f"rotor-mean wind {rms(error):.3f} m/s RMS"

    race(
        "ten minutes of lidar to a 20 Hz .bts",
        ours,
        "SciPy's griddata of each scan alone",
        theirs,
        accuracy,
        size=size,
        threads=threads,
        rounds=9 if size == 1 else 5,
        peer_share=0.1 / size,
    )
