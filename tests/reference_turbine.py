"""The NREL 2.8-127 and OpenFAST's simulated curves of it, from the small tables in data/control."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd

from windtwin.aero import Air, BladeStructure, Polar, Rotor
from windtwin.control import Controller
from windtwin.turbine import Turbine

DATA = Path(__file__).parent / "data/control"

# The deck's ROSCO settings, with its table of least pitch thinned to the corners.
CONTROLLER = Controller(
    rated_power_kw=2800.0,
    efficiency=0.8972,
    max_rotor_rpm=12.1,
    min_rotor_rpm=3.705,
    optimal_tsr=8.207,
    torque_gain_nm_s2=1_707_482.0,
    pitch_table_wind_m_s=(9.37, 9.95, 11.4, 25.0),
    pitch_table_deg=(0.0, 1.79, 4.22, 19.74),
    individual_pitch_from_m_s=9.12,
)


def table(name):
    return pd.read_csv(DATA / f"{name}.csv")


def _arrays(rows):
    return {name: rows[name].to_numpy(float) for name in rows}


@functools.cache
def nrel_turbine():
    """With flexible blades, in the air of OpenFAST's runs, and without its tower."""
    nodes = _arrays(table("blade").drop(columns="thickness_ratio"))
    polars = []
    for _, rows in table("polars").set_index("node").groupby("node"):
        polars.append(Polar(**_arrays(rows), cm=np.zeros(len(rows))))
    structure = BladeStructure(length_m=nodes["span_m"][-1], **_arrays(table("blade_structure")))
    rotor = Rotor(
        **nodes,
        polars=polars,
        structure=structure,
        hub_radius_m=2.0,
        hub_height_m=88.05,
        precone_deg=3.0,
        shaft_tilt_deg=5.0,
    )
    return Turbine(rotor=rotor, controller=CONTROLLER, air=Air(shear_exponent=0.2))
