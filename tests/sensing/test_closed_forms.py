"""Virtual sensing on signals whose answer is known exactly."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from support import rms
from windtwin import InputError, InputWarning, sensing
from windtwin.sensing import Band, Expander, LoadDriven, MultiBand, Sensor, SensorRecord
from windtwin.structure import Body, Elements, Structure, find_modes

MODULUS_PA = 2e11
TOWER = Structure(
    elements=Elements(
        z_bottom_m=[0, 40],
        z_top_m=[40, 80],
        outer_diameter_m=[4.2, 3.4],
        wall_m=0.025,
        youngs_modulus_pa=MODULUS_PA,
        shear_modulus_pa=8e10,
        density_kg_m3=8300,
    ),
    rna=Body(mass_kg=1.5e5),
)
STEP_S = 0.05
TIME = np.arange(12_001) * STEP_S
TRIMMED = slice(600, -600)

PLACES = {
    "strain": (7.0, 20),
    "rotation": (33.0, 315),
    "acceleration": (61.0, 31),
    "displacement": (78.0, 200),
}
MIXED = [
    Sensor(name=f"{kind}{axis}", kind=kind, z_m=z, axis=axis, bearing_deg=bearing)
    for kind, (z, bearing) in PLACES.items()
    for axis in "xy"
]
ROTATIONS = MIXED[2:4]
DISPLACEMENTS = MIXED[6:]


def sensitive_bearing(sensor):
    """That of the lean which it reads in full. y is left of x, and a rotation leans to the right of its axis."""
    bearing = sensor.bearing_deg
    if sensor.axis == "y":
        bearing -= 90
    if sensor.kind == "rotation":
        bearing += 90
    return bearing


def swinging(towards_deg):
    """The first mode's free motion towards a bearing, as each sensor reads it, and its moment at the base."""
    heights = [sensor.z_m for sensor in MIXED]
    mode = find_modes(TOWER, 2, z_m=[*heights, 0])[0]
    shape = mode.fore_aft
    omega = 2 * np.pi * mode.frequency_hz
    readings = {
        "displacement": shape.displacement_m,
        "rotation": shape.rotation_rad,
        "acceleration": -(omega**2) * shape.displacement_m - 9.80665 * shape.rotation_rad,
        "strain": -shape.stress_mpa / MODULUS_PA * 1e12,
    }
    wave = 40 * np.sin(omega * TIME + 1)
    signals = {}
    for index, sensor in enumerate(MIXED):
        share = np.cos(np.radians(towards_deg - sensitive_bearing(sensor)))
        signals[sensor.name] = wave * readings[sensor.kind][index] * share
    return signals, wave * shape.moment_knm[-1]


@pytest.fixture(scope="module")
def expander():
    return Expander(TOWER, MIXED)


@pytest.mark.parametrize(
    "method", [LoadDriven(), MultiBand(bands=[Band(high_hz=2, shapes=["mode_1", "mode_2"])])]
)
def test_any_mix_of_turned_sensors_in_the_nacelles_frame(method):
    signals, moment = swinging(130)
    copy = pickle.loads(pickle.dumps(Expander(TOWER, MIXED, method, z_m=[0])))
    fore_aft, side_side = copy.moments_knm(signals, STEP_S, downwind_deg=102)[:, 0, TRIMMED]
    from_downwind = np.radians(130 - 102)
    limit = 0.005 * rms(moment)
    assert rms(fore_aft - np.cos(from_downwind) * moment[TRIMMED]) < limit
    assert rms(side_side - np.sin(from_downwind) * moment[TRIMMED]) < limit


def test_sensors_past_one_batch_of_sixteen_give_the_same_moments(expander):
    signals, moment = swinging(130)
    copies = []
    copied_signals = {}
    for suffix in "abc":
        for sensor in MIXED:
            copies.append(replace(sensor, name=sensor.name + suffix))
            copied_signals[sensor.name + suffix] = signals[sensor.name]
    few = expander.moments_knm(signals, STEP_S)
    many = Expander(TOWER, copies).moments_knm(copied_signals, STEP_S)
    np.testing.assert_allclose(many, few, atol=1e-4 * rms(moment))


def test_bands_sum_back_to_the_signal():
    noise = {"rotation": 1e-5, "displacement": 1e-3}
    sensors = ROTATIONS + DISPLACEMENTS
    rng = np.random.default_rng(0)
    signals = {sensor.name: rng.normal(0, noise[sensor.kind], 5000) for sensor in sensors}
    bands = [Band(high_hz=high, shapes=("top_force", "top_moment")) for high in (0.05, 0.13, 0.45, np.inf)]
    exact = Expander(TOWER, sensors, MultiBand(bands=bands), regularisation=0)
    again = exact.predict(signals, STEP_S, sensors)
    for sensor in sensors:
        np.testing.assert_allclose(again[sensor.name], signals[sensor.name], atol=1e-4 * noise[sensor.kind])


def test_a_dead_channel_is_left_out_and_too_few_sensors_are_warned_of(expander):
    signals, _ = swinging(0)
    whole = expander.equivalent_loads_knm(signals, STEP_S)
    with pytest.warns(InputWarning, match="'strainx' is constant"):
        without = expander.equivalent_loads_knm(signals | {"strainx": 0 * TIME}, STEP_S)
    assert without[0, 0] == pytest.approx(whole[0, 0], rel=0.005)
    with pytest.warns(InputWarning, match="cannot tell the loads apart"):
        Expander(TOWER, DISPLACEMENTS).equivalent_loads_knm(signals, STEP_S)


def test_a_table_in_gives_labelled_results_that_still_serve_as_arrays(expander):
    signals, _ = swinging(30)
    table = pd.DataFrame(signals, index=TIME)
    plain = expander.equivalent_loads_knm(signals, STEP_S)
    loads = expander.equivalent_loads_knm(table, STEP_S)
    fore_aft, _ = loads
    assert loads.loc["fore_aft", 40.0] == loads[0, 1] == fore_aft[1] == plain[0, 1]
    stress = expander.stress_mpa(loads).loc["side_side", 0.0]
    assert stress == pytest.approx(1e-3 * plain[1, 0] / TOWER.section_modulus_m3(0))

    moments = expander.moment_table(table, STEP_S, directions_deg={"north": 0})
    assert list(moments) == ["north_0_knm", "north_40_knm", "north_80_knm"]
    np.testing.assert_array_equal(moments.T, expander.moments_knm(signals, STEP_S)[0])
    predicted = expander.predict(table, STEP_S, ROTATIONS)["rotationx"]
    assert list(predicted.index) == list(moments.index) == list(TIME)


def test_a_left_out_sensor_is_predicted_unless_it_is_dead():
    signals, _ = swinging(30)
    record = SensorRecord(time_s=TIME, signals=signals | {"strainy": 0 * TIME})
    pairs = sensing.compare_left_out(Expander(TOWER, MIXED[2:]), record, MIXED[:2])
    assert list(pairs) == ["strainx"]
    predicted, measured = pairs["strainx"].T
    np.testing.assert_array_equal(measured, signals["strainx"][TRIMMED])
    assert rms(predicted - measured) < 0.005 * rms(measured)


def test_the_swinging_mode_is_found_in_the_mean_spectra():
    signals, _ = swinging(45)
    spectra = sensing.mean_spectra([SensorRecord(time_s=TIME, signals=signals)], MIXED)
    modes = find_modes(TOWER, 3)
    *first_modes, second_mode = sensing.match_modes(modes, sensing.spectral_peaks(spectra))
    assert first_modes == pytest.approx([modes[0].frequency_hz] * 2, rel=0.002)
    assert np.isnan(second_mode)


def test_tuning_to_a_frequency_alone():
    softer_hz = find_modes(TOWER.scaled(stiffness=0.9), 1)[0].frequency_hz
    tuning = sensing.tune_structure(TOWER, ["stiffness"], frequencies_hz={("fore_aft", 1): softer_hz})
    assert tuning.factors["stiffness"] == pytest.approx(0.9, abs=0.005)
    assert repr(tuning).startswith("Tuning(stiffness=0.90")
    with pytest.raises(InputError, match="no soil springs"):
        sensing.tune_structure(TOWER)


def test_damage_is_summed_by_duration_and_wind():
    total = sensing.DamageSum(m=2)
    total.add([3.0], 100, wind_m_s=7.6)
    total.add([4.0], 100, wind_m_s=8.4)
    total.add([1.0], 200)
    assert total.equivalent_loads() == pytest.approx([np.sqrt((9 + 16 + 2) / 4)])
    bins, loads = total.by_wind()
    np.testing.assert_array_equal(bins, [[8, 200], [np.nan, 200]])
    np.testing.assert_allclose(loads, [[np.sqrt(12.5)], [1]])
    assert repr(total) == "DamageSum(m=2, duration_s=400, wind_bins=2)"


def test_reprs_are_short(expander):
    record = SensorRecord(time_s=TIME, signals={"a": TIME})
    assert repr(record) == "SensorRecord(signals=1, duration_s=600, step_s=0.05)"
    assert repr(expander).startswith("Expander(sensors=8, method=")
    assert repr(MultiBand()) == "MultiBand(high_hz=(0.05, 0.13, 0.45, inf))"
