"""Wind turbine load models from laser scans and SCADA, and the fatigue that follows.

Each topic is a subpackage that works on arrays and tables. `run` does the same from a project file, and
`open_results` opens what it wrote.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from windtwin._errors import InputError, InputWarning

if TYPE_CHECKING:
    from windtwin._pipeline.results import Results, open_results
    from windtwin._pipeline.runner import run

__version__ = "0.2.0"
__all__ = ["InputError", "InputWarning", "Results", "__version__", "open_results", "run"]

_TOPICS = (
    "aero",
    "calibration",
    "control",
    "dynamics",
    "fatigue",
    "gauges",
    "inflow",
    "io",
    "life",
    "openfast",
    "scan",
    "sensing",
    "structure",
    "turbine",
    "validation",
)
_HOMES = {"Results": "results", "open_results": "results", "run": "runner"}  # modules of `_pipeline`


def __getattr__(name: str) -> object:
    """Import on first use, which keeps the command line quick to start."""
    if name in _HOMES:
        return getattr(importlib.import_module(f"windtwin._pipeline.{_HOMES[name]}"), name)
    if name in _TOPICS:
        return importlib.import_module(f"windtwin.{name}")
    raise AttributeError(f"module 'windtwin' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_TOPICS])
