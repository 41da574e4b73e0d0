"""Tower gauges on a made-up campaign, whose true loads follow from statics, and on the simulated reference one."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import windtwin
from support import rms, shared_project
from windtwin import InputError, InputWarning, gauges
from windtwin.structure import Body, Elements, Structure

TOP_M = 80.0
HUB_M = 82.0
OVERHANG_M = 4.0
TILT = np.radians(5)
DIAMETER_M = 4.0
WALL_M = 0.025
MODULUS_PA = 2.1e11
RNA = Body(mass_kg=1.2e5, centre_m=(-1.0, -0.1, 1.5))
SECTIONS_M = {"low": 5.0, "high": 74.0}
GAUGES = [
    gauges.Gauge(column=f"{section}{index}", section=section, bearing_deg=first + 90 * index)
    for section, first in (("low", 35), ("high", 20))
    for index in range(4)
]
START = pd.Timestamp("2024-09-15", tz="UTC")
DAYS = 30
PERIOD = pd.Timedelta(minutes=10)
GEARBOX = 0.96
GENERATOR = 0.95

# The largest RMS error that is allowed, as a share of the peak.
LIMITS = {"thrust_kn": 0.001, "torque_knm": 0.01}
MOMENT_LIMIT = 0.005

TOWER = gauges.Tower(
    structure=Structure(
        elements=Elements(
            z_bottom_m=[0],
            z_top_m=[TOP_M],
            outer_diameter_m=DIAMETER_M,
            wall_m=WALL_M,
            youngs_modulus_pa=MODULUS_PA,
            shear_modulus_pa=8e10,
            density_kg_m3=8500,
        ),
        rna=RNA,
        geometric_stiffness=False,
    ),
    sections_z_m=SECTIONS_M,
    hub_height_m=HUB_M,
    overhang_m=OVERHANG_M,
    shaft_tilt_deg=5,
    shear_exponent=0,
)

PROJECT = f"""
turbine = {{ hub_height_m = {HUB_M}, overhang_m = {OVERHANG_M}, shaft_tilt_deg = 5 }}
site.shear_exponent = 0
rna = {{ mass_kg = {RNA.mass_kg}, centre_m = {list(RNA.centre_m)} }}
[structure]
elements = "tower.csv"
geometric_stiffness = false
[scada]
files = "scada.parquet"
[scada.columns]
time = "time"
wind_m_s = "wind_m_s"
power_kw = "power_kw"
pitch_deg = "pitch_deg"
rotor_rpm = "rotor_rpm"
nacelle_direction_deg = "nacelle_direction_deg"
[strain]
files = "strain.parquet"
columns = {{ temperature_c = "temperature_c", nacelle_direction_deg = "nacelle_direction_deg" }}
"""


def days_of(table):
    return (table["time"] - START) / pd.Timedelta(days=1)


def operation(rng):
    """Ten-minute means of a 2 MW turbine in a wandering wind."""
    count = DAYS * 144
    wandering = signal.lfilter([0.3], [1, -0.95], rng.normal(size=count))
    wind = np.clip(9.5 + 3 * wandering, 4, 24)
    over_rated = wind / 11
    power = 2000 * np.minimum(over_rated, 1) ** 3
    rpm = 15 * np.minimum(over_rated, 1)
    rotor_kw = power / GEARBOX / GENERATOR
    columns = {
        "time": pd.date_range(START, periods=count, freq=PERIOD),
        "wind_m_s": wind,
        "power_kw": power,
        "rotor_rpm": rpm,
        "pitch_deg": 20 * np.sqrt(np.maximum(over_rated - 1, 0)),
        "nacelle_direction_deg": (250 + 150 * np.sin(np.arange(count) / 500)) % 360,
        "thrust_kn": 300 * np.minimum(over_rated**2, 1 / over_rated),
        "torque_knm": rotor_kw / (rpm * np.pi / 30),
    }
    return pd.DataFrame(columns)


def parked_turns():
    """A turn of ten minutes every three days or so, at changing times of day."""
    seconds = 5 * np.arange(120)
    turns = []
    for hours in range(2, 24 * DAYS, 79):
        time = START + pd.to_timedelta(3600 * hours + seconds, "s")
        turns.append(pd.DataFrame({"time": time, "nacelle_direction_deg": 0.6 * seconds}))
    return pd.concat(turns, ignore_index=True).assign(wind_m_s=0.0, thrust_kn=0.0, torque_knm=0.0)


def with_moments(table):
    """By statics, with the thrust and the torque along the tilted shaft, and a uniform drag on the tower."""
    weight_kn = 9.80665e-3 * RNA.mass_kg
    downwind, left, _ = RNA.centre_m
    drag_kn_m = 0.5e-3 * 1.225 * table["wind_m_s"] ** 2 * 0.5 * DIAMETER_M
    for section, z in SECTIONS_M.items():
        lever = (HUB_M - z) * np.cos(TILT) - OVERHANG_M * np.sin(TILT)
        drag = drag_kn_m * (TOP_M - z) ** 2 / 2
        table[f"{section}_fore_aft_knm"] = table["thrust_kn"] * lever + weight_kn * downwind + drag
        table[f"{section}_side_side_knm"] = table["torque_knm"] * np.cos(TILT) - weight_kn * left
    return table


def logged(truth, zeros, rng):
    """What gauges on the inner wall read, each with its offset, drift, thermal effect and noise."""
    inner = DIAMETER_M - 2 * WALL_M
    inertia = np.pi / 64 * (DIAMETER_M**4 - inner**4)
    microstrain_per_knm = 1e9 * inner / 2 / (MODULUS_PA * inertia)
    days = days_of(truth)
    table = truth[["time", "nacelle_direction_deg"]].copy()
    table["temperature_c"] = 9 + 5 * np.sin(2 * np.pi * days) + 4 * np.sin(days / 2)
    for gauge, (offset, drift, thermal) in zip(GAUGES, zeros, strict=True):
        from_upwind = np.radians(gauge.bearing_deg - truth["nacelle_direction_deg"])
        bending = truth[f"{gauge.section}_fore_aft_knm"] * np.cos(from_upwind)
        bending += truth[f"{gauge.section}_side_side_knm"] * np.sin(from_upwind)
        zero = offset + drift * days + thermal * table["temperature_c"]
        table[gauge.column] = microstrain_per_knm * bending + zero + rng.normal(0, 0.05, len(table))
    return table


@pytest.fixture(scope="module")
def campaign():
    """The truth, the ten-minute strain, and the fast samples of the turns."""
    rng = np.random.default_rng(0)
    zeros = rng.normal(0, [150, 0.2, 1.5], (len(GAUGES), 3))
    truth = with_moments(operation(rng))
    turning = with_moments(parked_turns())
    return truth, logged(truth, zeros, rng), logged(turning, zeros, rng)


def assert_true(ours, truth):
    assert ours["thrust_kn"].notna().mean() > 0.98
    for name in truth.filter(regex="_knm?$"):
        error = (ours[name] - truth[name]).dropna()
        assert rms(error) < LIMITS.get(name, MOMENT_LIMIT) * truth[name].abs().max(), name


def reduced(truth, strain, turning, placed=GAUGES):
    """The moments and the rotor's loads, and the gauges' checks."""
    moments, checks = gauges.section_moments(TOWER, placed, strain, gauges.find_turns(turning))
    loads = TOWER.rotor_loads(moments, truth["wind_m_s"])
    return moments.join(loads), {check.column: check for check in checks}


def run_stage(folder, truth, strain, turning=None):
    """The stage's table, with the rows of `truth`."""
    pd.DataFrame(vars(TOWER.structure.elements)).to_csv(folder / "tower.csv", index=False)
    truth.to_parquet(folder / "scada.parquet")
    strain.to_parquet(folder / "strain.parquet")
    text = PROJECT
    if turning is not None:
        turning.to_parquet(folder / "untwist.parquet")
        text += 'untwist_files = "untwist.parquet"\n'
    for gauge in GAUGES:
        text += f'[[strain.gauges]]\ncolumn = "{gauge.column}"\nsection = "{gauge.section}"\n'
        text += f"z_m = {SECTIONS_M[gauge.section]}\nbearing_deg = {gauge.bearing_deg}\n"
    (folder / "project.toml").write_text(text)
    out = windtwin.run(folder / "project.toml", folder / "out", "tower-loads")
    table = pd.read_csv(out / "tower_loads.csv", parse_dates=["time"])
    return truth[["time"]].merge(table, how="left")


def test_thrust_torque_moments_and_gearbox_against_statics(campaign, tmp_path):
    truth, strain, turning = campaign
    assert_true(run_stage(tmp_path, truth, strain, turning), truth)
    summary = json.loads((tmp_path / "out/gauges.json").read_text())
    assert summary == {"turns": 10, "gearbox_efficiency": pytest.approx(GEARBOX, abs=0.002)}
    assert pd.read_csv(tmp_path / "out/gauges.csv")["fault"].isna().all()


def assert_reference_is_met(shared, out):
    truth = pd.read_csv(shared / "campaign/truth_loads.csv", index_col="timestamp")
    ours = pd.read_csv(out / "tower_loads.csv", index_col="time")
    assert_true(ours.reindex(truth.index), truth)


def test_the_reference_campaign(shared, tmp_path):
    windtwin.run(shared / "campaign/project.toml", tmp_path, "tower-loads")
    assert_reference_is_met(shared, tmp_path)
    summary = json.loads((tmp_path / "gauges.json").read_text())
    assert summary == {"turns": 12, "gearbox_efficiency": pytest.approx(0.955, abs=0.015)}
    assert pd.read_csv(tmp_path / "gauges.csv")["fault"].isna().all()


def test_moments_from_the_rotors_loads_against_statics(campaign):
    truth, _, _ = campaign
    curves = truth.assign(hub_side_kn=0, hub_up_kn=0, hub_tilt_knm=0, hub_yaw_knm=0, blade_shift_kg_m=0)
    moments = TOWER.moments(curves, windtwin.aero.Air())
    np.testing.assert_allclose(moments, truth[moments.columns], atol=0.1)


# Each gives a gauge's faulty readings from its sound ones and the day.
FAULTS = {
    "dead": lambda values, days: 12.5,
    "missing": lambda values, days: np.nan,
    "drifting": lambda values, days: values + 5 * days,
    "dying": lambda values, days: values.where(days < 20, 0),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_faulty_gauge_is_named_and_left_out(campaign, fault):
    truth, strain, turning = campaign
    spoil = FAULTS[fault]
    strain = strain.assign(low1=spoil(strain["low1"], days_of(strain)))
    turning = turning.assign(low1=spoil(turning["low1"], days_of(turning)))
    with pytest.warns(InputWarning, match="Gauge low1 is left out"):
        ours, _ = reduced(truth, strain, turning)
    assert_true(ours, truth)


def test_a_drift_that_the_turns_do_not_show_is_traced_to_a_pair_of_opposite_gauges(campaign):
    truth, strain, turning = campaign
    with pytest.warns(InputWarning, match="Gauge low[13] is left out: it drifts or sticks between the turns"):
        reduced(truth, strain.assign(low1=strain["low1"] + days_of(strain)), turning)


def test_such_a_drift_in_the_reference_campaign_is_left_out(shared, tmp_path):
    source = shared / "campaign/strain.csv"
    strain = pd.read_csv(source)
    strain["B2"] += (pd.to_datetime(strain["timestamp"]) - START) / pd.Timedelta(days=1)
    strain.to_csv(tmp_path / "strain.csv", index=False)
    project = shared_project(shared / "campaign/project.toml", tmp_path, (source.as_posix(), "strain.csv"))
    with pytest.warns(InputWarning, match="Gauge B2 is left out"):
        windtwin.run(project, tmp_path, "tower-loads")
    assert_reference_is_met(shared, tmp_path)


def test_a_section_with_two_sound_gauges_is_refused(campaign):
    truth, strain, turning = campaign
    with pytest.raises(
        InputError, match="section low has 2 sound gauges, and needs three; faulty: low0, low1"
    ):
        reduced(truth, strain.assign(low0=1.0, low1=np.nan), turning)


def test_a_wrong_gain_and_a_wrong_bearing_are_found_and_corrected(campaign):
    truth, strain, turning = campaign
    misplaced = replace(GAUGES[0], bearing_deg=GAUGES[0].bearing_deg - 15)
    strain = strain.assign(high0=1.2 * strain["high0"])
    turning = turning.assign(high0=1.2 * turning["high0"])
    with pytest.warns(InputWarning, match="corrected"):
        ours, checks = reduced(truth, strain, turning, [misplaced, *GAUGES[1:]])
    assert_true(ours, truth)
    assert checks["high0"].gain == pytest.approx(1.2, rel=0.005)
    assert checks["low0"].bearing_error_deg == pytest.approx(15, rel=0.01)


def test_a_gain_that_is_a_tenth_too_high_is_corrected(campaign):
    truth, strain, turning = campaign
    strain = strain.assign(high0=1.1 * strain["high0"])
    turning = turning.assign(high0=1.1 * turning["high0"])
    with pytest.warns(InputWarning, match="high0 is corrected"):
        ours, checks = reduced(truth, strain, turning)
    assert checks["high0"].gain == pytest.approx(1.1, rel=0.04)
    assert rms(ours["thrust_kn"] - truth["thrust_kn"]) < 0.02 * truth["thrust_kn"].max()


def test_fast_samples_with_the_turns_among_them(campaign, tmp_path):
    truth, strain, turning = campaign
    turn_periods = turning["time"].dt.floor(PERIOD)
    stopped = pd.concat([turn_periods - PERIOD, turn_periods, turn_periods + PERIOD])
    running = ~truth["time"].isin(stopped)
    strain = strain[running]
    offsets = pd.to_timedelta(range(0, 600, 50), "s")
    fast = [strain.assign(time=strain["time"] + offset) for offset in offsets]
    samples = pd.concat([*fast, turning]).sort_values("time")
    ours = run_stage(tmp_path, truth, samples)
    assert_true(ours[running], truth[running])


def test_period_means_join_files_average_directions_and_drop_thin_periods():
    time = pd.date_range(START, periods=24, freq="1min")
    samples = pd.DataFrame({"time": time, "a": np.arange(24.0), "nacelle_direction_deg": [350, 20] * 12})
    means, turns = gauges.period_means([samples[:15], samples[15:]], PERIOD, START)
    assert list(means["time"]) == list(time[::10])
    np.testing.assert_allclose(means["a"], [4.5, 14.5, np.nan])
    np.testing.assert_allclose(means["nacelle_direction_deg"][:2], 5)
    assert turns == []
    shifted, _ = gauges.period_means([means], PERIOD, START, stamped_at_end=True)
    assert list(shifted["time"]) == list(time[::10] - PERIOD)


def test_a_clock_an_hour_off_is_noticed(campaign, tmp_path):
    truth, strain, turning = campaign
    late = strain.assign(time=strain["time"] + pd.Timedelta(hours=1))
    with pytest.warns(InputWarning, match="60 minutes later"):
        run_stage(tmp_path, truth, late, turning)
    assert gauges.clock_shift_minutes(truth, truth) == 0


def test_strain_without_turns_or_from_another_time_is_refused(campaign, tmp_path):
    truth, strain, _ = campaign
    with pytest.raises(InputError, match=r"strain\.parquet: no full turn"):
        run_stage(tmp_path, truth, strain)
    next_year = strain.assign(time=strain["time"] + pd.Timedelta(days=365))
    with pytest.raises(InputError, match="no row is at a time of SCADA's"):
        gauges.join_scada(truth, next_year, PERIOD)


def test_the_gearbox_from_the_generators_speed_and_from_an_implausible_torque(campaign):
    truth, _, _ = campaign
    rows = truth.assign(producing=True)
    rows["generator_rpm"] = 97 * rows.pop("rotor_rpm")
    assert gauges.gearbox_efficiency(rows, generator_efficiency=GENERATOR) is None
    assert gauges.gearbox_efficiency(rows, generator_efficiency=GENERATOR, gear_ratio=97) == GEARBOX
    with pytest.warns(InputWarning, match="no plausible gearbox efficiency"):
        assert gauges.gearbox_efficiency(rows, generator_efficiency=GENERATOR, gear_ratio=50) is None


def test_reprs_are_short(campaign):
    _, checks = reduced(*campaign)
    assert repr(TOWER) == "Tower(hub_height_m=82, overhang_m=4, sections=['low', 'high'])"
    assert len(repr(checks["low0"])) < 300
