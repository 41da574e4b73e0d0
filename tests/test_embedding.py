"""Host projects in C and C++, built against the installed engine.

The made-up turbine here is that of examples/embed/problem.c, described again through the Python API.
"""

import os
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, code_blocks
from windtwin import __version__, aero, control, dynamics, fatigue, gauges, scan, sensing, structure, turbine

RPM_PER_RAD_S = 30 / np.pi
WOHLER_EXPONENT = 4
AIR = aero.Air(shear_exponent=0.2)
CONTROLLER = control.Controller(
    rated_power_kw=1500,
    efficiency=0.92,
    min_rotor_rpm=0.9 * RPM_PER_RAD_S,
    max_rotor_rpm=1.8 * RPM_PER_RAD_S,
    optimal_tsr=7.5,
)


def the_tower():
    tube = np.arange(4)
    bottom_m = 20 * tube
    tubes = structure.Elements(
        z_bottom_m=bottom_m,
        z_top_m=bottom_m + 20,
        outer_diameter_m=4.5 - tube / 2,
        wall_m=0.03 - 0.004 * tube,
        youngs_modulus_pa=2.1e11,
        shear_modulus_pa=8.1e10,
        density_kg_m3=8500,
    )
    top = structure.Body(mass_kg=1.2e5, centre_m=(-1, 0, 2), inertia_kg_m2=(4e6, 3e6, 3e6))
    return structure.Structure(elements=tubes, rna=top)


def the_sensors():
    """The sensors, and their signals by name."""
    sample = np.arange(2000)
    slow = 0.5 * np.sin(0.013 * sample)
    sensors = []
    signals = {}
    for z_m in (40, 80):
        for phase, axis in enumerate("xy"):
            name = f"{axis}{z_m}"
            sensors.append(sensing.Sensor(name=name, kind="displacement", axis=axis, z_m=z_m))
            quick = np.sin(0.21 * sample + phase)
            signals[name] = (z_m / 200) ** 2 * (quick + slow)
    return sensors, signals


def the_rotor():
    alpha = np.linspace(-np.pi, np.pi, 181)
    attached = (0.4 + 4.5 * alpha) * np.exp(-16 * alpha**2)
    lift = np.sin(2 * alpha) + attached
    drag = 0.01 + 1.3 * np.sin(alpha) ** 4
    polar = aero.Polar(np.degrees(alpha), lift, drag, np.zeros_like(alpha))
    node = np.arange(11.0)
    twist_rad = 0.002 * (10 - node) ** 2
    return aero.Rotor(
        span_m=4 * node,
        chord_m=3.5 - 0.27 * node,
        twist_deg=np.degrees(twist_rad),
        prebend_m=np.zeros_like(node),
        polars=[polar] * len(node),
        hub_radius_m=1.5,
        hub_height_m=80,
        precone_deg=np.degrees(0.04),
        shaft_tilt_deg=np.degrees(0.08),
    )


def the_turbine():
    """With flexible blades and tuned gains."""
    rigid = the_rotor()
    blade = aero.BladeStructure(
        length_m=40,
        share=rigid.span_m / 40,
        mass_kg_m=30 * rigid.chord_m**2,
        flap_stiffness_nm2=2e7 * rigid.chord_m**4,
        edge_stiffness_nm2=5e7 * rigid.chord_m**4,
    )
    rotor = replace(rigid, structure=blade)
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
    model = turbine.Turbine(rotor=rotor, controller=CONTROLLER, air=AIR, tower=tower, drivetrain=drivetrain)
    inertia = turbine.turning_inertia_kg_m2(model)
    gains = control.tune_controller(rotor, CONTROLLER, AIR, inertia_kg_m2=inertia, gearbox_efficiency=0.97)
    return replace(model, gains=gains)


def airfoil(turn):
    """Points as x + iy, once round as `turn` goes from 0 to 1."""
    angle = 2 * np.pi * turn
    x = 0.5 + 0.5 * np.cos(angle)
    camber = 0.16 * x * (1 - x)
    half_thickness = 0.14 * np.sin(angle) * np.sqrt(1 - x)
    return x + 1j * (camber + half_thickness)


def the_cloud():
    point = np.arange(60_000)
    span_m = (point + 0.5) / 3000
    chord_m = 2 - 0.06 * span_m
    twist_rad = 0.2 - 0.01 * span_m
    from_axis = airfoil(0.6180339887 * point % 1) - 0.25
    placed = from_axis * chord_m * np.exp(1j * twist_rad)
    return scan.Cloud.from_points(np.c_[placed.imag, placed.real, span_m])


def from_the_sensors():
    tower = the_tower()
    sensors, signals = the_sensors()
    load = fatigue.damage_equivalent_load(signals["x40"], m=WOHLER_EXPONENT, n_eq=200)
    expander = sensing.Expander(tower, sensors, z_m=[0])
    base_loads_knm = expander.equivalent_loads_knm(signals, 0.1, m=WOHLER_EXPONENT)
    base_moments_knm = expander.moments_knm(signals, 0.1)
    (first_mode,) = structure.find_modes(tower, 1)
    return {
        "del_m": load,
        "streamed_del_m": load,
        "cycles": len(fatigue.count_cycles(signals["x40"])),
        "first_mode_hz": first_mode.frequency_hz,
        "base_del_nm": 1e3 * base_loads_knm[0, 0],
        "base_moment_nm": 1e3 * base_moments_knm[0, 0, 1000],
    }


def from_the_scan():
    outline = airfoil(np.linspace(0, 1, 121))
    library = [aero.Airfoil.from_outline("", np.c_[outline.real, outline.imag])]
    sheet = scan.DataSheet(blade_length_m=20, hub_radius_m=1, shaft_tilt_deg=0, precone_deg=0)
    frame = scan.Frame(blade_root=(0, 0, 0), span_axis=(0, 0, 1), downwind_axis=(1, 0, 0))
    blade = scan.reconstruct_blade(the_cloud(), sheet, library, pitch_deg=0, frame=frame)
    found = {"chord_m": blade.chord_m[10], "twist_rad": np.radians(blade.twist_deg[10])}
    assert found == pytest.approx({"chord_m": 1.4, "twist_rad": 0.1}, rel=0.01)
    return found


def from_the_steady_solver():
    rotor = the_rotor()
    loads = aero.rotor_loads(rotor, AIR, wind_m_s=9, rotor_rpm=1.6 * RPM_PER_RAD_S, pitch_deg=0)
    curve = control.steady_curves(rotor, CONTROLLER, AIR, [8, 16])
    return {
        "thrust_n": 1e3 * loads.thrust_kn,
        "power_w": 1e3 * curve["power_kw"][0],
        "pitch_rad": np.radians(curve["pitch_deg"][1]),
    }


def from_a_run():
    case = dynamics.Case(wind=dynamics.Turbulence(wind_m_s=16, intensity=2 / 16))
    record = dynamics.simulate(the_turbine(), case)
    load = fatigue.damage_equivalent_load(record["TwrBsMyt"], m=WOHLER_EXPONENT, n_eq=600)
    return {"simulated_del_knm": load}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder of this process's own, in which the engine is installed."""
    build = Path(os.environ.get("WINDTWIN_BUILD", ROOT / "build/dev"))
    # Installing from the engine's own subfolder writes no manifest, so parallel tests only read the build.
    if (build / "cpp").is_dir():
        build = build / "cpp"
    if not any(build.glob("*windtwin_c.*")):
        reason = f"the engine and its C library are not built in {build}; `make test` builds them"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    prefix = tmp_path_factory.mktemp("engine")
    subprocess.run(["cmake", "--install", build, "--component", "engine", "--prefix", prefix], check=True)
    return prefix


def configure(source, folder, prefix):
    subprocess.run(["cmake", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}"], check=True)


def build_host(source, folder, prefix):
    configure(source, folder, prefix)
    subprocess.run(["cmake", "--build", folder], check=True)


def printed_numbers(program):
    numbers = {}
    for line in subprocess.check_output(program, text=True).splitlines():
        name, value = line.split()
        numbers[name] = float(value)
    return numbers


def test_both_programs_print_pythons_numbers(installed, tmp_path):
    build_host(ROOT / "examples/embed", tmp_path, installed)
    expected = from_the_sensors() | from_the_scan() | from_the_steady_solver() | from_a_run()
    for program in ("in_c", "in_cpp"):
        assert printed_numbers(tmp_path / program) == pytest.approx(expected, rel=1e-5)


def test_the_manuals_host(installed, tmp_path):
    files = {"cmake": "CMakeLists.txt", "cpp": "host.cpp", "c": "host.c"}
    for language, name in files.items():
        (code,) = code_blocks(ROOT / "docs/embedding.md", language)
        (tmp_path / name).write_text(code, encoding="utf-8")
    build = tmp_path / "build"
    build_host(tmp_path, build, installed)
    for program in ("host_c", "host_cpp"):
        assert subprocess.check_output(build / program, text=True) == "2.000\n"


def test_a_host_that_asks_for_an_older_version_finds_it(installed, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\n"
        "project(host LANGUAGES CXX)\n"
        "find_package(windtwin 0.1 REQUIRED)\n"
        'file(WRITE ${CMAKE_BINARY_DIR}/found.txt "${windtwin_VERSION}")\n'
    )
    configure(tmp_path, tmp_path / "build", installed)
    assert (tmp_path / "build/found.txt").read_text() == __version__


def test_the_c_header_documents_every_parameter_and_result():
    header = (ROOT / "cpp/include/windtwin/windtwin.h").read_text(encoding="utf-8")
    functions = re.findall(r"/\*\*\n((?: \*.*\n)+)WT_API (.+?) (wt_\w+)\(([^)]*)\);", header)
    assert len(functions) == header.count("\nWT_API ")
    for comment, result, name, parameters in functions:
        declared = re.findall(r"[ *](\w+)(?:,|$)", parameters)
        assert re.findall(r"@param(?:\[out\])? (\w+)", comment) == declared, name
        assert ("@return" in comment) == (result != "void"), name
