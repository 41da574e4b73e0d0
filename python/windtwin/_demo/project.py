"""Writing the example project."""

from __future__ import annotations

import io
from importlib import resources
from pathlib import Path

import laspy
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windtwin._demo.campaign import simulate_campaign
from windtwin._demo.gauges import simulate_gauges
from windtwin._demo.operation import ROWS_A_DAY, simulate_operation, true_rotor
from windtwin._demo.scanner import Survey, simulate_scans
from windtwin._demo.turbine import Turbine
from windtwin._errors import InputError, concerning
from windtwin._parallel import parallel_map
from windtwin._progress import Progress
from windtwin._types import Floats
from windtwin.aero import Rotor

_RESOLUTION_M = 0.001
_GAUGED_DAYS = 60  # the last of the SCADA's year
_TOWER_COLUMNS = ["z_bottom_m", "z_top_m", "outer_diameter_m", "wall_m"]
_SCADA_COLUMNS = {
    "time": "Timestamp",
    "wind_m_s": "WindSpeed",
    "wind_std_m_s": "WindSpeedStd",
    "power_kw": "ActivePower",
    "pitch_deg": "PitchAngle",
    "rotor_rpm": "RotorSpeed",
    "nacelle_direction_deg": "NacelleDirection",
}


def laz_bytes(points: Floats, scans: NDArray[np.int64]) -> bytes:
    """A LAZ file of the points, with each one's scan as its source."""
    header = laspy.LasHeader(point_format=0, version="1.2")
    header.scales = np.full(3, _RESOLUTION_M)
    header.offsets = points.min(axis=0).round()
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = points.T
    cloud.point_source_id = scans + 1
    stream = io.BytesIO()
    cloud.write(stream, do_compress=True)
    return stream.getvalue()


def _campaign_files(turbine: Turbine, rotor: Rotor) -> dict[str, bytes]:
    series = simulate_campaign(turbine, rotor)
    return {name: table.to_parquet(index=False) for name, table in series.items()}


def _survey_and_log_files(turbine: Turbine, rotor: Rotor) -> dict[str, bytes]:
    rows = simulate_operation(rotor)
    scada = rows[list(_SCADA_COLUMNS)].rename(columns=_SCADA_COLUMNS)
    tubes = turbine.structure().elements
    tower = pd.DataFrame({name: getattr(tubes, name) for name in _TOWER_COLUMNS})
    points, scans = simulate_scans(turbine, Survey())
    files = {
        "scan.laz": laz_bytes(points, scans),
        "scada.csv": scada.to_csv(index=False, float_format="%.3f").encode(),
        "tower.csv": tower.to_csv(index=False).encode(),
    }
    for name, table in simulate_gauges(turbine, rows.tail(_GAUGED_DAYS * ROWS_A_DAY)).items():
        files[name] = table.to_csv(index=False, float_format="%.2f").encode()
    return files


def _measurements() -> dict[str, bytes]:
    """The campaign is the engine's work and the rest is mostly Python's, so the two share the cores well."""
    turbine = Turbine()
    rotor = true_rotor(turbine)
    makers = [_campaign_files, _survey_and_log_files]
    campaign, others = parallel_map(lambda make: make(turbine, rotor), makers)
    return campaign | others


def _not_ours(path: Path) -> InputError:
    return InputError(f"{path} exists and is not the demo's; choose another --out")


def _write_once(path: Path, data: bytes) -> None:
    """A file that an interrupted demo left is kept."""
    if path.exists():
        if path.stat().st_size != len(data):
            raise _not_ours(path)
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(path.name + ".windtwin-part")
    part.write_bytes(data)
    part.replace(path)


def write_project(folder: Path) -> Path:
    """Write the project file and its data. A folder that holds them already keeps them, edits and all."""
    project = folder / "project.toml"
    text = resources.files(__package__).joinpath("project.toml").read_bytes()
    with concerning(folder):
        if project.exists():
            if project.read_bytes().splitlines()[:1] != text.splitlines()[:1]:
                raise _not_ours(project)
            return project
        with Progress(True).step("simulating a turbine"):
            files = _measurements()
        for name, data in files.items():
            _write_once(folder / "data" / name, data)
        _write_once(project, text)  # last, so that a folder that has it is whole
    return project
