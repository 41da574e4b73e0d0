"""The IEA 15 MW monopile and OpenFAST's simulated records of it, from the small tables in data/."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from windtwin.sensing import Sensor, SensorRecord
from windtwin.structure import Body, Elements, Structure

STRUCTURE_DATA = Path(__file__).parent / "data/structure"
SENSING_DATA = Path(__file__).parent / "data/sensing"

STEEL = {"youngs_modulus_pa": 2e11, "shear_modulus_pa": 79.3e9, "density_kg_m3": 8346}
RNA = {"mass_kg": 945914, "centre_m": [-7.3, 0.0, 4.6], "inertia_kg_m2": [3.583e8, 2.011e8, 2.021e8]}
TRANSITION_PIECE = {"z_m": 15, "mass_kg": 1e5, "inertia_kg_m2": [1.25e6, 1.25e6, 2.5e6]}
LEVELS_M = {41: 41.0, 93: 93.0, 138: 138.19}
WINDS_M_S = {"idling_28": 28, "locked_14": 14, "operating_10": 10, "operating_20": 20}  # by record
WAVE_PERIOD_S = 6.52
STEP_S = 0.04
SAMPLES = 15_001


def structure(**changed_steel):
    """As it was simulated, which was without geometric stiffness."""
    tubes = pd.read_csv(STRUCTURE_DATA / "elements.csv")
    soil = pd.read_csv(STRUCTURE_DATA / "soil.csv")
    return Structure(
        elements=Elements(**tubes, **STEEL | changed_steel),
        rna=Body(**RNA),
        masses=[Body(**TRANSITION_PIECE)],
        base="pile",
        geometric_stiffness=False,
        soil_z_m=soil["z_m"],
        soil_stiffness_n_m=soil["stiffness_n_m"],
        water_depth_m=30,
    )


def _keys(values):
    return "".join(f"{key} = {value}\n" for key, value in values.items())


def structure_section(base="pile", water_depth_m=30, *, geometric_stiffness=False):
    """The same structure, as the text of a project file."""
    text = f"""[rna]
{_keys(RNA)}
[structure]
elements = "{(STRUCTURE_DATA / "elements.csv").as_posix()}"
base = "{base}"
water_depth_m = {water_depth_m}
geometric_stiffness = {str(geometric_stiffness).lower()}
{_keys(STEEL)}"""
    if base == "pile":
        text += f'soil_springs = "{(STRUCTURE_DATA / "soil.csv").as_posix()}"\n'
    return f"{text}[[structure.masses]]\n{_keys(TRANSITION_PIECE)}"


def sensors(*kinds):
    """Two axes of each kind at each of the three levels."""
    placed = []
    for kind in kinds:
        for axis in "xy":
            for level, z in LEVELS_M.items():
                placed.append(Sensor(name=f"{kind}_{axis}_{level}", kind=kind, axis=axis, z_m=z))
    return placed


@functools.cache
def accelerations():
    """The records by name, in m/s², and back at the simulation's 25 Hz so that their peaks are resolved."""
    records = {}
    for name in WINDS_M_S:
        stored_mm_s2 = pd.read_parquet(SENSING_DATA / f"{name}.parquet")
        samples = resample_poly(1e-3 * stored_mm_s2.to_numpy(), 5, 2, padtype="line")
        signals = pd.DataFrame(samples[:SAMPLES], columns=stored_mm_s2.columns)
        time = STEP_S * np.arange(SAMPLES)
        records[name] = SensorRecord(time_s=time, signals=signals, wave_period_s=WAVE_PERIOD_S)
    return records


def true_loads():
    """`record`, `direction`, `z_m` and `del_knm`, at every node above the pile's toe."""
    by_record = pd.read_csv(SENSING_DATA / "truth_del.csv")
    return by_record.melt(["direction", "z_m"], var_name="record", value_name="del_knm")
