"""The part of the project file that `blade` reads."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._pipeline.settings import Files, Settings, Triple


class ScanFrame(Settings):
    blade_root: Triple
    span_axis: Triple
    downwind_axis: Triple


class Scan(Settings):
    files: Files
    pitch_deg: Annotated[float, Field(ge=-20, le=110)]
    airfoils: Files
    method: Literal["joint", "consensus"] = "joint"
    frame: ScanFrame | None = None
