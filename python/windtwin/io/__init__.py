"""Readers of the files that users bring. Each is imported on first use, with the library behind it."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windtwin.io._clouds.clouds import read_cloud
    from windtwin.io._models.airfoils import read_airfoil, read_airfoils
    from windtwin.io._models.windio import read_windio_structure
    from windtwin.io._series.lidar import read_lidar
    from windtwin.io._series.record import Record
    from windtwin.io._series.records import read_record
    from windtwin.io._tables.scada import read_scada
    from windtwin.io._tables.table import Table, read_table
    from windtwin.io._tables.times import Clock
    from windtwin.io._tables.vic3d import read_vic3d

_HOMES = {
    "Clock": "_tables.times",
    "Record": "_series.record",
    "Table": "_tables.table",
    "read_airfoil": "_models.airfoils",
    "read_airfoils": "_models.airfoils",
    "read_cloud": "_clouds.clouds",
    "read_record": "_series.records",
    "read_scada": "_tables.scada",
    "read_table": "_tables.table",
    "read_lidar": "_series.lidar",
    "read_vic3d": "_tables.vic3d",
    "read_windio_structure": "_models.windio",
}
__all__ = [
    "Clock",
    "Record",
    "Table",
    "read_airfoil",
    "read_airfoils",
    "read_cloud",
    "read_lidar",
    "read_record",
    "read_scada",
    "read_table",
    "read_vic3d",
    "read_windio_structure",
]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'windtwin.io' has no attribute {name!r}")
    return getattr(importlib.import_module(f"windtwin.io.{_HOMES[name]}"), name)
