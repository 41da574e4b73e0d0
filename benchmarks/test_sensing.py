from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import fft

from memory import peak_megabytes
from support import shared_project
from test_fatigue import agreement, pylife_load
from windtwin.sensing import Expander, LoadDriven, MultiBand, Sensor
from windtwin.structure import Body, Elements, Structure, find_modes, static_response

LEVELS = {41: 41.0, 93: 93.0, 138: 138.19}
SENSORS = [
    Sensor(name=f"{kind}_{axis}_{level}", kind=kind, axis=axis, z_m=z)
    for kind in ("displacement", "rotation")
    for axis in "xy"
    for level, z in LEVELS.items()
]


def offshore(shared, pieces=1):
    tubes, soil = pd.read_csv(shared / "offshore/elements.csv"), pd.read_csv(shared / "offshore/soil.csv")
    z = np.interp(
        np.arange(len(tubes) * pieces + 1) / pieces, np.arange(len(tubes) + 1), [-75, *tubes["z_top_m"]]
    )
    fine = tubes.loc[tubes.index.repeat(pieces)].assign(z_bottom_m=z[:-1], z_top_m=z[1:])
    return Structure(
        elements=Elements(**fine, youngs_modulus_pa=2e11, shear_modulus_pa=79.3e9, density_kg_m3=8346),
        rna=Body(mass_kg=945914, centre_m=(-7.3, 0, 4.6), inertia_kg_m2=(3.583e8, 2.011e8, 2.021e8)),
        base="pile",
        geometric_stiffness=False,
        soil_z_m=soil["z_m"],
        soil_stiffness_n_m=soil["stiffness_n_m"],
        water_depth_m=30,
    )


def numpy_multi_band(structure):
    """The paper's method in NumPy and pyLife, with its matrices built beforehand, as ours are."""
    z = np.r_[list(LEVELS.values()), structure.nodes_m]
    planes = []
    for plane, columns, sign in (
        ("fore_aft", ("rotation_y", "displacement_x"), 1),
        ("side_side", ("rotation_x", "displacement_y"), -1),
    ):
        loads = ({"top_force_kn": 1}, {"top_moment_knm": 1}, {"wave_kn_m": 1, "wave_period_s": 6.5})
        shapes = [static_response(structure, z_m=z, **load) for load in loads]
        shapes += [getattr(mode, plane) for mode in find_modes(structure, 12, z_m=z) if mode.kind == plane]
        matrices = []
        for band, picked in enumerate(([0, 1, 3], [0, 1, 2], [3, 1, 2], [3, 4, 5])):
            seen = np.array(
                [(shapes[k].displacement_m if band else sign * shapes[k].rotation_rad)[:3] for k in picked]
            ).T
            matrices.append(np.array([shapes[k].moment_knm[3:] for k in picked]).T @ np.linalg.inv(seen))
        planes.append(([f"{column}_{level}" for column in columns for level in LEVELS], np.hstack(matrices)))

    def loads_of(signals):
        result = []
        for names, matrix in planes:
            x = np.array([signals[name] for name in names])
            count, fade = x.shape[1], np.hanning(3001)[:1500]
            padded = np.pad(
                x - x.mean(axis=1, keepdims=True), ((0, 0), (1500, 1500)), "reflect", reflect_type="odd"
            )
            padded[:, :1500] *= fade
            padded[:, -1500:] *= fade[::-1]
            size = fft.next_fast_len(padded.shape[1], real=True)
            spectrum, band = fft.rfft(padded, size), np.digitize(fft.rfftfreq(size, 0.04), [0.05, 0.13, 0.45])
            parts = np.vstack([spectrum[3 * (k > 0) :][:3] * (band == k) for k in range(4)])
            moments = matrix @ fft.irfft(parts, size)[:, 2250 : count + 750]
            result.append([pylife_load(moment, 5, (count - 1501) * 0.04) for moment in moments])
        return np.array(result)

    return loads_of


@pytest.mark.parametrize("size", [1, 10])
@pytest.mark.parametrize("method", [MultiBand(), LoadDriven()], ids=["multi-band", "load-driven"])
def test_expansion(race, shared, method, size):
    structure, table = offshore(shared), pd.read_parquet(shared / "offshore/records/operating_10.parquet")
    signals = {sensor.name: table[sensor.name].to_numpy(float) for sensor in SENSORS}
    expander, peer = Expander(structure, SENSORS, method), numpy_multi_band(structure)
    middle = (structure.nodes_m >= -45) & (structure.nodes_m <= 120)
    race(
        f"{'multi-band' if isinstance(method, MultiBand) else 'load-driven'} expansion to DELs, a record's 78",
        lambda: [expander.equivalent_loads_knm(signals, 0.04, wave_period_s=6.5) for _ in range(size)][-1],
        "multi-band in NumPy and pyLife",
        lambda: [peer(signals) for _ in range(size)][-1],
        lambda ours, theirs: agreement(ours[:, middle], theirs[:, middle]) + " below 120 m",
        size=size,
        rounds=15,
    )


@pytest.mark.parametrize("size", [1, 10])
def test_many_records(race, shared, tmp_path, size):
    source = (tmp_path / "record").with_suffix(".bin")
    source.write_bytes((shared / "offshore/records/operating_10.parquet").read_bytes())
    for k in range(1000 * size):
        (tmp_path / f"{k}.parquet").hardlink_to(source)
    project = shared_project(
        shared / "offshore/project.toml", tmp_path, ('records = ["', 'records = ["*.parquet"] # ')
    )
    peer, outs = numpy_multi_band(offshore(shared)), iter(range(9))

    def theirs():
        return [
            peer(pd.read_parquet(source, columns=[s.name for s in SENSORS]).astype(float)) for _ in range(10)
        ]

    race(
        "`windtwin expand`, 1000 records",
        lambda: peak_megabytes("expand", project, "--out", tmp_path / f"out{next(outs)}", "--threads", 2),
        "multi-band in NumPy and pyLife",
        theirs,
        lambda peak, _: f"as above; {peak} MB",
        size=size,
        threads=2,
        rounds=2 if size == 1 else 1,
        peer_share=0.01 / size,
    )


@pytest.mark.parametrize("size", [1, 10])
def test_modes(race, shared, size):
    import openseespy.opensees as ops

    structure = replace(offshore(shared, 8 * size), water_depth_m=0)
    segments, z = structure.elements._segments(), structure.nodes_m

    def opensees():
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, height in enumerate(z):
            ops.node(node, 0.0, 0.0, height)
        ops.fix(0, 0, 0, 1, 0, 0, 1)
        ops.geomTransf("Linear", 1, 1, 0, 0)
        for k, s in enumerate(segments):
            area, inertia, shear = (
                s["axial_stiffness"] / 2e11,
                s["fore_aft_stiffness"] / 2e11,
                s["shear_stiffness"] / 79.3e9,
            )
            ops.element(
                "ElasticTimoshenkoBeam",
                k,
                k,
                k + 1,
                2e11,
                79.3e9,
                area,
                2 * inertia,
                inertia,
                inertia,
                shear,
                shear,
                1,
                "-mass",
                s["mass"],
                "-cMass",
            )
        for k, (height, stiffness) in enumerate(
            zip(structure.soil_z_m, structure.soil_stiffness_n_m, strict=True), start=len(z) + 1
        ):
            ops.node(k, 0.0, 0.0, height)
            ops.fix(k, *[1] * 6)
            ops.uniaxialMaterial("Elastic", k, stiffness)
            ops.element("zeroLength", k, k, int(np.abs(z - height).argmin()), "-mat", k, k, "-dir", 1, 2)
        ops.node(len(z), -7.3, 0.0, z[-1] + 4.6)
        ops.mass(len(z), *[945914.0] * 3, *structure.rna.inertia_kg_m2)
        ops.rigidLink("beam", len(z) - 1, len(z))
        ops.constraints("Transformation")
        ops.numberer("RCM")
        return np.sqrt(ops.eigen(7)) / (2 * np.pi)

    race(
        "building and solving 7 modes, 304 elements",
        lambda: [mode.frequency_hz for mode in find_modes(replace(structure))],
        "OpenSeesPy",
        opensees,
        agreement,
        size=size,
    )
