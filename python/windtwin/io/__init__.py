"""Readers of the files that users bring, and writers of the formats that other programs take.

Each is imported on first use, with the library behind it.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windtwin.io._clouds.clouds import read_cloud
    from windtwin.io._identify import FileGuess, identify_file
    from windtwin.io._models.airfoils import airfoil_files, is_naca_designation, read_airfoil, read_airfoils
    from windtwin.io._models.windio import read_windio_structure, windio_blade_yaml
    from windtwin.io._series.bts import BtsFile, bts_pieces
    from windtwin.io._series.lidar import read_lidar
    from windtwin.io._series.openfast_output import outb_bytes
    from windtwin.io._series.record import Record
    from windtwin.io._series.records import read_record
    from windtwin.io._tables.ordering import in_time_order
    from windtwin.io._tables.scada import read_scada
    from windtwin.io._tables.table import Table, read_table
    from windtwin.io._tables.times import Clock
    from windtwin.io._tables.vic3d import read_vic3d

_HOMES = {
    "BtsFile": "_series.bts",
    "Clock": "_tables.times",
    "FileGuess": "_identify",
    "Record": "_series.record",
    "Table": "_tables.table",
    "airfoil_files": "_models.airfoils",
    "bts_pieces": "_series.bts",
    "identify_file": "_identify",
    "in_time_order": "_tables.ordering",
    "is_naca_designation": "_models.airfoils",
    "outb_bytes": "_series.openfast_output",
    "read_airfoil": "_models.airfoils",
    "read_airfoils": "_models.airfoils",
    "read_cloud": "_clouds.clouds",
    "read_lidar": "_series.lidar",
    "read_record": "_series.records",
    "read_scada": "_tables.scada",
    "read_table": "_tables.table",
    "read_vic3d": "_tables.vic3d",
    "read_windio_structure": "_models.windio",
    "windio_blade_yaml": "_models.windio",
}
__all__ = [
    "BtsFile",
    "Clock",
    "FileGuess",
    "Record",
    "Table",
    "airfoil_files",
    "bts_pieces",
    "identify_file",
    "in_time_order",
    "is_naca_designation",
    "outb_bytes",
    "read_airfoil",
    "read_airfoils",
    "read_cloud",
    "read_lidar",
    "read_record",
    "read_scada",
    "read_table",
    "read_vic3d",
    "read_windio_structure",
    "windio_blade_yaml",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'windtwin.io' has no attribute {name!r}")
    home = importlib.import_module(f"windtwin.io.{_HOMES[name]}")
    return getattr(home, name)


def __dir__() -> list[str]:
    return list(__all__)
