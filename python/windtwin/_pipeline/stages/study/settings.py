"""The part of the project file that `study` reads."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from windtwin._pipeline.settings import Lean, Positive, Settings


class Study(Settings):
    """The values at which each cause is tried. The defaults are Table 1 of Galhardo et al."""

    chord_scale: list[Positive] = [0.8, 0.85, 0.9, 0.95]
    twist_offset_deg: list[Lean] = [1.0, 2.0, 3.0, 4.0]
    polar_degradation: list[Annotated[float, Field(gt=-1, lt=1)]] = [0.05, 0.1, 0.15, 0.2]
    yaw_misalignment_deg: list[Annotated[float, Field(ge=-60, le=60)]] = [-20.0, -10.0, 10.0, 20.0]
    wind_speed_scale: list[Annotated[float, Field(ge=0.5, le=2)]] = [0.9, 0.925, 0.95, 0.975]
