"""Host projects, built against the installed engine."""

import os
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, code_blocks
from windtwin import __version__, aero, control, dynamics, fatigue, gauges, scan, sensing, structure, turbine

RPM_PER_RAD_S = 30 / np.pi


def airfoil(turn):
    x = 0.5 + 0.5 * np.cos(2 * np.pi * turn)
    return x + 1j * (0.16 * x * (1 - x) + 0.14 * np.sin(2 * np.pi * turn) * np.sqrt(1 - x))


def the_tower():
    k = np.arange(4)
    steel = {"youngs_modulus_pa": 2.1e11, "shear_modulus_pa": 8.1e10, "density_kg_m3": 8500}
    tubes = structure.Elements(
        z_bottom_m=20 * k, z_top_m=20 * k + 20, outer_diameter_m=4.5 - k / 2, wall_m=0.03 - 0.004 * k, **steel
    )
    return structure.Structure(
        elements=tubes, rna=structure.Body(mass_kg=1.2e5, centre_m=(-1, 0, 2), inertia_kg_m2=(4e6, 3e6, 3e6))
    )


def on_the_tower():
    tower = the_tower()
    i = np.arange(2000)
    sensors = [
        sensing.Sensor(name=f"{axis}{z}", kind="displacement", axis=axis, z_m=z)
        for z in (40, 80)
        for axis in "xy"
    ]
    signals = {
        s.name: (s.z_m / 200) ** 2 * (np.sin(0.21 * i + (s.axis == "y")) + 0.5 * np.sin(0.013 * i))
        for s in sensors
    }
    expander = sensing.Expander(tower, sensors, z_m=[0])
    return {
        **dict.fromkeys(("del_m", "streamed_del_m"), fatigue.damage_equivalent_load(signals["x40"], 4, 200)),
        "cycles": len(fatigue.count_cycles(signals["x40"])),
        "first_mode_hz": structure.find_modes(tower, 1)[0].frequency_hz,
        "base_del_nm": 1e3 * expander.equivalent_loads_knm(signals, 0.1, m=4)[0, 0],
        "base_moment_nm": 1e3 * expander.moments_knm(signals, 0.1)[0, 0, 1000],
    }


def on_the_blade():
    outline, z = airfoil(np.linspace(0, 1, 121)), (np.arange(60_000) + 0.5) / 3000
    placed = (
        (airfoil(0.6180339887 * np.arange(60_000) % 1) - 0.25)
        * (2 - 0.06 * z)
        * np.exp(1j * (0.2 - 0.01 * z))
    )
    blade = scan.reconstruct_blade(
        scan.Cloud.from_points(np.c_[placed.imag, placed.real, z]),
        scan.DataSheet(blade_length_m=20, hub_radius_m=1, shaft_tilt_deg=0, precone_deg=0),
        [aero.Airfoil.from_outline("", np.c_[outline.real, outline.imag])],
        pitch_deg=0,
        frame=scan.Frame(blade_root=(0, 0, 0), span_axis=(0, 0, 1), downwind_axis=(1, 0, 0)),
    )
    assert (blade.chord_m[10], blade.twist_deg[10]) == pytest.approx((1.4, np.degrees(0.1)), rel=0.01)
    return {"chord_m": blade.chord_m[10], "twist_rad": np.radians(blade.twist_deg[10])}


def the_rotor():
    """With its air and its controller."""
    k, a = np.arange(11.0), np.linspace(-np.pi, np.pi, 181)
    polar = aero.Polar(
        np.degrees(a),
        np.sin(2 * a) + (0.4 + 4.5 * a) * np.exp(-16 * a**2),
        0.01 + 1.3 * np.sin(a) ** 4,
        0 * a,
    )
    shape = {
        "span_m": 4 * k,
        "chord_m": 3.5 - 0.27 * k,
        "twist_deg": np.degrees(0.002 * (10 - k) ** 2),
        "prebend_m": 0 * k,
    }
    lean = {"precone_deg": np.degrees(0.04), "shaft_tilt_deg": np.degrees(0.08)}
    rotor, air = (
        aero.Rotor(**shape, **lean, polars=[polar] * 11, hub_radius_m=1.5, hub_height_m=80),
        aero.Air(shear_exponent=0.2),
    )
    law = control.Controller(
        rated_power_kw=1500,
        efficiency=0.92,
        min_rotor_rpm=0.9 * RPM_PER_RAD_S,
        max_rotor_rpm=1.8 * RPM_PER_RAD_S,
        optimal_tsr=7.5,
    )
    return rotor, air, law


def on_the_rotor():
    rotor, air, law = the_rotor()
    curve = control.steady_curves(rotor, law, air, [8, 16])
    return {
        "thrust_n": 1e3
        * aero.rotor_loads(rotor, air, wind_m_s=9, rotor_rpm=1.6 * RPM_PER_RAD_S, pitch_deg=0).thrust_kn,
        "power_w": 1e3 * curve["power_kw"][0],
        "pitch_rad": np.radians(curve["pitch_deg"][1]),
    }


def in_time():
    rotor, air, law = the_rotor()
    blade = aero.BladeStructure(
        length_m=40,
        share=rotor.span_m / 40,
        mass_kg_m=30 * rotor.chord_m**2,
        flap_stiffness_nm2=2e7 * rotor.chord_m**4,
        edge_stiffness_nm2=5e7 * rotor.chord_m**4,
    )
    rotor = replace(rotor, structure=blade)
    tower = gauges.Tower(
        structure=the_tower(),
        sections_z_m={"base": 0.0},
        hub_height_m=rotor.hub_height_m,
        overhang_m=4,
        shaft_tilt_deg=rotor.shaft_tilt_deg,
    )
    drivetrain = turbine.Drivetrain(
        gear_ratio=90,
        gearbox_efficiency=0.97,
        hub_mass_kg=1.5e4,
        hub_inertia_kg_m2=3e4,
        generator_inertia_kg_m2=5e5,
    )
    model = turbine.Turbine(rotor=rotor, controller=law, air=air, tower=tower, drivetrain=drivetrain)
    inertia = turbine.turning_inertia_kg_m2(model)
    gains = control.tune_controller(rotor, law, air, inertia_kg_m2=inertia, gearbox_efficiency=0.97)
    case = dynamics.Case(wind=dynamics.Turbulence(wind_m_s=16, intensity=2 / 16))
    record = dynamics.simulate(replace(model, gains=gains), case)
    return {"simulated_del_knm": fatigue.damage_equivalent_load(record["TwrBsMyt"], 4, 600)}


@pytest.fixture(scope="module")
def build_host(tmp_path_factory):
    build, prefix = (
        Path(os.environ.get("WINDTWIN_BUILD", ROOT / "build/dev")),
        tmp_path_factory.mktemp("engine"),
    )
    if not (build / "CMakeCache.txt").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "the engine is not built; `make test` builds it"
        )
    subprocess.run(["cmake", "--install", build, "--component", "engine", "--prefix", prefix], check=True)

    def built(source, folder):
        subprocess.run(["cmake", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}"], check=True)
        subprocess.run(["cmake", "--build", folder], check=True)

    return built


def test_both_programs_print_pythons_numbers(build_host, tmp_path):
    build_host(ROOT / "examples/embed", tmp_path)
    expected = on_the_tower() | on_the_blade() | on_the_rotor() | in_time()
    for program in ("in_c", "in_cpp"):
        lines = subprocess.check_output(tmp_path / program, text=True).splitlines()
        assert {name: float(value) for name, value in map(str.split, lines)} == pytest.approx(
            expected, rel=1e-5
        )


def test_the_manuals_host(build_host, tmp_path):
    for name, language in (("CMakeLists.txt", "cmake"), ("host.cpp", "cpp"), ("host.c", "c")):
        (tmp_path / name).write_text(*code_blocks(ROOT / "docs/embedding.md", language))
    build_host(tmp_path, tmp_path / "build")
    for program in ("host_c", "host_cpp"):
        assert subprocess.check_output(tmp_path / "build" / program, text=True) == "2.000\n"


def test_a_host_that_asks_for_an_older_version_finds_it(build_host, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\n"
        "project(host LANGUAGES CXX)\n"
        "find_package(windtwin 0.1 REQUIRED)\n"
        'file(WRITE ${CMAKE_BINARY_DIR}/found.txt "${windtwin_VERSION}")\n'
    )
    build_host(tmp_path, tmp_path / "build")
    assert (tmp_path / "build/found.txt").read_text() == __version__
