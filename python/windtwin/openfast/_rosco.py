"""ROSCO's files, as its own toolbox writes them for our set points and our rotor's tables."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from windtwin._units import RPM
from windtwin.control import tune_controller
from windtwin.turbine import Drivetrain, Turbine, rated_wind_m_s, turning_inertia_kg_m2

HOW_TO_GET = "pip install 'rosco>=2.10.6,<3'"
SETTINGS, TABLES = "DISCON.IN", "Cp_Ct_Cq.txt"


def library() -> Path | None:
    """The controller that the rosco package ships, found without importing it."""
    spec = importlib.util.find_spec("rosco")
    folders = [Path(folder) / "lib" for folder in (spec and spec.submodule_search_locations) or ()]
    return next((path for folder in folders for path in sorted(folder.glob("libdiscon.*"))), None)


@contextlib.contextmanager
def bare_wisdem() -> Iterator[None]:
    """The toolbox takes two YAML helpers from WISDEM, whose own start imports all of it and takes seconds.

    So its package is stood in for while they are imported. A later import of WISDEM gets the real one.
    """
    if "wisdem" in sys.modules or not (spec := importlib.util.find_spec("wisdem")):
        yield
        return
    sys.modules["wisdem"] = importlib.util.module_from_spec(spec)
    try:
        yield
    finally:
        for name in [name for name in sys.modules if name.partition(".")[0] == "wisdem"]:
            del sys.modules[name]


def write_settings(
    folder: Path,
    model: Turbine,
    drivetrain: Drivetrain,
    *,
    tower_hz: float,
    edge_hz: float,
    flap_hz: float,
) -> None:
    """The gains in it are the toolbox's; `rosco_values` has ours to put in their place."""
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()), bare_wisdem():
        import yaml
        from rosco.toolbox import controller, turbine, utilities
        from rosco.toolbox.inputs.validation import load_rosco_yaml

    rotor, law = model.rotor, model.controller
    gear_ratio, gearbox = drivetrain.gear_ratio, drivetrain.gearbox_efficiency
    inertia = turning_inertia_kg_m2(model)
    top, radius = law.max_rotor_rpm * RPM, rotor.radius_m
    rated = rated_wind_m_s(model)
    tables = model.gains.estimator if model.gains else None
    if not (tables and len(tables.thrust_coefficient)):
        tables = tune_controller(
            rotor, law, model.air, inertia_kg_m2=inertia, gearbox_efficiency=gearbox
        ).estimator
    pitches, ratios = np.array(tables.pitch_deg), np.array(tables.tip_speed_ratio)
    ct, cq = np.array(tables.thrust_coefficient), np.array(tables.power_coefficient) / ratios[:, None]
    generator = law.efficiency / gearbox
    torque = 1e3 * law.rated_power_kw / (generator * top * gear_ratio)
    limits = {
        "rotor_inertia": inertia,
        "rated_rotor_speed": top,
        "v_min": 3.0,
        "v_rated": rated,
        "v_max": 25.0,
    }
    limits |= {"max_pitch_rate": 0.14, "max_torque_rate": torque, "rated_power": 1e3 * law.rated_power_kw}
    limits |= {
        "bld_edgewise_freq": 2 * np.pi * edge_hz,
        "bld_flapwise_freq": 2 * np.pi * flap_hz,
        "TSR_operational": law.optimal_tsr,
    }
    gains = {
        "zeta_pc": 0.9,
        "omega_pc": min(0.35, 1.1 * tower_hz),
        "zeta_vs": 0.85,
        "omega_vs": 0.2,
        "twr_freq": 2 * np.pi * tower_hz,
    }
    gains |= {
        "min_pitch": np.radians(min(law.pitch_table_deg)),
        "vs_minspd": law.min_rotor_rpm * RPM,
        "ps_percent": 1.0,
    }
    modes = {
        "LoggingLevel": 0,
        "F_LPFType": 1,
        "VS_ControlMode": 2,
        "VS_ConstPower": 0,
        "PC_ControlMode": 1,
        "SS_Mode": 1,
    }
    choices = {
        "path_params": {"FAST_InputFile": "", "FAST_directory": "", "rotor_performance_filename": TABLES},
        "turbine_params": {key: float(value) for key, value in limits.items()},
        "controller_params": {key: float(value) for key, value in gains.items()}
        | modes
        | {"WE_Mode": 2, "PS_Mode": 1},
    }
    (folder / "rosco.yaml").write_text(yaml.safe_dump(choices))
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        full = load_rosco_yaml(str(folder / "rosco.yaml"))
        plant = SimpleNamespace(**vars(turbine.Turbine(full["turbine_params"])))
        vars(plant).update(
            TurbineName="windtwin", J=inertia, Ng=gear_ratio, GBoxEff=100 * gearbox, GenEff=100 * generator
        )
        vars(plant).update(
            rho=model.air.density_kg_m3, rotor_radius=radius, TowerHt=rotor.hub_height_m, rated_torque=torque
        )
        vars(plant).update(
            pitch_initial_rad=np.radians(pitches), TSR_initial=ratios, TSR_operational=law.optimal_tsr
        )
        for name, table in (("Cp", cq * ratios[:, None]), ("Ct", ct), ("Cq", cq)):
            vars(plant).update(
                {f"{name}_table": table, name: turbine.RotorPerformance(table, np.radians(pitches), ratios)}
            )
        tuned = controller.Controller(full["controller_params"])
        tuned.tune_controller(plant)
        utilities.write_rotor_performance(plant, str(folder / TABLES))
        utilities.write_DISCON(plant, tuned, str(folder / SETTINGS), TABLES)
