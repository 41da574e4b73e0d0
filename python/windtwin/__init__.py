"""Wind turbine load models from laser scans and SCADA, and the fatigue that follows.

Each topic is a subpackage that works on arrays and tables. `run` does the same from a project file.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from windtwin._errors import InputError, InputWarning

if TYPE_CHECKING:
    from windtwin._pipeline.runner import run

__version__ = "0.2.0"
__all__ = ["InputError", "InputWarning", "__version__", "run"]

_TOPICS = (
    "aero",
    "calibration",
    "control",
    "dynamics",
    "gauges",
    "fatigue",
    "inflow",
    "io",
    "life",
    "validation",
    "openfast",
    "scan",
    "sensing",
    "structure",
    "turbine",
)


def __getattr__(name: str) -> object:
    """Import on first use, which keeps the command line quick to start."""
    if name == "run":
        return importlib.import_module("windtwin._pipeline.runner").run
    if name in _TOPICS:
        return importlib.import_module(f"windtwin.{name}")
    raise AttributeError(f"module 'windtwin' has no attribute {name!r}")
