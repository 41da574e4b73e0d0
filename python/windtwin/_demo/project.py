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
from windtwin._demo.operation import simulate_operation, true_rotor
from windtwin._demo.scanner import Survey, simulate_scans
from windtwin._demo.turbine import Turbine
from windtwin._errors import InputError, concerning
from windtwin._progress import Progress
from windtwin._types import Floats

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
    header = laspy.LasHeader(point_format=0, version="1.2")
    header.scales, header.offsets = np.full(3, 0.001), points.min(axis=0).round()
    cloud = laspy.LasData(header)
    cloud.x, cloud.y, cloud.z = points.T
    cloud.point_source_id = scans + 1
    stream = io.BytesIO()
    cloud.write(stream, do_compress=True)
    return stream.getvalue()


def _measurements() -> dict[str, bytes]:
    turbine = Turbine()
    rotor = true_rotor(turbine)
    rows = simulate_operation(rotor)
    scada = rows[list(_SCADA_COLUMNS)].rename(columns=_SCADA_COLUMNS)
    return {
        **{name: table.to_parquet(index=False) for name, table in simulate_campaign(turbine, rotor).items()},
        "scan.laz": laz_bytes(*simulate_scans(turbine, Survey())),
        "scada.csv": scada.to_csv(index=False, float_format="%.3f").encode(),
        "tower.csv": pd.DataFrame(vars(turbine.structure().elements))
        .iloc[:, :4]
        .to_csv(index=False)
        .encode(),
        **{
            name: table.to_csv(index=False, float_format="%.2f").encode()
            for name, table in simulate_gauges(turbine, rows.tail(60 * 144)).items()
        },
    }


def write_project(folder: Path) -> Path:
    """Write the project file and its data. A folder that holds them already keeps them, edits and all."""
    project = folder / "project.toml"
    text = resources.files(__package__).joinpath("project.toml").read_bytes()
    with concerning(folder):
        if project.exists():
            if project.read_bytes().splitlines()[:1] != text.splitlines()[:1]:
                raise InputError(f"{project} exists and is not the demo's; choose another --out")
            return project
        with Progress(True).step("simulating a turbine"):
            files = {folder / "data" / name: data for name, data in _measurements().items()}
        # The project file comes last, so a folder that has it is whole.
        for path, data in (files | {project: text}).items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.exists() and path.stat().st_size != len(data):
                raise InputError(f"{path} exists and is not the demo's; choose another --out")
            if not path.exists():
                part = path.with_name(path.name + ".windtwin-part")
                part.write_bytes(data)
                part.replace(path)
    return project
