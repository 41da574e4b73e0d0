"""From ROSCO's settings to `Controller` and `Gains`.

ROSCO works on the generator's shaft, with gains of the other sign. With the gear ratio N and the gearbox's
efficiency η, a speed is N times the rotor's, and a torque η / N times the rotor's.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from windtwin._errors import InputError, warn
from windtwin._units import RPM
from windtwin.control import Controller, Gains, TorqueLaw, WindEstimator
from windtwin.openfast._input_file import InputFile
from windtwin.openfast._rosco import CYCLIC_GAIN, TORQUE_LAWS
from windtwin.turbine import Drivetrain

_Fields = dict[str, Any]  # of `Gains`

_LIBRARY_MODE = 5  # of ServoDyn's PCMode and VSContrl
_SECOND_ORDER = 2  # of F_LPFType and PA_Mode
_SAME_POWER = 0.002  # as a share; the settings' figures are rounded by about this much
_SPEED_VARIANCE_RAD2_S2 = 0.02  # that ROSCO's wind estimator expects of each sample
_NARROWEST_RAMP_M_S = 1e-3  # stands for a step, as the width of a ramp is divided by
_HARMONICS = 2  # of individual pitch: 1P and 2P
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


def _is_before_2_9(rosco: InputFile) -> bool:
    """Until then, odd torque modes held the power constant, and both 2 and 3 tracked the estimated wind."""
    return "VS_ConstPower" not in rosco


def _holds_power(rosco: InputFile) -> bool:
    """Above rated wind; otherwise it holds the torque."""
    if _is_before_2_9(rosco):
        return bool(rosco.number("VS_ControlMode") % 2)
    return bool(rosco.number("VS_ConstPower"))


def _tracks_estimated_wind(rosco: InputFile) -> bool:
    mode = rosco.number("VS_ControlMode")
    if _is_before_2_9(rosco):
        return mode in (2, 3)
    return mode == 2


def read_controller(servo: InputFile, gear_ratio: float, gearbox_efficiency: float) -> Controller:
    """The set points, from the settings that the ServoDyn file `servo` names."""
    if servo.number("PCMode") != _LIBRARY_MODE or servo.number("VSContrl") != _LIBRARY_MODE:
        raise InputError(f"{servo.path}: PCMode and VSContrl must be 5, with ROSCO as the controller")
    rosco = servo.open("DLL_InFile")
    fine_pitch = rosco.number("PC_FinePit")
    winds = np.zeros(1)
    least_pitch = np.array([fine_pitch])
    if rosco.number("PS_Mode") > 0:
        winds = rosco.numbers("PS_WindSpeeds")
        least_pitch = np.maximum(rosco.numbers("PS_BldPitchMin"), fine_pitch)

    # A law that tracks no tip-speed ratio settles where the generator's torque is K ω².
    torque_gain = 0.0
    if not _tracks_estimated_wind(rosco):
        torque_gain = rosco.number("VS_Rgn2K") * gear_ratio**3 / gearbox_efficiency
    generator_percent = servo.number("GenEff")
    rated_power_kw = _rated_power_kw(rosco, generator_percent / 100)
    top_speed = rosco.number("PC_RefSpd") / gear_ratio
    least_speed = rosco.number("VS_MinOMSpd") / gear_ratio
    return Controller(
        rated_power_kw=rated_power_kw,
        efficiency=gearbox_efficiency * generator_percent / 100,
        max_rotor_rpm=top_speed / RPM,
        min_rotor_rpm=least_speed / RPM,
        optimal_tsr=rosco.number("VS_TSRopt"),
        torque_gain_nm_s2=torque_gain,
        individual_pitch_from_m_s=_individual_pitch_wind(rosco),
        pitch_table_wind_m_s=tuple(winds.tolist()),
        pitch_table_deg=tuple(np.degrees(least_pitch).tolist()),
    )


def _rated_power_kw(rosco: InputFile, generator_efficiency: float) -> float:
    """Under constant torque, ROSCO holds its rated torque at top speed, whatever power it states."""
    stated = rosco.number("VS_RtPwr") / 1e3
    reached = rosco.number("VS_RtTq") * rosco.number("PC_RefSpd") * generator_efficiency / 1e3
    if _holds_power(rosco) or abs(reached - stated) < _SAME_POWER * stated:
        return stated
    warn(
        f"{rosco.path}: VS_RtTq at top speed gives {reached:.0f} kW, which is used; VS_RtPwr says {stated:.0f} kW."
    )
    return reached


def _individual_pitch_wind(rosco: InputFile) -> float:
    if not rosco.number("IPC_ControlMode") or not rosco.number("IPC_KI"):
        return np.inf
    return rosco.number_or("IPC_Vramp")


def read_gains(rosco: InputFile, drivetrain: Drivetrain, step_s: float) -> Gains:
    """What acts in time. `step_s` is the deck's time step."""
    _name_what_is_left_out(rosco)
    fields = _torque_loop(rosco, drivetrain)
    fields |= _pitch_loop(rosco, drivetrain.gear_ratio)
    fields |= _filters(rosco)
    fields |= _individual_pitch(rosco)
    return Gains(estimator=_estimator(rosco, drivetrain, step_s), **fields)


def _torque_loop(rosco: InputFile, drivetrain: Drivetrain) -> _Fields:
    to_rotor = -(drivetrain.gear_ratio**2) / drivetrain.gearbox_efficiency
    rated_torque = rosco.number("VS_RtTq")
    fields = {
        "torque_law": _torque_law(rosco),
        "torque_proportional_nm_s": to_rotor * rosco.number("VS_KP"),
        "torque_integral_nm": to_rotor * rosco.number("VS_KI"),
        "constant_power": _holds_power(rosco),
        "max_torque_ratio": rosco.number("VS_MaxTq") / rated_torque,
        "max_torque_rate_per_s": rosco.number("VS_MaxRat") / rated_torque,
        "smoother_pitch": 0.0,
        "smoother_power": 0.0,
    }
    if rosco.number("SS_Mode") == 1:
        fields["smoother_pitch"] = rosco.number("SS_VSGain")
        fields["smoother_power"] = rosco.number("SS_PCGain")
    return fields


def _pitch_loop(rosco: InputFile, gear_ratio: float) -> _Fields:
    fields = {
        "schedule_deg": np.degrees(rosco.numbers("PC_GS_angles")),
        "pitch_proportional_s": -gear_ratio * rosco.numbers("PC_GS_KP"),
        "pitch_integral": -gear_ratio * rosco.numbers("PC_GS_KI"),
        "lowest_pitch_deg": np.degrees(rosco.number("PC_MinPit")),
        "highest_pitch_deg": np.degrees(rosco.number("PC_MaxPit")),
        "max_pitch_rate_deg_s": np.degrees(rosco.number("PC_MaxRat")),
        "actuator_rad_s": 0.0,
        "actuator_damping": 0.0,
    }
    actuator_order = rosco.number_or("PA_Mode")
    if actuator_order:
        fields["actuator_rad_s"] = rosco.number("PA_CornerFreq")
    if actuator_order == _SECOND_ORDER:
        fields["actuator_damping"] = rosco.number("PA_Damping")
    return fields


def _filters(rosco: InputFile) -> _Fields:
    damping = 0.0
    if rosco.number("F_LPFType") == _SECOND_ORDER:
        damping = rosco.number("F_LPFDamping")
    return {
        "speed_filter_rad_s": rosco.number("F_LPFCornerFreq"),
        "speed_filter_damping": damping,
        "notches": _notches(rosco),
        "reference_filter_rad_s": rosco.number_or("F_VSRefSpdCornerFreq", Gains.reference_filter_rad_s),
        "smoother_filter_rad_s": rosco.number("F_SSCornerFreq"),
        "wind_filter_rad_s": rosco.number_or("F_WECornerFreq", Gains.wind_filter_rad_s),
    }


def _individual_pitch(rosco: InputFile) -> _Fields:
    return {
        "cyclic": _cyclic(rosco),
        "cyclic_ramp_m_s": _cyclic_ramp_m_s(rosco),
        "cyclic_limit_deg": np.degrees(rosco.number("IPC_IntSat")),
        "cyclic_above_least": rosco.number_or("IPC_SatMode") in (1, 3),
        "cyclic_filter_rad_s": rosco.number("IPC_CornerFreqAct"),
    }


def _name_what_is_left_out(rosco: InputFile) -> None:
    features = [f"{what} ({key})" for key, what in _NOT_MODELLED.items() if rosco.number_or(key)]
    if features:
        warn(
            f"{rosco.path}: the built-in controller leaves out {', '.join(features)}. "
            "To run the deck's own, set [simulation] controller_library."
        )


def _torque_law(rosco: InputFile) -> TorqueLaw:
    mode = rosco.integer("VS_ControlMode")
    if mode not in TORQUE_LAWS:
        raise InputError(f"{rosco.path}: VS_ControlMode is {mode}, which is no torque law of ROSCO's")
    if _tracks_estimated_wind(rosco):
        return "estimated-wind"
    return TORQUE_LAWS[mode]


def _estimator(rosco: InputFile, drivetrain: Drivetrain, step_s: float) -> WindEstimator:
    radius_m = rosco.number("WE_BladeRadius")
    if not rosco.number("WE_Mode"):
        return WindEstimator(radius_m=radius_m)
    pitches, ratios, power = _power_table(rosco.open("PerfFileName"))
    return WindEstimator(
        radius_m=radius_m,
        inertia_kg_m2=rosco.number("WE_Jtot"),
        density_kg_m3=rosco.number("WE_RhoAir"),
        gearbox_efficiency=drivetrain.gearbox_efficiency,
        tip_speed_ratio=ratios,
        pitch_deg=pitches,
        power_coefficient=power,
        speed_noise_rad2_s=_SPEED_VARIANCE_RAD2_S2 * step_s,
    )


def _power_table(file: InputFile) -> tuple[list[float], list[float], list[list[float]]]:
    """Pitches, tip-speed ratios and power coefficients, from the file that ROSCO's toolbox writes."""
    lines = []
    try:
        for line in file.text.splitlines():
            cells = line.split()
            if cells and not cells[0].startswith("#"):
                lines.append(list(map(float, cells)))
        pitches, ratios, _winds, *rows = lines
    except ValueError:
        raise InputError(f"{file.path}: it is no table of a rotor's performance") from None
    power = rows[: len(ratios)]
    if len(power) < len(ratios) or any(len(row) != len(pitches) for row in power):
        raise InputError(f"{file.path}: it needs {len(ratios)} rows of {len(pitches)} power coefficients")
    return pitches, ratios, power


def _notches(rosco: InputFile) -> list[tuple[float, float, float]]:
    """The frequency and the two damping ratios of each notch filter on the generator's speed."""
    if "F_GenSpdNotch_N" not in rosco:
        return _single_notch(rosco)
    columns = [rosco.numbers(key) for key in ("F_NotchFreqs", "F_NotchBetaNum", "F_NotchBetaDen")]
    defined = list(zip(*columns, strict=False))
    chosen = rosco.numbers("F_GenSpdNotch_Ind")[: rosco.integer("F_GenSpdNotch_N")]
    notches = []
    for number in chosen:
        if not 1 <= number <= len(defined):
            raise InputError(f"{rosco.path}: F_GenSpdNotch_Ind names a notch filter that it does not define")
        notches.append(defined[int(number) - 1])
    return notches


def _single_notch(rosco: InputFile) -> list[tuple[float, float, float]]:
    """Earlier versions have one, which acts on the speed under types 1 and 3."""
    if rosco.number_or("F_NotchType") not in (1, 3):
        return []
    numerator, denominator = rosco.numbers("F_NotchBetaNumDen")[:2]
    return [(rosco.number("F_NotchCornerFreq"), numerator, denominator)]


def _cyclic(rosco: InputFile) -> list[tuple[float, float, float]]:
    """The proportional gain, integral gain and phase of each harmonic of individual pitch."""
    harmonics = [(0.0, 0.0, 0.0)] * _HARMONICS
    for k in range(min(rosco.integer("IPC_ControlMode"), _HARMONICS)):
        proportional = rosco.numbers("IPC_KP")[k] if "IPC_KP" in rosco else 0.0
        integral = rosco.numbers("IPC_KI")[k]
        phase = rosco.numbers("IPC_aziOffset")[k]
        harmonics[k] = (CYCLIC_GAIN * proportional, CYCLIC_GAIN * integral, phase)
    return harmonics


def _cyclic_ramp_m_s(rosco: InputFile) -> float:
    """The range of wind over which individual pitch comes in."""
    if "IPC_Vramp" not in rosco:
        return _NARROWEST_RAMP_M_S
    winds = rosco.numbers("IPC_Vramp")
    return float(max(winds[-1] - winds[0], _NARROWEST_RAMP_M_S))
