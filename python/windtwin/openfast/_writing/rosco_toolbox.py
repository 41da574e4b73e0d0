"""ROSCO's files, as its own toolbox writes them for the turbine's set points and its rotor's tables.

The toolbox tunes gains of its own. `rosco_values` has the model's to put in their place, so the choices here
only have to let it finish, and to fill what the model does not state.
"""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from windtwin._units import RPM
from windtwin.control import WindEstimator, tune_controller
from windtwin.openfast._writing.templates import bare_wisdem
from windtwin.turbine import Drivetrain, Turbine, rated_wind_m_s, turning_inertia_kg_m2

SETTINGS = "DISCON.IN"
_TABLES = "Cp_Ct_Cq.txt"
_CHOICES = "rosco.yaml"

# Typical values.
_CUT_IN_M_S = 3.0
_CUT_OUT_M_S = 25.0
_PITCH_RATE_RAD_S = 0.14
_PITCH_DAMPING = 0.9
_QUICKEST_PITCH_RAD_S = 0.35
_PITCH_RAD_S_PER_TOWER_HZ = 1.1  # keeps the pitch loop well under the tower's frequency
_TORQUE_DAMPING = 0.85
_TORQUE_RAD_S = 0.2

# Tip-speed ratio tracking on the estimated wind, constant torque above rated, and a table of least pitch.
_MODES = {
    "LoggingLevel": 0,
    "F_LPFType": 1,
    "VS_ControlMode": 2,
    "VS_ConstPower": 0,
    "PC_ControlMode": 1,
    "SS_Mode": 1,
    "WE_Mode": 2,
    "PS_Mode": 1,
}


@dataclass(frozen=True, kw_only=True)
class Frequencies:
    """Of the first modes."""

    tower_hz: float
    edge_hz: float
    flap_hz: float


def write_rosco_files(folder: Path, model: Turbine, drivetrain: Drivetrain, frequencies: Frequencies) -> None:
    """The settings, the rotor's tables, and the choices that the toolbox was given."""
    import yaml

    inertia = turning_inertia_kg_m2(model)
    tables = _rotor_tables(model, drivetrain, inertia)
    plant_values = _plant_values(model, drivetrain, inertia)
    choices = {
        "path_params": {"FAST_InputFile": "", "FAST_directory": "", "rotor_performance_filename": _TABLES},
        "turbine_params": _limits(model, frequencies, inertia, plant_values["rated_torque"]),
        "controller_params": _loops(model, frequencies) | _MODES,
    }
    (folder / _CHOICES).write_text(yaml.safe_dump(choices))

    with warnings.catch_warnings(action="ignore"):
        with bare_wisdem():
            from rosco.toolbox import controller, turbine, utilities
            from rosco.toolbox.inputs.validation import load_rosco_yaml

        completed = load_rosco_yaml(str(folder / _CHOICES))
        plant = SimpleNamespace(**vars(turbine.Turbine(completed["turbine_params"])))
        vars(plant).update(plant_values)
        vars(plant).update(_performance(tables, turbine.RotorPerformance))
        tuned = controller.Controller(completed["controller_params"])
        tuned.tune_controller(plant)
        utilities.write_rotor_performance(plant, str(folder / _TABLES))
        utilities.write_DISCON(plant, tuned, str(folder / SETTINGS), _TABLES)


def _rotor_tables(model: Turbine, drivetrain: Drivetrain, inertia_kg_m2: float) -> WindEstimator:
    """Power and thrust coefficients. Gains that were read from a deck have no thrust, so it is found anew."""
    if model.gains and len(model.gains.estimator.thrust_coefficient):
        return model.gains.estimator
    gains = tune_controller(
        model.rotor,
        model.controller,
        model.air,
        inertia_kg_m2=inertia_kg_m2,
        gearbox_efficiency=drivetrain.gearbox_efficiency,
    )
    return gains.estimator


def _plant_values(model: Turbine, drivetrain: Drivetrain, inertia_kg_m2: float) -> dict[str, Any]:
    """What the toolbox would otherwise read from a deck."""
    law = model.controller
    generator_efficiency = law.efficiency / drivetrain.gearbox_efficiency
    top_speed = law.max_rotor_rpm * RPM
    rated_torque_nm = 1e3 * law.rated_power_kw / (generator_efficiency * top_speed * drivetrain.gear_ratio)
    return {
        "TurbineName": "windtwin",
        "J": inertia_kg_m2,
        "Ng": drivetrain.gear_ratio,
        "GBoxEff": 100 * drivetrain.gearbox_efficiency,
        "GenEff": 100 * generator_efficiency,
        "rho": model.air.density_kg_m3,
        "rotor_radius": model.rotor.radius_m,
        "TowerHt": model.rotor.hub_height_m,
        "rated_torque": rated_torque_nm,
        "TSR_operational": law.optimal_tsr,
    }


def _performance(tables: WindEstimator, interpolator: Any) -> dict[str, Any]:
    """What the toolbox would otherwise compute with its own aerodynamics."""
    pitches = np.radians(tables.pitch_deg)
    ratios = np.array(tables.tip_speed_ratio)
    torque = np.array(tables.power_coefficient) / ratios[:, None]
    coefficients = {"Cp": torque * ratios[:, None], "Ct": np.array(tables.thrust_coefficient), "Cq": torque}
    values = {"pitch_initial_rad": pitches, "TSR_initial": ratios}
    for name, table in coefficients.items():
        values[f"{name}_table"] = table
        values[name] = interpolator(table, pitches, ratios)
    return values


def _limits(
    model: Turbine, frequencies: Frequencies, inertia_kg_m2: float, torque_nm: float
) -> dict[str, Any]:
    law = model.controller
    limits = {
        "rotor_inertia": inertia_kg_m2,
        "rated_rotor_speed": law.max_rotor_rpm * RPM,
        "v_min": _CUT_IN_M_S,
        "v_rated": rated_wind_m_s(model),
        "v_max": _CUT_OUT_M_S,
        "max_pitch_rate": _PITCH_RATE_RAD_S,
        "max_torque_rate": torque_nm,  # the rated torque in a second
        "rated_power": 1e3 * law.rated_power_kw,
        "bld_edgewise_freq": 2 * np.pi * frequencies.edge_hz,
        "bld_flapwise_freq": 2 * np.pi * frequencies.flap_hz,
        "TSR_operational": law.optimal_tsr,
    }
    return _plain_floats(limits)


def _loops(model: Turbine, frequencies: Frequencies) -> dict[str, Any]:
    law = model.controller
    loops = {
        "zeta_pc": _PITCH_DAMPING,
        "omega_pc": min(_QUICKEST_PITCH_RAD_S, _PITCH_RAD_S_PER_TOWER_HZ * frequencies.tower_hz),
        "zeta_vs": _TORQUE_DAMPING,
        "omega_vs": _TORQUE_RAD_S,
        "twr_freq": 2 * np.pi * frequencies.tower_hz,
        "min_pitch": np.radians(min(law.pitch_table_deg)),
        "vs_minspd": law.min_rotor_rpm * RPM,
        "ps_percent": 1.0,  # no peak shaving but the model's own
    }
    return _plain_floats(loops)


def _plain_floats(values: dict[str, Any]) -> dict[str, float]:
    """YAML takes no NumPy numbers."""
    return {key: float(value) for key, value in values.items()}
