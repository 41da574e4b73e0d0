"""The part of the project file that `calibrate` reads."""

from __future__ import annotations

from windtwin._pipeline.settings import (
    OneOrMore,
    Settings,
)
from windtwin._pipeline.stages.study.settings import Study


class Calibrate(Settings):
    parameters: OneOrMore[str] = list(Study.model_fields)
    apply: bool = False  # whether the curves and the deck use the calibrated model
