import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import fft

import monopile
from memory import peak_megabytes
from support import shared_project
from test_fatigue import agreement, pylife_load
from windtwin.sensing import Expander, LoadDriven, MultiBand
from windtwin.structure import find_modes, static_response

SENSORS = monopile.sensors("displacement", "rotation")
LEVELS = len(monopile.LEVELS_M)
STEP_S = monopile.STEP_S
WAVE_PERIOD_S = 6.5
RECORD = "offshore/records/operating_10.parquet"

# The paper's four bands, and the shapes in each: top force, top moment, wave, and then the modes.
BAND_EDGES_HZ = [0.05, 0.13, 0.45]
BAND_SHAPES = ([0, 1, 3], [0, 1, 2], [3, 1, 2], [3, 4, 5])
# Each plane's rotation and displacement channels, and the sign of its rotation.
PLANES = {"fore_aft": ("rotation_y", "displacement_x", 1), "side_side": ("rotation_x", "displacement_y", -1)}
PADDING = 1500  # samples that are added at each end
TRIM = 750  # samples that are not counted at each end


def offshore(pieces=1):
    """The monopile without its transition piece, with each tube cut into so many pieces."""
    whole = monopile.structure()
    tubes = whole.elements
    count = len(tubes.z_top_m)
    z = np.interp(np.arange(count * pieces + 1) / pieces, np.arange(count + 1), whole.nodes_m)
    fine = replace(
        tubes,
        z_bottom_m=z[:-1],
        z_top_m=z[1:],
        outer_diameter_m=np.repeat(tubes.outer_diameter_m, pieces),
        wall_m=np.repeat(tubes.wall_m, pieces),
    )
    return replace(whole, elements=fine, masses=())


def band_matrices(structure, plane, rotation_sign):
    """From each band's three signals to the moments at every node, side by side."""
    z = [*monopile.LEVELS_M.values(), *structure.nodes_m]
    loads = ({"top_force_kn": 1}, {"top_moment_knm": 1}, {"wave_kn_m": 1, "wave_period_s": WAVE_PERIOD_S})
    shapes = [static_response(structure, z_m=z, **load) for load in loads]
    shapes += [getattr(mode, plane) for mode in find_modes(structure, 12, z_m=z) if mode.kind == plane]
    displacements = np.column_stack([shape.displacement_m[:LEVELS] for shape in shapes])
    rotations = rotation_sign * np.column_stack([shape.rotation_rad[:LEVELS] for shape in shapes])
    moments = np.column_stack([shape.moment_knm[LEVELS:] for shape in shapes])
    matrices = []
    for band, picked in enumerate(BAND_SHAPES):
        seen = rotations if band == 0 else displacements
        matrices.append(moments[:, picked] @ np.linalg.inv(seen[:, picked]))
    return np.hstack(matrices)


def split_into_bands(signals):
    """From rows of rotations and then displacements, each band's signals over the counted time."""
    centred = signals - signals.mean(axis=1, keepdims=True)
    padded = np.pad(centred, ((0, 0), (PADDING, PADDING)), "reflect", reflect_type="odd")
    fade = np.hanning(2 * PADDING + 1)[:PADDING]
    padded[:, :PADDING] *= fade
    padded[:, -PADDING:] *= fade[::-1]
    size = fft.next_fast_len(padded.shape[1], real=True)
    rotations, displacements = np.split(fft.rfft(padded, size), 2)
    bands = np.digitize(fft.rfftfreq(size, STEP_S), BAND_EDGES_HZ)
    parts = [rotations * (bands == 0)]
    parts += [displacements * (bands == band) for band in (1, 2, 3)]
    end = PADDING + signals.shape[1] - TRIM
    return fft.irfft(np.vstack(parts), size)[:, PADDING + TRIM : end]


def numpy_multi_band(structure):
    """The paper's method in NumPy and pyLife, with its matrices built beforehand, as ours are."""
    planes = []
    for plane, (rotation, displacement, sign) in PLANES.items():
        names = [f"{channel}_{level}" for channel in (rotation, displacement) for level in monopile.LEVELS_M]
        planes.append((names, band_matrices(structure, plane, sign)))

    def loads_of(signals):
        loads = []
        for names, matrix in planes:
            moments = matrix @ split_into_bands(np.array([signals[name] for name in names]))
            seconds = (moments.shape[1] - 1) * STEP_S
            loads.append([pylife_load(moment, 5, seconds) for moment in moments])
        return np.array(loads)

    return loads_of


@pytest.mark.parametrize("size", [1, 10])
@pytest.mark.parametrize("name", ["multi-band", "load-driven"])
def test_expansion(race, shared, name, size):
    structure = offshore()
    table = pd.read_parquet(shared / RECORD)
    signals = {sensor.name: table[sensor.name].to_numpy(float) for sensor in SENSORS}
    method = MultiBand() if name == "multi-band" else LoadDriven()
    expander = Expander(structure, SENSORS, method)
    peer = numpy_multi_band(structure)
    middle = (structure.nodes_m >= -45) & (structure.nodes_m <= 120)

    def ours():
        for _ in range(size):
            loads = expander.equivalent_loads_knm(signals, STEP_S, wave_period_s=WAVE_PERIOD_S)
        return loads

    def theirs():
        for _ in range(size):
            loads = peer(signals)
        return loads

    def accuracy(our_loads, their_loads):
        return agreement(our_loads[:, middle], their_loads[:, middle]) + " below 120 m"

    path = f"{name} expansion of one record to 78 DELs"
    race(path, ours, "multi-band in NumPy and pyLife", theirs, accuracy, size=size, rounds=15)


@pytest.mark.parametrize("size", [1, 10])
def test_many_records(race, shared, tmp_path, size):
    source = tmp_path / "record.bin"
    source.write_bytes((shared / RECORD).read_bytes())
    for number in range(1000 * size):
        (tmp_path / f"{number}.parquet").hardlink_to(source)
    project = shared_project(
        shared / "offshore/project.toml", tmp_path, ('records = ["', 'records = ["*.parquet"] # ')
    )
    peer = numpy_multi_band(offshore())
    columns = [sensor.name for sensor in SENSORS]
    runs = itertools.count()

    def ours():
        return peak_megabytes("expand", project, "--out", tmp_path / f"out{next(runs)}", "--threads", 2)

    def theirs():
        return [peer(pd.read_parquet(source, columns=columns).astype(float)) for _ in range(10)]

    race(
        "`windtwin expand`, 1000 records",
        ours,
        "multi-band in NumPy and pyLife",
        theirs,
        lambda peak, _: f"as above; {peak} MB",
        size=size,
        threads=2,
        rounds=2 if size == 1 else 1,
        peer_share=0.01 / size,
    )


def opensees_beams(structure):
    """Each tube's moduli and section, as OpenSees takes them, and its mass per length."""
    z = structure.nodes_m
    tubes = structure.properties_at((z[:-1] + z[1:]) / 2)
    young = monopile.STEEL["youngs_modulus_pa"]
    shear = monopile.STEEL["shear_modulus_pa"]
    beams = []
    for index, mass in enumerate(tubes.mass_kg_m):
        area = mass / monopile.STEEL["density_kg_m3"]
        inertia = tubes.fore_aft_stiffness_nm2[index] / young
        shear_area = tubes.shear_stiffness_n[index] / shear
        beams.append(((young, shear, area, 2 * inertia, inertia, inertia, shear_area, shear_area), mass))
    return beams


def opensees_frequencies(ops, structure, z, beams):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node, height in enumerate(z):
        ops.node(node, 0.0, 0.0, height)
    ops.fix(0, 0, 0, 1, 0, 0, 1)
    ops.geomTransf("Linear", 1, 1, 0, 0)
    for tag, (section, mass) in enumerate(beams):
        ops.element("ElasticTimoshenkoBeam", tag, tag, tag + 1, *section, 1, "-mass", mass, "-cMass")

    rna_node = len(z)
    springs = zip(structure.soil_z_m, structure.soil_stiffness_n_m, strict=True)
    for tag, (height, stiffness) in enumerate(springs, start=rna_node + 1):
        ops.node(tag, 0.0, 0.0, height)
        ops.fix(tag, 1, 1, 1, 1, 1, 1)
        ops.uniaxialMaterial("Elastic", tag, stiffness)
        on_the_pile = int(np.abs(z - height).argmin())
        ops.element("zeroLength", tag, tag, on_the_pile, "-mat", tag, tag, "-dir", 1, 2)

    downwind, left, up = structure.rna.centre_m
    mass = float(structure.rna.mass_kg)
    ops.node(rna_node, downwind, left, z[-1] + up)
    ops.mass(rna_node, mass, mass, mass, *structure.rna.inertia_kg_m2)
    ops.rigidLink("beam", rna_node - 1, rna_node)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    return np.sqrt(ops.eigen(7)) / (2 * np.pi)


@pytest.mark.parametrize("size", [1, 10])
def test_modes(race, size):
    import openseespy.opensees as ops

    structure = replace(offshore(8 * size), water_depth_m=0)
    z = structure.nodes_m
    beams = opensees_beams(structure)
    race(
        "building and solving 7 modes, 304 elements",
        lambda: [mode.frequency_hz for mode in find_modes(replace(structure))],
        "OpenSeesPy",
        lambda: opensees_frequencies(ops, structure, z, beams),
        agreement,
        size=size,
    )
