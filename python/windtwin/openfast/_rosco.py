"""ROSCO's settings, tuned by its own toolbox from our set points and our rotor's tables."""

from __future__ import annotations

import contextlib
import importlib.util
import io
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from windtwin._errors import InputError
from windtwin._types import RPM
from windtwin.aero import rotor_loads
from windtwin.calibration import Turbine

HOW_TO_GET = "pip install 'rosco>=2.10.6,<3'"
SETTINGS, TABLES = "DISCON.IN", "Cp_Ct_Cq.txt"


def library() -> Path | None:
    """The controller that the rosco package ships, found without importing it."""
    spec = importlib.util.find_spec("rosco")
    folders = [Path(folder) / "lib" for folder in (spec and spec.submodule_search_locations) or ()]
    return next((path for folder in folders for path in sorted(folder.glob("libdiscon.*"))), None)


def write_settings(
    folder: Path,
    model: Turbine,
    *,
    gear_ratio: float,
    gearbox: float,
    inertia: float,
    tower_hz: float,
    edge_hz: float,
    flap_hz: float,
) -> None:
    """`inertia` is that of all that turns, about the rotor's shaft."""
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        import yaml
        from rosco.toolbox import controller, turbine, utilities
        from rosco.toolbox.inputs.validation import load_rosco_yaml

    rotor, law = model.rotor, model.controller
    top, radius = law.max_rotor_rpm * RPM, rotor.radius_m
    winds = np.arange(4, 25, 0.05)
    rated = float(winds[np.argmax(model.curves(winds)["power_kw"] > 0.9995 * law.rated_power_kw)])
    if rated == winds[0]:
        raise InputError("the rotor never reaches rated power, so ROSCO cannot be tuned")
    pitches, ratios = np.arange(-4.0, 36), np.arange(1.5, 14.6, 0.25)

    def coefficients(ratio: float, pitch: float) -> tuple[float, float]:
        wind = min(top * radius / ratio, 0.9 * rated)  # the blades bend about as they do in service
        loads = rotor_loads(
            rotor, model.air, wind_m_s=wind, rotor_rpm=ratio * wind / radius / RPM, pitch_deg=pitch
        )
        force = 0.5e-3 * model.air.density_kg_m3 * np.pi * radius**2 * wind**2
        return loads.thrust_kn / force, loads.torque_knm / (force * radius)

    ct, cq = np.array([[coefficients(ratio, pitch) for ratio in ratios] for pitch in pitches]).T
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
    # The pitch loop stays well under the tower's frequency, which it would otherwise undamp.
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
        tuned.ps_min_bld_pitch = np.radians(np.interp(tuned.v, law.pitch_table_wind_m_s, law.pitch_table_deg))
        utilities.write_rotor_performance(plant, str(folder / TABLES))
        utilities.write_DISCON(plant, tuned, str(folder / SETTINGS), TABLES)
