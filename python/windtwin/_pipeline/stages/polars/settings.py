"""The part of the project file that `polars` reads."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from windtwin._pipeline.settings import Positive, Settings


class Polars(Settings):
    solver: Literal["neuralfoil", "xfoil"] = "neuralfoil"
    transition: Annotated[float, Field(ge=0, le=1)] = 0.1
    stall_delay: Literal["du-selig", "snel", "none"] = "du-selig"
    max_drag: Positive = 1.3
    wind_m_s: Positive | None = None
    rotor_rpm: Positive | None = None
