"""Between ROSCO's settings and `Gains`. ROSCO works on the generator's shaft, with gains of the other sign."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from windtwin._errors import InputError, concerning, warn
from windtwin._text import read_text
from windtwin._units import RPM
from windtwin.control import Controller, Gains, WindEstimator
from windtwin.control._gains import TorqueLaw
from windtwin.openfast._files import DeckFile
from windtwin.turbine import Drivetrain

_TORQUE_LAWS: dict[int, TorqueLaw] = {0: "square", 1: "square", 2: "estimated-wind", 3: "power", 4: "torque"}
# ROSCO's band-pass filter on the root moments has a gain of one half, and ours of one.
_CYCLIC_GAIN = 0.5
_SPEED_VARIANCE_RAD2_S2 = 0.02  # that ROSCO's wind estimator expects of each sample
_NOT_MODELLED = {
    "VS_FBP": "fixed-pitch operation",
    "Y_ControlMode": "yaw control",
    "PRC_Mode": "power reference control",
    "SU_Mode": "the start-up sequence",
    "SD_Mode": "the shutdown triggers",
    "Fl_Mode": "floating feedback",
    "TD_Mode": "the tower damper",
    "TRA_Mode": "the speed exclusion zone",
    "Flp_Mode": "flap control",
    "OL_Mode": "open-loop control",
    "PF_Mode": "pitch faults",
    "AWC_Mode": "active wake control",
    "Ext_Mode": "the external controller",
    "StC_Mode": "structural control",
}


def _optional(rosco: DeckFile, key: str, otherwise: float = 0.0) -> float:
    """For keys that came with later versions."""
    return rosco.number(key) if key in rosco else otherwise


def _power_table(path: Path) -> tuple[list[float], list[float], list[list[float]]]:
    """Pitches, tip-speed ratios and power coefficients, from the file that ROSCO's toolbox writes."""
    with concerning(path):
        lines = [line.split() for line in read_text(path).splitlines() if not line.lstrip().startswith("#")]
        try:
            pitches, ratios, _, *rows = [[float(cell) for cell in line] for line in lines if line]
        except ValueError:
            raise InputError("it is no table of a rotor's performance") from None
        power = rows[: len(ratios)]
        if len(power) < len(ratios) or any(len(row) != len(pitches) for row in power):
            raise InputError(f"it needs {len(ratios)} rows of {len(pitches)} power coefficients")
    return pitches, ratios, power


def _estimator(rosco: DeckFile, drivetrain: Drivetrain, step_s: float, files: list[Path]) -> WindEstimator:
    radius = rosco.number("WE_BladeRadius")
    if not rosco.number("WE_Mode"):
        return WindEstimator(radius_m=radius)
    files.append(rosco.locate(str(rosco.raw("PerfFileName"))))
    pitches, ratios, power = _power_table(files[-1])
    return WindEstimator(
        radius_m=radius,
        inertia_kg_m2=rosco.number("WE_Jtot"),
        density_kg_m3=rosco.number("WE_RhoAir"),
        gearbox_efficiency=drivetrain.gearbox_efficiency,
        tip_speed_ratio=ratios,
        pitch_deg=pitches,
        power_coefficient=power,
        speed_noise_rad2_s=_SPEED_VARIANCE_RAD2_S2 * step_s,
    )


def _notches(rosco: DeckFile) -> list[tuple[float, float, float]]:
    if "F_GenSpdNotch_N" in rosco:
        chosen = rosco.numbers("F_GenSpdNotch_Ind")[: int(rosco.number("F_GenSpdNotch_N"))].astype(int) - 1
        columns = [rosco.numbers(key) for key in ("F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen")]
        if any(not 0 <= k < min(map(len, columns)) for k in chosen):
            raise InputError(f"{rosco.path}: F_GenSpdNotch_Ind names a notch filter that it does not define")
        return [(columns[0][k], columns[1][k], columns[2][k]) for k in chosen]
    if _optional(rosco, "F_NotchType") in (1, 3):
        numerator, denominator = rosco.numbers("F_NotchBetaNumDen")[:2]
        return [(rosco.number("F_NotchCornerFreq"), numerator, denominator)]
    return []


def _cyclic(rosco: DeckFile) -> list[tuple[float, float, float]]:
    harmonics = [(0.0, 0.0, 0.0)] * 2
    for k in range(min(int(rosco.number("IPC_ControlMode")), 2)):
        proportional = rosco.numbers("IPC_KP")[k] if "IPC_KP" in rosco else 0.0
        integral = rosco.numbers("IPC_KI")[k]
        harmonics[k] = (
            _CYCLIC_GAIN * proportional,
            _CYCLIC_GAIN * integral,
            rosco.numbers("IPC_aziOffset")[k],
        )
    return harmonics


def read_gains(rosco: DeckFile, drivetrain: Drivetrain, step_s: float, files: list[Path]) -> Gains:
    """`step_s` is the deck's time step. Files that are read are added to `files`."""
    if named := [f"{what} ({key})" for key, what in _NOT_MODELLED.items() if _optional(rosco, key)]:
        warn(
            f"{rosco.path}: the built-in controller leaves out {', '.join(named)}. "
            "To run the deck's own, set [simulation] controller_library."
        )
    ratio = drivetrain.gear_ratio
    per_generator_gain = -(ratio**2) / drivetrain.gearbox_efficiency
    mode = int(rosco.number("VS_ControlMode"))
    if mode not in _TORQUE_LAWS:
        raise InputError(f"{rosco.path}: VS_ControlMode is {mode}, which is no torque law of ROSCO's")
    law = _TORQUE_LAWS[mode]
    # Before version 2.9, odd modes held the power constant, and both 2 and 3 tracked the estimated wind.
    constant_power = bool(_optional(rosco, "VS_ConstPower", mode % 2))
    if "VS_ConstPower" not in rosco and mode == 3:
        law = "estimated-wind"
    ramp = rosco.numbers("IPC_Vramp") if "IPC_Vramp" in rosco else np.zeros(2)
    actuator = _optional(rosco, "PA_Mode")
    smoothed = rosco.number("SS_Mode") == 1
    return Gains(
        torque_law=law,
        torque_proportional_nm_s=per_generator_gain * rosco.number("VS_KP"),
        torque_integral_nm=per_generator_gain * rosco.number("VS_KI"),
        schedule_deg=np.degrees(rosco.numbers("PC_GS_angles")),
        pitch_proportional_s=-ratio * rosco.numbers("PC_GS_KP"),
        pitch_integral=-ratio * rosco.numbers("PC_GS_KI"),
        estimator=_estimator(rosco, drivetrain, step_s, files),
        speed_filter_rad_s=rosco.number("F_LPFCornerFreq"),
        speed_filter_damping=rosco.number("F_LPFDamping") if rosco.number("F_LPFType") == 2 else 0.0,
        notches=_notches(rosco),
        reference_filter_rad_s=_optional(rosco, "F_VSRefSpdCornerFreq", Gains.reference_filter_rad_s),
        constant_power=constant_power,
        max_torque_ratio=rosco.number("VS_MaxTq") / rosco.number("VS_RtTq"),
        max_torque_rate_per_s=rosco.number("VS_MaxRat") / rosco.number("VS_RtTq"),
        lowest_pitch_deg=np.degrees(rosco.number("PC_MinPit")),
        highest_pitch_deg=np.degrees(rosco.number("PC_MaxPit")),
        max_pitch_rate_deg_s=np.degrees(rosco.number("PC_MaxRat")),
        actuator_rad_s=rosco.number("PA_CornerFreq") if actuator else 0.0,
        actuator_damping=rosco.number("PA_Damping") if actuator == 2 else 0.0,
        smoother_pitch=rosco.number("SS_VSGain") if smoothed else 0.0,
        smoother_power=rosco.number("SS_PCGain") if smoothed else 0.0,
        smoother_filter_rad_s=rosco.number("F_SSCornerFreq"),
        wind_filter_rad_s=_optional(rosco, "F_WECornerFreq", Gains.wind_filter_rad_s),
        cyclic=_cyclic(rosco),
        cyclic_ramp_m_s=max(ramp[-1] - ramp[0], 1e-3),
        cyclic_limit_deg=np.degrees(rosco.number("IPC_IntSat")),
        cyclic_above_least=_optional(rosco, "IPC_SatMode") in (1, 3),
        cyclic_filter_rad_s=rosco.number("IPC_CornerFreqAct"),
    )


def rosco_values(law: Controller, gains: Gains, drivetrain: Drivetrain) -> dict[str, object]:
    """The settings that make ROSCO this controller."""
    ratio = drivetrain.gear_ratio
    to_generator = drivetrain.gearbox_efficiency / ratio
    rated_torque = 1e3 * law.rated_power_kw / (law.efficiency * law.max_rotor_rpm * RPM) * to_generator
    cyclic_from = law.individual_pitch_from_m_s
    is_cyclic = bool(np.isfinite(cyclic_from))
    proportional, integral, phase = np.array(gains.cyclic).T
    notches = np.array(gains.notches or [(0.0, 0.0, 0.0)]).T
    values: dict[str, object] = {
        "VS_ControlMode": max(mode for mode, name in _TORQUE_LAWS.items() if name == gains.torque_law),
        "VS_ConstPower": int(gains.constant_power),
        "VS_KP": -gains.torque_proportional_nm_s * to_generator / ratio,
        "VS_KI": -gains.torque_integral_nm * to_generator / ratio,
        "VS_MaxTq": gains.max_torque_ratio * rated_torque,
        "VS_MaxRat": gains.max_torque_rate_per_s * rated_torque,
        "VS_MinOMSpd": law.min_rotor_rpm * RPM * ratio,
        "F_LPFType": 2 if gains.speed_filter_damping else 1,
        "F_LPFCornerFreq": gains.speed_filter_rad_s,
        "F_LPFDamping": gains.speed_filter_damping,
        "F_NumNotchFilts": len(gains.notches),
        "F_NotchFreqs": notches[0],
        "F_NotchBetaNum": notches[1],
        "F_NotchBetaDen": notches[2],
        "F_GenSpdNotch_N": len(gains.notches),
        "F_GenSpdNotch_Ind": np.arange(len(gains.notches)) + 1 if gains.notches else 0,
        "F_TwrTopNotch_N": 0,
        "F_VSRefSpdCornerFreq": gains.reference_filter_rad_s,
        "F_SSCornerFreq": gains.smoother_filter_rad_s,
        "F_WECornerFreq": gains.wind_filter_rad_s,
        "SS_VSGain": gains.smoother_pitch,
        "SS_PCGain": gains.smoother_power,
        "PC_GS_n": len(gains.schedule_deg),
        "PC_GS_angles": np.radians(gains.schedule_deg),
        "PC_GS_KP": -gains.pitch_proportional_s / ratio,
        "PC_GS_KI": -gains.pitch_integral / ratio,
        "PC_GS_KD": 0 * gains.schedule_deg,
        "PC_GS_TF": 0 * gains.schedule_deg,
        "PC_MinPit": np.radians(gains.lowest_pitch_deg),
        "PC_MaxPit": np.radians(gains.highest_pitch_deg),
        "PC_MaxRat": np.radians(gains.max_pitch_rate_deg_s),
        "PC_MinRat": -np.radians(gains.max_pitch_rate_deg_s),
        "PS_BldPitchMin_N": len(law.pitch_table_deg) + 1,
        "PS_WindSpeeds": np.append(law.pitch_table_wind_m_s, law.pitch_table_wind_m_s[-1] + 1),
        "PS_BldPitchMin": np.radians(np.append(law.pitch_table_deg, law.pitch_table_deg[-1])),
        "IPC_ControlMode": (2 if integral[1] or proportional[1] else 1) if is_cyclic else 0,
        "IPC_SatMode": 1 if gains.cyclic_above_least else 2,
        "IPC_IntSat": np.radians(gains.cyclic_limit_deg),
        "IPC_KP": proportional / _CYCLIC_GAIN,
        "IPC_KI": integral / _CYCLIC_GAIN,
        "IPC_aziOffset": phase,
        "IPC_CornerFreqAct": gains.cyclic_filter_rad_s,
        "WE_Jtot": gains.estimator.inertia_kg_m2,
        "PA_Mode": (2 if gains.actuator_damping else 1) if gains.actuator_rad_s else 0,
    }
    if is_cyclic:
        values["IPC_Vramp"] = np.array([cyclic_from, cyclic_from + gains.cyclic_ramp_m_s])
    if gains.actuator_rad_s:
        values |= {"PA_CornerFreq": gains.actuator_rad_s, "PA_Damping": gains.actuator_damping}
    if law.torque_gain_nm_s2:
        values["VS_Rgn2K"] = law.torque_gain_nm_s2 * to_generator / ratio**2
    return values
