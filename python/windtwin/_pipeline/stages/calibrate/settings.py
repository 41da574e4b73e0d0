"""The part of the project file that `calibrate` reads."""

from __future__ import annotations

from windtwin._pipeline.settings import OneOrMore, Settings
from windtwin._pipeline.stages.study.settings import Study


class Calibrate(Settings):
    """Which causes are fitted, and what becomes of the result."""

    parameters: OneOrMore[str] = list(Study.model_fields)
    apply: bool = False  # whether the curves, the deck and runs in time use the calibrated model
