"""Readers of the files that users bring. Each is imported on first use, with the library behind it."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from windtwin.io._airfoils import read_airfoil, read_airfoils
    from windtwin.io._clouds import read_cloud
    from windtwin.io._lidar import read_lidar
    from windtwin.io._record import Record
    from windtwin.io._records import read_record
    from windtwin.io._scada import read_scada
    from windtwin.io._table import Table, read_table
    from windtwin.io._times import Clock
    from windtwin.io._vic3d import read_vic3d
    from windtwin.io._windio import read_windio_structure

_HOMES = {
    "Clock": "_times",
    "Record": "_record",
    "Table": "_table",
    "read_airfoil": "_airfoils",
    "read_airfoils": "_airfoils",
    "read_cloud": "_clouds",
    "read_record": "_records",
    "read_scada": "_scada",
    "read_table": "_table",
    "read_lidar": "_lidar",
    "read_vic3d": "_vic3d",
    "read_windio_structure": "_windio",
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
